"""The unknowns that take one of some levels in each period, and the model in which they need not."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..package import lasting
from ..package.package import Package
from ..simulation.scenario import Scenario
from .unknowns import Unknowns

Array = np.ndarray


class Tier(NamedTuple):
    """One label of a control with a set of values, or some labels that are tied."""

    name: str
    labels: list[int]  # flat
    elements: Array  # of the vector of unknowns, by period
    levels: Array
    before: float  # from which a first value is a change. It is NaN if tied labels differ in that.
    least: int  # periods for which a new value is kept

    def kept(self, values: Array) -> Array:
        """The values, with each change put off until it is allowed."""
        values, last, free = values.copy(), self.before, 0
        for period in range(len(values) if self.least > 1 else 0):
            if period >= free and values[period] != last:
                last, free = values[period], period + self.least
            values[period] = last
        return values


def tiers_of(scenario: Scenario, unknowns: Unknowns) -> list[Tier]:
    package, table, found = scenario.package, scenario.timetable, []
    for name, index in unknowns.index.items():
        if name not in package.controls or not (levels := package.adjustable[name].choices):
            continue
        columns, tied = index.reshape(len(index), -1).T, dict[int, list[int]]()
        for label, column in enumerate(columns):
            tied.setdefault(column[0], []).append(label)
        before = lasting.before(table, scenario.constants, name)
        least = lasting.least_periods(table, scenario.constants, name)
        for labels in tied.values():
            first = before[labels]
            shared = np.nan if np.ptp(first) else float(first[0])
            found.append(Tier(name, labels, columns[labels[0]], np.array(levels), shared, least))
    return found


def loosened(package: Package, names: Collection[str], counting: bool) -> Package:
    """The model in which those names vary freely within their ranges. Unless it is `counting`, `changes` is 0."""
    other = package.twin()
    other.adjustable = {
        name: replace(entry, choices=None, lasting=None) if name in names else entry
        for name, entry in package.adjustable.items()
    }
    other.measures = [
        replace(own, kind=lasting.UNCOUNTED) if own.kind == "changes" and not counting else own
        for own in package.measures
    ]
    other.description = replace(package.description, adjustable=other.adjustable, measures=other.measures)
    return other
