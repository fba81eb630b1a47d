"""The everyday constraints of SHACL, learned from the nodes that keep them. Start at `test`."""
