"""A graph with the problems that its annotations state, and the mistakes in them."""
