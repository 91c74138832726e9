"""Whether a run keeps within a constraint, and how far it is from that."""

from collections.abc import Callable
from typing import NamedTuple, NotRequired, TypedDict

import numpy as np

from ..package import faults
from ..package.package import Package
from ..simulation.trace import Recording

Array = np.ndarray
# A constraint holds when it is exceeded by at most this share of its limit. In continuous time a solver sees only
# some points of an `always` constraint, so more is allowed between them.
TOLERANCE, TOLERANCE_BETWEEN_POINTS = 1e-6, 1e-4


class ConstraintReport(TypedDict):
    holds: bool
    violation: float  # the largest
    where: NotRequired[str]  # if it does not hold
    chance: NotRequired[float]  # over random runs, the share that break it; the other entries are of their mean
    multiplier: NotRequired[float | Array]  # in a solution whose method gave one


class Checked(NamedTuple):
    report: ConstraintReport
    multiple: float  # the largest violation, as a multiple of what is tolerated


def excess_scale(excess: Array, limit: Array) -> Array:
    """The size that a constraint's excess is judged against, per element: its limit, unless that is 0."""
    with np.errstate(invalid="ignore"):
        limit, excess = (np.where(np.isfinite(x), np.abs(x), 0).max(axis=0) for x in (limit, excess))
    return np.where(limit > 0, limit, np.maximum(1.0, excess))


def checked(
    package: Package, trace: Recording, name: str, stepped: bool, noise: Callable[[str], Array | float]
) -> Checked:
    """`noise` says how much further the slot of an excess may go."""
    constraint = package.constraints[name]
    between = constraint.always and not stepped
    worst, largest, broken, where = 0.0, 0.0, 0.0, ""
    for part in constraint.parts:
        excess, limit = trace.excess_and_limit(package, part.excess)
        allowed = excess_scale(excess, limit) * (TOLERANCE_BETWEEN_POINTS if between else TOLERANCE)
        over = np.nan_to_num(np.abs(excess) if part.equal else np.maximum(excess, 0), nan=np.inf, posinf=np.inf)
        multiples = over / (allowed + noise(part.excess))
        worst, largest = max(worst, float(multiples.max())), max(largest, float(over.max()))
        beyond = np.where(multiples > 1, over, 0.0)
        node, element = np.unravel_index(np.argmax(beyond), over.shape)
        if beyond[node, element] > broken:
            broken, where = beyond[node, element], package.element(part.excess, int(element), name)
            where += f" at {faults.when(package, trace.grid.times[node])}" if constraint.always else ""
    report = ConstraintReport(holds=bool(worst <= 1), violation=largest)
    if worst > 1:
        report["where"] = where
    return Checked(report, worst)
