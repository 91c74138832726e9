"""A panel of curves over time, each with its bands and with its course under no action behind it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ...common.output import rounded
from ..results.run import Run
from .drawing import from_zero, shade, time_axis
from .style import BASELINE, LIMIT, Style, line_style

Array = np.ndarray
_DWARFS = 30  # a course with no action that is this many times higher leaves the panel, so that the plan stays legible


class Line(NamedTuple):
    """Values at times since a run's start. One that is `held` stays as it is until the next time."""

    times: Array
    values: Array
    held: bool = False


class Curve(NamedTuple):
    label: str
    line: Line
    no_action: Line | None = None
    bands: Array | None = None  # the low and the high end of each, at the reported times
    limits: Sequence[Line] = ()


def draw(run: Run, title: str, unit: str, curves: list[Curve], axes: Axes) -> None:
    """The curves have one unit. A lone one needs no label, unless something stands beside it."""
    reported = time_axis(run._package, axes, run._scenario.timetable.reported)
    for number, curve in enumerate(curves):
        plot(run, axes, curve.line, line_style(number), curve.label)
        if curve.bands is not None:
            shade(axes, reported, curve.bands, line_style(number)["color"], curve.line.held)
    _behind(run, axes, [curve.limits for curve in curves], LIMIT, "limit")
    no_action(run, axes, [curve.no_action for curve in curves])
    axes.set(title=title, ylabel=unit)
    if len(axes.get_legend_handles_labels()[1]) > 1:
        axes.legend()


def plot(run: Run, axes: Axes, line: Line, style: Style, label: str = "") -> None:
    x, steps = time_axis(run._package, axes, line.times), "steps-post" if line.held else "default"
    label = f"\u200b{label}" if label.startswith("_") else label  # which Matplotlib would keep out of a legend
    axes.plot(x, line.values, drawstyle=steps, label=label or None, **style)


def no_action(run: Run, axes: Axes, lines: list[Line | None]) -> None:
    """Draws these last, and sets the vertical axis."""
    own, label = axes.dataLim.y1, "no action"
    top = max((line.values.max() for line in lines if line), default=0.0)
    if dwarfed := 0 < 1e-9 * top < own < top / _DWARFS:
        label += f" (up to {rounded(top)})"
    _behind(run, axes, [[line] if line else [] for line in lines], BASELINE, label)
    from_zero(axes, 1.4 * own if dwarfed else np.inf)


def _behind(run: Run, axes: Axes, lines: list[Sequence[Line]], style: Style, label: str) -> None:
    """In grey if all the curves have the same, or else in the colour of each."""
    first = [line.values for line in lines[0]]
    shared = all(np.array_equal([line.values for line in own], first, equal_nan=True) for own in lines[1:])
    for number, own in enumerate(lines[:1] if shared else lines):
        for line in own:
            plot(run, axes, line, style if shared else style | {"color": line_style(number)["color"]})
    if any(lines):
        axes.plot([], [], label=label, **style)
