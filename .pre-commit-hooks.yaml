- id: shapefit-check
  name: shapefit check
  description: Validate RDF data against its SHACL shapes, and test each shape against its examples.
  entry: shapefit check
  language: python
  files: (?i)\.(ttl|shacl)$
  # The files form one graph, so they must not be split between processes.
  require_serial: true
- id: shapefit-format
  name: shapefit format
  description: Lay out Turtle and TriG files, changing nothing but white space.
  entry: shapefit format
  language: python
  files: (?i)\.(ttl|shacl|trig)$
