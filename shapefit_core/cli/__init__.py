"""The `shapefit` command."""
