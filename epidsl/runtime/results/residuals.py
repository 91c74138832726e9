"""A run beside the data that it is compared with, and how far apart they are."""

import itertools
from dataclasses import dataclass

import numpy as np

from ...common.format.description import Measure
from ...common.output import Json
from ..package.observations import observed, period_starts, present
from ..package.timetable import CLOSE
from .run import Run

Array = np.ndarray
Errors = dict[str, Json]
"""Measures of error, under "fitted" and, if any data are held out, "held_out" and "straight_line"."""


@dataclass(frozen=True)
class Comparison:
    """`data` and `model` have a row per time, and a column per label. `data` is NaN where there is none.

    Totals have a row for each period, from its entry of `starts` to that of `times`.
    """

    name: str
    labels: list[str]
    times: Array
    data: Array
    model: Array
    holdout: float
    normal: bool = False  # whether the residuals are meant to be
    starts: Array | None = None
    measure: str = ""  # the sum that it is from

    @property
    def held_out(self) -> Array:
        return self.times >= self.holdout - 1e-9 if self.starts is None else self.times > self.holdout + 1e-9

    def straight_line(self) -> Array:
        """A forecast for the held-out times: the least-squares line through an equally long stretch before them."""
        line, later = np.full_like(self.data, np.nan), self.held_out
        length = self.times[-1] - self.holdout + np.diff(self.times).min(initial=np.inf)
        if self.starts is not None and later.any():  # as many periods as are held out
            length = self.holdout - self.times[max(0, len(later) - 2 * later.sum())]
        for i, column in enumerate(self.data.T if later.any() else ()):
            known = np.flatnonzero(~later & ~np.isnan(column))
            recent = known[self.times[known] >= self.holdout - length]
            recent = recent if len(recent) > 1 else known[-2:]
            if len(recent) > 1:
                line[later, i] = np.polyval(np.polyfit(self.times[recent], column[recent], 1), self.times[later])
        return line

    def errors(self) -> Errors:
        later = self.held_out
        found = {"fitted": self._error(self.model, ~later) | self._goodness()}
        if not np.isnan(self.data[later]).all():
            found |= {
                "held_out": self._error(self.model, later),
                "straight_line": self._error(self.straight_line(), later),
            }
        return found

    def _goodness(self) -> dict[str, float]:
        """R^2 about each label's mean and, under a normal law, the residuals' p-value by Shapiro and Wilk."""
        data, model = self.data[~self.held_out], self.model[~self.held_out]
        known = ~np.isnan(data)
        with np.errstate(all="ignore"):
            residuals, spread = (data - model)[known], (data - np.nansum(data, axis=0) / known.sum(axis=0))[known]
            found = {"r_squared": float(1 - residuals @ residuals / (spread @ spread))}
        if self.normal and 3 <= len(residuals) <= 5000 and np.ptp(residuals) > 0:
            from scipy.stats import shapiro

            found["shapiro_p"] = float(shapiro(residuals).pvalue)
        return found

    def _error(self, forecast: Array, rows: Array) -> Json:
        gaps = np.abs(forecast - self.data)[rows]
        counts = (~np.isnan(gaps)).sum(axis=0)
        with np.errstate(invalid="ignore"):
            each = np.sqrt(np.nansum(gaps**2, axis=0) / counts)
            found: Json = {"count": int(counts.sum()), "rmse": float(np.sqrt(np.nansum(gaps**2) / counts.sum()))}
            found["mae"] = float(np.nansum(gaps) / counts.sum())
        return found | ({"rmse_by_label": dict(zip(self.labels, each.tolist(), strict=True))} if len(each) > 1 else {})


def comparisons(run: Run, measures: list[Measure] | None = None) -> list[Comparison]:
    """One for each series and each value of the model that it is compared with, in some measures or in all."""
    package, trace = run._package, run._trace
    found: list[Comparison] = []
    for measure in package.measures if measures is None else measures:
        if not measure.pair:
            continue
        data, model = (trace.over_time(package, name) for name in measure.pair)
        at, name = observed(package, measure, trace.grid.times), measure.shown_as
        seen = np.zeros((len(data), len(package.offsets([measure.name]))), dtype=bool)
        seen[at] = True
        shown = np.where(seen.repeat(data.shape[1] // seen.shape[1], axis=1), data, np.nan)
        times, starts = trace.grid.times, period_starts(package, measure)
        if starts is not None:
            ends, close = present(package, measure)[0], CLOSE * package.step
            within = (starts > -close) & (ends < times[-1] + close)
            nodes = trace.grid.node(ends[within], package.step)
            times, starts, shown, model = ends[within], starts[within], shown[nodes], model[nodes]
        earlier = [comparison for comparison in found if comparison.name.split(" (")[0] == name]
        if len(at.nodes) and not any(np.array_equal(comparison.model, model) for comparison in earlier):
            labels = [", ".join(own) for own in itertools.product(*package.axes(measure.pair[0]))]
            name += f" ({len(earlier) + 1})" if earlier else ""
            holdout = run._scenario.holdout
            found.append(Comparison(name, labels, times, shown, model, holdout, measure.normal, starts, measure.name))
    return found
