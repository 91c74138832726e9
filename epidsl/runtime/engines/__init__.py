"""Compiled loops over time. They are compiled once for all models, and call a model's kernels by address."""
