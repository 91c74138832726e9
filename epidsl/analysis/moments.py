"""Rewrites the functions of time (`initial`, `next`, `lag`, `integral` and their kin) as plain variables."""

from dataclasses import replace

from ..diagnostics import Span
from ..ir.distributions import is_law, mean_of
from ..ir.expr import (
    COMPARISONS,
    DT,
    ELAPSED,
    MEASURES,
    MEMORIES,
    ZERO,
    Expr,
    Label,
    Letter,
    Num,
    Op,
    Reduce,
    Ref,
    T,
    free_letters,
    map_children,
    op,
    substituted,
)  # fmt: skip
from ..ir.model import Compartment, Control, Flow, Let, Series, Set, State
from ..ir.observations import data_of, pair_of, periods_of, totals_of
from ..ir.timing import Timing, earlier_series, stepped_only
from .clock import Clocks, within
from .cohorts import cohort_letter, elapsed
from .delayed import Delayed
from .program import Count, Delay, Measure, Phase, Program, Statement
from .spectra import RADIUS, declare_radius

SPAN, KEEP, SETTLED = Ref("engine.span"), Ref("engine.keep"), Ref("engine.settled")
_RESUMED = "engine.resumed"


class Moments:
    """Lowers an expression as read `now`, at the `start`, or at the `next` step.

    Before the start a model is at rest: states have their initial values, controls their declared ones, and no
    flow moves anybody.
    """

    def __init__(self, program: Program) -> None:
        self.program, self.model = program, program.model
        self.timing = Timing(self.model)
        self._clocks, self._continuous = Clocks(self.model, self.timing), not stepped_only(self.model)
        self._made: dict[Expr, Expr] = {}
        self.delayed = Delayed(program, KEEP, self._continuous)

    def lower(self, expr: Expr, owner: str, span: Span, moment: str = "now") -> Expr:
        """`owner` names the variables that this makes. At the moment `decision`, `previous(u)` is `u` itself."""
        if isinstance(expr, Ref):
            return self._shifted(expr, moment) if moment in ("start", "next") else expr
        if isinstance(expr, Op) and is_law(expr):
            return self.lower(mean_of(expr), owner, span, moment)
        if isinstance(expr, Op) and expr.op == "remainder":
            rest, divisor = (self.lower(part, owner, span, moment) for part in expr.args)
            positive = isinstance(divisor, Num) and divisor.value > 0
            return op("if", op("<", rest if positive else op("*", rest, divisor), ZERO), ZERO, rest)
        if isinstance(expr, Reduce) and expr.op == RADIUS:
            if expr not in self._made:
                call = replace(expr, body=self.lower(expr.body, owner, span, "start"))
                self._made[expr] = declare_radius(self.program, call, owner, span)
            return self._made[expr]
        if isinstance(expr, Op) and expr.op == "each":
            return self.lower(self._each(expr, moment), owner, span, moment)
        if not isinstance(expr, Op) or expr.op not in (*MEASURES, *MEMORIES, "initial", "next"):
            lowered = map_children(expr, lambda child: self.lower(child, owner, span, moment))
            written = isinstance(expr, Op) and expr.op in (*COMPARISONS, "floor") and expr.span and moment != "start"
            margin = self._clocks.margin(expr) if isinstance(expr, Op) and written else ZERO
            if isinstance(lowered, Op) and margin != ZERO:
                return within(lowered, self.lower(margin, owner, span, moment))
            return lowered
        if expr.op in ("initial", "next"):
            at_start = expr.op == "initial" or moment == "start"
            return self.lower(expr.args[0], owner, span, "start" if at_start else "next")
        if expr.op == "previous":
            last = expr.args[0] if moment == "decision" else op("lag", expr.args[0], Num(1.0))
            return self.lower(last, owner, span, moment)
        if moment == "start":
            return self.lower(expr.args[2] if len(expr.args) == 3 else expr.args[0], owner, span, moment)
        if expr not in self._made:
            self._made[expr] = (self._measure if expr.op in MEASURES else self._memory)(expr, owner, span)
        return self._made[expr]

    def resumed(self) -> Ref | None:
        """Whether the run goes on from another, by `given ... at` or `until`. None if no problem does that."""
        if all(problem.given_at is None for problem in self.model.problems.values()):
            return None
        return self.program.declare(_RESUMED, (), "given", Phase.SETUP, None)

    def _each(self, call: Op, moment: str) -> Expr:
        people, weight = call.args
        assert isinstance(people, Ref)
        if moment == "start":
            return op("*", people, substituted(weight, ELAPSED, ZERO))
        d = cohort_letter(self.model, people.name)
        cohort = Ref(f"{people.name}.cohorts", (*people.subscripts, d))
        return Reduce("sum", (d,), op("*", cohort, substituted(weight, ELAPSED, elapsed(d))))

    def _shifted(self, ref: Ref, moment: str) -> Expr:
        quantity = self.model.quantities.get(ref.name)
        if ref == T:
            return ZERO if moment == "start" else op("+", T, DT)
        if isinstance(quantity, Flow):
            return ZERO
        if isinstance(quantity, Compartment | State):
            return replace(ref, name=f"{ref.name}.{'initial' if moment == 'start' else 'ahead'}")
        if isinstance(quantity, Control | Series):
            self.program.declare(f"{ref.name}.initial", quantity.letters, "given", Phase.SETUP, quantity.span)
            return replace(ref, name=f"{ref.name}.initial")
        if not isinstance(quantity, Let) or not self.timing.of(ref):
            return ref
        name = f"{ref.name}.{moment}"
        if name not in self.program.variables:
            value = self.lower(quantity.value, ref.name, quantity.span, moment)
            self.program.define(name, quantity.letters, value, quantity.span)
        return replace(ref, name=name)

    def _measure(self, call: Op, owner: str, span: Span) -> Expr:
        program, letters = self.program, free_letters(call)

        totals = totals_of(call, self.model) if call.op == "observed" else []

        def read(expr: Expr) -> Expr:
            lowered = self.lower(self._by_period(expr, totals[0], owner, span) if totals else expr, owner, span)
            return self._over_the_step(lowered) if call.op == "observed" and self._continuous else lowered

        value = read(call.args[1 if call.op == "at" else 0])
        if call.op == "changes":  # the engines take 0 for the value before the start
            value = op("-", value, self.lower(call.args[0], owner, span, "start"))
        role = "integrand" if call.op == "integral" else "sample"
        value = op("*", SPAN, value) if call.op == "integral" else value
        source = program.define(program.fresh(f"{owner}.{role}"), letters, value, span, role, Phase.STEP)
        name = program.fresh(f"{owner}.{call.op}")
        result = program.declare(name, letters, "measure", Phase.TOTAL, call.span or span)
        if call.op == "changes":  # where an engine without a tape keeps the sample of the node before
            program.declare(f"{name}.last", letters, "given", Phase.SETUP, span)
        when = call.args[0] if call.op == "at" else None
        data = data_of(call, self.model) if call.op == "observed" else None
        pair = [
            program.define(f"{name}.{side}", letters + inner, read(expr), span, phase=Phase.STEP).name
            for side, (inner, expr) in zip(("data", "model"), pair_of(call) if data else (), strict=False)
        ]
        program.measures.append(Measure(result.name, call.op, source.name, letters, when, data, tuple(pair)))
        return result

    def _by_period(self, expr: Expr, totals: Series, owner: str, span: Span) -> Expr:
        """A term as it is read when a period of `totals` ends: with that row's values, and a state for each `count`."""
        if isinstance(expr, Ref) and (series := periods_of(self.model, expr.name)):
            ended = self.program.declare(f"{series.name}.ended", series.letters, "series", Phase.HOLD, series.span)
            return replace(expr, name=ended.name)
        if isinstance(expr, Op) and expr.op == "count":
            key = op("count", expr.args[0], Ref(totals.name))
            if key not in self._made:
                self._made[key] = self._count(expr.args[0], totals, owner, span)
            return self._made[key]
        if isinstance(expr, Op) and expr.op in (*MEMORIES, "initial"):
            return expr
        return map_children(expr, lambda child: self._by_period(child, totals, owner, span))

    def _count(self, value: Expr, totals: Series, owner: str, span: Span) -> Ref:
        """A step forgets the period before by itself. In continuous time the engine clears the state."""
        program, letters, gain = self.program, free_letters(value), op("*", SPAN, self.lower(value, owner, span))
        opens = program.declare(f"{totals.name}.opens", (), "series", Phase.HOLD, totals.span)
        count = program.declare(program.fresh(f"{owner}.count"), letters, "state", Phase.STEP, span)
        program.define(f"{count.name}.initial", letters, ZERO, span, "initial")
        ahead = op("+", op("if", opens, ZERO, op("*", KEEP, count)), gain)
        program.define(f"{count.name}.ahead", letters, ahead, span, "ahead", Phase.STEP)
        program.counts.append(Count(count.name, opens.name))
        return count

    def _over_the_step(self, expr: Expr) -> Expr:
        """With each flow as it is in the results: its mean over the step that starts now."""
        if isinstance(expr, Ref) and isinstance(flow := self.model.quantities.get(expr.name), Flow):
            mean = self.program.declare(f"{flow.name}.mean", flow.letters, "mean", Phase.STEP, flow.span)
            return op("if", KEEP, expr, replace(expr, name=mean.name))
        return map_children(expr, self._over_the_step)

    def _memory(self, call: Op, owner: str, span: Span) -> Expr:
        """A state that holds the last n values, newest first."""
        program, letters = self.program, free_letters(call)
        count = int(call.args[1].value) if isinstance(call.args[1], Num) else 1
        count = self.model.reaches[call.args[1]] if call.op == "delayed" else count
        labels = tuple(map(str, range(count)))
        steps, newer = f"steps.{count}", f"steps.{count}.newer"
        self.model.sets[steps] = Set(steps, labels)
        age, name = Letter("ago.", steps), program.fresh(f"{owner}.past")
        memory = program.declare(name, (age, *letters), "state", Phase.STEP, span)
        if series := earlier_series(call, self.model):
            axes = (age, *self.model.quantities[series.name].letters)
            recorded = program.declare(f"{series.name}.earlier.{count}", axes, "given", Phase.SETUP, span)
            before: Expr = replace(recorded, subscripts=(age, *series.subscripts))
        else:
            before = self.lower(call, owner, span, "start")
        for supplied in filter(None, (self.resumed(), SETTLED if self.model.has_equilibria else None)):
            carried = program.declare(f"{name}.carried", (age, *letters), "given", Phase.SETUP, span)
            before = op("if", supplied, carried, before)
        program.define(f"{name}.initial", (age, *letters), before, span, "initial")
        ahead = program.declare(f"{name}.ahead", (age, *letters), "ahead", Phase.STEP, span).name
        newest = self.lower(call.args[0], owner, span)
        program.statements[ahead] = [Statement(Ref(ahead, (Label("0", 0), *letters)), newest, letters, "=", span)]
        if count > 1:
            self.model.sets[newer] = Set(newer, labels[:-1], steps)
            j = Letter(age.name, newer)
            older = Ref(ahead, (replace(j, shift=1), *letters))
            program.statements[ahead].append(Statement(older, Ref(name, (j, *letters)), (j, *letters), "=", span))
        if call.op == "delayed":
            written = call.args[1]
            return self.delayed.of(newest, memory, written, self.lower(written, owner, span), call.span or span)
        window = call.op == "window"
        kept = Reduce("mean", (age,), memory) if window else Ref(name, (Label(labels[-1], count - 1), *letters))
        if not self._continuous:
            return kept
        own = self.model.quantities.get(newest.name) if isinstance(newest, Ref) else None
        whole = isinstance(own, Control) and [x.set for x in own.letters] == [x.set for x in letters]
        control = own.name if own and whole and not window and len(call.args) == 2 else None
        delay = Delay(name, f"{name}.gained", f"{name}.value", count, window, control)
        return op("if", KEEP, kept, self._from_history(delay, newest, letters, span))

    def _from_history(self, delay: Delay, value: Expr, letters: tuple[Letter, ...], span: Span) -> Expr:
        """The engine clears `gained` before each of its own steps, so it is the part of a window within this one."""
        program = self.program
        program.delays.append(delay)
        gained = program.declare(delay.gained, letters, "state", Phase.STEP, span)
        program.define(f"{delay.gained}.initial", letters, ZERO, span, "initial")
        program.define(f"{delay.gained}.ahead", letters, op("if", KEEP, ZERO, value), span, "ahead", Phase.STEP)
        past = program.declare(delay.past, letters, "past", Phase.STEP, span)
        return op("+", past, op("/", gained, op("*", Num(float(delay.steps)), DT))) if delay.window else past


def in_steps(program: Program) -> Program:
    """Without what only the kernels need. This is the program that Pyomo and the certificates read."""

    def plain(expr: Expr) -> Expr:
        if isinstance(expr, Op) and (expr.op == "unless_dry" or (expr.op == "if" and expr.args[0] == KEEP)):
            return plain(expr.args[expr.op == "if"])
        return map_children(expr, plain)

    unwanted = {
        variable.name
        for variable in program.having("past", "mean", "switch", "watch", "sum", "note", "highest", "delay", "setting")
    }
    unwanted |= {delay.gained + end for delay in program.delays for end in ("", ".initial", ".ahead")}
    statements = {
        name: [replace(statement, value=plain(statement.value)) for statement in own]
        for name, own in program.statements.items()
        if name not in unwanted
    }
    variables = {name: variable for name, variable in program.variables.items() if name not in unwanted}
    return replace(program, variables=variables, statements=statements)
