"""The places in the array of values where an engine notes what it finds out between two outputs."""

from ..ir.model import Compartment, Event, Flow, Model, State
from .program import Phase, Program, Variable

NOTES = ("engine.sliding", "engine.crossings", "engine.rounding")
"""In the order of `engines/plan.py`. The peaks of totals follow, each with its time."""


def rising_and_falling(model: Model) -> list[Compartment | State]:
    """The compartments and states that can peak between two outputs."""
    flows = model.all(Flow)
    both = {flow.source.name for flow in flows if flow.source} & {flow.target.name for flow in flows if flow.target}
    both |= {rule.target.name for event in model.all(Event) for rule in event.rules}
    return [*(own for own in model.all(Compartment) if own.name in both), *model.all(State)]


def declare_notes(program: Program) -> None:
    peaks = [f"{own.name}.summit{end}" for own in rising_and_falling(program.model) for end in ("", ".time")]
    waves = [f"{own.name}.wave" for own in program.model.all(Compartment)]
    for name in (*NOTES, *peaks, *waves):
        program.declare(name, (), "note", Phase.ASIDE, None)
    limited = [measure.source for measure in program.measures if measure.kind == "peak"]
    for name in (*limited, *(variable.name for variable in program.having("path"))):
        program.variables[f"{name}.highest"] = Variable(
            f"{name}.highest", program.variables[name].sets, "highest", Phase.ASIDE
        )
