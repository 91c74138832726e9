"""The panels of a run's values. Each draws on the axes that it is given last."""

from __future__ import annotations

import itertools
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ..package import overrides
from ..results.calendar import tiered
from ..results.ensemble import Ensemble
from ..results.run import Run
from . import calendar_panel, curves
from .captions import heading, legend, title_of, unit_of
from .choice import ADDED_UP
from .curves import Curve, Line
from .drawing import Panel, from_zero, time_axis
from .lettering import shortened
from .noise import is_noise
from .style import LIMIT, Style

Array = np.ndarray
LINES, _MAPS, _TICKS = 6, 9, 12  # the most lines in a panel, heat maps of one quantity, and labels on an axis
_MAPS_IF_NAMED = 60


class Courses(NamedTuple):
    """A run, what a legend calls it, and any run with no action."""

    run: Run
    label: str = ""
    no_action: Run | None = None


def total(run: Run, name: str) -> Array:
    return run[name].reshape(len(run.time), -1).sum(axis=1)


def bands(run: Run, names: list[str], summed: bool = False) -> dict[str, Array]:
    """For an ensemble, the ends of the middle 90% and 50% of each value."""
    if not (isinstance(run, Ensemble) and run._batches.rows > 1 and names):
        return {}
    return run._quantiles([0.05, 0.95, 0.25, 0.75], names, summed)


def totals(courses: Courses, names: list[str], ends: dict[str, Array], axes: Axes) -> None:
    """Values of one unit, each added up over its labels. `ends` has their bands."""
    run, package = courses.run, courses.run._package
    labels = legend(package, names) if len(names) > 1 else {names[0]: courses.label}

    times, idle = run._scenario.timetable.reported, courses.no_action
    behind = {name: Line(times, total(idle, name)) for name in names} if idle else {}
    found = [Curve(labels[name], Line(times, total(run, name)), behind.get(name), ends.get(name)) for name in names]
    title = heading(package, names[0]) if len(names) == 1 else "compartments"
    title += ", all groups" if any(package.sets(name) for name in names) else ""
    curves.draw(run, title, unit_of(package, names[0]), found, axes)


def of_quantity(courses: Courses, name: str, named: bool = False) -> list[Panel]:
    """Lines for a few elements. For more, a heat map of the first set over time, for each label of the others.

    One that is `named` gets more maps before they give way to their mean, and a panel for its total.
    """
    run, package = courses.run, courses.run._package
    values, labels = run[name], package.axes(name)
    if name in tiered(run) and values[0].size <= calendar_panel.ROWS:
        return [partial(calendar_panel.draw, run, name)]
    if values[0].size <= LINES:
        return [partial(_lines, courses, name)]
    drawn: list[Panel] = []
    if named and package.description.kinds[name] in ADDED_UP:
        drawn.append(partial(totals, courses, [name], bands(run, [name], summed=True)))
    values = values.reshape(len(values), len(labels[0]), -1) * (not _is_nothing(run, name))
    others, sets = [", ".join(at) for at in itertools.product(*labels[1:])], ", ".join(package.sets(name)[1:])
    if len(others) > 1 and not np.ptp(values, axis=2).any():
        values, others = values[:, :, :1], [f"every {sets}"]
    elif len(others) > (_MAPS_IF_NAMED if named else _MAPS):
        values, others = values.mean(axis=2, keepdims=True), [f"mean over {sets}"]
    titles = [": ".join(filter(None, (heading(package, name), other))) for other in others]
    ends = _colour_range(run, name, values)
    return drawn + [partial(_heat_map, run, name, title, values[:, :, i], ends) for i, title in enumerate(titles)]


def _range(run: Run, name: str) -> tuple[float, float] | None:
    """Of a control that has both bounds."""
    if name not in run._package.controls:
        return None
    low, high = overrides.bounds(run._package, run._scenario.constants, name)
    return (low.min(), high.max()) if -1e300 < low.min() < high.max() < 1e300 else None


def _is_nothing(run: Run, name: str) -> bool:
    """Whether a value is 0 but for the errors of arithmetic or of a solver."""
    if ends := _range(run, name):
        return bool(np.abs(run[name]).max() < 1e-7 * min(1.0, ends[1] - ends[0]))
    return is_noise(run, name)


def _colour_range(run: Run, name: str, values: Array) -> tuple[float, float]:
    """From 0, or over the range of a control that uses a fair part of it."""
    finite = values[np.isfinite(values)]
    low, high = finite.min(initial=0.0), finite.max(initial=0.0)
    if (ends := _range(run, name)) and not 0 < high - low < 0.1 * (ends[1] - ends[0]):
        return min(ends[0], finite.min(initial=np.inf)), max(ends[1], finite.max(initial=-np.inf))
    return low, high if high > low else 1.0


def _columns(run: Run, name: str) -> list[Line]:
    package = run._package
    held = package.slots[name].phase == "hold"
    times = run._trace.grid.times if held else run._scenario.timetable.reported
    values = run._trace.over_time(package, name) if held else run[name].reshape(len(times), -1)
    return [Line(times, column, held) for column in (values * (not _is_nothing(run, name))).T]


def _lines(courses: Courses, name: str, axes: Axes) -> None:
    run, package = courses.run, courses.run._package
    has_levels = name in package.controls and bool(package.adjustable[name].choices)  # which bands would only span
    lines, ends = _columns(run, name), None if has_levels else bands(run, [name]).get(name)
    behind = _columns(courses.no_action, name) if courses.no_action else None
    found = [
        Curve(", ".join(at) or courses.label, lines[i], behind[i] if behind else None)
        for i, at in enumerate(itertools.product(*package.axes(name)))
    ]
    if ends is not None:
        found = [own._replace(bands=ends.reshape(4, len(run.time), -1)[..., i]) for i, own in enumerate(found)]
    comment = package.description.comments.get(name, "")
    title = title_of(package, name) or (f"{name}: {comment}" if 0 < len(comment) < 36 else name)
    title += ", mean of the runs" if has_levels and run.runs > 1 else ""
    curves.draw(run, title, unit_of(package, name), found, axes)


def _heat_map(run: Run, name: str, title: str, values: Array, ends: tuple[float, float], axes: Axes) -> None:
    package = run._package
    labels, x = package.axes(name)[0], time_axis(package, axes, run._scenario.timetable.reported)
    colours: Style = {"cmap": "viridis", "vmin": ends[0], "vmax": ends[1], "rasterized": True}
    mesh = axes.pcolormesh(x, np.arange(len(labels) + 1) - 0.5, values[:-1].T, **colours)
    every = -(-len(labels) // _TICKS)
    axes.set_yticks(range(0, len(labels), every), [shortened(label, 1.0, 9) for label in labels[::every]])
    axes.set(title=title, ylabel=package.sets(name)[0])
    axes.figure.colorbar(mesh, ax=axes, pad=0.02, label=unit_of(package, name))


def reproduction_number(run: Run, values: Array, axes: Axes) -> None:
    line = Line(run._scenario.timetable.reported, values, run._scenario.stepped)
    curves.plot(run, axes, line, {}, "effective")
    axes.axhline(1, label="1, above which an epidemic grows", **LIMIT)
    axes.set(title="reproduction number", ylabel="infections per case")
    from_zero(axes)
    axes.legend()
