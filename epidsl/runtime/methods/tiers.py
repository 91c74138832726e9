"""The method `tiers`, for controls with a set of values.

A linear problem goes to branch and bound. Otherwise the start, which is the smooth plan, is rounded. That is improved
on the true model by dynamic programming, by local moves, and by tuning any other unknowns.
"""

import math
from dataclasses import replace

import numpy as np

from ...diagnostics import Diagnostic, RunError
from ..problems.stages import Stages
from ..problems.structure.classify import lacks_gradient
from ..problems.task import Task
from ..problems.tiers import Tier
from . import cma, ipopt, reduced
from .base import BLOCKED, CONVERGED, OUT_OF_TIME, UNFINISHED, Answer, Branched, refuse
from .levels import beam, moves, programs

Array = np.ndarray
_WORK = 1.5e7  # the numbers that the runs of one pass may record, in steps. A step of `ode` counts as several.
_NARROW, _WIDE, _WIDEST = 32, 128, 4000  # plans that go on from each decision
_WIDER = (1, 3, 9)
_LISTED = 5000  # plans, up to which all are tried
_JOINTLY = 32  # combinations of levels in one period, up to which all tiers are decided together
_PASSES, _DESCENTS = 6, 40
_PRICES = (
    1.0,
    3.0,
    10.0,
    100.0,
    math.inf,
)  # of a limit that is exceeded by its own size, in a tier's share of the cost
_RETUNED = 8  # neighbours of each kind for which the other unknowns are tuned anew
_TUNING = 1000  # about as many runs as that costs
_GAIN = 1e-7


def refusal(task: Task) -> Diagnostic | None:
    reasons = {
        "no control among its unknowns has a set of values": not task.tiers,
        "its runs are random": task.scenario.random,
        "it follows a policy": task.scenario.policy,
        "an unknown sets one of its times": task.sets_times(task.parameters),
    }
    return next((refuse(task, "tiers", reason, "cma") for reason, holds in reasons.items() if holds), None)


def default_starts(task: Task) -> int:
    return 1


def solve(task: Task, start: Array) -> Answer:
    exact = programs.exactly(task)
    duals = Branched(exact.bound) if exact and exact.z is not None else None
    if exact and exact.z is not None:
        found = Answer(task, exact.z, CONVERGED, duals=duals)
        if not found.rank.violation and found.rank.objective - exact.bound <= 1e-5 * abs(exact.bound):
            return found
        start = exact.z
    search = _Search(task, programs.rounded(task, start))
    search.run()
    if not task.time_left:
        return Answer(task, search.best.z, UNFINISHED, OUT_OF_TIME, duals=duals)
    if not search.best.rank.violation:
        return replace(search.best, duals=duals)
    if search.complete or (exact and exact.bound == math.inf):
        return Answer(task, search.best.z, BLOCKED)
    return Answer(task, search.best.z, UNFINISHED, "no plan in these levels that was tried meets the constraints")


def _suits_ipopt(task: Task) -> bool:
    """It is much the quicker where controls must keep the state within a limit."""
    hindered = task.package.description.events or task.counts_changes or task.needs_history() or task.parameters
    return task.limits_path and not (hindered or ipopt.refusal(task))


class _Search:
    """`best` is ranked by a fresh simulation. It is `complete` once every plan has been accounted for."""

    def __init__(self, task: Task, z: Array) -> None:
        self.task, self.rng, self.complete = task, np.random.default_rng(task.scenario.seed), False
        self.best = Answer(task, z, CONVERGED)
        self.few = math.prod(len(tier.levels) ** len(tier.elements) for tier in task.tiers) <= _LISTED
        self.rising: Array | None = None
        self.others = np.ones(len(z), dtype=bool)  # the elements that are not those of a tier
        self.others[np.concatenate([tier.elements for tier in task.tiers])] = False
        self.stages = Stages(task, z)
        at = self.stages.plan.at
        self.runs = _WORK / (self.stages.last * (at.total - at.t) * (1 if task.scenario.stepped else 6))

    def run(self) -> None:
        tiers = self.task.tiers
        jointly, first = self.few or math.prod(len(tier.levels) for tier in tiers) <= _JOINTLY, self.best.z
        if self.others.any():
            self._offer(self._tuned(first))
        for end in (0, -1):
            self._offer(self._level(end))
        failures = 0
        for number in range(_PASSES):
            before = self.best
            if jointly and (not number or self.others.any()):
                self._decide_all()
            if self.complete:
                return
            if len(tiers) > 1:
                self._take_turns(np.where(self.others, self.best.z, first) if not number else self.best.z)
            self._descend()
            if self.others.any():
                self._retune()
            failures = failures + 1 if self.best is before else 0
            if failures > (0 if jointly else 1) or not self.task.time_left:
                return

    def _level(self, end: int) -> Array:
        """The plan that keeps every tier at its lowest level, or its highest."""
        z = self.best.z.copy()
        for tier in self.task.tiers:
            z[tier.elements] = tier.levels[end]
        return np.clip(z, self.task.unknowns.low, self.task.unknowns.high)

    def _offer(self, z: Array) -> bool:
        """Keeps a plan if it is better."""
        if np.array_equal(z, self.best.z):
            return False
        found, (violation, objective) = Answer(self.task, z, CONVERGED), self.best.rank
        if not found.rank < (violation, objective - _GAIN * abs(objective) if objective < math.inf else objective):
            return False
        if (z != self.best.z)[self.others].any():
            self.stages = Stages(self.task, z)
        self.best = found
        return True

    def _searched(self, z: Array, tiers: list[Tier], rules: beam.Rules) -> beam.Found:
        """The first search, which heeds no total before the end, shows which of them only rise."""
        found = beam.search(self.stages, z, tiers, rules)
        self.rising = found.rising if self.rising is None else self.rising & found.rising
        return found

    def _width(self, tiers: list[Tier], share: float) -> int:
        again = 1 if self.stages.resumes else max(len(tier.elements) for tier in tiers) / 2
        ways = math.prod(1 + (len(tier.levels) - 1) / tier.least for tier in tiers)
        return int(np.clip(share * self.runs / (ways * again), _NARROW, _WIDEST))

    def _decide_all(self) -> None:
        """Decides all tiers together, by ever wider searches, until one gains nothing."""
        tiers, width = self.task.tiers, max(self._width(self.task.tiers, 1.0), _WIDE)

        def is_complete(rules: beam.Rules) -> bool:
            found = self._searched(self.best.z, tiers, rules)
            any(map(self._offer, found.plans))
            return found.complete

        if not (complete := is_complete(beam.Rules(_LISTED if self.few else _NARROW))):
            for wider in _WIDER[: 1 if self.others.any() else None]:
                before = self.best
                is_complete(
                    beam.Rules(wider * width, self.rising, math.inf if before.rank.violation else before.rank.objective)
                )
                if self.best is before and wider > 1:
                    break
            complete = bool(self.best.rank.violation) and is_complete(beam.Rules(_WIDER[1] * width))
        self.complete = complete and not self.others.any()

    def _take_turns(self, z: Array) -> None:
        """Decides each tier given the others. At first it may pay to break their limits, which they then mend."""
        tiers = self.task.tiers
        size = abs(self.stages.whole(z[None]).objective[0]) or abs(self.best.rank.objective) or 1.0
        for factor in _PRICES if self.task.parts and size < math.inf else [math.inf] * 2:
            price = factor * self.rng.uniform(0.5, 2) * size / len(tiers)
            for tier in (tiers[i] for i in self.rng.permutation(len(tiers))):
                leeway = size / len(tiers) / price if price < math.inf else 0.0
                rules = beam.Rules(self._width([tier], 1 / math.sqrt(len(tiers))), self.rising, math.inf, price, leeway)
                plans = np.vstack([z, self._searched(z, [tier], rules).plans])
                totals = self.stages.whole(plans)
                z, best = plans[totals.order(price)[0]], totals.order()[0]
                if self.best.rank.violation or (
                    not totals.broken[best] and totals.objective[best] < self.best.rank.objective
                ):
                    self._offer(plans[best])

    def _descend(self) -> None:
        """Takes the best move, or else the best pair of moves, until neither gains."""
        most = int(np.clip(self.runs / 4, 100, 2000))
        for _ in range(_DESCENTS):
            z = self.best.z
            if not self.task.time_left or not len(plans := moves.nearby(self.task, z, most, self.rng)):
                return
            moved, gaining = self._take_best(plans)
            if not moved:
                pairs = moves.paired(self.task, z, plans[gaining], plans[~gaining], most, self.rng)
                if not len(pairs) or not self._take_best(pairs)[0]:
                    return

    def _take_best(self, plans: Array) -> tuple[bool, Array]:
        """Whether one of them was kept, and which of them have a better objective, whatever their constraints."""
        totals = self.stages.whole(np.vstack([self.best.z, plans]))
        order = totals.order()
        better = order[: min(3, np.flatnonzero(order == 0)[0])]
        return any(map(self._offer, plans[better - 1])), totals.objective[1:] < totals.objective[0]

    def _retune(self) -> None:
        """A move may gain only once the other unknowns have followed it, so that is tried for the likeliest."""
        self._offer(self._tuned(self.best.z))
        plans = np.unique(moves.nearby(self.task, self.best.z, 1000, self.rng), axis=0)
        if not len(plans):
            return
        totals = self.stages.whole(plans)
        gaining = totals.objective < self.best.rank.objective
        nearest = totals.order()
        count = int(np.clip(self.runs / _TUNING, 1, _RETUNED))
        for plan in plans[np.r_[nearest[gaining[nearest]][:count], nearest[~gaining[nearest]][:count]]]:
            if self.best.rank.violation or self._can_be_met(plan):
                self._offer(self._tuned(plan))

    def _can_be_met(self, z: Array) -> bool:
        """Whether the constraints hold as it is, or with the other unknowns at an end. A hopeless search is slow."""
        ends = (np.where(self.others, end, z) for end in self.task.unknowns.near())
        return any(not Answer(self.task, own, UNFINISHED).rank.violation for own in (z, *ends))

    def _tuned(self, z: Array) -> Array:
        """The same tiers, with the best values of the other unknowns."""
        task, unknowns = self.task, self.task.unknowns
        if not task.time_left:
            return z
        smooth = task.relaxed(counting=True)
        by_gradient = not lacks_gradient(smooth) and not self.others[list(task.choices)].any()
        low, high = (np.where(self.others, end, z) for end in (unknowns.low, unknowns.high))
        fixed = (smooth if by_gradient else task).restricted(replace(unknowns, low=low, high=high, start=z))
        try:
            found = (cma if not by_gradient else ipopt if _suits_ipopt(fixed) else reduced).solve(fixed, z)
        except RunError:
            return z
        return np.where(self.others, found.z, z)
