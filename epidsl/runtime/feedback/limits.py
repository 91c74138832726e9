"""A problem's constraints while networks are trained.

Those on the controls alone shape the region that every decision lies in. Any other holds for the mean over runs, and
gets a price from an augmented Lagrangian.
"""

import numpy as np

from ...diagnostics import Diagnostic, InputError
from .. import faults
from ..results import excess_scale
from .region import Region, region
from .rollout import Rollout, control_limits

Array = np.ndarray
_MARGIN = 1e-3  # of a limit, since the prices settle only on average
_PENALTY, _PACE = 30.0, 0.02


def regions(rollout: Rollout) -> list[Region] | str:
    """One for each decision, or why one is empty. The rows of the constraints are read off runs at a few controls."""
    task, package, unknowns = rollout.task, rollout.task.package, rollout.task.unknowns
    index = np.concatenate([unknowns.index[name].reshape(rollout.count, -1) for name in task.problem["unknowns"]], 1)
    low, high, start, scale = (x[index] for x in (unknowns.low, unknowns.high, unknowns.start, unknowns.scale))
    parts, count = control_limits(task), index.shape[1]
    names = [part["excess"] for part in parts]
    steps = np.where(start + scale / 2 > high, -scale, scale) / 2
    owner = np.repeat(np.arange(rollout.count), np.diff(rollout.firsts))

    def excess(moves: Array) -> Array:
        rollout.run(0, lambda k: (start[k] + moves * steps[k])[None])
        return rollout.values(names)[:, 0]

    base = excess(np.zeros(count))
    rises = np.stack([excess(move) - base for move in np.eye(count)], -1) if parts else np.zeros((len(base), 0, count))
    owners = [part for part in parts for _ in package.offsets([part["excess"]])]
    for moves in np.random.default_rng(0).uniform(-1, 2, (4 * bool(parts), count)):
        curved = ~(np.abs(excess(moves) - base - rises @ moves) <= 1e-8 * (np.abs(base) + np.abs(rises).sum(axis=-1)))
        if curved.any():
            span = package.span(package.slots[owners[np.argwhere(curved)[0, 1]]["excess"]])
            message = "the method `neural` needs this constraint on the controls to be linear in them"
            raise InputError(
                Diagnostic("E402", message, span, "Make it linear, or put a price on it in the objective.")
            )
    rows, equal = rises / steps[owner, None], np.array([part["equal"] for part in owners], dtype=bool)
    table = np.concatenate([rows, (np.einsum("nrc,nc->nr", rows, start[owner]) - base)[..., None]], axis=-1)
    table, found = np.concatenate([table, -table[:, equal]], axis=1), []
    for k in range(rollout.count):
        own = np.unique(table[owner == k].reshape(-1, count + 1), axis=0)
        if (made := region(low[k], high[k], start[k], scale[k], own[:, :-1], own[:, -1])) is None:
            return f"no controls meet the constraints at {faults.when(package, k * rollout.every)}"
        found.append(made)
    return found


class Prices:
    """Follows the mean excess of each batch, and sets the batch's prices for the reverse sweep."""

    def __init__(self, rollout: Rollout) -> None:
        self.rollout, package = rollout, rollout.task.package
        parts = {part["excess"]: part for _, part in rollout.task.parts}
        owners = [name for name in rollout.limits for _ in package.offsets([name])]
        self.equal = np.array([parts[name]["equal"] for name in owners], dtype=bool)
        self.counted = np.ones(rollout.batch.prices.shape, dtype=bool)
        self.counted[:-1, [package.slots[name]["phase"] == "total" for name in owners]] = False
        self.duals = np.zeros(self.counted.shape)
        limits = rollout.values([f"{name}.limit" for name in rollout.limits]).mean(axis=1)
        self.scale = excess_scale(self._excess(), np.where(self.counted, limits, 0.0))

    def _excess(self) -> Array:
        return np.where(self.counted, np.nan_to_num(self.rollout.values(self.rollout.limits).mean(axis=1)), 0.0)

    def update(self) -> None:
        if not self.rollout.limits:
            return
        push = _PENALTY * (self._excess() / self.scale + _MARGIN * (self.counted & ~self.equal))
        push /= np.sqrt(self.counted.sum(axis=0))
        prices, self.duals = (
            np.where(self.equal, x, np.maximum(x, 0.0)) for x in (self.duals + push, self.duals + _PACE * push)
        )
        self.rollout.batch.prices[:] = prices / (self.scale * self.rollout.size)
