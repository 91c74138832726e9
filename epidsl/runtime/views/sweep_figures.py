"""The figures of a sweep: its results against what was varied, and its frontiers."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...common.files import PathLike
from ...common.output import ByName, rounded
from ...diagnostics import Diagnostic, RunError
from ..package.package import Package
from ..sweeps.rows import Row, case_name, succeeded
from ..sweeps.tradeoff import Tradeoff
from .captions import heading, labelled, time_unit, timed, unit_of
from .choice import Show, left_out
from .drawing import Panel, from_zero, log_scale
from .figures import arranged
from .lettering import shortened
from .style import line_style, marker_style
from .sweep_summary import chosen_costs, title

_PANELS, _LINES, _NAMES = 12, 8, 24  # the most results, lines in a panel, and names that are varied
_LEVEL = 1e-7  # a result that changes by less than this share of itself does not change


class _Point(NamedTuple):
    case: str
    params: ByName
    results: dict[str, float]


def of_tradeoff(package: Package, tradeoff: Tradeoff, path: PathLike | None) -> Figure:
    """Several plans get a panel of their own. The rules and the simulations are placed beside the best of them."""
    problems = package.problems
    plans = [name for name in tradeoff.points if name in problems and not problems[name].policy]
    rules = [name for name in tradeoff.points if name not in plans and name != tradeoff.leader]
    groups = [plans, [tradeoff.leader, *rules]] if len(plans) > 1 and rules else [list(tradeoff.points)]
    drawn: list[Panel] = [partial(_frontiers, package, tradeoff, names) for names in groups]
    notes = ["A faint point is beaten in both costs by another of its colour. Lines join the rest."]
    if others := [name for name in package.named("cost") if name not in tradeoff.costs]:
        notes.append(f"Costs not shown: {', '.join(others)}. Choose with --frontier.")
    return arranged(drawn, f"{title(package)}: frontiers", path, [5.5] * len(drawn), 4.2, notes)


def _frontiers(package: Package, tradeoff: Tradeoff, names: list[str], axes: Axes) -> None:
    for name in names:
        style, own = marker_style(list(tradeoff.points).index(name)), tradeoff.frontiers[name].points
        axes.plot(*tradeoff.points[name][:, :2].T, linestyle="", markersize=2.5, alpha=0.25, **style)
        lone = len(own) == 1
        axes.plot(*own.T, markersize=7 if lone else 3, linewidth=0 if lone else 1, label=name, **style)
    shown = np.concatenate([tradeoff.points[name] for name in names])
    log_scale(axes, "x", shown[:, 0], 10)
    log_scale(axes, "y", shown[:, 1], 100)
    first, second = tradeoff.costs
    axes.set_title("the trade-off" if len(names) == len(tradeoff.points) else ", ".join(names))
    axes.set(xlabel=_label(package, first), ylabel=_label(package, second))
    axes.legend()


def of_rows(
    package: Package, rows: Iterable[Row], varied: list[str], path: PathLike | None, show: Show = None
) -> Figure:
    """A panel for each result: lines along one name, or a map over two. With more, a panel for each of those too."""
    asked, count, kept = chosen_costs(package, show), 0, []
    for row in rows:
        count += 1
        kept += [_Point(case_name(row), row["params"], _results(row))] if succeeded(row) else []
    if not kept:
        raise RunError(Diagnostic("E505", "there is nothing to draw: no instance succeeded", None, "See the rows."))
    results = asked or _moving(kept, varied)[:_PANELS]
    counts = {name: len({_shown(params[name]) for _, params, _ in kept if name in params}) for name in varied}
    across = sorted((name for name in varied if counts[name]), key=lambda name: -counts[name])
    crossed = all(len(params) == len(across) for _, params, _ in kept)
    lines, notes, widths = [name for name in across[1:] if counts[name] > 1], [], None
    cases, cells = len({point.case for point in kept}), math.prod(counts[name] for name in across)
    if crossed and cases * math.prod(counts[name] for name in lines) <= max(_LINES, cases):
        drawn: list[Panel] = [partial(_against, package, kept, "".join(across[:1]), name, lines) for name in results]
    elif crossed and len(lines) == cases == 1 and len(kept) <= cells <= count:
        drawn = [partial(_map, package, kept, across[0], lines[0], name) for name in results]
    else:
        results = asked or results[: max(1, _PANELS // len(across))]
        drawn = [partial(_against, package, kept, name, result, []) for result in results for name in across[:_NAMES]]
        widths = [3.9] * len(across) if len(across) <= 4 else None  # a row for each result
        notes += [f"Only {_NAMES} of the {len(across):,} names that vary are drawn."] if len(across) > _NAMES else []
    if count > len(kept):
        notes.append(f"Not drawn: {count - len(kept):,} of the instances, for want of an answer.")
    notes.append(left_out("costs", package.named("cost"), results))
    return arranged(drawn, f"{title(package)}: {count:,} instance{'s' * (count != 1)}", path, widths, notes=notes)


def _moving(kept: list[_Point], varied: list[str]) -> list[str]:
    """The results that change by more than a solver's errors. An objective that is one cost is drawn as that."""
    names = list(dict.fromkeys(name for _, _, own in kept for name in own))
    columns = {name: np.array([own.get(name, np.nan) for _, _, own in kept]) for name in names}
    objective = columns.get("objective", np.zeros(1))
    least = 1e-12 * np.abs(objective[np.isfinite(objective)]).max(initial=0)
    finite = {name: own[np.isfinite(own)] for name, own in columns.items() if np.isfinite(own).any()}
    moving = [name for name, own in finite.items() if np.ptp(own) > max(least, _LEVEL * np.abs(own).max())]
    if any(np.array_equal(columns[name], objective) for name in moving if name not in ("objective", *varied)):
        moving = [name for name in moving if name != "objective"]
    return [name for name in moving if name not in varied] or moving or names[:1]


def _results(row: Row) -> dict[str, float]:
    found = {"objective": row["objective"], **row["costs"], "horizon": row["horizon"]}
    return {name: value for name, value in found.items() if value is not None}


def _shown(value: object) -> float | str:
    return value if isinstance(value, float) else str(value)


def _text(value: object) -> str:
    return rounded(value, 6) if isinstance(value, float) else str(value)


def _label(package: Package, name: str) -> str:
    return timed(package, name) if name == "horizon" else labelled(package, name)


def _unit(package: Package, result: str) -> str:
    return time_unit(package) if result == "horizon" else unit_of(package, result)


def _against(package: Package, kept: list[_Point], across: str, result: str, lines: list[str], axes: Axes) -> None:
    series: dict[str, list[tuple[float | str, float]]] = defaultdict(list)
    cases = len({case for case, _, _ in kept})
    for case, params, results in kept:
        if across in params or not across:
            values = [f"{name} = {_text(params[name])}" for name in lines]
            points = series[", ".join([case, *values] if cases > 1 and across else values)]
            points += [(_shown(params.get(across, case)), results[result])] if result in results else []
    numeric = all(isinstance(x, float) for points in series.values() for x, _ in points)
    places = {x: i for i, x in enumerate(dict.fromkeys(x for points in series.values() for x, _ in points))}
    for number, (name, points) in enumerate(series.items()):
        if points:
            x, y = zip(*(sorted(points) if numeric else [(places[x], y) for x, y in points]), strict=True)
            joined = numeric and len(set(x)) == len(x) and all(len(own) <= len(lines) + 1 for _, own, _ in kept)
            style = marker_style(number) | (line_style(number) if joined else {"linestyle": ""})
            axes.plot(x, y, markersize=3 if len(x) > 20 else 4.5, label=name, clip_on=False, **style)
    if not numeric:
        names = [shortened(_text(x), 1.2, 9) for x in places]
        axes.set_xticks(range(len(names)), names, rotation=90 * (sum(map(len, names)) + 2 * len(names) > 36))
        axes.set_xlim(-0.5, len(names) - 0.5)
    elif shown := [x for x in places if np.isfinite(x)]:
        log_scale(axes, "x", shown, 99)
    heights = np.array([y for points in series.values() for _, y in points])
    log_scale(axes, "y", heights, 25)
    if heights.size and not np.ptp(heights) > _LEVEL * np.abs(heights).max():
        from_zero(axes)
    axes.set(xlabel=_label(package, across), title=heading(package, result), ylabel=_unit(package, result))
    if len(series) > 1:
        axes.legend()


def _map(package: Package, kept: list[_Point], across: str, up: str, result: str, axes: Axes) -> None:
    """A cell for each pair of values, blank where there is no answer."""
    places = []
    for name, axis in ((across, axes.xaxis), (up, axes.yaxis)):
        values = list(dict.fromkeys(_shown(params[name]) for _, params, _ in kept))
        values = sorted(values) if all(isinstance(value, float) for value in values) else values
        every = math.ceil(len(values) / _LINES)
        names = [rounded(value, 4) if isinstance(value, float) else shortened(value, 1.0, 9) for value in values]
        axis.set_ticks(np.arange(0, len(values), every) + 0.5, names[::every])
        places.append({value: i for i, value in enumerate(values)})
    cells = np.full((len(places[1]), len(places[0])), np.nan)
    for _, params, results in kept:
        cells[places[1][_shown(params[up])], places[0][_shown(params[across])]] = results.get(result, np.nan)
    finite = cells[np.isfinite(cells)]
    mesh = axes.pcolormesh(np.ma.masked_invalid(cells), cmap="viridis", rasterized=True)
    if finite.size and np.ptp(finite) <= _LEVEL * np.abs(finite).max():
        mesh.set_clim(*sorted([0.0, 2 * finite[0] or 1.0]))
    axes.set(xlabel=_label(package, across), ylabel=_label(package, up), title=heading(package, result))
    axes.figure.colorbar(mesh, ax=axes, pad=0.02, label=_unit(package, result))
