"""The outcome of a check, with one file for each format."""
