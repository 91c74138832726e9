"""Facts about a problem that its solver methods use: what it depends on, and how."""

from collections.abc import Iterable, Iterator
from functools import cache

from ..ir.expr import COMPARISONS, ELAPSED, Expr, Num, Op, Reduce, Ref, children, refs, walk
from ..ir.model import Constraint, Control, Cost, Event, Let, Likelihood, Model, Problem, Valued, followed_name
from ..ir.timing import Timing, constants_behind, expressions
from .equations import excess_names, given_slot
from .program import Program
from .spectra import RADIUS


def results(program: Program, problem: Problem) -> list[str]:
    """The variables of a problem's objective and constraints."""
    imposed = [c for c in program.model.all(Constraint) if c.name in problem.constraints]
    return [f"{problem.name}.objective", *(name for constraint in imposed for name in excess_names(constraint))]


def live(program: Program, problem: Problem, others: Iterable[str] = ()) -> set[str]:
    """Every variable that can affect the objective, a constraint or some `others`, at any later time."""
    earlier = {v.name: [f"{v.name}.ahead", f"{v.name}.initial"] for v in program.having("state")}
    earlier |= {measure.name: [measure.source] for measure in program.measures}
    earlier |= {delay.gained: [] for delay in program.delays}  # their registers stand for them
    found: set[str] = set()
    roots = [*results(program, problem), *others]
    while roots:
        found.update(program.ordered(roots))
        roots = [source for name in sorted(found) for source in earlier.get(name, ()) if source not in found]
    return found - {delay.gained for delay in program.delays}


def linear_integrals(program: Program, problem: Problem) -> list[str]:
    """The integrals that the objective and constraints take only times a constant, and so can add up term by term."""
    unknowns = [q for q in program.model.all(Valued) if q.name in problem.unknowns and not isinstance(q, Control)]
    moving = [
        *(m.name for m in program.measures),
        *map(given_slot, unknowns),
        *["horizon"] * (len(problem.horizon) > 1),
    ]
    behind = {name: {name} for name in moving}
    curved: set[str] = set()

    def visit(expr: Expr) -> set[str]:
        if isinstance(expr, Ref):
            return behind.get(expr.name, set())
        parts = [visit(child) for child in children(expr)]
        whole = set().union(*parts)
        if isinstance(expr, Op):
            scaled = {"*": not all(parts), "/": not parts[-1], "if": not parts[0]}
            if expr.op not in ("+", "-", "neg") and not scaled.get(expr.op):
                curved.update(whole)
        return whole

    needed = program.ordered(results(program, problem))
    for name in needed:
        for statement in program.statements.get(name, ()):
            behind[name] = behind.get(name, set()) | visit(statement.value)
            curved.update(behind[name] if statement.mode in ("min", "max") else ())
    sums = [measure.name for measure in program.measures if measure.kind in ("integral", "observed")]
    return [name for name in sums if name in needed and name not in curved]


def powers(model: Model) -> Iterator[tuple[str, Expr]]:
    """Each control that is raised to a constant power, alone or in a product, with the exponent."""
    timing = Timing(model)

    def factors(expr: Expr, seen: set[str]) -> Iterator[str]:
        if isinstance(expr, Op) and expr.op in ("*", "/"):
            for factor in expr.args[: 2 if expr.op == "*" else 1]:
                yield from factors(factor, seen)
        elif isinstance(expr, Ref) and expr.name not in seen:
            seen.add(expr.name)
            if isinstance(quantity := model.quantities.get(expr.name.removesuffix(followed_name(""))), Let | Control):
                yield from factors(quantity.value, seen) if isinstance(quantity, Let) else [quantity.name]

    for expr, _, _ in expressions(model):
        for node in walk(expr):
            if isinstance(node, Op) and node.op in ("^", "sqrt"):
                exponent = node.args[1] if node.op == "^" else Num(0.5)
                yield from ((name, exponent) for name in factors(node.args[0], set()) if not timing.of(exponent))


def compared_constants(model: Model) -> set[str]:
    """The constants that a condition on something that changes compares it with. Results can jump as these move."""
    timing = Timing(model)
    nodes = [node for expr, _, _ in expressions(model) for node in walk(expr) if isinstance(node, Op)]
    conditions = [
        node for node in nodes if node.op in (*COMPARISONS, "floor") and (timing.of(node) or ELAPSED in refs(node))
    ]
    conditions += [Op("at", (event.trigger,)) for event in model.all(Event) if event.timed]
    conditions += [Op("at", (event.every,)) for event in model.all(Event) if event.every]
    conditions += [Op("at", node.args[:1]) for node in nodes if node.op == "at"]
    return constants_behind(Op("all", tuple(r for node in conditions for r in refs(node) if not timing.of(r))), model)


def compared_controls(model: Model) -> set[str]:
    """The controls that a condition reads, at once or through a `let`. Results can jump as these move."""
    nodes = [node for expr, _, _ in expressions(model) for node in walk(expr) if isinstance(node, Op)]
    pending: list[Expr] = [node for node in nodes if node.op in (*COMPARISONS, "floor", "and", "or", "not")]
    pending += [node.args[0] for node in nodes if node.op == "if"]
    found: set[str] = set()
    while pending:
        read = {ref.name for ref in _read(pending.pop())} - found
        found |= read
        pending += [own.value for own in map(model.quantities.get, read) if isinstance(own, Let)]
    return {own.name for own in model.all(Control) if own.name in found}


def _read(expr: Expr) -> list[Ref]:
    if isinstance(expr, Op) and expr.op == "changes":
        return []
    return [expr] if isinstance(expr, Ref) else [ref for child in children(expr) for ref in _read(child)]


def behind_radii(model: Model) -> set[str]:
    """The constants that the matrix of some `spectral_radius` is computed from."""
    calls = [node for expr, _, _ in expressions(model) for node in walk(expr) if isinstance(node, Reduce)]
    return constants_behind(Op("all", tuple(call for call in calls if call.op == RADIUS)), model)


def is_likelihood(expr: Expr, model: Model) -> bool:
    """Whether an objective is a plain sum of `observe` costs. Terms of parameters alone may be added, as a prior."""

    @cache
    def terms(node: Expr) -> set[Expr]:
        quantity = model.quantities.get(node.name) if isinstance(node, Ref) else None
        if isinstance(quantity, Cost) and not isinstance(quantity, Likelihood):
            return terms(quantity.value)
        return {t for arg in node.args for t in terms(arg)} if isinstance(node, Op) and node.op == "+" else {node}

    timing = Timing(model)
    results = [term for term in terms(expr) if timing.of(term)]
    return bool(results) and all(
        isinstance(t, Ref) and isinstance(model.quantities.get(t.name), Likelihood) for t in results
    )
