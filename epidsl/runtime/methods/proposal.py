"""What HiGHS and Clarabel return for a program in epigraph form, and the ranges that they are given."""

from typing import NamedTuple

import numpy as np

from ..problems.structure.epigraph import Epigraph
from ..problems.structure.units import Units

Array = np.ndarray
UNBOUNDED = "unbounded"
"""A solver's ending, beside those of a search. It may be due only to a distant bound that was left out."""
_FAR = 1e4  # units: a bound this distant costs a solver its digits


class Proposal(NamedTuple):
    """In the spec's units. A solver that has no point to offer leaves both arrays empty."""

    ending: str
    x: Array = np.empty(0)
    multipliers: Array = np.empty(0)


def near_ranges(program: Epigraph, units: Units, boxed: int) -> tuple[Array, Array]:
    """The ranges in units. Distant ends are left out, but those of the first `boxed` variables are drawn in."""
    low, high = program.low / units.variables, program.high / units.variables
    beyond = np.where(np.arange(len(low)) < boxed, _FAR, np.inf)
    return np.where(low < -_FAR, -beyond, low), np.where(high > _FAR, beyond, high)
