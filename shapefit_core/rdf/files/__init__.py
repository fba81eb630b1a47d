"""The files that form a graph: found, read, indexed together and saved. Start at `load`."""
