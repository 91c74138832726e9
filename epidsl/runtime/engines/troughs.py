"""Notes whether a run of a set has a wave that grows from less than one person, as `simulation/waves.py` finds them."""

from ..native.intrinsics import anywhere
from .compiling import helper
from .plan import FEW, ON_EARTH, PEOPLE, WAVE, Array, Outbreaks

NOTE, SEEDED, INFECTED, INFECTIONS, IMPORTS, END = range(6)  # the columns of `Outbreaks.parts`


@helper
def _total(outbreaks: Outbreaks, tape: Array, node: int, first: int, end: int) -> float:
    total = 0.0
    for i in range(first, end):
        total += tape[node, outbreaks.columns[i]]
    return total


@helper
def _person(outbreaks: Outbreaks, tape: Array) -> float:
    size = 0.0
    for node in range(len(tape)):
        size = max(size, _total(outbreaks, tape, node, 0, outbreaks.everyone))
        if size > PEOPLE:
            return 1.0
    return size / ON_EARTH if size > 0.0 else 1.0


@helper
def _has_wave(outbreaks: Outbreaks, part: int, tape: Array, person: float) -> bool:
    parts, infected, node = outbreaks.parts, outbreaks.infected, 0
    while node < len(tape):
        if not infected[node] < 1 - 1e-9:
            node += 1
            continue
        start, lowest, highest = node, node, 0.0
        while node < len(tape) and infected[node] < 1 - 1e-9:
            lowest, node = node if infected[node] < infected[lowest] else lowest, node + 1
        end = node
        while node < len(tape) and not infected[node] < 1 - 1e-9:
            highest, node = max(highest, infected[node]), node + 1
        grew = parts[part, SEEDED] == 0 or infected[end - 1] > 2 * infected[lowest]
        if infected[lowest] > 0.0 and highest >= WAVE and grew:
            imported = 0.0
            for k in range(start if infected[lowest] > FEW else lowest, end):
                imported += _total(outbreaks, tape, k, parts[part, IMPORTS], parts[part, END])
            if imported * (outbreaks.step if outbreaks.step > 0.0 else 1.0) < person:
                return True
    return False


@helper
def note_waves(outbreaks: Outbreaks, v: Array, tape: Array) -> None:
    """The arrays may have lanes, and `outbreaks.infected` with them."""
    parts, infected = outbreaks.parts, outbreaks.infected
    person = _person(outbreaks, tape) if len(parts) else 1.0
    for part in range(len(parts)):
        before, least = 1.0, 1.0
        for node in range(len(tape)):
            now = _total(outbreaks, tape, node, parts[part, INFECTED], parts[part, INFECTIONS]) / person
            infected[node], least = now, min(least, now)
            if outbreaks.step == 0.0 and anywhere(before < 1.0):  # a whole wave may lie between two nodes
                new = _total(outbreaks, tape, node - 1, parts[part, INFECTIONS], parts[part, IMPORTS]) / person
                infected[node] = new if before < 1.0 and new > max(WAVE, 100 * before) else now
            before = now
        if anywhere(least < 1.0):
            v[parts[part, NOTE]] = 1.0 if _has_wave(outbreaks, part, tape, person) else v[parts[part, NOTE]]
