"""Answers and reports as words, Turtle, JSON or a picture. Never touches a user's file."""
