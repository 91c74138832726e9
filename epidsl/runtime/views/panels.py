"""The panels of a figure. Each draws on the axes that it is given last."""

from __future__ import annotations

import itertools
from functools import partial

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from ..package import overrides
from ..results.ensemble import Ensemble
from ..results.residuals import Comparison
from ..results.run import Run
from .captions import constraint_key, legend, shared_unit, title_of, unit_of
from .drawing import Panel, bars, shade, time_axis
from .style import COLOURS, Style

Array = np.ndarray
_LINES, _MAPS, _TICKS = 6, 9, 12  # the most lines in a panel, heat maps of one quantity, and labels on an axis


def _time(run: Run, axes: Axes, times: Array | None = None) -> Array:
    """The horizontal coordinates of some times since the start, with the axis set up for them."""
    whole = time_axis(run._package, axes, run._scenario.timetable.reported)
    return whole if times is None else time_axis(run._package, axes, times)


def bands(run: Run, names: list[str], summed: bool = False) -> dict[str, Array]:
    """For an ensemble, the ends of the middle 90% and 50% of each value."""
    if not (isinstance(run, Ensemble) and run._batches.rows > 1 and names):
        return {}
    return run._quantiles([0.05, 0.95, 0.25, 0.75], names, summed)


def compartments(run: Run, totals: dict[str, Array], ends: dict[str, Array], names: list[str], axes: Axes) -> None:
    time, labels = _time(run, axes), legend(run._package, names)
    for name in names:
        turn, colour = divmod(list(totals).index(name), len(COLOURS))
        axes.plot(time, totals[name], color=COLOURS[colour], linestyle=("-", "--", ":")[turn % 3], label=labels[name])
        if ends:
            shade(axes, time, ends[name], COLOURS[colour])
    summed = any(run[name].ndim > 1 for name in names)
    top = max(max(totals[name].max(), ends.get(name, totals[name]).max()) for name in names)
    axes.set(title="compartments, all groups" if summed else "compartments", ylim=(0, 1.06 * top or 1.0))
    axes.set_ylabel(shared_unit(run._package, names))
    if top >= 1e4:
        axes.yaxis.set_major_formatter(ticker.EngFormatter(sep=""))
    axes.legend(ncols=1 + len(names) // 5)


def of_quantity(run: Run, name: str) -> list[Panel]:
    """Lines for a few elements. For more, a heat map of the first set over time, for each label of the others."""
    package, values = run._package, run[name]
    labels = package.axes(name)
    if values[0].size <= _LINES:
        return [partial(_lines, run, name)]
    values = values.reshape(len(values), len(labels[0]), -1)
    others = [", ".join(at) for at in itertools.product(*labels[1:])]
    limits = [values.min(), values.max()]
    if name in package.controls:
        low, high = overrides.bounds(package, run._scenario.constants, name)
        bounded = high.max() < 1e300 and low.min() > -1e300
        limits = [min(low.min(), limits[0]), max(high.max(), limits[1])] if bounded else limits
    if len(others) > _MAPS:
        values, others = values.mean(axis=2, keepdims=True), [f"mean over {', '.join(package.sets(name)[1:])}"]
    elif len(others) > 1 and not np.ptp(values, axis=2).any():
        values, others = values[:, :, :1], [f"every {', '.join(package.sets(name)[1:])}"]
    shown, unit = title_of(package, name) or name, unit_of(package, name)
    titles = [f"{shown}: {other}" if other else shown for other in others]
    return [partial(_heat_map, run, title, unit, labels[0], values[:, :, i], limits) for i, title in enumerate(titles)]


def _lines(run: Run, name: str, axes: Axes) -> None:
    package, values = run._package, run[name].reshape(len(run.time), -1)
    held = package.slots[name].phase == "hold"
    times = run._trace.grid.times if held else None
    values = run._trace.over_time(package, name) if held else values
    time = _time(run, axes, times)
    ends = bands(run, [name]).get(name)
    for i, (column, at) in enumerate(zip(values.T, itertools.product(*package.axes(name)), strict=True)):
        (line,) = axes.plot(time, column, drawstyle="steps-post" if held else "default", label=", ".join(at))
        if ends is not None:
            shade(axes, _time(run, axes), ends.reshape(4, len(run.time), -1)[..., i], line.get_color(), held)
    description = package.description.comments.get(name, "")
    axes.set_title(title_of(package, name) or (f"{name}: {description}" if 0 < len(description) < 36 else name))
    axes.set_ylabel(unit_of(package, name))
    if axes.dataLim.y0 >= 0:
        axes.set_ylim(0, 1.05 * axes.dataLim.y1 or 1.0)
    if package.sets(name):
        axes.legend()


def _heat_map(
    run: Run, title: str, unit: str, labels: list[str], values: Array, limits: list[float], axes: Axes
) -> None:
    edges = np.arange(len(labels) + 1) - 0.5
    colours: Style = {"cmap": "viridis", "vmin": limits[0], "vmax": limits[1], "rasterized": True}
    mesh = axes.pcolormesh(_time(run, axes), edges, values[:-1].T, **colours)
    every = -(-len(labels) // _TICKS)
    axes.set_yticks(range(0, len(labels), every), labels[::every])
    axes.set_title(title)
    axes.figure.colorbar(mesh, ax=axes, pad=0.02, label=unit)


def limit(run: Run, name: str, axes: Axes) -> None:
    """What an `always` constraint limits, and the limit. Of many elements, the one nearest its limit at each time."""
    package, trace = run._package, run._trace
    time = _time(run, axes, trace.grid.times)
    for side, part in enumerate(package.constraints[name].parts):
        excess, bound = trace.excess_and_limit(package, part.excess)
        with np.errstate(invalid="ignore"):
            value = bound - excess if part.floor else bound + excess
        labels = [", ".join(at) or "value" for at in itertools.product(*package.axes(part.excess))]
        if len(labels) > _LINES:
            nearest, labels = excess.argmax(axis=1)[:, None], ["nearest the limit"]
            value, bound = (np.take_along_axis(array, nearest, axis=1) for array in (value, bound))
        style = "steps-post" if package.slots[part.excess].phase == "hold" else "default"
        shared = not np.ptp(bound, axis=1).any()
        for i, label in enumerate(labels):
            axes.plot(time, value[:, i], color=COLOURS[i], drawstyle=style, label=None if side else label)
            if i == 0 or not shared:
                dashes: Style = {"color": "0.3" if shared else COLOURS[i], "linestyle": "--", "linewidth": 1}
                axes.plot(time, bound[:, i], drawstyle=style, label=None if side or i else "limit", **dashes)
    key = constraint_key(name)
    axes.set(title=title_of(package, key) or f"constraint {name}", ylabel=unit_of(package, key))
    axes.set_ylim(bottom=min(0, axes.dataLim.y0))
    axes.legend()


def costs(run: Run, title: str, values: dict[str, float], axes: Axes) -> None:
    labels = legend(run._package, list(values))
    bars(title, {labels[name]: value for name, value in values.items()}, axes)
    axes.set_xlabel(shared_unit(run._package, list(values)))


def reproduction_number(run: Run, values: Array, axes: Axes) -> None:
    axes.plot(_time(run, axes), values, drawstyle="steps-post" if run._scenario.stepped else "default")
    axes.axhline(1, color="0.3", linestyle="--", linewidth=1)
    axes.set(title="effective reproduction number", ylim=(0, None))


def of_comparison(run: Run, comparison: Comparison) -> list[Panel]:
    """A panel for each label, or for the first twelve."""
    return [partial(_fit, run, comparison, i) for i in range(min(len(comparison.labels), _TICKS))]


def _fit(run: Run, comparison: Comparison, i: int, axes: Axes) -> None:
    """A total is drawn at the middle of its period."""
    ends, later = _time(run, axes, comparison.times), comparison.held_out
    starts = ends if comparison.starts is None else _time(run, axes, comparison.starts)
    time = (starts + ends) / 2
    axes.plot(time, comparison.data[:, i], ".", color="0.35", markersize=4, label="data", clip_on=False)
    axes.plot(time, comparison.model[:, i], color=COLOURS[0], label="model")
    if later.any():
        axes.axvspan(starts[later][0], ends[-1], color=COLOURS[1], alpha=0.12, linewidth=0, label="held out")
        axes.plot(time, comparison.straight_line()[:, i], "--", color=COLOURS[2], linewidth=1, label="straight line")
    shown = title_of(run._package, comparison.name) or comparison.name
    axes.set(
        title=": ".join(filter(None, (shown, comparison.labels[i]))), ylabel=unit_of(run._package, comparison.name)
    )
    if i == 0:
        axes.legend()
