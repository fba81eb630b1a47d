"""Files to terms and an indexed graph; Turtle syntax with positions."""
