"""Rules for integrating from 0 to 1, on which the compiler and the engines must agree."""

GAUSS_NODES, GAUSS_WEIGHTS = (0.5 - 0.15**0.5, 0.5, 0.5 + 0.15**0.5), (5 / 18, 8 / 18, 5 / 18)
"""Exact up to the fifth power."""
LOBATTO_NODES = (0.0, 0.5 - 0.05**0.5, 0.5 + 0.05**0.5, 1.0)
"""The cubic through a function's values here has its integral to the same order."""
