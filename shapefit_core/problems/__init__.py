"""From annotations, a graph and a catalogue to a fitting problem, and on to its answer."""
