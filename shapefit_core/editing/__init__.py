"""Checked changes to a user's text."""
