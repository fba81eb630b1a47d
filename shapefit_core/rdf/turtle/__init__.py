"""Turtle text with positions, read a statement at a time. Start at `document`."""
