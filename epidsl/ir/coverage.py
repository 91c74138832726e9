"""Warns of series whose rows do not cover the run."""

from collections.abc import Callable

import numpy as np

from ..common.formulas import element_name
from ..diagnostics import Report
from .expr import Expr
from .model import Model, Series


def check_coverage(model: Model, report: Report, number: Callable[[Expr], float | None]) -> None:
    """`number` gives the value of a constant formula, unless it has an error."""
    runs = _runs(model, number)
    for series in model.all(Series) if runs else ():
        times = series.times
        known = ~np.isnan(series.values).reshape(len(times), -1)
        ends = times if series.ends is None else series.ends
        if not any(((first <= ends) & (times <= last)).any() for first, last in runs):
            message = f"`{series.name}` has no row within the run: its rows are from t = {times[0]:g} to {times[-1]:g}"
            report.add("W110", message, series.span)
            continue
        firsts = times[known.argmax(axis=0)]
        if len(late := np.flatnonzero(firsts > max(firsts.min(), min(first for first, _ in runs)))):
            axes = [list(model.sets[letter.set].labels) for letter in series.letters]
            more = f" (and {len(late) - 1:,} more)" if len(late) > 1 else ""
            message = f"`{element_name(series.name, axes, late[0])}`{more} has no value before t = {firsts[late[0]]:g}"
            report.add("W111", f"{message}, though other labels do", series.span)


def _runs(model: Model, number: Callable[[Expr], float | None]) -> list[tuple[float, float]]:
    """When the model's run and each problem's start and end, if all of that is known."""
    time, runs = model.time, []
    ends = [(time.delay, time.horizon, False)]
    ends += [(p.since or time.delay, (time.horizon, *p.horizon)[-1], bool(p.given)) for p in model.problems.values()]
    for since, horizon, follows in ends:
        first, length = number(since) if since else 0.0, number(horizon)
        if first is None or length is None:
            return []
        runs.append((first, np.inf if follows else first + length))  # it may start where another has stopped
    return runs
