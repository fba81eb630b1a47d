"""The standard terms that completion offers before a graph uses them, each with its meaning."""

from shapefit_core.project.terms import TERMS
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import OWL, RDF, RDFS, SH, XSD

PREDICATES: dict[Term, str] = {
    **TERMS,
    SH.targetClass: "Validate the instances of this class.",
    SH.targetNode: "Validate this node.",
    SH.targetSubjectsOf: "Validate the subjects of this predicate.",
    SH.targetObjectsOf: "Validate the objects of this predicate.",
    SH.property: "A property shape that each value must conform to.",
    SH.path: "The predicate or path that leads from a node to its values.",
    SH.inversePath: "This path, followed backwards.",
    SH.alternativePath: "Any one path of this list.",
    SH.zeroOrMorePath: "This path, repeated any number of times, or not at all.",
    SH.oneOrMorePath: "This path, once or repeated.",
    SH.zeroOrOnePath: "This path, once or not at all.",
    SH["class"]: "Each value is an instance of this class or of a subclass.",
    SH.datatype: "Each value is a well-formed literal of this datatype.",
    SH.nodeKind: "Each value is of this kind: IRI, blank node or literal.",
    SH.minCount: "There are at least this many values.",
    SH.maxCount: "There are at most this many values.",
    SH.minExclusive: "Each value is greater than this.",
    SH.minInclusive: "Each value is at least this.",
    SH.maxExclusive: "Each value is less than this.",
    SH.maxInclusive: "Each value is at most this.",
    SH.minLength: "The text of each value has at least this many characters.",
    SH.maxLength: "The text of each value has at most this many characters.",
    SH.pattern: "The text of each value matches this regular expression.",
    SH.flags: 'Flags for sh:pattern, such as "i" to ignore case.',
    SH.languageIn: "Each value has one of the language tags in this list.",
    SH.uniqueLang: "If true, no two values have the same language tag.",
    SH.equals: "The values are exactly those of this predicate.",
    SH.disjoint: "No value is also a value of this predicate.",
    SH.lessThan: "Each value is less than all values of this predicate.",
    SH.lessThanOrEquals: "No value is greater than a value of this predicate.",
    SH["not"]: "No value conforms to this shape.",
    SH["and"]: "Each value conforms to every shape in this list.",
    SH["or"]: "Each value conforms to at least one shape in this list.",
    SH.xone: "Each value conforms to exactly one shape in this list.",
    SH.node: "Each value conforms to this node shape.",
    SH.qualifiedValueShape: "The shape whose values sh:qualifiedMinCount and sh:qualifiedMaxCount count.",
    SH.qualifiedMinCount: "At least this many values conform to the sh:qualifiedValueShape.",
    SH.qualifiedMaxCount: "At most this many values conform to the sh:qualifiedValueShape.",
    SH.qualifiedValueShapesDisjoint: "If true, values of a sibling's qualified shape do not count.",
    SH.closed: "If true, only the predicates of this shape's property shapes are allowed.",
    SH.ignoredProperties: "A list of more predicates that a closed shape allows.",
    SH.hasValue: "This is one of the values.",
    SH["in"]: "Each value is in this list.",
    SH.severity: "How serious it is to break this shape.",
    SH.message: "What to say when this shape is broken.",
    SH.deactivated: "If true, every node conforms to this shape.",
    SH.name: "A label for the property, for forms.",
    SH.description: "An explanation of the property, for forms.",
    SH.order: "The place of the property in a form.",
    SH.group: "The group of properties that it is shown in.",
    SH.defaultValue: "The value that a form starts with.",
    RDFS.label: "A name for people to read.",
    RDFS.comment: "A description for people to read.",
    RDFS.subClassOf: "Its instances are instances of this class too.",
    OWL.imports: "Another ontology. If it is a local file, it joins the graph.",
}

CLASSES: dict[Term, str] = {
    SH.NodeShape: "A shape that constrains a node itself.",
    SH.PropertyShape: "A shape that constrains the values of a path.",
    SH.PropertyGroup: "A group of properties in a form.",
    RDFS.Class: "A class. A shape that is also a class targets its own instances.",
    RDF.Property: "A predicate.",
    OWL.Ontology: "The header of an ontology.",
}

DATATYPES: dict[Term, str] = {
    XSD.string: "Text without a language tag.",
    RDF.langString: "Text with a language tag.",
    XSD.boolean: "true or false.",
    XSD.integer: "A whole number.",
    XSD.decimal: "An exact number with a decimal point.",
    XSD.double: "A floating-point number.",
    XSD.date: "A day, such as 2024-05-17.",
    XSD.dateTime: "A moment, such as 2024-05-17T09:30:00Z.",
    XSD.duration: "A length of time, such as P3DT4H.",
    XSD.anyURI: "A URI, as a literal.",
}

#: The terms that a predicate usually has as its value.
VALUES: dict[Term, dict[Term, str]] = {
    RDF.type: CLASSES,
    SH.datatype: DATATYPES,
    SH.nodeKind: {
        SH.IRI: "An IRI.",
        SH.BlankNode: "A blank node.",
        SH.Literal: "A literal.",
        SH.BlankNodeOrIRI: "Anything but a literal.",
        SH.BlankNodeOrLiteral: "Anything but an IRI.",
        SH.IRIOrLiteral: "Anything but a blank node.",
    },
    SH.severity: {
        SH.Violation: "Shown as an error. This is the default.",
        SH.Warning: "Shown as a warning.",
        SH.Info: "Shown as information.",
    },
}

MEANINGS = PREDICATES | {term: meaning for some in VALUES.values() for term, meaning in some.items()}

TAKES_CLASS = frozenset({RDF.type, RDFS.subClassOf, RDFS.domain, RDFS.range, SH["class"], SH.targetClass})
TAKES_PREDICATE = frozenset(
    {
        *(SH.path, SH.inversePath, SH.alternativePath, SH.zeroOrMorePath, SH.oneOrMorePath, SH.zeroOrOnePath),
        *(SH.equals, SH.disjoint, SH.lessThan, SH.lessThanOrEquals, SH.ignoredProperties),
        *(SH.targetSubjectsOf, SH.targetObjectsOf, RDFS.subPropertyOf),
    }
)
