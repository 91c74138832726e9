"""A problem's constraints while networks are trained.

Those on the controls alone shape the region that every decision lies in. Any other holds for the mean over runs, and
gets a price from an augmented Lagrangian.
"""

import numpy as np

from ....diagnostics import Diagnostic, InputError
from ...package import faults
from ...policies.networks import untrained
from ...results.constraints import largest
from ...results.ensemble import outcome
from .region import Region, region, stacked
from .rollout import BATCH, Rollout, control_limits

Array = np.ndarray
_MARGIN = 1e-3  # of a limit, since the prices settle only on average
_PENALTY, _PACE = 3.0, 0.03


def blind(rollout: Rollout, allowed: list[Region], offset: Array) -> dict[str, Array]:
    """The fixed arrays of networks that see nothing."""
    nothing = np.zeros((len(offset), len(rollout.task.package.offsets(rollout.inputs))))
    return stacked(allowed) | {"offset": offset, "mean": nothing, "gain": nothing}


def regions(rollout: Rollout) -> list[Region] | str:
    """One for each decision, or why one is empty. The rows of the constraints are read off runs at a few controls."""
    task, package, unknowns, index = rollout.task, rollout.task.package, rollout.task.unknowns, rollout.index
    low, high, start, scale = (x[index] for x in (unknowns.low, unknowns.high, unknowns.start, unknowns.scale))
    parts, count = control_limits(task), index.shape[1]
    names = [part.excess for part in parts]
    steps = np.where(start + scale / 2 > high, -scale, scale) / 2
    owner = np.repeat(np.arange(len(index)), np.diff(rollout.firsts))
    anywhere = np.full(count, np.inf)
    probes = [Region(start[k], np.diag(steps[k]), np.empty((0, count)), -anywhere, anywhere) for k in range(len(index))]
    probe = untrained(blind(rollout, probes, np.zeros(index.shape)), 1.0, [], True, np.random.default_rng(0))

    def excess(moves: Array) -> Array:
        rollout.chunk(probe, 0, moves)
        return rollout.values(names)[:, 0]

    base = excess(np.zeros(count))
    rises = np.stack([excess(move) - base for move in np.eye(count)], -1) if parts else np.zeros((len(base), 0, count))
    owners = [part for part in parts for _ in package.offsets([part.excess])]
    for moves in np.random.default_rng(0).uniform(-1, 2, (4 * bool(parts), count)):
        curved = ~(np.abs(excess(moves) - base - rises @ moves) <= 1e-8 * (np.abs(base) + np.abs(rises).sum(axis=-1)))
        if curved.any():
            span = package.span(package.slots[owners[np.argwhere(curved)[0, 1]].excess])
            message = "the method `neural` needs this constraint on the controls to be linear in them"
            raise InputError(
                Diagnostic("E402", message, span, "Make it linear, or put a price on it in the objective.")
            )
    rows, equal = rises / steps[owner, None], np.array([part.equal for part in owners], dtype=bool)
    table = np.concatenate([rows, (np.einsum("nrc,nc->nr", rows, start[owner]) - base)[..., None]], axis=-1)
    table, found = np.concatenate([table, -table[:, equal]], axis=1), []
    for k in range(len(index)):
        own = np.unique(table[owner == k].reshape(-1, count + 1), axis=0)
        if (made := region(low[k], high[k], start[k], scale[k], own[:, :-1], own[:, -1])) is None:
            return f"no controls meet the constraints at {faults.when(package, k * rollout.every)}"
        found.append(made)
    return found


class Prices:
    """Follows the mean excess of each batch, and sets the prices for the next."""

    def __init__(self, rollout: Rollout) -> None:
        self.rollout, package = rollout, rollout.task.package
        parts = {part.excess: part for _, part in rollout.task.parts}
        owners = [name for name in rollout.limits for _ in package.offsets([name])]
        self.equal = np.array([parts[name].equal for name in owners], dtype=bool)
        self.counted = np.ones(rollout.prices.shape, dtype=bool)
        self.counted[:-1, [package.slots[name].phase == "total" for name in owners]] = False
        self.duals = np.zeros(self.counted.shape)
        self.scale = np.ones(0)
        if rollout.limits:  # a limit is read off a simulation, since a random step leaves out all that it can
            task = rollout.task
            trace = outcome(task.scenario.changed(runs=1), task.filled(task.unknowns.start).controls)._trace
            sides = ([trace.over_time(package, name + end) for name in rollout.limits] for end in ("", ".limit"))
            gap, limit = (largest(np.hstack(side)) for side in sides)
            self.scale = np.where(limit > 0, limit, np.maximum(1.0, gap))

    def update(self, excess: Array) -> None:
        if not self.rollout.limits:
            return
        # A wild first guess must not leave prices that take the rest of the training to come down.
        excess = np.clip(np.nan_to_num(excess) / self.scale, -1, 1) + _MARGIN * ~self.equal
        push = _PENALTY * self.counted * excess * (np.abs(self.duals) + 0.3 / np.sqrt(self.counted.sum(axis=0)))
        prices, self.duals = (
            np.where(self.equal, x, np.maximum(x, 0.0)) for x in (self.duals + push, self.duals + _PACE * push)
        )
        self.rollout.prices[:] = prices / (self.scale * BATCH)
