"""An answer as Turtle, a formula, English, JSON, a picture, or an edit to a file."""
