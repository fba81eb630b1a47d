"""Learn SHACL shapes from examples."""
