"""What an `equilibrium` needs to know of the equations: which states settle, and what they read."""

from collections.abc import Iterable, Iterator, Mapping

from ..common.format.description import Settling
from ..ir.expr import Expr, Op, Ref, T, refs, times, walk
from ..ir.model import Compartment, Event, State
from .moments import KEEP
from .program import Program

_PERIODIC = ("sin", "cos", "floor")


def settling(program: Program) -> Settling:
    """A state *only accumulates* if its change does not depend on it, and nothing that people leave rests on it.

    It starts as declared, and so does whatever merely follows it, or a series' own past.
    """
    model, states = program.model, [variable.name for variable in program.having("state")]
    behind = {name: set(program.ordered(list(_read_by_change(program, name)))) for name in states}
    reads = {name: behind[name].intersection(states) for name in states}
    for event in (event for event in model.all(Event) if event.every):
        for rule in event.rules:
            name, terms = rule.target.name, _without(rule.value, (rule.target,))
            read = {ref.name for term in ([rule.target, rule.value] if terms is None else terms) for ref in refs(term)}
            reads[name] |= set(program.ordered([own for own in read if own in program.variables])).intersection(states)
    for delay in program.delays:  # its register stands for what `ode` keeps of it
        reads = {name: own - {delay.gained} for name, own in reads.items() if name != delay.gained}
    upstream = {name: _reached(reads[name], reads) for name in reads}
    core = _reached((own.name for own in model.all(Compartment) if own.name in upstream[own.name]), reads)
    counts, registers = {count.state for count in program.counts}, {delay.register for delay in program.delays}
    recorded = {name for name in reads if any(".earlier." in own for own in program.operands(f"{name}.initial"))}
    kept = {name for name in reads if name not in upstream[name] or name in counts | recorded} - core
    settled = [name for name in reads if name in core or not kept & {name, *upstream[name]}]
    moving = [name for name in settled if name not in registers]
    dynamics = set().union(*(behind[name] for name in settled))
    stocks = {f"{own.name}.initial" for own in model.quantities.values() if isinstance(own, Compartment | State)}
    return Settling(
        states=settled,
        fed_back=any(registers & (reads[name] - {name}) for name in settled),
        reads_start=bool(stocks & dynamics),
        seasonal=any(_is_periodic(program, own) for own in set().union(*(behind[name] for name in moving))),
    )


def _read_by_change(program: Program, state: str) -> Iterator[str]:
    """The variables that a state's change is computed from. A new value that does not add to the old one reads it."""
    for statement in program.statements[f"{state}.ahead"]:
        old = Ref(state, statement.target.subscripts)
        terms = _without(statement.value, (old, times(KEEP, old)))
        yield from [state, *statement.operands] if terms is None else (ref.name for own in terms for ref in refs(own))


def _without(total: Expr, forms: tuple[Expr, ...]) -> list[Expr] | None:
    """The other terms of a sum that adds one of `forms`. None if it does not."""
    if total in forms:
        return []
    if isinstance(total, Op) and total.op in ("+", "-"):
        for side in range(2 if total.op == "+" else 1):
            if (rest := _without(total.args[side], forms)) is not None:
                return [*rest, total.args[1 - side]]
    return None


def _reached(first: Iterable[str], links: Mapping[str, set[str]]) -> set[str]:
    found, pending = set[str](), list(first)
    while pending:
        if (name := pending.pop()) not in found:
            found.add(name)
            pending += links[name]
    return found


def _is_periodic(program: Program, name: str) -> bool:
    """Whether a variable's own formula takes the sine, cosine or remainder of something that reads the clock."""
    calls = [node for own in program.statements.get(name, ()) for node in walk(own.value) if isinstance(node, Op)]
    read = [ref.name for call in calls if call.op in _PERIODIC for ref in refs(call)]
    return T.name in program.ordered(read)
