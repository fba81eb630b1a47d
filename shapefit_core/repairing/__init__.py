"""What to change in a written shape so that it passes its examples. `editing/repair` makes the changes."""
