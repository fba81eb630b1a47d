"""The Language Server Protocol. No other package knows of it."""
