"""The figures of a sweep: its results against what was varied, and its frontiers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...common.files import PathLike
from ...common.output import ByName
from ...diagnostics import Diagnostic, RunError
from ..package.package import Package
from ..sweeps.rows import Row, case_name, succeeded
from ..sweeps.tradeoff import Tradeoff
from .drawing import Panel, log_scale
from .figures import arranged
from .style import marker_style
from .sweep_summary import title

_PANELS, _LINES = 9, 8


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
    drawn: list[Panel] = [partial(_frontiers, tradeoff, names) for names in groups]
    return arranged(drawn, f"{title(package)}: frontiers", path, [5.5] * len(drawn), 4.2)


def _frontiers(tradeoff: Tradeoff, names: list[str], axes: Axes) -> None:
    for name in names:
        style, own = marker_style(list(tradeoff.points).index(name)), tradeoff.frontiers[name].points
        axes.plot(*tradeoff.points[name][:, :2].T, linestyle="", markersize=2.5, alpha=0.25, **style)
        lone = len(own) == 1
        axes.plot(*own.T, markersize=7 if lone else 3, linewidth=0 if lone else 1, label=name, **style)
    shown = np.concatenate([tradeoff.points[name] for name in names])
    log_scale(axes, "x", shown[:, 0], 10)
    log_scale(axes, "y", shown[:, 1], 100)
    axes.set(xlabel=tradeoff.costs[0], ylabel=tradeoff.costs[1])
    axes.legend()


def of_rows(package: Package, rows: Iterable[Row], varied: list[str], path: PathLike | None) -> Figure:
    """With one name on the horizontal axis, a panel per result. With several, the first result against each."""
    kept = [_Point(case_name(row), row["params"], _results(row)) for row in rows if succeeded(row)]
    if not kept:
        raise RunError(Diagnostic("E505", "there is nothing to draw: no instance succeeded", None, "See the rows."))
    results = list(dict.fromkeys(name for _, _, own in kept for name in own))
    moving = [name for name in results if len({own.get(name) for _, _, own in kept} - {None}) > 1] or results[:1]
    moving = [name for name in moving if name not in varied] or moving
    counts = {name: len({_shown(params[name]) for _, params, _ in kept if name in params}) for name in varied}
    across = sorted((name for name in varied if counts[name]), key=lambda name: -counts[name])
    crossed = all(len(params) == len(across) for _, params, _ in kept)
    if crossed and np.prod([float(counts[name]) for name in across[1:]]) <= _LINES:
        lines = [name for name in across[1:] if counts[name] > 1]
        drawn: list[Panel] = [partial(_against, kept, across[0] if across else "", name, lines) for name in moving]
    else:
        drawn = [partial(_against, kept, name, moving[0], []) for name in across]
    return arranged(drawn[:_PANELS], f"{title(package)}: {len(kept):,} instances", path)


def _results(row: Row) -> dict[str, float]:
    found = {"objective": row["objective"], **row["costs"], "horizon": row["horizon"]}
    return {name: value for name, value in found.items() if value is not None}


def _shown(value: object) -> float | str:
    return value if isinstance(value, float) else str(value)


def _against(kept: list[_Point], across: str, result: str, lines: list[str], axes: Axes) -> None:
    series: dict[str, list[tuple[float | str, float]]] = defaultdict(list)
    cases = len({case for case, _, _ in kept})
    for case, params, results in kept:
        if across in params or not across:
            values = [f"{name}={params[name]:g}" if isinstance(params[name], float) else params[name] for name in lines]
            points = series[", ".join(map(str, [case, *values] if cases > 1 and across else values))]
            points += [(_shown(params.get(across, case)), results[result])] if result in results else []
    numeric = all(isinstance(x, float) for points in series.values() for x, _ in points)
    for number, (label, points) in enumerate(series.items()):
        if points:
            x, y = zip(*(sorted(points) if numeric else [(str(x), y) for x, y in points]), strict=True)
            joined = numeric and len(set(x)) == len(x) and all(len(own) <= len(lines) + 1 for _, own, _ in kept)
            axes.plot(x, y, markersize=3, linestyle="-" if joined else "", label=label, **marker_style(number))
    if numeric and (shown := [x for points in series.values() for x, _ in points if np.isfinite(x)]):
        log_scale(axes, "x", shown, 99)
    log_scale(axes, "y", [y for points in series.values() for _, y in points], 25)
    axes.set(xlabel=across, title=result)
    if 1 < len(series) <= 2 * _LINES and axes is axes.figure.axes[0]:
        axes.legend()
