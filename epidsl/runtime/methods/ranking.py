"""What the methods without derivatives share: ranking a candidate, and the need for a bounded range."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...diagnostics import Diagnostic, RunError
from ..engines.plan import DONE, FAULT
from ..problems.evaluator import Evaluator
from ..problems.task import Task
from ..results.ensemble import Ensemble
from ..simulation import expected
from ..simulation.batches import Batches
from .base import BLOCKED, CONVERGED, FAILED, TOO_SOON, Answer, Rank


def ranker(task: Task) -> Callable[[np.ndarray], Rank]:
    """As `Answer.rank`, but a candidate that breaks `lasting` is not run."""
    rank = _by_a_run(task)
    return lambda z: Rank(TOO_SOON * count, math.inf) if (count := task.changes_too_soon(z)) else rank(z)


def _by_a_run(task: Task) -> Callable[[np.ndarray], Rank]:
    """Where the unknowns cannot move the times that a run stops at, it skips the set-up."""
    scenario = task.scenario
    settled = scenario.stepped and not task.sets_times(task.parameters)
    if settled and scenario.stochastic:
        return partial(_sampled, task, Batches(scenario, task.fixed_controls, brief=True))
    if not (settled or task.parts or task.has_extremes or scenario.random):
        evaluator = Evaluator(replace(task, deadline=np.inf), task.unknowns.start)
        return lambda z: Rank(0.0, point.value) if (point := evaluator.at(z)).run else FAILED
    if not settled or task.parts or scenario.random:
        return lambda z: Answer(task, z, CONVERGED).rank

    def rank(z: np.ndarray) -> Rank:
        trace = scenario.run(*task.filled(z), strict=False)
        value = task.sign * float(trace.v[task.objective])
        return FAILED if trace.failed or not np.isfinite(value) else Rank(0.0, value)

    return rank


def side_by_side(task: Task) -> bool:
    """Whether only the objective of one stepped run counts, so that one compiled loop can rank many candidates."""
    scenario = task.scenario
    plain = scenario.stepped and not (scenario.random or scenario.equilibrium)
    held = any(tier.least > 1 for tier in task.tiers)
    return plain and not (task.parts or held or task.sets_times(task.parameters))


def ranker_of_many(task: Task) -> Callable[[Sequence[np.ndarray]], list[Rank]]:
    """As `ranker`, for each of some candidates."""
    scenario = task.scenario
    if not side_by_side(task):
        rank = ranker(task)
        return lambda points: list(map(rank, points))
    loop, parameters, controls = expected.of_one_total(scenario, task.objective), task.parameter_map, task.control_map
    offsets = np.r_[parameters.places, len(scenario.v) + controls.places].astype(np.int64)
    elements, made = np.r_[parameters.elements, controls.elements].astype(np.int64), 0

    def ranks(points: Sequence[np.ndarray]) -> list[Rank]:
        nonlocal made
        made, out, outcomes = made + len(points), np.empty((len(points), 1)), np.full(len(points), FAULT)
        values = np.ascontiguousarray(np.array(points, dtype=float)[:, elements])
        runs = expected.Runs(scenario.v, offsets, values, outcomes, np.zeros(1, dtype=np.bool_))
        expected.fill(loop, runs, task.fixed_controls, scenario.v.copy(), out, made)
        found = np.where(outcomes == DONE, task.sign * out[:, 0], np.nan).tolist()
        return [Rank(0.0, value) if math.isfinite(value) else FAILED for value in found]

    return ranks


def _sampled(task: Task, batches: Batches, z: np.ndarray) -> Rank:
    found = Answer(task, z, CONVERGED)
    try:
        found.run = Ensemble(batches.changed(*task.filled(z)))
    except RunError:
        return FAILED
    return found.rank


def answer(task: Task, z: np.ndarray, rank: Rank) -> Answer:
    return Answer(task, z, BLOCKED if rank.violation else CONVERGED)


def unbounded(task: Task, method: str) -> Diagnostic | None:
    unknowns = task.unknowns
    for name, index in unknowns.index.items():
        if not np.isfinite(unknowns.high[index] - unknowns.low[index]).all():
            message = f"the method `{method}` needs a finite range for `{name}`"
            span = task.package.span(task.package.adjustable[name])
            example = "control u = 0 in [0, 1]" if name in task.package.controls else "param threshold = 50 in [0, 200]"
            return Diagnostic("E402", message, span, f"Declare one, as in `{example}`.")
    return None
