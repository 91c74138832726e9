"""Which elements of an `observed` sum have data at which times."""

from typing import NamedTuple

import numpy as np

from ...common.format.description import Constant, Measure
from ...common.format.expressions import Letter
from ...common.formulas import Constants
from ...diagnostics import InputError
from .package import Package
from .timetable import CLOSE

Array = np.ndarray


class Observations(NamedTuple):
    nodes: Array
    elements: Array


def present(package: Package, measure: Measure) -> tuple[Array, Array]:
    """The times of the tables' rows, and for each time and element whether every series named has a value."""

    def find() -> tuple[Array, Array]:
        named = {name: package.description.series[name] for name in measure.series}
        times = np.unique(np.concatenate([series.times for series in named.values()]))
        seen = {}
        for name, series in named.items():
            seen[name] = np.zeros((len(times), *series.values.shape[1:]))
            seen[name][np.searchsorted(times, series.times)] = ~np.isnan(series.values)
        constants = Constants({name: Constant([], mask) for name, mask in seen.items()}, seen)
        mask = constants.evaluate(measure.present, [Letter("t.", len(times)), *measure.letters])
        return times, mask.reshape(len(times), -1) > 0

    return package.memo.get(("present", measure.name), find)


def observed(package: Package, measure: Measure, nodes: Array, until: float = np.inf) -> Observations:
    """The last node at the time of each observation within the run and before `until`, and its element."""
    times, mask = present(package, measure)
    close = CLOSE * package.step
    row, element = np.nonzero(mask & ((times > -close) & (times < min(nodes[-1] + close, until - close)))[:, None])
    node = np.searchsorted(nodes, times[row] + close, side="right") - 1
    if (between := np.abs(nodes[node] - times[row]) > 1e3 * close).any():
        message = f"`{measure.series[0]}` has a value at t = {times[row][between][0]:g}, between two steps"
        span = package.span(package.slots[measure.name])
        raise InputError.of(message, "Use a `step` that divides the times of the data.", "E207", span)
    return Observations(node, element)
