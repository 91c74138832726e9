"""The method `neural`: networks from the state to the controls, trained by Adam on pathwise gradients."""

from dataclasses import replace

import numpy as np

from ...diagnostics import Diagnostic
from ..choices import MAX_NUMBERS
from ..feedback.limits import regions
from ..feedback.policy import Policy
from ..feedback.rollout import Rollout
from ..feedback.storage import WIDEST
from ..feedback.training import Trainer
from ..task import Task
from .base import INFEASIBLE, OPTIMAL, STOPPED, Answer, feedback_obstacle, policy_head, refuse

OPTIMALITY = "local"
_RUNS, _BATCH, _UPDATES, _LAYERS = 20_000, 250, 2000, [64, 64]


def refusal(task: Task) -> Diagnostic | None:
    package, names = task.package, task.problem["unknowns"]
    if reason := feedback_obstacle(task):
        return refuse(task, "neural", reason, "cma")
    periods, inputs = {task.scenario.timetable.every[name] for name in names}, task.problem["rests_on"]
    widths = [len(package.offsets(own)) + 1 for own in (names, [name for name in package.states if name in inputs])]
    reasons = {
        "a control has a finite set of values": task.choices,
        "its controls must have one hold period, of at least a step": len(periods) > 1 or min(periods) < package.step,
        f"a network has up to {WIDEST:,} inputs, controls or units in a layer": max(*widths, *_layers(task)) > WIDEST,
    }
    if reason := next((reason for reason, holds in reasons.items() if holds), ""):
        return refuse(task, "neural", reason, "cma")
    sizes, nodes = [widths[1], *_layers(task), widths[0]], task.scenario.horizon / package.step + 1
    weights = np.dot(sizes[:-1], sizes[1:]) * (1 if task.problem["shared"] else task.scenario.horizon / min(periods))
    if (needed := 5 * weights + _BATCH * nodes * (package.size + sum(sizes))) > MAX_NUMBERS:
        message = f"training for `{task.name}` would hold {needed:,.0f} numbers, and the limit is {MAX_NUMBERS:,}"
        return Diagnostic(
            "E004", message, package.span(task.problem), "Use fewer steps or labels, or smaller `layers`."
        )
    return None


def _layers(task: Task) -> list[int]:
    return task.problem["layers"] or _LAYERS


def default_starts(task: Task) -> int:
    return 1


def solve(task: Task, start: np.ndarray) -> Answer:
    """Training is always in steps. The answer is scored on the problem's engine, or else on `binomial`."""
    engine, runs, problem = task.engine or "binomial", task.runs or _RUNS, task.problem
    task = replace(task, scenario=task.scenario.changed(engine=engine, runs=runs))
    stepped = task.scenario.changed(engine={"ssa": "binomial", "ode": "mean"}.get(engine, engine))
    rollout = Rollout(replace(task, scenario=stepped), _BATCH)
    if isinstance(allowed := regions(rollout), str):
        return Answer(task, start, INFEASIBLE, allowed)
    trainer, plan = Trainer(rollout, allowed, task.progress), start.copy()
    plan[np.concatenate([index.reshape(rollout.count, -1) for index in task.unknowns.index.values()], 1)] = (
        trainer.plan()
    )
    updates = -(-problem["passes"] * runs // _BATCH) if problem["passes"] else _UPDATES
    networks, settled = trainer.networks(_layers(task), problem["shared"], updates)
    policy = _policy(task, rollout, networks.arrays())
    message = "" if settled else "training was still gaining when it ended: ask for more `passes`"
    open_loop = Answer(task, plan, OPTIMAL)
    return Answer(
        task.following(policy), plan, STOPPED if message else OPTIMAL, message, policy=policy, open_loop=open_loop
    )


def _policy(task: Task, rollout: Rollout, learned: dict[str, np.ndarray]) -> Policy:
    package, most = task.package, max(len(region.walls) for region in rollout.regions)
    about = policy_head(task, "neural") | {"inputs": {name: package.axes(name) for name in rollout.inputs}}
    about |= {"every": rollout.every, "horizon": task.scenario.horizon, "layers": _layers(task)}
    arrays = {
        name: np.array([getattr(r, name) for r in rollout.regions]) for name in ("centre", "basis", "low", "high")
    }
    arrays["walls"] = np.array([np.pad(r.walls, ((0, most - len(r.walls)), (0, 0))) for r in rollout.regions])
    start = rollout.values(rollout.inputs)[0].mean(axis=0)
    return Policy(about, learned | arrays | {"mean": rollout.mean, "gain": rollout.gain, "start": start})
