"""The indexed graph, and the classes of its nodes."""
