"""How many of an ensemble's runs break each constraint, which their mean may well keep."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import engines
from ..package.package import Package
from ..simulation.batches import Batch, Batches
from ..simulation.followed import HIGHEST
from ..simulation.trace import Recording
from .constraints import TOLERANCE, TOLERANCE_BETWEEN_POINTS, tolerated

Array = np.ndarray


class Excess(NamedTuple):
    """Of one constraint, for each run."""

    largest: Array  # over its times and labels; below 0 where there is room to spare
    broken: Array


def breaches(batches: Batches, kept: Iterable[Batch] | None, mean: Recording) -> dict[str, int]:
    """By constraint. `mean` holds the constants. The runs are made again unless the `kept` rows show enough."""
    package, scenario = batches.package, batches.scenario
    if not package.constraints:
        return {}
    between = not (scenario.stepped or scenario.stochastic) and any(own.always for own in package.constraints.values())
    least = allowances(package, mean)
    if kept is None or between or batches.group > 1:
        again = batches.at_their_worst()
        counts = again.each(partial(_counts, again, mean.v, least))
    else:
        counts = (_counts(batches, mean.v, least, batch) for batch in kept)
    return dict(zip(package.constraints, np.sum(list(counts), axis=0).tolist(), strict=True))


def share_in_words(chance: float, runs: int) -> str:
    return f"{round(chance * runs):,} of {runs:,} runs"


def _counts(batches: Batches, v: Array, least: dict[str, Array], batch: Batch) -> list[int]:
    return [int(own.broken.sum()) for own in excesses(batches, v, least, batch.rows).values()]


def allowances(package: Package, run: Recording) -> dict[str, Array]:
    """By the slot of an excess, how far one run may pass each of its limits."""
    slots = [part.excess for own in package.constraints.values() for part in own.parts]
    return {slot: tolerated(package, run, slot, np.abs(run.over_time(package, slot)), TOLERANCE) for slot in slots}


def excesses(batches: Batches, v: Array, least: dict[str, Array], rows: Array) -> dict[str, Excess]:
    """By constraint. Each run is allowed what it would be allowed alone, and at `least` so much."""
    found = {}
    for name, constraint in batches.package.constraints.items():
        tolerance = TOLERANCE_BETWEEN_POINTS if constraint.always and not batches.scenario.stepped else TOLERANCE
        largest, broken = np.full(len(rows), -np.inf), np.zeros(len(rows), dtype=bool)
        for part in constraint.parts:
            worst = part.excess + HIGHEST if part.excess + HIGHEST in batches.places else part.excess
            over, gap = _extremes(batches, v, rows, worst, not part.equal)
            limit = _extremes(batches, v, rows, f"{part.excess}.limit", True)[1]
            allowed = np.maximum(tolerance * np.where(limit > 0, limit, gap), least[part.excess])
            largest, broken = np.maximum(largest, over.max(axis=1)), broken | ~(over <= allowed).all(axis=1)
        found[name] = Excess(largest, broken)
    return found


def _extremes(batches: Batches, v: Array, rows: Array, slot: str, signed: bool) -> tuple[Array, Array]:
    """By run and element, a slot's highest over time, and its largest finite magnitude."""
    first, times = 0, 1
    if slot in batches.places:
        first, times = batches.places[slot].start, len(batches.grid.times)
    else:
        rows = np.array(batches.values(rows, slot, v)[:, 0], order="C")
    shape = (len(rows), len(batches.package.offsets([slot])))
    highest, largest = np.full(shape, -np.inf), np.zeros(shape)
    engines.records.extremes(rows, first, len(batches.columns), times, signed, highest, largest)
    return highest, largest
