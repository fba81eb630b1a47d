"""From a problem and a goal to an answer. Start at `solve`."""
