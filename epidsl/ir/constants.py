"""Writes a model's constants as the formulas that `common.formulas` evaluates, and checks their values."""

from datetime import date

import numpy as np

from ..common.format import expressions as stored
from ..common.format.description import Constant
from ..common.format.expressions import Formula
from ..common.formulas import Constants, out_of_range
from ..common.tables.series import value_at
from ..diagnostics import Report, Span
from ..limits import MAX_STEPS
from .coverage import check_coverage
from .distributions import is_law, mean_of
from .expr import BEGUN, ELAPSED, ORIGIN, Expr, Label, Letter, Num, Op, Position, Reduce, Ref, op, walk
from .model import Compartment, Control, Event, Let, Model, Series, State, Uncertain, Valued
from .timing import CLOCK, SERIES, STOCK, Timing, constants_behind, expressions


def sized(letters: tuple[Letter, ...], model: Model) -> list[stored.Letter]:
    return [stored.Letter(letter.name, model.size(letter.set)) for letter in letters]


def subscripts(ref: Ref, model: Model) -> list[int | stored.Subscript]:
    axes = model.quantities[ref.name].letters if ref.subscripts else ()
    return [
        s.position
        if isinstance(s, Label)
        else stored.Subscript(s.name, None if s.set == a.set and not s.offset else model.subscripted(s, a.set))
        for s, a in zip(ref.subscripts, axes, strict=True)
    ]


def formula(expr: Expr, model: Model) -> Formula:
    match expr:
        case Num():
            return expr.value
        case Ref():
            return stored.Reference(expr.name, subscripts(expr, model))
        case Position():
            return stored.Position(stored.Subscript(expr.letter.name, model.positions(expr.letter.set, expr.within)))
        case Reduce():
            return stored.Reduction(expr.op, sized(expr.letters, model), formula(expr.body, model))
        case Op() if is_law(expr):  # outside a random run, it stands for its mean
            return formula(mean_of(expr), model)
        case Op():
            return stored.Operation(expr.op, [formula(arg, model) for arg in expr.args])


class Definitions(dict[str, Constant]):
    """Constants by name, written on demand. A compartment, state or series stands for its value at the start."""

    def __init__(self, model: Model) -> None:
        self.model, self._timing = model, Timing(model)
        self["dt"] = Constant([], model.time.step)
        self.update({ref.name: Constant([], 0.0) for ref in (ORIGIN, BEGUN, ELAPSED)})
        self.update({f"{name}.optimum": Constant([], np.array(np.nan)) for name in model.problems})

    def __missing__(self, name: str) -> Constant:
        model, quantity = self.model, self.model.quantities.get(name)
        if isinstance(quantity, Series):
            value: Formula = value_at(0.0, quantity)
        else:
            own = quantity.value if isinstance(quantity, Valued | Let) else model.time.horizon
            value = own if isinstance(own, np.ndarray) else formula(own, model)
        timed = CLOCK in self._timing.of(quantity.ref) if isinstance(quantity, Let) else None
        self[name] = Constant(sized(quantity.letters, model) if quantity else [], value, timed)
        return self[name]

    def complete(self) -> dict[str, Constant]:
        """Every constant that a run can ask for."""
        model = self.model
        sources = [expr for expr, role, _ in expressions(model) if role in ("constant", "start", "guess", "past")]
        calls = [node for expr, _, _ in expressions(model) for node in walk(expr) if isinstance(node, Op)]
        sources += [call.args[0] for call in calls if call.op == "at"]
        sources += [call.args[1] for call in calls if call.op == "^" and not self._timing.of(call.args[1])]
        needed = {"dt", "horizon", ORIGIN.name, BEGUN.name} | constants_behind(op("all", *sources), model)
        needed |= {quantity.name for quantity in (*model.all(Valued), *model.all(Series))}
        return {name: self[name] for name in sorted(needed - {"t"})}


def check_values(model: Model, report: Report, unsound: set[str]) -> None:
    """Checks ranges. A value that rests on a name in `unsound`, which has an error already, is passed over."""
    constants = Constants(Definitions(model), {})
    timing = Timing(model)

    def sound(expr: Expr) -> bool:
        names = constants_behind(expr, model)
        quantities = [model.quantities.get(name) for name in names - {"t", "dt", "horizon", ORIGIN.name, BEGUN.name}]
        known = all(isinstance(q, Valued | Series | Let) for q in quantities)
        return known and not names & unsound and timing.of(expr) <= {STOCK, SERIES, CLOCK}

    def value(expr: Expr, letters: tuple[Letter, ...] = ()) -> np.ndarray:
        return constants.evaluate(formula(expr, model), sized(letters, model))

    def duration(expr: Expr, what: str, span: Span | None) -> None:
        if sound(expr) and not 0 < value(expr) <= MAX_STEPS * model.time.step:
            message = f"{what} is {value(expr):g}, but must be above 0 and at most {MAX_STEPS:,} steps"
            report.add("E207", message, expr.span or span, "Give a positive length of time.")

    def beginning(days: Expr | None, span: Span | None) -> None:
        start = model.time.start
        if days and start and sound(days) and not 1 <= start.toordinal() + value(days) <= date.max.toordinal():
            message = "this start is not a date in the years 1 to 9999"
            report.add("E207", message, days.span or span, "Count in days from the model's start date.")

    check_coverage(model, report, lambda expr: float(value(expr)) if sound(expr) else None)
    beginning(model.time.delay, model.time.span)
    duration(model.time.horizon, "the horizon", model.time.span)
    for quantity in model.all(Valued):
        own = [] if isinstance(quantity.value, np.ndarray) else [quantity.value]
        follows = isinstance(quantity, Control) and quantity.since  # its range is for decisions, and not for the past
        if quantity.name not in unsound and not follows and all(map(sound, [*own, *(quantity.bounds or ())])):
            low, high = [value(bound, quantity.letters) for bound in quantity.bounds or ()] or natural_range(quantity)
            axes = [list(model.sets[letter.set].labels) for letter in quantity.letters]
            cut = isinstance(quantity, Uncertain) and quantity.bounds and sound(quantity.law)
            if cut and isinstance(quantity, Uncertain) and not np.isfinite(value(quantity.law, quantity.letters)).all():
                message = f"the distribution of `{quantity.name}` is not valid, or has no mean within its range"
                report.add("E207", message, quantity.span, "Check its arguments, and that it reaches into the range.")
            elif problem := out_of_range(quantity.name, axes, constants[quantity.name], low, high, quantity.choices):
                report.add("E207", problem, quantity.span)
        if isinstance(quantity, Uncertain) and sound(quantity.group) and value(quantity.group) % 1 != 0:
            report.add("E207", "`per` takes a whole number of runs", quantity.group.span or quantity.span)
        if isinstance(quantity, Control) and quantity.every:
            duration(quantity.every, "the hold period", quantity.span)
        if isinstance(quantity, Control) and (least := quantity.lasting) and sound(least) and not value(least) >= 0:
            message = f"`{quantity.name}` lasts for {value(least):g}, but that must be 0 or more"
            report.add("E207", message, least.span or quantity.span, "Give a length of time.")
    for event in model.all(Event):
        if event.every and sound(event.every) and not (gaps := value(event.every, event.letters)).min() > 0:
            message = f"this event repeats every {gaps.min():g}, but that must be above 0"
            report.add("E207", message, event.every.span or event.span, "Give a positive length of time.")
    for policy in model.policies.values():
        if policy.every:
            duration(policy.every, "the hold period", policy.span)
    for case in model.problems.values():
        beginning(case.since, case.span)
        if case.equilibrium and case.equilibrium.every:
            duration(case.equilibrium.every, "the period of the cycle", case.equilibrium.span)
        if case.since:  # dates then count from its own start, so its run checks the horizon
            continue
        for expr in case.horizon[-1:]:
            duration(expr, "the horizon", case.span)
        ends = [value(expr) for expr in case.horizon if sound(expr)]
        if len(ends) == 2 and not 0 <= ends[0] <= ends[1]:
            message = f"the range [{ends[0]:g}, {ends[1]:g}] is empty or starts below 0"
            report.add("E207", message, case.horizon[0].span or case.span, "Put the earliest end time first.")


def natural_range(quantity: Valued) -> list[float]:
    """The range of a quantity that declares none."""
    largest = float(np.finfo(float).max) if isinstance(quantity, Compartment | State | Control) else np.inf
    return [0.0 if isinstance(quantity, Compartment) else -largest, largest]
