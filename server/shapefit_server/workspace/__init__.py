"""Documents, which files form a graph, what is known about each graph, and what an edit outdates."""
