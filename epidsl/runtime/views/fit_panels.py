"""The panels that show data beside a model, and how a plan goes on from there."""

from __future__ import annotations

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from ..results.residuals import Comparison, comparisons
from ..results.run import Run
from . import curves
from .backdrop import Fitted
from .captions import heading, unit_of
from .curves import Line
from .drawing import Panel, time_axis
from .panels import Courses
from .style import COLOURS, DATA, line_style


def of_fit(courses: Courses, fitted: Fitted, most: int) -> list[Panel]:
    """A panel for each label, up to the `most`."""
    return [partial(_panel, courses, fitted, i) for i in range(min(len(fitted.comparison.labels), most))]


def _middles(comparison: Comparison) -> np.ndarray:
    """A total is drawn at the middle of its period."""
    return comparison.times if comparison.starts is None else (comparison.starts + comparison.times) / 2


def _origin(run: Run) -> float:
    return float(run._scenario.constants["time.origin"])


def _continued(run: Run | None, comparison: Comparison, i: int) -> Line | None:
    """What the data are compared with, in another run. Totals are known only for the periods of their table."""
    if run is None:
        return None
    package = run._package
    measure = next(own for own in package.measures if own.name == comparison.measure)
    if comparison.starts is None:
        return Line(run._trace.grid.times, run._trace.over_time(package, measure.pair[1])[:, i])
    return next((Line(_middles(own), own.model[:, i]) for own in comparisons(run, [measure])), None)


def _panel(courses: Courses, fitted: Fitted, i: int, axes: Axes) -> None:
    run, package, comparison = courses.run, courses.run._package, fitted.comparison
    shift, later = _origin(fitted.run) - _origin(run), comparison.held_out
    times, is_own = _middles(comparison) + shift, fitted.run is run
    starts = comparison.times if comparison.starts is None else comparison.starts
    _, held, end = time_axis(package, axes, np.r_[starts[0], starts[later.argmax()], comparison.times[-1]] + shift)
    few = (~np.isnan(comparison.data[:, i])).sum() < 50
    dots = DATA | {"clip_on": False} | ({"zorder": 3, "markersize": 4} if few else {"alpha": 0.6})
    curves.plot(run, axes, Line(times, comparison.data[:, i]), dots, "data")
    model = Line(times, comparison.model[:, i])
    if is_own:
        curves.plot(run, axes, model, line_style(0), courses.label or "model")
    else:
        known = np.flatnonzero(~np.isnan(comparison.data[:, i]))
        seen = slice(known[-1] + 1 if len(known) else 0)
        curves.plot(run, axes, Line(times[seen], model.values[seen]), line_style(1), "fit")
        if onward := _continued(run, comparison, i):
            curves.plot(run, axes, onward, line_style(0), courses.label)
    if later.any() and is_own:
        axes.axvspan(held, end, color=COLOURS[1], alpha=0.12, linewidth=0, label="held out")
        straight = Line(times, comparison.straight_line()[:, i])
        curves.plot(run, axes, straight, {"color": COLOURS[3], "linestyle": "--", "linewidth": 1}, "straight line")
    curves.no_action(run, axes, [_continued(courses.no_action, comparison, i)])
    series, _, number = comparison.name.partition(" ")
    title = ": ".join(filter(None, (f"{heading(package, series)} {number}".strip(), comparison.labels[i])))
    axes.set(title=title, ylabel=unit_of(package, series))
    axes.legend()
