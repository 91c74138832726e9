"""Places every variable in one flat array, so that a kernel indexes it with constants."""

import math
from dataclasses import dataclass

from ..diagnostics import Diagnostic, SpecError
from ..limits import MAX_NUMBERS
from .program import Phase, Program, Variable

# The engines copy and integrate whole stretches of the array, and rely on this order within each phase.
_ORDER = {
    Phase.SETUP: ("initial", "given", "value", "delay", "setting"),
    Phase.HOLD: ("control", "series", "path", "value"),
    Phase.STEP: ("clock", "state", "ahead", "flow", "integrand", "sample", "path", "value", "past", "mean"),
    Phase.TOTAL: ("measure", "result", "value"),
    Phase.ASIDE: ("switch", "value", "jumps", "sum", "watch", "note", "highest", "memory", "lifted", "signal"),
}


@dataclass(frozen=True)
class Layout:
    """`stretches` holds the start and end of each phase ("step") and of each role within it ("step.state")."""

    offsets: dict[str, int]
    shapes: dict[str, tuple[int, ...]]
    stretches: dict[str, tuple[int, int]]
    size: int


def layout(program: Program) -> Layout:
    shapes = {v.name: tuple(map(program.model.size, v.sets)) for v in program.variables.values()}
    states = [variable.name for variable in program.having("state")]
    offsets: dict[str, int] = {}
    stretches: dict[str, tuple[int, int]] = {}
    at = 0
    for phase, roles in _ORDER.items():
        phase_start = at
        for role in roles:
            role_start = at
            for variable in _members(program, phase, role, states):
                offsets[variable.name] = at
                at += math.prod(shapes[variable.name])
                if at > MAX_NUMBERS:
                    message = f"the model holds more than {MAX_NUMBERS:,} numbers at once"
                    raise SpecError(Diagnostic("E004", message, variable.span))
            stretches[f"{phase.name.lower()}.{role}"] = (role_start, at)
        stretches[phase.name.lower()] = (phase_start, at)
    return Layout(offsets, shapes, stretches, at)


def _members(program: Program, phase: Phase, role: str, states: list[str]) -> list[Variable]:
    if role in ("initial", "ahead"):
        return [program.variables[f"{name}.{role}"] for name in states]
    return [variable for variable in program.having(role) if variable.phase == phase]
