"""Speed and memory, each measured as a ratio within one run. Run `python -m benchmarks --help`."""
