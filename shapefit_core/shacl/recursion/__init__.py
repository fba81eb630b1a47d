"""Shapes that depend on themselves, as circuits with fixpoints and models."""
