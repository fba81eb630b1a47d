"""From a shapes graph to a catalogue of definitions and expressions. Start at `catalogue`."""
