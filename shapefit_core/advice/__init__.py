"""What goes with an answer: why it holds or fails, fixes, and the next example."""
