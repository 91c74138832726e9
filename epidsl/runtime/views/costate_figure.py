"""The figure of a solution's costates: a panel for each compartment and state."""

from __future__ import annotations

import itertools
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...diagnostics import InputError
from ..results.run import Run
from ..results.solution import Solution
from . import curves, summary
from .captions import heading
from .choice import Show, chosen, left_out
from .curves import Curve, Line
from .drawing import log_scale, time_axis
from .figures import Target, arranged
from .lettering import shortened
from .panels import LINES

Array = np.ndarray
_WIDE = 1000  # times: costates that grow so much get a logarithmic axis
_PANELS, _TICKS = 12, 12  # the most that are drawn unless they are named, and the most labels on an axis


def figure(solution: Solution, show: Show, path: Target) -> Figure:
    run, package = solution.trajectory, solution.trajectory._package
    asked, found = chosen(package, show), solution.costates
    if found is None:
        raise InputError.of(f"`{solution.problem}` has no costates: {solution.costates_message}")
    drawn = [name for name in asked.outputs if name in found] if asked else []
    idle = [] if drawn else [name for name, own in found.items() if not own.any()]
    drawn = drawn or [name for name in found if name not in idle][:_PANELS] or idle[:1]
    if not drawn:
        raise InputError.of("the model has no compartment or state, and so no costates")
    notes = [
        "Each is what one more unit, added at that time, adds to the objective once the plan has adapted.",
        f"Always 0: {', '.join(idle)}." if idle else "",
        left_out("costates", found, [*drawn, *idle]),
    ]
    panels = [partial(_panel, run, name, found[name].reshape(len(run.time), -1)) for name in drawn]
    return arranged(panels, f"{summary.title(run)}: the costates of {solution.problem}", path, notes=notes)


def _panel(run: Run, name: str, values: Array, axes: Axes) -> None:
    """Lines for a few labels, and otherwise a heat map."""
    package, times = run._package, run._scenario.timetable.reported
    labels = [", ".join(at) for at in itertools.product(*package.axes(name))]
    title, unit = f"One more in {heading(package, name)}", "change in the objective"
    if len(labels) <= LINES:
        lines = [Curve(label, Line(times, own)) for label, own in zip(labels, values.T, strict=True)]
        curves.draw(run, title, unit, lines, axes)
        if 0 < _WIDE * values.min() < values.max():
            axes.set_ylim(values.min() / 1.5, values.max() * 1.5)
            log_scale(axes, "y", values, _WIDE)
        return
    most = np.abs(values).max() or 1.0
    x, rows = time_axis(package, axes, times), np.arange(len(labels) + 1) - 0.5
    mesh = axes.pcolormesh(x, rows, values[:-1].T, cmap="RdBu_r", vmin=-most, vmax=most, rasterized=True)
    every = -(-len(labels) // _TICKS)
    axes.set_yticks(range(0, len(labels), every), [shortened(label, 1.0, 9) for label in labels[::every]])
    axes.set(title=title, ylabel=", ".join(package.sets(name)))
    axes.figure.colorbar(mesh, ax=axes, pad=0.02, label=unit)
