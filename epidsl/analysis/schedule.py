"""Splits statements until each is a scalar formula in a loop, and computes each part as seldom as it can be."""

import math
from dataclasses import replace

from ..common.formulas import ELEMENTARY
from ..ir.expr import (
    ONE,
    ZERO,
    Expr,
    Letter,
    Num,
    Op,
    Reduce,
    Ref,
    free_letters,
    map_children,
    op,
    refs,
    renamed,
    times,
    walk,
)  # fmt: skip
from ..ir.model import Control
from .effort import check_effort, effort
from .kinks import lifted
from .program import Phase, Program, Statement
from .spectra import RADIUS, expansion

_COSTLY = {"/", "^", *ELEMENTARY, "sqrt", "sigmoid", "logit", "fraction", "stirling_error", "half_deviance", "tail"}
_COSTLY |= {"cut_mean"}
_EASY = 20_000  # the effort past which a formula is split
_NEUTRAL = {"+=": ZERO, "min": Num(math.inf), "max": Num(-math.inf)}


def schedule(source: Program) -> Program:
    """The same program with no reduction inside a formula, and with each variable's phase settled."""
    splitter = _Splitter(source)
    for name in source.ordered():
        splitter.add(name)
    check_effort(splitter.program)
    program, rewritten = splitter.program, lifted(source)
    if rewritten.kinks:
        program.lifted = splitter.twin(rewritten)
        for name, variable in program.lifted.variables.items():  # these stand aside, so that no other offset moves
            program.variables.setdefault(name, replace(variable, role="lifted", phase=Phase.ASIDE))
    return program


def sequence(program: Program, names: list[str]) -> list[Statement]:
    """The statements of the named variables. A variable that is accumulated is cleared first."""
    found = []
    for name in names:
        statements = program.statements.get(name, [])
        if statements and statements[0].mode != "=":
            found.append(_cleared(program, statements[0]))
        found += statements
    return found


def _cleared(program: Program, first: Statement) -> Statement:
    letters: list[Letter] = []
    for subscript, axis in zip(first.target.subscripts, program.variables[first.target.name].sets, strict=True):
        fits = isinstance(subscript, Letter) and subscript == Letter(subscript.name, axis, subscript.shift)
        fits = fits and subscript not in letters
        letters.append(subscript if isinstance(subscript, Letter) and fits else Letter(f"i.{len(letters)}", axis))
    return Statement(Ref(first.target.name, tuple(letters)), _NEUTRAL[first.mode], tuple(letters), "=", first.span)


def _factors(expr: Expr, sign: int = 1) -> list[tuple[Expr, int]]:
    if isinstance(expr, Op) and expr.op in ("*", "/"):
        left, right = expr.args
        return _factors(left, sign) + (_factors(right, sign) if expr.op == "*" else [(right, -sign)])
    return [(expr, sign)]


def _product(factors: list[tuple[Expr, int]]) -> Expr:
    above, below = (times(*(factor for factor, sign in factors if sign == wanted)) for wanted in (1, -1))
    return above if below == ONE else op("/", above, below)


class _Splitter:
    def __init__(self, source: Program) -> None:
        self.source = source
        self.program = replace(source, variables=dict(source.variables), statements={})
        self._made: dict[tuple[Expr, Phase], str] = {}
        self._owner = next(iter(source.variables.values()))

    def add(self, name: str) -> None:
        self._owner = self.source.variables[name]
        self._settle(name, self.source.statements.get(name, []))

    def twin(self, rewritten: Program) -> Program:
        """Goes on to schedule a rewritten source. It shares every variable, and the first program stays as it is."""
        before, self.source, done = self.source, rewritten, self.program
        variables, statements = rewritten.variables | done.variables, dict(done.statements)
        self.program = replace(done, variables=variables, statements=statements, kinks=rewritten.kinks)
        for name in rewritten.ordered():
            if rewritten.statements.get(name) != before.statements.get(name):
                self.add(name)
        return self.program

    def _settle(self, name: str, statements: list[Statement]) -> None:
        variable = self.program.variables[name]
        phase = max([variable.phase, *(self._phase(s.value) for s in statements)])
        self.program.variables[name] = replace(variable, phase=phase)
        if len(statements) == 1 and isinstance(total := statements[0].value, Reduce) and total.op == "sum":
            only = statements[0]
            statements = [replace(only, value=total.body, loops=only.loops + total.letters, mode="+=")]
        if statements:
            self.program.statements[name] = [
                replace(s, value=self._inside(s.value, s.loops, phase)) for s in statements
            ]

    def _phase(self, expr: Expr) -> Phase:
        return max((self.program.variables[ref.name].phase for ref in refs(expr)), default=Phase.SETUP)

    def _inside(self, expr: Expr, loops: tuple[Letter, ...], phase: Phase, guarded: bool = False) -> Expr:
        """Takes reductions out of a formula, and parts that change less often than it does.

        A part under a condition stays where it is: outside it, its value or its derivative may not be finite.
        """
        if isinstance(expr, Reduce):
            return self._reduction(expr, loops, phase)
        if not isinstance(expr, Op):
            return expr
        if expr.op == "if":
            condition, *branches = expr.args
            parts = [self._inside(branch, loops, phase, True) for branch in branches]
            return op("if", self._inside(condition, loops, phase, guarded), *parts)
        if not guarded and self._worth_keeping(expr, loops, phase):
            return self._keep(expr, loops, phase)
        expr = expr if guarded else self._regrouped(expr, loops)

        def part(child: Expr) -> Expr:
            """A power with a parameter for its exponent gets a variable, so that its slopes can use it."""
            power = isinstance(child, Op) and child.op == "^" and isinstance(child.args[1], Ref)
            if power and not guarded and isinstance(child, Op) and self._regrouped(child, loops) is child:
                return self._keep(child, loops, phase)
            return self._inside(child, loops, phase, guarded)

        return map_children(expr, part) if guarded else self._eased(map_children(expr, part), loops, phase)

    def _eased(self, expr: Expr, loops: tuple[Letter, ...], phase: Phase) -> Expr:
        """A formula that is hard to differentiate whole gets a variable for each operand."""
        if effort(expr) <= _EASY:
            return expr
        return map_children(expr, lambda child: self._keep(child, loops, phase) if isinstance(child, Op) else child)

    def _worth_keeping(self, expr: Op, loops: tuple[Letter, ...], phase: Phase) -> bool:
        operations = [node.op for node in walk(expr) if isinstance(node, Op | Reduce)]
        rarer = self._phase(expr) < phase < Phase.TOTAL or len(free_letters(expr)) < len(loops)
        return rarer and (len(operations) > 1 or expr.op in _COSTLY)

    def _regrouped(self, expr: Op, loops: tuple[Letter, ...]) -> Expr:
        """`c[g,h] * I[h] / N[h]` as `c[g,h] * (I[h] / N[h])`, and `(u[g] * u[h]) ^ a` as a product of powers."""
        if expr.op == "^":
            parts = _factors(expr.args[0])
            if len(parts) > 1 and all(sign == 1 and self._never_negative(part) for part, sign in parts):
                return times(*(op("^", part, expr.args[1]) for part, _ in parts))
        groups: dict[frozenset[Letter], list[tuple[Expr, int]]] = {}
        for factor in _factors(expr):
            groups.setdefault(frozenset(free_letters(factor[0])), []).append(factor)
        hoistable = [g for letters, g in groups.items() if len(letters) < len(loops) and min(s for _, s in g) < 0]
        return times(*map(_product, groups.values())) if len(groups) > 1 and hoistable else expr

    def _never_negative(self, expr: Expr) -> bool:
        control = self.source.model.quantities.get(expr.name) if isinstance(expr, Ref) else None
        low = control.bounds[0] if isinstance(control, Control) and control.bounds else None
        return isinstance(low, Num) and low.value >= 0

    def _keep(self, expr: Expr, loops: tuple[Letter, ...], phase: Phase, mode: str = "=") -> Ref:
        """A variable that holds an expression. Expressions that differ only in their letters share one."""
        letters = tuple(letter for letter in loops if letter in free_letters(expr))
        floor = Phase.ASIDE if phase == Phase.ASIDE else Phase.SETUP
        key = (renamed(expr, {letter: Letter(f".{i}", letter.set) for i, letter in enumerate(letters)}), floor)
        if key not in self._made:
            name = self._made[key] = self.program.fresh(f"{self._owner.name}.part")
            target = self.program.declare(name, letters, "value", floor, self._owner.span)
            if mode != "=" and isinstance(expr, Reduce):
                statement = Statement(target, expr.body, letters + expr.letters, mode, self._owner.span)
            else:
                statement = Statement(target, expr, letters, "=", self._owner.span)
            self._settle(name, [statement])
        return Ref(self._made[key], letters)

    def _reduction(self, expr: Reduce, loops: tuple[Letter, ...], phase: Phase) -> Expr:
        """Every reduction is written with sums, so that differentiating a sum is all that is needed."""

        def total(body: Expr) -> Ref:
            return self._keep(Reduce("sum", expr.letters, body), loops, phase)

        if expr.op == RADIUS:
            for part, value in expansion(self.program, expr):
                letters = tuple(letter for letter in part.subscripts if isinstance(letter, Letter))
                self._settle(part.name, [Statement(part, value, letters, "=", expr.span)])
            return part
        if expr.op in ("sum", "mean"):
            count = Num(float(math.prod(self.source.model.shape(expr.letters))))
            return total(expr.body) if expr.op == "sum" else op("/", total(expr.body), count)
        x = expr.body if isinstance(expr.body, Ref) else self._keep(expr.body, loops + expr.letters, phase)
        if expr.op != "prod":
            extreme = op("==", x, self._keep(replace(expr, body=x), loops, phase, mode=expr.op))
            return op("/", total(op("if", extreme, x, ZERO)), total(extreme))
        # Factors that are 0 have no logarithm. One or two of them still shape the first and second derivatives.
        zero = op("==", x, ZERO)
        size = op("exp", total(op("if", zero, ZERO, op("log", op("abs", x)))))
        sign = op("^", Num(-1.0), total(op("<", x, ZERO)))
        zeros, linear, square = total(zero), total(op("if", zero, x, ZERO)), total(op("if", zero, times(x, x), ZERO))
        pairs = op("if", op("==", zeros, Num(2.0)), op("/", op("-", times(linear, linear), square), Num(2.0)), ZERO)
        return times(sign, size, op("if", op("==", zeros, ZERO), ONE, op("if", op("==", zeros, ONE), linear, pairs)))
