"""SPARQL queries of shapes: read as tokens here, and run by pyoxigraph in a process that can be stopped."""
