"""How many of an ensemble's runs break each constraint, which their mean may well keep."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..package.package import Package
from ..simulation.batches import Batch, Batches
from ..simulation.followed import HIGHEST
from ..simulation.trace import Recording
from .constraints import TOLERANCE, TOLERANCE_BETWEEN_POINTS, excess_scale, tolerated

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
        counts = batches.at_their_worst().each(partial(_counts, batches, mean.v, least))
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
            sides = (_by_time(batches, v, rows, slot) for slot in (worst, f"{part.excess}.limit"))
            excess, limit = np.broadcast_arrays(*sides)
            allowed = np.maximum(tolerance * excess_scale(excess, limit), np.tile(least[part.excess], len(rows)))
            over = np.abs(excess) if part.equal else excess
            largest = np.maximum(largest, over.max(axis=0).reshape(len(rows), -1).max(axis=1))
            broken |= ~(over <= allowed).all(axis=0).reshape(len(rows), -1).all(axis=1)
        found[name] = Excess(largest, broken)
    return found


def _by_time(batches: Batches, v: Array, rows: Array, slot: str) -> Array:
    """A slot with a row per time, or one row if it is constant, and the elements of each run side by side."""
    end, times = batches.width - len(batches.once), len(batches.grid.times)
    if slot in batches.places:
        return rows[:, :end].reshape(len(rows), times, -1)[:, :, batches.places[slot]].swapaxes(0, 1).reshape(times, -1)
    place = batches.package.places[slot]
    values = np.tile(v[place], (len(rows), 1))
    own = np.flatnonzero((batches.once >= place.start) & (batches.once < place.stop))
    values[:, batches.once[own] - place.start] = rows[:, end + own]
    return values.reshape(1, -1)
