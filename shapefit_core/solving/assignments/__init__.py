"""Fitting where the catalogue has several assignments. Start at `fittings`."""
