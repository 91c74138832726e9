"""The totals that random rounding keeps, as the network of `engines/rounding.py`."""

import itertools
from collections.abc import Hashable

import numpy as np

from ..engines.plan import ROUNDING
from ..package.package import Package


def network(package: Package) -> np.ndarray:
    """People come in by population and compartment, and leave by their labels and their first label.

    So each of those has its total kept.
    """
    populations = package.description.randomness.populations
    home = {name: number for number, names in enumerate(populations) for name in names}
    nodes: dict[Hashable, int] = {}
    cells: list[tuple[Hashable, Hashable]] = []
    totals: dict[tuple[Hashable, Hashable], int] = {}
    parts = []
    for name in package.named("compartment"):
        sets = [_outermost(package, own) for own in package.sets(name)]
        for at in itertools.product(*package.axes(name)):
            labels = tuple(sorted(zip(sets, at, strict=True), key=lambda pair: pair[0]))
            route = [("labels", home[name], labels), ("first", home[name], labels[:1]), ("out", home[name]), "all"]
            route += [("in", home[name]), ("compartment", name)]
            cells.append((route[-1], route[0]))
            parts.append([totals.setdefault(edge, len(totals)) for edge in itertools.pairwise(route)])
    ends = [nodes.setdefault(node, len(nodes)) for edge in (*cells, *totals) for node in edge]
    members = len(cells) + np.array(parts, dtype=np.int64).reshape(len(cells), -1)
    header = [package.at.states, package.at.notes + ROUNDING, len(cells), len(ends) // 2, len(nodes), members.shape[1]]
    return np.concatenate([header, ends, members.ravel()]).astype(np.int64)


def _outermost(package: Package, name: str) -> str:
    while parent := package.description.sets[name].parent:
        name = parent
    return name
