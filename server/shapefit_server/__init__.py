"""The shapefit language server."""
