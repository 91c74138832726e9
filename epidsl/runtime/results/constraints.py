"""Whether a run keeps within a constraint, and how far it is from that."""

from collections.abc import Callable
from typing import NamedTuple, NotRequired, TypedDict

import numpy as np

from ..package import faults
from ..package.package import Package
from ..simulation.trace import Recording
from .terms import term_size

Array = np.ndarray
# A constraint holds when it is exceeded by at most this share of its limit. In continuous time a solver sees only
# some points of an `always` constraint, so more is allowed between them.
TOLERANCE, TOLERANCE_BETWEEN_POINTS = 1e-6, 1e-4
_EXAMINED = 8  # elements of a limit of 0 whose terms are worked out. The others take the least of those.


class ConstraintReport(TypedDict):
    holds: bool
    violation: float  # the largest
    where: NotRequired[str]  # if it does not hold
    chance: NotRequired[float]  # over random runs, the share that break it; the other entries are of their mean
    multiplier: NotRequired[float | Array]  # in a solution whose method gave one


class Checked(NamedTuple):
    report: ConstraintReport
    multiple: float  # the largest violation, as a multiple of what is tolerated


def largest(values: Array) -> Array:
    """Per element, the largest finite magnitude over time."""
    return np.where(np.isfinite(values), np.abs(values), 0.0).max(axis=0)


def excess_scale(excess: Array, limit: Array) -> Array:
    """Per element: the limit or, if that is 0, the largest gap between the sides."""
    limit, gap = largest(limit), largest(excess)
    return np.where(limit > 0, limit, np.where(gap > 0, gap, gap.max() or 1.0))


def tolerated(package: Package, trace: Recording, slot: str, over: Array, tolerance: float) -> Array:
    """How far each element may be `over`. The sides of a limit of 0 may never part: then its terms give its size."""
    excess, limit = trace.excess_and_limit(package, slot)
    size, worst = excess_scale(excess, limit), over.max(axis=0)
    doubtful = np.flatnonzero((largest(limit) == 0) & (worst > tolerance * size) & (worst < np.inf))
    doubtful = doubtful[np.argsort(-worst[doubtful])]
    terms = [term_size(package, trace, slot, int(i), int(over[:, i].argmax())) for i in doubtful[:_EXAMINED]]
    size[doubtful] = np.maximum(size[doubtful], [*terms, *[min(terms, default=0.0)] * (len(doubtful) - len(terms))])
    return tolerance * size


def checked(
    package: Package, trace: Recording, name: str, stepped: bool, noise: Callable[[str], Array | float]
) -> Checked:
    """`noise` says how much further the slot of an excess may go."""
    constraint = package.constraints[name]
    between = constraint.always and not stepped
    worst, most, broken, where = 0.0, 0.0, 0.0, ""
    for part in constraint.parts:
        excess = trace.over_time(package, part.excess)
        over = np.nan_to_num(np.abs(excess) if part.equal else np.maximum(excess, 0), nan=np.inf, posinf=np.inf)
        allowed = tolerated(package, trace, part.excess, over, TOLERANCE_BETWEEN_POINTS if between else TOLERANCE)
        multiples = over / (allowed + noise(part.excess))
        worst, most = max(worst, float(multiples.max())), max(most, float(over.max()))
        beyond = np.where(multiples > 1, over, 0.0)
        node, element = np.unravel_index(np.argmax(beyond), over.shape)
        if beyond[node, element] > broken:
            broken, where = beyond[node, element], package.element(part.excess, int(element), name)
            where += f" at {faults.when(package, trace.grid.times[node])}" if constraint.always else ""
    report = ConstraintReport(holds=bool(worst <= 1), violation=most)
    if worst > 1:
        report["where"] = where
    return Checked(report, worst)
