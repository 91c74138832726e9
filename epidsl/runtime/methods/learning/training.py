"""Trains a plan that ignores the state, and then networks that start from it."""

import math
from typing import NamedTuple

import numpy as np

from ....diagnostics import Diagnostic, RunError
from ...policies.networks import Adam, Networks, learned, untrained
from ...policies.storage import Arrays
from .constraints import Prices, blind
from .region import Region
from .rollout import BATCH, CHUNK, Rollout

Array = np.ndarray
_PLAN_UPDATES, _PLAN_RATE, _RATE = 250, 0.1, 3e-3
_MOST_LEVELLED = 100  # controls
_CHECKS = 5  # batches, on which two candidates are compared


class _Explored(NamedTuple):
    costs: Array
    inputs: Array  # by decision and run


def _times(matrices: Array, vectors: Array) -> Array:
    return np.einsum("kij,kj->ki", matrices, vectors)


class Trainer:
    """Runs are numbered on from batch to batch, so no random numbers are trained on twice."""

    def __init__(self, rollout: Rollout, regions: list[Region]) -> None:
        self.rollout, self.task, task = rollout, rollout.task, rollout.task
        self.rng, self.used = np.random.default_rng(task.scenario.seed), _CHECKS * BATCH
        guesses = zip(regions, task.unknowns.start[rollout.index], strict=True)
        self.fixed = blind(rollout, regions, np.array([region.position(guess) for region, guess in guesses]))
        if not np.isfinite(self._explore(0.0).costs).all():
            task.replay(task.unknowns.start)._result(f"{task.name}.objective")  # names the cause, if it meets it too
            message = f"the objective of `{task.name}` is not finite in some runs of the first guess"
            raise RunError(Diagnostic("E503", message, task.package.span(task.problem), "Give a `start`."))
        self.size, self.prices = 1.0, Prices(rollout)

    def _plan(self, reach: float) -> Networks:
        return untrained(self.fixed, reach, [], True, self.rng)

    def plan(self) -> Array:
        """The best controls by decision that do not depend on the state. Later rounds take shorter steps."""
        reaches = [3, 3, 1, 0.3, 0.1][: 5 if self.rollout.limits else 2]  # prices take longer to settle
        for number in range(1 + len(reaches)):
            if number == 1 and 1 < self.rollout.index.shape[1] <= _MOST_LEVELLED:
                self._level()
            networks = self._plan(reaches[number - 1] * self._reach() if number else 1.0)
            self._descend(networks, _PLAN_UPDATES, _PLAN_RATE, f"open-loop plan, round {number + 1}")
            self.fixed["offset"] = learned(networks)["offset"]
        self.rollout.chunk(self._plan(1.0), 0)
        return self.rollout.values(self.task.problem.unknowns)[self.rollout.firsts[:-1], 0]

    def _level(self) -> None:
        """Shortens each decision's basis where the objective curves sharply. Adam is slow along a slanting valley."""
        fixed, (decisions, count), step = self.fixed, self.rollout.index.shape, min(0.05, self._reach())
        inside = (
            0.8
            * fixed["offset"]
            / np.maximum(1.0, _times(fixed["walls"], fixed["offset"]).max(1, initial=0.0))[:, None]
        )
        open_ends = np.full((decisions, count), np.inf)

        def slopes(y: Array) -> Array:
            free = fixed | {"offset": y, "walls": fixed["walls"][:, :0], "low": -open_ends, "high": open_ends}
            return self.rollout.batch(untrained(free, 1.0, [], True, self.rng), 0, 1 / self.size).slopes.reshape(
                y.shape
            )

        signs = self.rng.choice([-1.0, 1.0], (count, decisions, 1))  # so that the decisions' effects on each other mix
        moves = step * signs * np.eye(count)[:, None]
        curves = np.stack([(slopes(inside + m) - slopes(inside - m)) * s for m, s in zip(moves, signs, strict=True)], 1)
        values, vectors = np.linalg.eigh(np.nan_to_num(curves + curves.mT) / (4 * step))
        along = np.abs(_times(vectors.mT, np.nan_to_num(slopes(inside))))
        flat = np.maximum(np.median(along, axis=1), 1e-4 * np.abs(values).max(axis=1))[:, None] + 1e-300
        shorter = (vectors / np.sqrt(1 + np.abs(values) / flat)[:, None]) @ vectors.mT
        fixed["offset"] = np.linalg.solve(shorter, fixed["offset"][..., None])[..., 0]
        fixed["basis"], fixed["walls"] = fixed["basis"] @ shorter, fixed["walls"] @ shorter

    def networks(self, layers: list[int], shared: bool, updates: int) -> tuple[Arrays, bool]:
        """The arrays of the policy, and whether training had ceased to gain. Inputs are scaled by how they vary."""
        reach = self._reach()
        seen, over = self._explore(reach).inputs, (0, 1) if shared else 1
        mean, spread = (np.broadcast_to(f(seen, over), self.fixed["mean"].shape) for f in (np.nanmean, np.nanstd))
        with np.errstate(divide="ignore"):
            fixed = self.fixed | {"mean": mean.copy(), "gain": np.where(spread > 1e-9 * np.abs(mean), 1 / spread, 0.0)}
        networks = untrained(fixed, reach, layers, shared, self.rng)
        settled = self._descend(networks, updates, _RATE, "networks")
        return fixed | learned(networks) | {"start": seen[0].mean(axis=0)}, settled

    def _explore(self, reach: float) -> _Explored:
        """What happens when each decision of the plan is off by a random amount."""
        rollout, plan, rng, costs, seen = self.rollout, self._plan(1.0), np.random.default_rng(0), [], []
        for first in range(0, BATCH, CHUNK):
            noise = rng.normal(0, reach, (len(rollout.index), CHUNK, rollout.index.shape[1]))
            costs.append(rollout.chunk(plan, first, noise))
            seen.append(rollout.values(rollout.inputs)[rollout.firsts[:-1]])
        return _Explored(np.concatenate(costs), np.concatenate(seen, axis=1))

    def _reach(self) -> float:
        """How far the controls can be off before that matters as much as chance does. Ranges say little about it."""
        costs = self._explore(0.0).costs
        matters = max(np.nanstd(costs), 0.02 * abs(np.nanmean(costs)))
        bounded = np.isfinite(self.fixed["high"] - self.fixed["low"]).all()
        for reach in 2.0 ** np.arange(0 if bounded else 10, -30, -1):
            if np.mean(np.abs(self._explore(reach).costs - costs)) <= matters:
                break
        return float(reach)

    def _costs(self, networks: Networks) -> Array:
        return np.concatenate([self.rollout.batch(networks, i * BATCH).costs for i in range(_CHECKS)])

    def _descend(self, networks: Networks, updates: int, rate: float, what: str) -> bool:
        """The rate falls along half a cosine. Returns whether the second half gained little."""
        adam, first = Adam(networks.weights), self._costs(networks)
        size, middle = max(abs(np.nanmean(first)), np.nanstd(first)) or 1.0, first
        self.prices.duals *= self.size / size
        self.size = size
        for update in range(updates):
            if not self.rollout.task.time_left:
                return False
            costs, excess, slopes = self.rollout.batch(networks, self.used, 1 / size)
            self.used += BATCH
            self.prices.update(excess)
            adam.update(slopes, rate * min(1, (update + 1) / 20) * (1 + math.cos(math.pi * update / updates)) / 2)
            if update % 40 == 0:
                self.task.progress(f"{what}: {update / updates:.0%}, objective {self.task.sign * costs.mean():.6g}")
            if update + 1 == updates // 2:
                middle = self._costs(networks)
        gains = middle - (costs := self._costs(networks))
        scale = max(abs(costs.mean()), costs.std())  # terms of both signs can leave a mean near 0
        return bool(gains.mean() <= 0.02 * scale + 3 * gains.std() / math.sqrt(len(gains)))
