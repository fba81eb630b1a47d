"""An answer as an SVG picture. Start at `svg`."""
