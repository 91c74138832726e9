"""The chain rule across statements: a forward sweep, a reverse sweep, and the forward sweep of the reverse one.

Values live in the space `v`, their tangents in `d`, their adjoints in `a`, and the adjoints' tangents in `da`.
"""

from collections.abc import Sequence
from dataclasses import replace

from ..ir.expr import ZERO, Expr, Num, Op, Ref, add, map_children, op, refs, times, walk
from ..ir.model import Control, Model, State, Valued
from ..ir.timing import can_jump
from .equations import given_slot
from .events import FIRED
from .kinks import changed_phases
from .moments import SPAN
from .partials import partials
from .pathwise import Pathwise
from .program import Phase, Program, Statement
from .schedule import sequence
from .unused import needed_variables
from .variants import stochastic_kernels

_TANGENT = {"v": "d", "a": "da"}
_INPUTS = ("state", "control", "measure", "past", "mean", "lift")
_OUTPUTS = ("initial", "ahead", "flow", "integrand", "sample", "path", "result", "side", "delay", "setting")
_SEED = replace(FIRED, space="d")  # a tangent that no formula has: NaN in it says that the sparsity is being traced


def kernels(program: Program) -> dict[str, list[Statement]]:
    """The statements of every kernel, by its name.

    Most derivatives are taken with respect to states, controls and the parameters that some problem searches over.
    Only `sensitivity` covers every parameter, since most of its work would be wasted in a search.
    """
    model, order = program.model, program.ordered()
    constants = {q.name: given_slot(q) for q in model.all(Valued) if not isinstance(q, Control)}
    inputs = {variable.name for variable in program.having(*_INPUTS)}
    searched = {constants[name] for p in model.problems.values() for name in p.unknowns if name in constants}
    if any(len(problem.horizon) == 2 for problem in model.problems.values()):
        searched |= {"horizon", *(variable.name for variable in program.having("clock"))}
    if model.has_equilibria:  # which makes every initial value depend on the unknowns
        searched |= {constants[variable.name] for variable in program.having("state") if variable.name in constants}
        searched |= {constants[name] for name in _set_for_equilibria(model) if name in constants}
    rules = [s for s in program.actions.get("events", ()) if program.variables[s.target.name].role == "state"]
    assigned = [ref.name for rule in rules for ref in refs(rule.value)]
    some, every = (_active(program, inputs | own, assigned) for own in (searched, set(constants.values())))
    found: dict[str, list[Statement]] = {}
    fragile = _fragile(program)
    for phase in (Phase.SETUP, Phase.HOLD, Phase.STEP, Phase.TOTAL):
        name = phase.name.lower()
        values = sequence(program, [n for n in order if program.variables[n].phase == phase])
        found |= _sweeps(name, values, some, fragile)
        found[f"{name}_sensitivity"] = _adjoint(values, every, fragile)
    for name, lines in program.actions.items():
        found[name] = _aside(program, [ref.name for line in lines for ref in refs(line.value)]) + lines
    found["events_adjoint"] = _undone(rules) + _adjoint(_aside(program, assigned), every, set(program.variables))
    pathwise = Pathwise(program)
    found["step_sample"], smooth = pathwise.sweeps()
    found["step_pathwise"] = pathwise.with_noise(_adjoint(smooth, _active(pathwise.program, inputs), fragile))
    return found | stochastic_kernels(program, can_jump(model)) | _lifted_kernels(program, searched)


def _set_for_equilibria(model: Model) -> set[str]:
    return {rule.target.name for own in model.problems.values() if own.equilibrium for rule in own.equilibrium.settings}


def _sweeps(name: str, values: list[Statement], active: set[str], fragile: set[str]) -> dict[str, list[Statement]]:
    return {
        name: values,
        f"{name}_tangent": _tangent(values, active),
        f"{name}_adjoint": _adjoint(values, active, fragile),
        f"{name}_second": _second(values, active, fragile),
    }


def _lifted_kernels(plain: Program, searched: set[str]) -> dict[str, list[Statement]]:
    """Those in which an input can replace each kink. A phase that has none keeps its plain kernels."""
    if (program := plain.lifted) is None:
        return {}
    active = _active(program, searched | {variable.name for variable in program.having(*_INPUTS)})
    order = program.ordered([variable.name for variable in program.having(*_OUTPUTS)])
    found: dict[str, list[Statement]] = {}
    fragile = _fragile(program)
    for phase in sorted(changed_phases(plain, program)):
        values = sequence(program, [name for name in order if program.variables[name].phase == phase])
        found |= _sweeps(f"lifted_{phase.name.lower()}", values, active, fragile)
    return found


def _aside(program: Program, roots: list[str]) -> list[Statement]:
    return sequence(program, [n for n in program.ordered(roots) if program.variables[n].phase == Phase.ASIDE])


def _undone(rules: list[Statement]) -> list[Statement]:
    """The weight on a state goes to its new value, where an event has assigned that."""
    found = []
    for rule in reversed(rules):
        assert isinstance(rule.value, Op) and isinstance(rule.value.args[1], Ref)
        fires, new, weight = rule.value.args[0], replace(rule.value.args[1], space="a"), replace(rule.target, space="a")
        found.append(replace(rule, target=new, value=op("if", fires, weight, ZERO), mode="+="))
        found.append(replace(rule, target=weight, value=op("if", fires, ZERO, weight)))
    return found


def _active(program: Program, seeds: set[str], others: Sequence[str] = ()) -> set[str]:
    """The variables that vary with the seeds and that some output, or one of the `others`, varies with."""
    active = set(seeds)
    needed = program.ordered([*(variable.name for variable in program.having(*_OUTPUTS)), *others])
    for name in needed:
        statements = [s for s in program.statements.get(name, ()) if s.mode in ("=", "+=")]
        if any(partials(s.value, lambda ref: ref.name in active) for s in statements):
            active.add(name)
    return active


def _fragile(program: Program) -> set[str]:
    """The parts of costs and constraints that are NaN where a solver tries a count just below 0.

    A problem need not use them, and then they must not reach its derivatives.
    """

    def partial(node: Expr) -> bool:
        if isinstance(node, Op):
            return node.op == "log" or _is_root(node)
        return isinstance(node, Ref) and node.name in found

    found: set[str] = set()
    dynamics = set(program.ordered([variable.name for variable in program.having("ahead")]))
    for name in program.ordered():
        if name not in dynamics and any(partial(n) for s in program.statements.get(name, ()) for n in walk(s.value)):
            found.add(name)
    return found | _unchecked(program)


def _unchecked(program: Program) -> set[str]:
    """The formulas that some problem has no use for, and whose slopes may then be anything.

    Those slopes read an exponential, a quotient or a state that no run of that problem keeps finite.
    """
    needed = [needed_variables(program, problem) for problem in program.model.problems.values()]
    spare = {name for own in needed for name in program.variables.keys() - own}
    wild = {own.name for own in program.model.all(State) if own.name in spare}

    def moves(expr: Expr) -> bool:
        return any(program.variables[ref.name].phase > Phase.SETUP for ref in refs(expr))

    def is_wild(node: Expr) -> bool:
        if isinstance(node, Op):
            return (node.op in ("exp", "sqrt", "log") or _is_root(node)) and moves(node)
        return isinstance(node, Ref) and node.name in wild

    def divides(node: Expr) -> bool:
        return isinstance(node, Op) and node.op == "/" and moves(node.args[1])

    found = set()
    for name in (name for name in program.ordered() if name in spare):
        for statement in program.statements.get(name, ()):
            if any(is_wild(node) or divides(node) for node in walk(statement.value)):
                wild.add(name)
                slopes = [slope for _, slope in partials(statement.value, lambda ref: ref != SPAN)]
                if any(map(is_wild, walk(add(*slopes)))) or any(map(_is_root, walk(statement.value))):
                    found.add(name)
    return found


def _is_root(node: Expr) -> bool:
    """Whether it is a power that has no value below 0."""
    if isinstance(node, Op) and node.op == "^":
        return not (isinstance(node.args[1], Num) and node.args[1].value.is_integer())
    return isinstance(node, Op) and node.op == "sqrt"


def _scaled(slope: Expr, factor: Ref, fragile: bool = False) -> Expr:
    """Where a slope may be infinite, a factor of 0 must win: a value that nothing uses cannot spoil a derivative."""
    if isinstance(slope, Op) and slope.op == "neg":
        return op("neg", _scaled(slope.args[0], factor, fragile))
    if (fragile and not isinstance(slope, Num)) or any(
        isinstance(node, Op) and node.op in ("/", "log") for node in walk(slope)
    ):
        return op("weighted", slope, factor)
    return times(slope, factor)


def _tangent(statements: list[Statement], active: set[str]) -> list[Statement]:
    """Each term is a slope times a tangent, with no condition on values around the product.

    So a NaN in a tangent reaches all that depends on it whichever branch is taken, and that traces the sparsity.
    """
    found = []
    for statement in statements:
        if statement.target.name in active:
            slopes = partials(statement.value, lambda ref: ref.name in active)
            value = add(*(_scaled(slope, replace(ref, space=_TANGENT[ref.space])) for ref, slope in slopes))
            if value != ZERO or statement.mode == "=":
                target = replace(statement.target, space=_TANGENT[statement.target.space])
                found.append(replace(statement, target=target, value=value))
    return found


def _reusing(statement: Statement, slope: Expr) -> Expr:
    """The slopes of a power, from the power itself, which the forward sweep has computed already."""
    power, known = statement.value, statement.target
    if statement.mode != "=" or not isinstance(power, Op) or power.op != "^" or not isinstance(slope, Op):
        return slope
    if slope.op == "slope" and slope.args[0] == power.args[0]:
        return op("if", op(">", slope.args[0], Num(1e-30)), op("/", known, slope.args[0]), slope)
    return known if slope == power else map_children(slope, lambda child: _reusing(statement, child))


def _adjoint(statements: list[Statement], active: set[str], fragile: set[str]) -> list[Statement]:
    return [
        replace(
            s,
            target=replace(ref, space="a"),
            value=_scaled(_reusing(s, slope), replace(s.target, space="a"), s.target.name in fragile),
            mode="+=",
        )
        for s in reversed(statements)
        if s.target.name in active
        for ref, slope in partials(s.value, lambda ref: ref.name in active)
    ]


def _second(statements: list[Statement], active: set[str], fragile: set[str]) -> list[Statement]:
    """The tangent of the adjoint. A fragile value with no weight on it adds nothing, whatever its tangent is."""
    found = []
    for statement in reversed(statements):
        weight, change = (op("==", replace(statement.target, space=space), ZERO) for space in ("a", "da"))
        unused = op("and", op("and", weight, change), op("known", _SEED))
        for line in _tangent(_adjoint([statement], active, fragile), active):
            guarded = statement.target.name in fragile
            found.append(replace(line, value=op("if", unused, ZERO, line.value)) if guarded else line)
    return found
