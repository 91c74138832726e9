"""The tornado of a cost, beside Sobol's indices."""

from functools import partial

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..sensitivity.result import Sensitivity
from . import sensitivity_summary as words
from .captions import heading, labelled
from .choice import Show, left_out
from .figures import Target, arranged
from .lettering import wrapped
from .style import COLOURS, LIMIT

_MOST = 20  # parameters


def figure(result: Sensitivity, show: Show, path: Target) -> Figure:
    names = words.ranked(result, show)[: None if show else _MOST]
    notes = ["Low and high are the lowest and the highest tenth of a parameter's draws, with all others drawn too."]
    notes += ["Whiskers are 95% intervals.", *words.remarks(result)]
    notes.append(left_out("parameters", words.ranked(result), names))
    panels = [partial(_tornado, result, names), partial(_indices, result, names)]
    return arranged(panels, words.title(result), path, [4.6, 4.2], 1.3 + 0.36 * max(len(names), 3), notes)


def _rows(result: Sensitivity, names: list[str], axes: Axes) -> np.ndarray:
    places = np.arange(len(names))
    axes.set_yticks(places, [wrapped(heading(result._package, name), 1.3, 9, lines=2) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    return places


def _tornado(result: Sensitivity, names: list[str], axes: Axes) -> None:
    """Where both bars of a parameter point the same way, each takes half of the row."""
    places, changes = _rows(result, names, axes), np.array([result.swings[name] for name in names]) - result.mean
    halved = changes.prod(axis=1) > 0
    for side, label in enumerate(("parameter low", "parameter high")):
        middles, heights = places + halved * (side - 0.5) * 0.3, np.where(halved, 0.3, 0.6)
        axes.barh(middles, changes[:, side], heights, left=result.mean, color=COLOURS[side], label=label)
    axes.axvline(result.mean, label="mean", **LIMIT)
    axes.use_sticky_edges = False
    axes.locator_params(axis="x", nbins=5)
    cost = labelled(result._package, result.of)
    axes.set(title="How far each moves it", xlabel=f"difference in {cost}" if result.against else cost)
    axes.legend()


def _indices(result: Sensitivity, names: list[str], axes: Axes) -> None:
    places = _rows(result, names, axes)
    kinds = ("first_order", result.first_order, "alone (first order)"), ("total", result.total, "in all (total)")
    for side, (kind, values, label) in enumerate(kinds):
        middles = places + (side - 0.5) * 0.34
        axes.barh(middles, [values[name] for name in names], 0.32, color=COLOURS[2 + 2 * side], label=label)
        lows, highs = np.transpose([result.intervals[kind][name] for name in names])
        axes.hlines(middles, lows, highs, "0.15", linewidth=1)
    axes.xaxis.set_major_formatter(ticker.PercentFormatter(1, decimals=0))
    axes.set(title="Sobol's indices", xlabel="share of the variance", xlim=(0, 1.02))
    axes.legend()
