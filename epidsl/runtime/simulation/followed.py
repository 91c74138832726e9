"""What every engine follows between its nodes, as the arrays of a `Plan`."""

from typing import NamedTuple

import numpy as np

from ..package.package import Package
from .focus import Focus

HIGHEST = ".highest"  # after the name of a slot, the one that holds its highest since the last node


class Followed(NamedTuple):
    highs: np.ndarray
    totals: np.ndarray
    rounds: int


def equalities(package: Package) -> set[str]:
    """The slots of the excesses whose signs do not matter."""
    return {part.excess for own in package.constraints.values() for part in own.parts if part.equal}


def followed(focus: Focus) -> Followed:
    package = focus.package
    equal = equalities(package)
    sources = [name.removesuffix(HIGHEST) for name in package.having("highest")]
    highs = [
        (source, kept, name in equal)
        for name in sources
        if name in focus.extremes
        for source, kept in zip(package.offsets([name]), package.offsets([name + HIGHEST]), strict=True)
    ]
    stocks = [
        package.places[name.removesuffix(".summit")] for name in package.having("note") if name.endswith(".summit")
    ]
    totals = np.array([(own.start, own.stop) for own in stocks], dtype=np.int64).reshape(-1, 2) - package.at.states
    elements = len(package.offsets([f"{name}.fires" for name in package.description.events]))
    return Followed(np.array(highs, dtype=np.int64).reshape(-1, 3), totals, 1000 + 10 * elements)
