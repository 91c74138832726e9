"""epidsl beside the tools that a modeller would otherwise use. Run `python -m benchmarks --help`."""
