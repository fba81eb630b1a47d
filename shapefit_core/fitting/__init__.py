"""Shapes and the algorithms that fit them, on integer graphs. Knows nothing of RDF."""
