"""Shapes and validation reports as Turtle."""
