"""The rows of a series: read from a table, or made of the principal components of another series."""

from typing import cast

import numpy as np

from ..common.tables.periods import Periods, Totals
from ..common.tables.series import trailing_mean
from ..limits import MAX_COMPONENT_WORK, MAX_SHIFT
from ..syntax import tree
from .resolve import Resolver, parse_date

Rows = tuple[np.ndarray, np.ndarray]
COMPONENTS = ("components", "components_min", "components_max")


def rows(node: tree.Definition, resolver: Resolver) -> Rows:
    """The times, and the values with time first."""
    scope, call = resolver.scope, node.value
    if not (isinstance(call, tree.Call) and call.function.text in ("table", *COMPONENTS)):
        scope.fail(
            "E108", "a series is read with `table`", (call or node.name).span, "To compute from a series, use `let`."
        )
    if call.function.text == "table":
        table, column = scope.table(call)
        times, values = table.series(resolver.axes(scope.letters(node.name.subscripts)), column, scope.start)
    else:
        times, values = _components(node, call, resolver)
    if node.averaged and not node.averaged.value > 0:
        scope.fail("E207", "a mean needs a length above 0", node.averaged.span, "Write `mean over 7`.")
    values = trailing_mean(times, values, node.averaged.value) if node.averaged else values
    times = times - _ahead(node, resolver)
    if node.since:
        kept = times >= resolver.days(node.since)
        times, values = times[kept], values[kept]
        _require_values(node, node.since, values, resolver)
    return times, values


def totals(node: tree.Definition, kind: tree.Word, resolver: Resolver) -> Periods:
    """The periods of a series of totals. `from` goes by a period's first day under `starting`, and else by its last."""
    scope, call = resolver.scope, node.value
    if not (isinstance(call, tree.Call) and call.function.text == "table"):
        scope.fail("E108", "`totals` follows a `table`", kind.span, "To compute from a series, use `let`.")
    if node.averaged or node.linear:
        message = f"totals over periods cannot also be `{'mean over' if node.averaged else 'linear'}`"
        scope.fail("E108", message, kind.span, "Keep one of them.")
    table, column = scope.table(call)
    axes = resolver.axes(scope.letters(node.name.subscripts))
    starts, ends, values = table.totals(axes, column, scope.start, cast(Totals, kind.text))
    starts, ends = starts - _ahead(node, resolver), ends - _ahead(node, resolver)
    if node.since:
        day = resolver.days(node.since)
        kept = starts >= day if kind.text == "starting" else ends > day
        starts, ends, values = starts[kept], ends[kept], values[kept]
        _require_values(node, node.since, values, resolver)
    if np.isnan(values).all(axis=0).any():
        message = f"a label of `{node.name.text}` has no two running totals in a row"
        scope.fail("E303", message, kind.span, "Fill in its cells, or leave that label out.")
    return Periods(starts, ends, values)


def _ahead(node: tree.Definition, resolver: Resolver) -> float:
    if not abs(node.ahead) <= MAX_SHIFT:
        message = f"`{node.name.text}` can be moved by at most {MAX_SHIFT:,}"
        remedy = "Give `ahead` or `behind` a length in the model's units of time."
        resolver.scope.fail("E004", message, node.name.span, remedy)
    return node.ahead


def _require_values(node: tree.Definition, since: tree.Date, values: np.ndarray, resolver: Resolver) -> None:
    if np.isnan(values).all(axis=0).any():
        message = f"`{node.name.text}` has no value from {parse_date(since, resolver.scope)} on"
        resolver.scope.fail("E303", message, since.span, "Give an earlier date.")


def _components(node: tree.Definition, call: tree.Call, resolver: Resolver) -> Rows:
    """Each row is computed from the other series' complete rows up to its time, so that none looks ahead."""
    scope, kind = resolver.scope, call.function.text
    source = _source(call, resolver)
    times, values = rows(source, resolver)
    complete = ~np.isnan(values).any(axis=1)
    times, values, width = times[complete], values[complete], values.shape[1]
    own, other = scope.letters(node.name.subscripts), scope.letters(source.name.subscripts)[0]
    loadings = kind == "components"
    count = resolver.shape(own, node.name.span)[0] if own else 0
    if len(own) != 1 + loadings or count > width or (loadings and own[1].set != other.set):
        usage = f"{node.name.text}[j, {other.name}]" if loadings else f"{node.name.text}[j]"
        remedy = f"Declare it as `{usage}`, where `j` runs over a set of up to {width} labels."
        scope.fail("E104", f"these indices do not suit `{kind}`", node.name.span, remedy)
    if len(times) <= width:
        scope.fail("E303", f"`{kind}` needs over {width} complete rows, and has {len(times)}", call.span, "Add rows.")
    if len(times) * width**2 * (len(times) + 10 * width) > MAX_COMPONENT_WORK:
        scope.fail("E004", f"`{kind}` of {len(times):,} rows by {width:,} labels is too much work", call.span)
    found = []
    for end in range(width + 1, len(times) + 1):
        axes = np.linalg.eigh(np.atleast_2d(np.cov(values[:end].T)))[1].T[::-1][:count]
        axes *= np.sign(axes[np.arange(count), np.abs(axes).argmax(axis=1)])[:, None]
        axes = axes.round(6) + 0.0  # so that a package's bytes do not depend on the processor
        scores = (values[:end, None] * axes).sum(axis=2)
        found.append(axes if loadings else scores.min(axis=0) if kind == "components_min" else scores.max(axis=0))
    return times[width:], np.array(found)


def _source(call: tree.Call, resolver: Resolver) -> tree.Definition:
    name = call.arguments[0] if len(call.arguments) == 1 and not (call.filters or call.options) else None
    for node in resolver.scope.statements if isinstance(name, tree.Name) and not name.subscripts else ():
        if isinstance(node, tree.Definition) and (node.keyword, node.name.text) == (
            "series",
            getattr(name, "text", ""),
        ):
            read = isinstance(node.value, tree.Call) and node.value.function.text == "table" and not node.totals
            if read and len(node.name.subscripts) == 1:
                return node
    message = f"`{call.function.text}` takes the bare name of a series that has one index and is read from a table"
    message += ", without `totals`"
    resolver.scope.fail("E108", message, call.span, f"Write {call.function.text}(mobility).")
