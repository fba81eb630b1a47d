"""What several nodes have in common: their product, and simulation against it."""
