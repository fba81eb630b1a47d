"""The search for the smallest fitting. Start at `deepening`."""
