"""The method `neural`: networks from the state to the controls, trained by Adam on pathwise gradients."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from ...common.traits import ENGINES
from ...common.workers import thread_count
from ...diagnostics import Diagnostic
from ...limits import MAX_NUMBERS
from ..policies.policy import Policy
from ..policies.storage import WIDEST
from ..problems.task import Task
from .base import BLOCKED, CONVERGED, UNFINISHED, Answer, described_policy, feedback_obstacle, refuse
from .learning.constraints import regions
from .learning.rollout import BATCH, CHUNK, Rollout
from .learning.training import Trainer

_RUNS, _UPDATES, _LAYERS = 20_000, 1500, [64, 64]


def refusal(task: Task) -> Diagnostic | None:
    package, names = task.package, task.problem.unknowns
    if reason := feedback_obstacle(task):
        return refuse(task, "neural", reason, "cma")
    periods, inputs = {task.scenario.timetable.every[name] for name in names}, task.problem.random_dependencies
    widths = [len(package.offsets(own)) + 1 for own in (names, [name for name in package.states if name in inputs])]
    reasons = {
        "a control has a finite set of values": task.choices,
        "its controls must have one hold period, of at least a step": len(periods) > 1 or min(periods) < package.step,
        f"a network has up to {WIDEST:,} inputs, controls or units in a layer": max(*widths, *_layers(task)) > WIDEST,
    }
    if reason := next((reason for reason, holds in reasons.items() if holds), ""):
        return refuse(task, "neural", reason, "cma")
    sizes, nodes = [widths[1], *_layers(task), widths[0]], task.scenario.horizon / package.step + 1
    weights = np.dot(sizes[:-1], sizes[1:]) * (1 if task.problem.shared else task.scenario.horizon / min(periods))
    if (needed := 4 * weights + 2 * CHUNK * nodes * (package.size + sum(sizes))) > MAX_NUMBERS:
        message = f"training for `{task.name}` would hold {needed:,.0f} numbers, and the limit is {MAX_NUMBERS:,}"
        return Diagnostic(
            "E004", message, package.span(task.problem), "Use fewer steps or labels, or smaller `layers`."
        )
    return None


def _layers(task: Task) -> list[int]:
    return task.problem.layers or _LAYERS


def default_starts(task: Task) -> int:
    return 1


def solve(task: Task, start: np.ndarray) -> Answer:
    """Training is always in steps. The answer is scored on the problem's engine, or else on `binomial`."""
    engine, runs, problem = task.engine or "binomial", task.runs or _RUNS, task.problem
    task = replace(task, scenario=task.scenario.changed(engine=engine, runs=runs))
    stepped = task.scenario.changed(engine=ENGINES[engine].in_steps)
    with ThreadPoolExecutor(1) as helper:
        rollout = Rollout(replace(task, scenario=stepped), helper if thread_count() > 1 else None)
        if isinstance(allowed := regions(rollout), str):
            return Answer(task, start, BLOCKED, allowed)
        trainer, plan = Trainer(rollout, allowed), start.copy()
        plan[rollout.index] = trainer.plan()
        updates = -(-problem.passes * runs // BATCH) if problem.passes else _UPDATES
        arrays, settled = trainer.networks(_layers(task), problem.shared, updates)
    description = described_policy(task, "neural", {name: task.package.axes(name) for name in rollout.inputs})
    description = replace(description, every=rollout.every, horizon=task.scenario.horizon, layers=_layers(task))
    policy = Policy(description, arrays)
    ending = (
        (CONVERGED, "") if settled else (UNFINISHED, "training was still gaining when it ended: ask for more `passes`")
    )
    return Answer(task.following(policy), plan, *ending, policy=policy, open_loop=Answer(task, plan, CONVERGED))
