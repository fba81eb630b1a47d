"""Where shapes hold. Start at `assignments`."""
