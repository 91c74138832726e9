"""Sums over the flows that touch a compartment, and how its people are shared out among them by chance."""

from collections.abc import Callable
from dataclasses import replace

from ..ir.expr import ONE, Expr, Letter, Ref, add, op, renamed, times
from ..ir.model import Declared, Flow
from .program import Phase, Program, Statement

End = tuple[Flow, Ref]
"""A flow, and the element of a compartment that it leaves or enters."""

KEY, SEED, RUN = Ref("engine.key"), Ref("engine.seed"), Ref("engine.run")
PER_STEP = Ref("dt.inverse")
STREAM = op("stream", ONE)
"""The random numbers of the element that a statement assigns to, in this run and step."""


def written(flow: Flow) -> Ref:
    """The variable that holds a flow's formula: its rate, share, total, or the probability of its branch."""
    return Ref(f"{flow.name}.{flow.kind}", flow.letters)


def gather(program: Program, pool: Declared, stem: str, ends: list[End], term: Callable[[Flow], Expr]) -> Expr:
    """The sum of a term of each flow, for each element of the compartment that the flow touches."""
    name = f"{pool.name}.{stem}"
    terms: list[Expr] = []
    scattered: list[Statement] = []
    for flow, end in ends:
        own = {s: ours for s, ours in zip(end.subscripts, pool.letters, strict=True) if isinstance(s, Letter)}
        if all(theirs.set == ours.set and not theirs.offset for theirs, ours in own.items()) and (
            len(own) == len(end.subscripts) == len(flow.letters)
        ):
            terms.append(renamed(term(flow), own))
        else:
            scattered.append(Statement(replace(end, name=name), term(flow), flow.letters, "+=", flow.span))
    if scattered:
        terms.append(program.declare(name, pool.letters, "value", Phase.SETUP, pool.span))
        program.statements[name] = scattered
    return add(*terms)


def is_alone(ends: list[End]) -> bool:
    """Whether at most one element of the flows touches each element of the compartment."""
    return len(ends) == 1 and set(ends[0][0].letters) <= set(ends[0][1].subscripts)


def share_out(
    program: Program, pool: Declared, stem: str, people: Expr, whole: Expr, ends: list[End], part: dict[str, Expr]
) -> None:
    """One multinomial draw, in which each flow has the chance `part / whole`.

    Each flow draws a binomial from those who are left, and takes its people and its part out of two variables.
    """
    if is_alone(ends) and people == pool.ref and whole == ONE:
        flow, source = ends[0]
        program.vary("draw", flow, times(op("~binomial", STREAM, source, part[flow.name]), PER_STEP))
        return
    names = [f"{pool.name}.{stem}{end}" for end in ("", ".whole")]
    for name, value in zip(names, (people, whole), strict=True):
        program.declare(name, pool.letters, "value", Phase.ASIDE, pool.span)
        program.vary("draw", replace(pool, name=name), value)
    for flow, source in ends:
        taken = op("take", STREAM, *(replace(source, name=name) for name in names), part[flow.name])
        program.vary("draw", flow, times(taken, PER_STEP))
