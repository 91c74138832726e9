"""A bound on the objective of a convex or a geometric program."""

import math

from ..methods.base import Answer


def lower_bound(answer: Answer) -> float:
    """A value that the signed objective cannot go below, or minus infinity if none is known."""
    return -math.inf
