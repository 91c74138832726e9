"""How many of an ensemble's runs break each constraint, which their mean may well keep."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from ..simulation.batches import Batch, Batches
from .constraints import TOLERANCE, TOLERANCE_BETWEEN_POINTS, excess_scale

Array = np.ndarray


def breaches(batches: Batches, kept: Iterable[Batch] | None, v: Array) -> dict[str, int]:
    """By constraint. `v` holds the constants. The runs are made again unless the `kept` rows show enough of each."""
    package, scenario = batches.package, batches.scenario
    if not package.constraints:
        return {}
    between = not (scenario.stepped or scenario.stochastic) and any(own.always for own in package.constraints.values())
    if kept is None or between or batches.group > 1:
        counts = batches.at_their_worst().each(partial(_counts, batches, v))
    else:
        counts = (_counts(batches, v, batch) for batch in kept)
    return dict(zip(package.constraints, np.sum(list(counts), axis=0).tolist(), strict=True))


def share_in_words(chance: float, runs: int) -> str:
    return f"{round(chance * runs):,} of {runs:,} runs"


def _counts(batches: Batches, v: Array, batch: Batch) -> list[int]:
    """Each run is allowed what it would be allowed alone."""
    counts = []
    for constraint in batches.package.constraints.values():
        tolerance = TOLERANCE_BETWEEN_POINTS if constraint.always and not batches.scenario.stepped else TOLERANCE
        broken = np.zeros(len(batch.rows), dtype=bool)
        for part in constraint.parts:
            sides = (_by_time(batches, v, batch.rows, slot) for slot in (part.excess, f"{part.excess}.limit"))
            excess, limit = np.broadcast_arrays(*sides)
            within = (np.abs(excess) if part.equal else excess) <= tolerance * excess_scale(excess, limit)
            broken |= ~within.all(axis=0).reshape(len(broken), -1).all(axis=1)
        counts.append(int(broken.sum()))
    return counts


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
