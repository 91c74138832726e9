"""Checks the flows with `after`, and counts the steps that their sources and each `delayed` must keep track of."""

import math
from collections.abc import Iterator

import numpy as np

from ..common.formulas import Constants
from ..diagnostics import Report, Span
from ..limits import MAX_COHORTS, MAX_VALUES
from .constants import Definitions, formula, sized
from .expr import ELAPSED, Expr, Op, Ref, T, free_letters, substituted, walk
from .laws import outlasting
from .model import Compartment, Flow, Model, Param
from .timing import constants_behind, expressions

_UNSEEN = 1e-6  # the share of people who may stay for longer than the last cohort
_LEAST_ROOM = 256  # steps for which `delayed` follows the ranges of its parameters, however short it is declared


def _delayed(model: Model) -> dict[str, list[Flow]]:
    found: dict[str, list[Flow]] = {}
    for flow in model.all(Flow):
        if flow.stay and flow.source and flow.source.name in model.quantities:
            found.setdefault(flow.source.name, []).append(flow)
    return found


def check_delays(model: Model, report: Report) -> None:
    delayed = _delayed(model)
    for flow in model.all(Flow):
        if flow.kind == "total" and flow.source and flow.source.name in delayed:
            message = f"a `total` cannot leave `{flow.source.name}`, which has a flow with `after`"
            report.add("E205", message, flow.span, "Use `rate` or `prob`.")
    for flows in delayed.values():
        rest = [flow for flow in flows if flow.remainder]
        for i, flow in enumerate(rest):
            if any(other.source == flow.source for other in rest[:i]):
                remedy = "Give each branch its probability, as in `after 5 with 0.3`. One may be left out."
                report.add("E205", "this is a second branch without `with`", flow.span, remedy)
    for call in (node for expr, _, _ in expressions(model) for node in walk(expr)):
        if isinstance(call, Op) and call.op == "each" and not report.found:
            people = call.args[0]
            if not (isinstance(people, Ref) and people.name in delayed):
                remedy = "Write its way out with `after`; `after exponential(1 / r)` is the same as `rate r`."
                report.add("E108", "`each` takes a compartment that has a flow with `after`", call.span, remedy)


def count_cohorts(model: Model, report: Report) -> dict[str, int]:
    return {
        name: max(
            2, *(_steps(model, "after", flow.stay, flow.longest, flow.span, report) for flow in flows if flow.stay)
        )
        for name, flows in _delayed(model).items()
    }


def count_reaches(model: Model, report: Report) -> dict[Expr, int]:
    """By its distribution, how far each `delayed` looks back. One step more gives the longest delay a slope."""
    calls = ((node, span) for expr, _, span in expressions(model) for node in walk(expr) if isinstance(node, Op))
    places = {call.args[1]: call.span or span for call, span in calls if call.op == "delayed"}
    return {law: 1 + _steps(model, "delayed", outlasting(law), None, span, report) for law, span in places.items()}


def _steps(model: Model, word: str, stay: Expr, longest: Expr | None, span: Span, report: Report) -> int:
    """A law that a run can change gets room for twice the time, and for the ends of its parameters' ranges."""
    definitions, step = Definitions(model), model.time.step
    law, letters = formula(substituted(stay, ELAPSED, T), model), sized(free_letters(stay), model)
    most = min(MAX_COHORTS, MAX_VALUES // math.prod(size for _, size in letters))

    def needed(given: dict[str, np.ndarray]) -> float:
        count = 16
        while count <= most:
            left = Constants(definitions, given).evaluate(law, letters, step * np.arange(1, count + 1))
            left = left.reshape(count, -1).max(axis=1)
            if not left[-1] > _UNSEEN:
                return math.nan if np.isnan(left).any() else 1 + int(np.argmax(left <= _UNSEEN))
            count *= 2
        return math.inf

    steps = needed({})
    if math.isnan(steps):
        report.add("E207", f"the law of this `{word}` is not valid", span, "Give it arguments above 0.")
        return 1
    behind = [model.quantities.get(name) for name in sorted(constants_behind(stay, model))]
    changeable = [q for q in behind if isinstance(q, Param | Compartment) and "." not in q.name]
    if word == "delayed" and steps <= most:  # a fit may start far from its answer, and a late value far below its peak
        ends, room = [needed(given) for given in _range_ends(model, changeable)], max(10 * steps, _LEAST_ROOM)
        steps = min(most, max([2 * steps, *(min(end, room) for end in ends if not math.isnan(end))]))
    elif longest:
        steps = np.ceil(Constants(definitions, {}).evaluate(formula(longest, model), []) / step - 1e-9)
    elif changeable:
        ends = [needed(given) for given in _range_ends(model, changeable)]
        steps = 8 * np.ceil(max([2 * steps, *(end for end in ends if end <= 10 * steps)]) / 8)
    if not 0 < steps <= most:
        other = "end the flow with `up to` and the longest time" if word == "after" else "a shorter delay"
        report.add("E004", f"this `{word}` must last from 1 to {most:,} steps", span, f"Use a longer step, or {other}.")
        return 1
    return int(steps)


def _range_ends(model: Model, quantities: list[Param | Compartment]) -> Iterator[dict[str, np.ndarray]]:
    constants = Constants(Definitions(model), {})
    for quantity in quantities:
        for bound in quantity.bounds or ():
            yield {quantity.name: constants.evaluate(formula(bound, model), sized(quantity.letters, model))}
