"""A control with a set of values as a calendar: a row for each label, and a bar for each stretch at one level."""

import itertools

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ...common.output import rounded
from ..results.calendar import spells_of
from ..results.run import Run
from .captions import heading, time_unit, unit_of
from .drawing import time_axis
from .lettering import shortened

ROWS = 60
"""The most labels that a calendar is drawn for."""
_TICKS, _WRITTEN = 14, 10  # the most rows that are named, and that have their durations written in
_ROOM = 0.028  # of the axis, for each character of a duration


def draw(run: Run, name: str, axes: Axes) -> None:
    package, levels = run._package, run._package.adjustable[name].choices or []
    rows = {labels: row for row, labels in enumerate(itertools.product(*package.axes(name)))}
    shades = dict(zip(levels, np.linspace(0.12, 0.92, len(levels)), strict=True))
    origin, spells = time_axis(package, axes, np.array([0.0, run.horizon]))[0] - package.begun, spells_of(run, name)
    for spell in spells:
        row, left, width = rows[tuple(spell["labels"])], origin + spell["start"], spell["duration"]
        shade = shades.get(spell["level"], float(np.interp(spell["level"], levels, list(shades.values()))))
        axes.barh(row, width, 0.8, left, color=colormaps["Blues"](shade), linewidth=0)
        if len(rows) <= _WRITTEN and width > _ROOM * len(text := rounded(width)) * run.horizon:
            ink = "white" if shade > 0.6 else "black"
            axes.text(left + width / 2, row, text, ha="center", va="center", fontsize=7, color=ink)
    every = -(-len(rows) // _TICKS)
    names = [shortened(", ".join(labels), 1.0, 9) for labels in rows]
    axes.set_yticks(range(0, len(rows), every), names[::every])
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    written = f": {time_unit(package) or 'time'} at each level" if len(rows) <= _WRITTEN else ""
    margin = max(0.5, 1.5 - len(rows) / 2)
    axes.set(title=heading(package, name) + written, ylim=(len(rows) - 1 + margin, -margin))
    keys = [
        Patch(color=colormaps["Blues"](shade), label=f"{rounded(level)} {unit_of(package, name)}".strip())
        for level, shade in shades.items()
    ]
    axes.legend(handles=keys)
