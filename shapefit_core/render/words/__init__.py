"""Shapes, verdicts and advice in the user's own names."""
