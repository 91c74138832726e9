"""Checks each `count`, and each comparison with totals over periods."""

from collections.abc import Iterator

import numpy as np

from ..diagnostics import Report, Span
from .expr import Expr, Op, Ref, children, refs, walk
from .model import Model, Series
from .observations import periods_of, totals_of, without_counts
from .timing import CONTROL, FLOW, SERIES, Timing, expressions

_AT_OTHER_TIMES = ("count", "lag", "window", "delayed", "initial", "next", "each")
_SAME = 1e-9  # share of a step within which two periods start together


def check_counts(model: Model, report: Report) -> None:
    timing = Timing(model)
    for expr, _, span in expressions(model):
        for call, within in dict.fromkeys(_counts(expr, "")):
            if within != "observed":
                place = f"within `{within}`" if within else "here"
                remedy = "Write it in an `observe` or in `observed` itself. For the whole run, write integral(x)."
                report.add("E108", f"`count` has no period {place}", call.span or span, remedy)
        for node in walk(expr):
            if isinstance(node, Op) and node.op == "observed":
                _check_comparison(node, node.span or span, timing, report)


def _counts(expr: Expr, within: str) -> Iterator[tuple[Op, str]]:
    """Each `count`, with the nearest function of time around it."""
    if isinstance(expr, Op) and expr.op == "count":
        yield expr, within
    timed = isinstance(expr, Op) and expr.op in ("observed", *_AT_OTHER_TIMES)
    for child in children(expr):
        yield from _counts(child, expr.op if isinstance(expr, Op) and timed else within)


def _check_comparison(call: Op, span: Span, timing: Timing, report: Report) -> None:
    model = timing.model
    totals, counts = totals_of(call, model), [count for count, _ in _counts(call, "")]
    if not totals:
        if counts and all(ref.name in (*model.quantities, "t", "dt", "horizon") for ref in refs(call)):
            remedy = (
                "Say what a row covers: put `totals ending`, `totals starting` or `totals cumulative` after `table`."
            )
            report.add("E108", "`count` needs data that are totals over periods", counts[0].span or span, remedy)
        return
    for other in totals[1:]:
        _check_periods(totals[0], other, span, model, report)
    for ref in refs(_at_the_end(without_counts(call.args[0]))):
        if not periods_of(model, ref.name) and timing.of(ref) & {FLOW, SERIES, CONTROL}:
            message = f"`{totals[0].name}` is a total over a period, but `{ref.name}` is read as that period ends"
            remedy = "Move it within count(...)" + (
                ", or read it as `totals` too." if isinstance(model.quantities.get(ref.name), Series) else "."
            )
            report.add("W120", message, ref.span or span, remedy)
            return


def _at_the_end(expr: Expr) -> Expr:
    """A formula of what a term reads at the time of its row."""
    if isinstance(expr, Op) and expr.op in ("lag", "window", "initial"):
        return Op("all", ())
    return expr if isinstance(expr, Ref) else Op("all", tuple(map(_at_the_end, children(expr))))


def _check_periods(first: Series, other: Series, span: Span, model: Model, report: Report) -> None:
    assert first.ends is not None and other.ends is not None
    ends, mine, theirs = np.intersect1d(first.ends, other.ends, return_indices=True)
    differ = np.abs(first.times[mine] - other.times[theirs]) > _SAME * model.time.step
    if differ.any() or not len(ends):
        where = f"that end at t = {ends[differ][0]:g} start at different times" if len(ends) else "never end together"
        message = f"the periods of `{first.name}` and `{other.name}` {where}"
        report.add("E207", message, span, "Compare totals over the same periods, or give each its own `observe`.")
