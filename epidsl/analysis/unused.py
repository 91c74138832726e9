"""The variables that a problem's runs must follow, and those that they can do without."""

from ..ir.model import Compartment, Problem, Series
from .program import Program
from .structure import live


def needed_variables(program: Program, problem: Problem) -> set[str]:
    """What the problem's results rest on, and what every run must follow: compartments, events, policy and guards."""
    actions = [rule for name in ("events", f"policy.{problem.policy}") for rule in program.actions.get(name, ())]
    roots = [own.name for own in program.model.all(Compartment)] + [own.name for own in program.having("flow")]
    roots += [guard.slot for guard in program.guards] + [name for rule in actions for name in rule.operands]
    found = live(program, problem, roots)
    return found | {delay.gained for delay in program.delays if delay.register in found}


def unused(program: Program, problem: Problem) -> list[str]:
    """The states, measures, paths, means of flows, switches and series that a problem's runs can do without."""
    needed = needed_variables(program, problem)
    names = [own.name for own in program.having("state", "measure", "path", "mean") if own.name not in needed]
    names += [own.target.name for own in program.switches if problem.name not in own.problems]
    needed |= {name.removesuffix(".ended").removesuffix(".opens") for name in needed}
    return names + [own.name for own in program.model.all(Series) if own.name not in needed]
