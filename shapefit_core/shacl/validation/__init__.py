"""From targets to violations. Start at `validation`."""
