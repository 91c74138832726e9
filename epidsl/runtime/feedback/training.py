"""Trains a plan that ignores the state, and then networks that start from it."""

import math
from collections.abc import Callable

import numpy as np

from ...diagnostics import Diagnostic, RunError
from .limits import Prices
from .networks import Networks
from .region import Region
from .rollout import Rollout

Array = np.ndarray
_PLAN_UPDATES, _PLAN_RATE, _RATE = 400, 0.1, 3e-3
_CHECKS = 8  # batches, on which two candidates are compared


class Trainer:
    """Runs are numbered on from batch to batch, so no random numbers are trained on twice."""

    def __init__(self, rollout: Rollout, regions: list[Region], progress: Callable[[str], None]) -> None:
        self.rollout, self.progress, task = rollout, progress, rollout.task
        self.rng, self.used, rollout.regions = (
            np.random.default_rng(task.scenario.seed),
            _CHECKS * rollout.size,
            regions,
        )
        guess = task.unknowns.start
        starts = np.concatenate([guess[index].reshape(rollout.count, -1) for index in task.unknowns.index.values()], 1)
        self.offset = np.array([region.position(start) for region, start in zip(regions, starts, strict=True)])
        costs = rollout.forward(self._plan(1.0), 0)
        if not np.isfinite(costs).all():
            task.replay(guess)._result(f"{task.name}.objective")  # this names the cause, if it meets it too
            message = f"the objective of `{task.name}` is not finite in some runs of the first guess"
            raise RunError(Diagnostic("E503", message, task.package.span(task.problem), "Give a `start`."))
        self.size, self.prices = 1.0, Prices(rollout)

    def _plan(self, reach: float) -> Networks:
        return Networks(self.offset, reach, [], 1, self.rng)

    def plan(self) -> Array:
        """The best controls by decision that do not depend on the state. Later rounds take shorter steps."""
        for number in range(3):
            networks = self._plan(self._reach() * 3 if number else 1.0)
            self._descend(networks, _PLAN_UPDATES, _PLAN_RATE, f"open-loop plan, round {number + 1} of 3")
            self.offset = networks.offset
        return np.concatenate(
            [region.controls(y[None])[0] for region, y in zip(self.rollout.regions, self.offset, strict=True)]
        )

    def networks(self, layers: list[int], shared: bool, updates: int) -> tuple[Networks, bool]:
        """The trained networks, and whether their last updates had ceased to gain."""
        rollout, reach = self.rollout, self._reach()
        self._explore(reach)
        seen = rollout.values(rollout.inputs)[rollout.firsts[:-1]]
        seen = (
            np.broadcast_to(seen.reshape(1, -1, seen.shape[2]), (len(seen), seen[..., 0].size, seen.shape[2]))
            if shared
            else seen
        )
        rollout.mean[:], spread = np.nanmean(seen, axis=1), np.nanstd(seen, axis=1)
        with np.errstate(divide="ignore"):
            rollout.gain[:] = np.where(spread > 1e-9 * np.abs(rollout.mean), 1 / spread, 0.0)
        widths = [len(rollout.mean[0]), *layers, self.offset.shape[1]]
        networks = Networks(self.offset, reach, widths, 1 if shared else rollout.count, self.rng)
        return networks, self._descend(networks, updates, _RATE, "networks")

    def _explore(self, reach: float) -> Array:
        """The costs when each decision of the plan is off by a random amount."""
        rollout, rng = self.rollout, np.random.default_rng(0)
        shape = (rollout.size, self.offset.shape[1])
        return rollout.run(0, lambda k: rollout.regions[k].controls(self.offset[k] + rng.normal(0, reach, shape))[0])

    def _reach(self) -> float:
        """How far the controls can be off before that matters as much as chance does. Ranges say little about it."""
        costs = self._explore(0.0)
        matters = max(np.nanstd(costs), 0.02 * abs(np.nanmean(costs)))
        unbounded = not all(np.isfinite(region.high - region.low).all() for region in self.rollout.regions)
        for reach in 2.0 ** np.arange(10 if unbounded else 0, -30, -1):
            if np.mean(np.abs(self._explore(reach) - costs)) <= matters:
                break
        return float(reach)

    def _costs(self, networks: Networks) -> Array:
        return np.concatenate([self.rollout.forward(networks, i * self.rollout.size) for i in range(_CHECKS)])

    def _descend(self, networks: Networks, updates: int, rate: float, what: str) -> bool:
        """The rate falls along half a cosine. Returns whether the second half gained little."""
        rollout, middle = self.rollout, self._costs(networks)
        size = max(abs(np.nanmean(middle)), np.nanstd(middle)) or 1.0
        self.prices.duals *= self.size / size
        self.size = size
        for update in range(updates):
            costs = rollout.forward(networks, self.used)
            self.used += rollout.size
            self.prices.update()
            rollout.backward(networks, 1 / (size * rollout.size))
            networks.update(rate * min(1, (update + 1) / 20) * (1 + math.cos(math.pi * update / updates)) / 2)
            if update % 40 == 0:
                self.progress(f"{what}: {update / updates:.0%}, objective {rollout.task.sign * costs.mean():.6g}")
            if update == updates // 2:
                middle = self._costs(networks)
        gains = middle - (costs := self._costs(networks))
        return bool(gains.mean() <= 0.02 * abs(costs.mean()) + 3 * gains.std() / math.sqrt(len(gains)))
