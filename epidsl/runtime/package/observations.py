"""Which elements of an `observed` sum have data at which times."""

from typing import NamedTuple

import numpy as np

from ...common.format.description import Constant, Measure
from ...common.format.expressions import Letter
from ...common.formulas import Constants
from ...diagnostics import InputError
from .package import Package
from .timetable import CLOSE, among

Array = np.ndarray


class Observations(NamedTuple):
    nodes: Array
    elements: Array


def present(package: Package, measure: Measure) -> tuple[Array, Array]:
    """The times of the tables' rows, and for each time and element whether every series named has a value.

    A total stands at the end of its period.
    """

    def find() -> tuple[Array, Array]:
        named = {name: package.description.series[name] for name in measure.series}
        rows = {name: series.times if series.ends is None else series.ends for name, series in named.items()}
        times = np.unique(np.concatenate(list(rows.values())))
        seen = {}
        for name, series in named.items():
            seen[name] = np.zeros((len(times), *series.values.shape[1:]))
            seen[name][np.searchsorted(times, rows[name])] = ~np.isnan(series.values)
        constants = Constants({name: Constant([], mask) for name, mask in seen.items()}, seen)
        mask = constants.evaluate(measure.present, [Letter("t.", len(times)), *measure.letters])
        return times, mask.reshape(len(times), -1) > 0

    return package.memo.get(("present", measure.name), find)


def period_starts(package: Package, measure: Measure) -> Array | None:
    """For each time of `present`, the start of the period that ends then, or NaN. None if the data are not totals."""
    for series in (package.description.series[name] for name in measure.series):
        if series.ends is not None:
            times = present(package, measure)[0]
            starts = np.full(len(times), np.nan)
            starts[np.searchsorted(times, series.ends)] = series.times
            return starts
    return None


def observed(package: Package, measure: Measure, nodes: Array, until: float = np.inf) -> Observations:
    """The last node at the time of each observation within the run and before `until`, and its element.

    A total counts if the whole of its period lies within those.
    """
    times, mask = present(package, measure)
    close = CLOSE * package.step
    starts = period_starts(package, measure)
    first, last = (times, until - close) if starts is None else (starts, until + close)
    row, element = np.nonzero(mask & ((first > -close) & (times < min(nodes[-1] + close, last)))[:, None])
    edges = times[:0] if starts is None else np.union1d(starts[row], times[row])
    if not (on_steps := among(edges, nodes, close)).all():
        message = f"a period of `{measure.series[0]}` starts or ends at t = {edges[~on_steps][0]:g}, between two steps"
        span = package.span(package.slots[measure.name])
        raise InputError.of(message, "Use a `step` that divides the periods, or the engine `ode`.", "E207", span)
    node = np.searchsorted(nodes, times[row] + close, side="right") - 1
    if (between := np.abs(nodes[node] - times[row]) > 1e3 * close).any():
        message = f"`{measure.series[0]}` has a value at t = {times[row][between][0]:g}, between two steps"
        span = package.span(package.slots[measure.name])
        raise InputError.of(message, "Use a `step` that divides the times of the data.", "E207", span)
    return Observations(node, element)
