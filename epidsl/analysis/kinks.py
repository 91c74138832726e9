"""Finds the `abs`, `min` and `max` that only objectives and inequalities read, and gives each an input to replace it.

A full-space method makes that input a variable, and keeps it beyond each side of the kink by a smooth inequality.
Whether that is exact depends on signs, and so is settled at run time. The rewritten formulas get kernels of their own.
"""

from dataclasses import replace

from ..ir.expr import ZERO, Expr, Num, Op, Reduce, Ref, children, free_letters, map_children, op, refs, walk
from ..ir.model import Constraint, Control, Problem, Valued
from .effort import FLAT
from .equations import excess_names, given_slot
from .program import Kink, Phase, Program
from .structure import live, results

_KINKS = ("abs", "min", "max")


def lifted(source: Program) -> Program:
    """The program with its `kinks` listed, inner ones first. Each is its input, unless that is NaN."""
    program = replace(source, variables=dict(source.variables), statements=dict(source.statements), kinks=[])
    problems = source.model.problems.values()
    liftable = {problem.name: _liftable(source, problem) for problem in problems}
    moving = {problem.name: _moving(source, problem) for problem in problems}
    for name in source.ordered():
        if readers := {problem: moving[problem] for problem, names in liftable.items() if name in names}:
            lifter = _Lifter(source, program, name, readers)
            program.statements[name] = [replace(own, value=lifter.lift(own.value)) for own in source.statements[name]]
    return program


def _liftable(program: Program, problem: Problem) -> set[str]:
    """The formulas behind a problem's results that no dynamics, equality or condition reads."""
    used = live(program, problem)
    roots = [variable.name for variable in program.having("ahead", "initial") if variable.name in used]
    for own in program.model.all(Constraint):
        if own.name in problem.constraints:
            roots += [name for name, relation in zip(excess_names(own), own.relations, strict=True) if relation.equal]
    roots += [ref.name for name in used for own in program.statements.get(name, ()) for ref in _compared(own.value)]
    return (_behind(program, results(program, problem)) - _behind(program, roots)) & set(program.statements)


def _behind(program: Program, names: list[str]) -> set[str]:
    """Some variables and all that they read, through measures too."""
    found, sources = program.ordered(names), {measure.name: measure.source for measure in program.measures}
    return {*found, *program.ordered([sources[name] for name in found if name in sources])}


def _is_smoothed(program: Program, expr: Expr) -> bool:
    """Whether it is like `max(0, x) ^ 2`, which has no corner unless `x` has, and is solved faster as it stands."""
    match expr:
        case Op("^", (Op("min" | "max", (Num(0), x) | (x, Num(0))) | Op("abs", (x,)), Num(power))) if power >= 2:
            read = _behind(program, [ref.name for ref in refs(x)])
            formulas = [x, *(own.value for name in read for own in program.statements.get(name, ()))]
            return not any(
                isinstance(node, Op | Reduce) and node.op in _KINKS for own in formulas for node in walk(own)
            )
    return False


def _compared(expr: Expr) -> list[Ref]:
    """What the conditions within a formula read."""
    if isinstance(expr, Op) and expr.op in FLAT:
        return refs(expr)
    found = [ref for child in children(expr) for ref in _compared(child)]
    return found + refs(expr.args[0]) if isinstance(expr, Op) and expr.op == "if" else found


def _moving(program: Program, problem: Problem) -> set[str]:
    """The variables that may change with a problem's unknowns."""
    unknowns = [own for own in program.model.all(Valued) if own.name in problem.unknowns]
    found = {own.name if isinstance(own, Control) else given_slot(own) for own in unknowns}
    found |= {variable.name for variable in program.having("state", "past", "mean", "measure")}
    found |= {"horizon"} if len(problem.horizon) > 1 else set()
    for name in program.ordered():
        if found.intersection(program.operands(name)):
            found.add(name)
    return found


class _Lifter:
    """Rewrites the formulas of `owner`. `readers` has the problems that may lift them, each with what moves in it."""

    def __init__(self, source: Program, program: Program, owner: str, readers: dict[str, set[str]]) -> None:
        self.source, self.program, self.owner, self.readers = source, program, program.variables[owner], readers

    def lift(self, expr: Expr, conditions: tuple[Expr, ...] = ()) -> Expr:
        """The formula is read only where the `conditions` hold."""
        if not isinstance(expr, Op | Reduce) or expr.op in FLAT:
            return expr
        if isinstance(expr, Op) and expr.op == "if":
            test, then, otherwise = expr.args
            branches = self.lift(then, (*conditions, test)), self.lift(otherwise, (*conditions, op("not", test)))
            return replace(expr, args=(test, *branches))
        if _is_smoothed(self.source, expr):
            return expr
        inner = map_children(expr, lambda child: self.lift(child, conditions))
        read = {ref.name for ref in refs(expr)}
        problems = tuple(problem for problem, moving in self.readers.items() if read & moving)
        assert isinstance(inner, Op | Reduce)
        return self._kink(inner, conditions, problems) if expr.op in _KINKS and problems else inner

    def _kink(self, call: Op | Reduce, conditions: tuple[Expr, ...], problems: tuple[str, ...]) -> Ref:
        """Where a condition fails, the sides are 0: they need not be defined there."""
        program, span = self.program, self.owner.span
        name, letters = program.fresh(f"{self.owner.name}.kink"), free_letters(op("and", call, *conditions))
        axes = letters + call.letters if isinstance(call, Reduce) else letters
        sides = []
        for side in children(call):
            for condition in reversed(conditions):
                side = op("if", condition, side, ZERO)
            sides.append(program.define(program.fresh(f"{name}.side"), axes, side, span, "side"))
        given = program.declare(f"{name}.given", letters, "lift", Phase.SETUP, span)
        exact = replace(call, body=sides[0]) if isinstance(call, Reduce) else replace(call, args=tuple(sides))
        program.kinks.append(Kink(name, call.op, given.name, tuple(side.name for side in sides), problems))
        return program.define(name, letters, op("if", op("known", given), given, exact), span)


def changed_phases(plain: Program, lifted: Program) -> set[Phase]:
    """Those of which the kernels differ between two scheduled programs."""
    return {
        lifted.variables[name].phase for name, own in lifted.statements.items() if own != plain.statements.get(name)
    }
