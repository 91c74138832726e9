"""What every engine follows between its nodes, as the arrays of a `Plan`."""

from typing import NamedTuple

import numpy as np

from .focus import Focus


class Followed(NamedTuple):
    highs: np.ndarray
    totals: np.ndarray
    rounds: int


def followed(focus: Focus) -> Followed:
    package = focus.package
    equal = {part.excess for own in package.constraints.values() for part in own.parts if part.equal}
    sources = [name.removesuffix(".highest") for name in package.having("highest")]
    highs = [
        (source, kept, name in equal)
        for name in sources
        if name in focus.extremes
        for source, kept in zip(package.offsets([name]), package.offsets([f"{name}.highest"]), strict=True)
    ]
    stocks = [
        package.places[name.removesuffix(".summit")] for name in package.having("note") if name.endswith(".summit")
    ]
    totals = np.array([(own.start, own.stop) for own in stocks], dtype=np.int64).reshape(-1, 2) - package.at.states
    elements = len(package.offsets([f"{name}.fires" for name in package.description.events]))
    return Followed(np.array(highs, dtype=np.int64).reshape(-1, 3), totals, 1000 + 10 * elements)
