"""The method `dp`: the Bellman equation of the model as a jump process, which runs until nothing more can happen."""

import math
from dataclasses import replace

import numpy as np

from ...diagnostics import Diagnostic, RunError
from ..policies.axes import interpolated
from ..policies.policy import Policy
from ..problems.task import Task
from ..results.ensemble import Ensemble
from ..simulation.batches import Batches
from .base import CONVERGED, UNFINISHED, Answer, described_policy, feedback_obstacle, refuse
from .bellman.lattice import Lattice
from .bellman.process import Process
from .ranking import unbounded

_MOST_OPTIONS = 10_000
_JUMPED = 100_000  # people, up to which the answer is scored by `ssa` unless the problem names an engine


def refusal(task: Task) -> Diagnostic | None:
    if reason := feedback_obstacle(task):
        return refuse(task, "dp", reason, "cma")
    if reason := _not_a_jump_process(task):
        return refuse(task, "dp", reason, "neural")
    process, package = Process(task), task.package
    if not 0 < len(process.free) <= 3:
        count = "over three" if len(process.free) else "no"
        return refuse(task, "dp", f"its objective depends on {count} counts that vary freely", "neural")
    for (name, _), end in zip(process.owners, process.most(), strict=True):
        if not end < 1e15:
            message = f"people arrive from outside, so the method `dp` needs a largest value for `{name}`"
            remedy = f"Declare one, as in `compartment {name} = 10 in [0, 500]`."
            return Diagnostic("E402", message, package.span(package.adjustable[name]), remedy)
    listed = [package.adjustable[n].choices or [0] for n in task.problem.unknowns for _ in package.offsets([n])]
    if math.prod(map(len, listed)) > _MOST_OPTIONS:
        return refuse(task, "dp", f"its controls have over {_MOST_OPTIONS:,} combinations of values", "cma")
    if task.problem.points and task.problem.points < 3:
        return Diagnostic("E207", "a grid needs at least 3 points", package.span(task.problem), "Write `points 1000`.")
    return unbounded(task, "dp")


def _not_a_jump_process(task: Task) -> str:
    package, problem = task.package, task.problem
    if obstacle := package.description.memory:
        return f"`{obstacle.word}` reads the past"
    if obstacle := package.description.stepped_only:
        return f"`{obstacle.word}` counts in steps"
    if other := next((name for name in problem.random_dependencies if name not in package.named("compartment")), None):
        return f"its objective depends on `{other.split('.')[0]}`, and not on counts of people and controls alone"
    for measure in task.measures:
        if measure.kind != "final" and not (measure.kind == "integral" and measure.name in problem.linear_integrals):
            return "its objective must be a weighted sum of integrals, plus any formula of final values"
    table, fixed = task.scenario.timetable, [name for name in package.controls if name not in problem.unknowns]
    for name in fixed:
        if np.ptp(task.fixed_controls[table.places[name]].reshape(table.shapes[name]), axis=0).any():
            what = f"the parameter `{name}`" if name in package.periodic else "a control that it does not decide"
            return f"{what} changes over time"
    return "it has constraints, which here need a price in the objective" if task.parts else ""


def default_starts(task: Task) -> int:
    return 1


def solve(task: Task, start: np.ndarray) -> Answer:
    process, package = Process(task), task.package
    people = process.people.sum()
    engine = task.scenario.engine if task.scenario.stochastic else "ssa" if people <= _JUMPED else "binomial"
    runs = task.runs or int(np.clip(1e7 / max(people, 1.0), 200, 10_000))
    scored = replace(task, scenario=task.scenario.changed(engine=engine, runs=runs, searching=False))
    Batches(scored.scenario, task.fixed_controls)  # refuses a model in shares of a population
    lattice = Lattice(process)
    values, choices, settled = lattice.solve()
    values *= task.sign
    value = float(interpolated(lattice.axes, values, process.people[process.free]))
    if not math.isfinite(value):
        message = f"the expected objective of `{task.name}` is not finite: runs may never end, or a cost is undefined"
        remedy = "Let the process reach a state in which no flow can happen, and keep costs finite on the way."
        raise RunError(Diagnostic("E503", message, package.span(task.problem), remedy))
    if process.closed and not lattice.exact:  # a coarse grid goes on past the population, so that its edge is smooth
        below = np.ix_(*(np.append(0.0, axis[:-1]) for axis in lattice.axes))
        values[sum(below) >= people] = np.nan
    inputs: dict[str, list[list[str]]] = {package.element(name, i).replace('"', ""): [] for name, i in process.owners}
    arrays = {f"axis{i}": axis for i, axis in enumerate(lattice.axes)} | {"start": process.people[process.free]}
    policy = Policy(described_policy(task, "dp", inputs), arrays | {"choices": choices, "values": values})
    answer = Answer(scored.following(policy), start, CONVERGED if settled else UNFINISHED, policy=policy, value=value)
    grid = ("an exact" if lattice.exact else "a coarse") + " grid of " + " x ".join(f"{len(a):,}" for a in lattice.axes)
    answer.message = f"on {grid} points, over {', '.join(inputs)}" + (
        "" if settled else ", where the values did not settle"
    )
    task.progress("simulating the policy")
    if _cut_short(answer):
        answer.message += "; some runs had not ended by the horizon, at which the Bellman equation does not stop"
    return answer


def _cut_short(answer: Answer) -> bool:
    run, package = answer.run, answer.task.package
    assert isinstance(run, Ensemble)
    error = run._standard_error(f"{answer.task.name}.objective")
    apart = abs(answer.objective - (answer.value or 0.0)) > max(4 * error, 0.03 * abs(answer.objective))
    return apart and any(run[name][-1].any() for name in package.named("flow"))
