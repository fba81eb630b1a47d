"""One module per feature: a snapshot and a position go in, and plain data comes out."""
