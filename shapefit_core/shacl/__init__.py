"""SHACL Core: reading a catalogue of shapes, and evaluating it under three semantics of recursion."""
