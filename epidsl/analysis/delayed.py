"""`delayed(x, law)`: the past of `x`, weighted by the distribution of a delay.

A stepped engine holds `x` constant within a step, and so a delay of 2.3 steps is 0.7 of `lag(x, 2)` and 0.3 of
`lag(x, 3)`. A distribution is a mixture of such delays, which keeps its mean.

`ode` reads its history by two tables, `times` and `shares`. Fixed delays are listed there with their shares. For a
density, each four entries are a *bin*, with the chance of a longer delay at its Lobatto nodes.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from ..common.format.description import Guard
from ..common.quadrature import LOBATTO_NODES
from ..diagnostics import Span
from ..ir.expr import (
    DT,
    ELAPSED,
    ONE,
    ZERO,
    Expr,
    Label,
    Letter,
    Num,
    Op,
    Position,
    Reduce,
    Ref,
    add,
    free_letters,
    op,
    substituted,
    times,
)
from ..ir.laws import outlasting
from ..ir.model import Set, Valued
from ..ir.timing import constants_behind
from .program import Delay, Phase, Program, Statement

_LOST = 1e-3  # the share of a delay that may lie beyond its reach, and is then counted as of that length
_BINS = 128  # their edges grow as the cube, to follow a density that is steep at 0
_POINTS = 16  # in each step, for the mean of a tail. That is then exact to about 1e-7.
_SHORTEST = 1 / 8  # of a step. `ode` takes no step longer than a fixed delay, and so interpolates for a shorter one.


class _Table(NamedTuple):
    times: Expr
    shares: Expr
    entry: Letter


class _Present(NamedTuple):
    """The variable that stands for `x` with no delay, and what it is where `x` in turn depends on it."""

    name: str
    earlier: Expr


class Delayed:
    """Lowers each `delayed` of a program. `stepped` is the constant that tells the kinds of engine apart."""

    def __init__(self, program: Program, stepped: Ref, continuous: bool) -> None:
        self.program, self.stepped, self.continuous = program, stepped, continuous
        self._presents: list[_Present] = []

    def of(self, value: Expr, register: Ref, written: Expr, law: Expr, span: Span) -> Expr:
        """`register` holds the past of `value`, newest first. `law` is the `written` one, lowered."""
        program, name = self.program, register.name
        age, *letters = (letter for letter in register.subscripts if isinstance(letter, Letter))
        now = program.define(f"{name}.now", tuple(letters), value, span)
        earlier: Expr = Ref(name, (Label("0", 0), *letters))
        self._guard(name, law, program.model.size(age.set), span)
        result = self._in_steps(register, age, now, law, span)
        if self.continuous:
            read, past = self._from_history(value, register, now, written, law, span)
            result, earlier = op("if", self.stepped, result, read), op("if", self.stepped, earlier, past)
        self._presents.append(_Present(now.name, earlier))
        return result

    def break_loops(self) -> None:
        """Where `x` depends on its own delayed value, the shortest delay that an engine has stands for none."""
        program = self.program
        for name, earlier in [own for own in self._presents if self._reads_itself(own.name)]:
            program.statements[name] = [replace(program.statements[name][0], value=earlier)]

    def _reads_itself(self, name: str) -> bool:
        seen, pending = set[str](), [name]
        while pending and name not in seen:
            fresh = set(self.program.operands(pending.pop())) - seen
            seen |= fresh
            pending += fresh
        return name in seen

    def _guard(self, name: str, law: Expr, steps: int, span: Span) -> None:
        reach = steps * self.program.model.time.step
        beyond = substituted(outlasting(law), ELAPSED, Num(reach))
        checked = self.program.define(f"{name}.beyond", free_letters(beyond), beyond, span)
        complaint = f"has a `delayed` that is not valid, or lasts for over {reach:g}, which is as far as it looks back"
        self.program.guards.append(Guard(checked.name, name.split(".")[0], 0.0, _LOST, "E507", complaint))

    def _counter(self, count: int) -> tuple[Letter, Expr]:
        """An index from 0 up to `count`, and its value."""
        letter = Letter("entry.", f"entries.{count}")
        self.program.model.sets[letter.set] = Set(letter.set, tuple(map(str, range(count))))
        return letter, Position(letter, letter.set)

    def _in_steps(self, register: Ref, age: Letter, now: Ref, law: Expr, span: Span) -> Expr:
        """The weight of a lag is the mean chance of a longer delay over the step before it, less that over the next."""
        program, name, letters = self.program, register.name, free_letters(law)
        count = program.model.size(age.set)
        longer = program.define(f"{name}.longer", (*letters, age), self._mean_tail(law, Position(age, age.set)), span)

        def at(step: Letter | Label) -> Ref:
            return Ref(longer.name, (*letters, step))

        weight = program.declare(f"{name}.weight", (*letters, age), "value", Phase.SETUP, span)
        newer, oldest = Letter(age.name, f"{age.set}.newer"), Label(str(count - 1), count - 1)
        fall = op("-", at(newer), at(replace(newer, shift=1)))
        program.statements[weight.name] = [
            Statement(Ref(weight.name, (*letters, newer)), fall, (*letters, newer), "=", span),
            Statement(Ref(weight.name, (*letters, oldest)), at(oldest), letters, "=", span),
        ]
        first = at(Label("0", 0))
        at_once = program.define(
            f"{name}.at_once", letters, op("if", op(">", first, ONE), ZERO, op("-", ONE, first)), span
        )
        return add(times(at_once, now), Reduce("sum", (age,), times(weight, register)))

    def _mean_tail(self, law: Expr, step: Expr) -> Expr:
        """The mean over a step of the chance of a longer delay."""
        if isinstance(law, Reduce):
            return replace(law, body=self._mean_tail(law.body, step))
        assert isinstance(law, Op)
        if law.op == "shift":
            within = op("-", op("/", law.args[0], DT), step)
            return times(
                law.args[1], op("if", op("<", within, ZERO), ZERO, op("if", op("<", within, ONE), within, ONE))
            )
        # The midpoint rule, with its points drawn towards both ends, where the tail may have a corner.
        point, number = self._counter(_POINTS)
        angle = times(add(number, Num(0.5)), Num(2 * math.pi / _POINTS))
        time = times(add(step, times(op("-", angle, op("sin", angle)), Num(0.5 / math.pi))), DT)
        term = times(op("-", ONE, op("cos", angle)), substituted(law, ELAPSED, time))
        return Reduce("mean", (point,), op("if", self.stepped, term, ZERO) if self.continuous else term)

    def _from_history(
        self, value: Expr, register: Ref, now: Ref, written: Expr, law: Expr, span: Span
    ) -> tuple[Expr, Expr]:
        """The delayed value under `ode`, and what the engine supplies of it.

        For a density it supplies three parts: the integral up to its own step's start, and the factors for the first
        and second integral of `x` since then. Those two are the states that are `gained`. The second is kept with `dt`
        times the first added, since alone it would start so slowly that its relative error kept every step short.
        """
        program, name = self.program, register.name
        age, *letters = (letter for letter in register.subscripts if isinstance(letter, Letter))
        steps, spread = program.model.size(age.set), isinstance(law, Op) and law.op == "tail"
        part = replace(self._counter(3 if spread else 1)[0], name="part.")
        axes = (part, *letters)
        gained = program.declare(f"{name}.gained", axes, "state", Phase.STEP, span)
        past = program.declare(f"{name}.value", axes, "past", Phase.STEP, span)
        ahead = program.declare(f"{gained.name}.ahead", axes, "ahead", Phase.STEP, span)
        program.define(f"{gained.name}.initial", axes, ZERO, span, "initial")

        def nth(whole: Ref, number: int) -> Ref:
            return Ref(whole.name, (Label(str(number), number), *letters))

        program.statements[ahead.name] = [
            Statement(nth(ahead, i), op("if", self.stepped, ZERO, slope), tuple(letters), "=", span)
            for i, slope in enumerate([value, add(nth(gained, 0), times(DT, value)), ZERO] if spread else [value])
        ]
        if spread:
            table = self._bins(law, steps * program.model.time.step)
            twice = op("-", nth(gained, 1), times(DT, nth(gained, 0)))
            read = add(nth(past, 0), times(nth(past, 1), nth(gained, 0)), times(nth(past, 2), twice))
        else:
            table, later = self._shifts(name, law, span)
            read = add(times(later, nth(past, 0)), times(op("-", ONE, later), now))
        own = (*(letters if free_letters(law) else ()), table.entry)
        lengths = program.define(f"{name}.times", own, table.times, span, "delay")
        shares = program.define(f"{name}.shares", own, table.shares, span, "delay")
        behind = [] if spread else sorted(constants_behind(written, program.model))
        movers = [own for own in behind if isinstance(program.model.quantities.get(own), Valued) and "." not in own]
        tables = (lengths.name, shares.name, spread, movers)
        program.delays.append(Delay(name, gained.name, past.name, steps, False, None, *tables))
        return read, nth(past, 0)

    def _bins(self, law: Expr, reach: float) -> _Table:
        nodes = len(LOBATTO_NODES)
        entry, number = self._counter(nodes * _BINS)
        which = op("floor", op("/", number, Num(float(nodes))))
        node: Expr = ZERO
        for i, share in enumerate(LOBATTO_NODES[1:], 1):
            node = op("if", op("==", number, add(times(Num(float(nodes)), which), Num(float(i)))), Num(share), node)
        left, right = (op("^", edge, Num(3.0)) for edge in (which, add(which, ONE)))
        time = times(add(left, times(op("-", right, left), node)), Num(reach / _BINS**3))
        unused = op("or", self.stepped, op("==", number, Num(nodes * _BINS - 1.0)))
        return _Table(time, op("if", unused, ZERO, substituted(law, ELAPSED, time)), entry)

    def _shifts(self, name: str, law: Expr, span: Span) -> tuple[_Table, Ref]:
        """The table of some fixed delays, and the share of the result that is read by it."""
        entry, shift = (law.letters[0], law.body) if isinstance(law, Reduce) else (self._counter(1)[0], law)
        assert isinstance(shift, Op)
        (time, share), shortest = shift.args, times(Num(_SHORTEST), DT)
        brief = op("<", time, shortest)
        weight = times(share, op("if", brief, op("/", time, shortest), ONE))
        later = self.program.define(f"{name}.later", free_letters(law), Reduce("sum", (entry,), weight), span)
        shares = op("if", op(">", later, ZERO), op("/", weight, later), share)
        return _Table(op("if", op(">=", time, shortest), time, shortest), shares, entry), later
