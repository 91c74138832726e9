"""Picks a method, runs it over end times and starts, and reports what a fresh simulation makes of the best answer."""

from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from ..common.display import Progress
from ..common.traits import METHODS, learns_policy
from ..diagnostics import InputError
from .inference.fit import Fit
from .judge.verdict import INFEASIBLE, OPTIMAL, STOPPED
from .methods.base import BLOCKED, CONVERGED, Answer
from .methods.free_horizon import best_horizon
from .methods.libraries import BLAS
from .methods.multistart import multistart
from .methods.refusals import admitted
from .methods.selection import load, obstacle, own_refusal, suited
from .package import overrides
from .problems.task import Task
from .results.ensemble import Ensemble
from .results.plans import PlannedControls, Setting
from .results.solution import Solution, start_of


class _Search(NamedTuple):
    method: str
    answers: list[Answer]  # one for each start, with the best first

    @property
    def best(self) -> Answer:
        return self.answers[0]


@np.errstate(all="ignore")  # a search tries points where the model is undefined, and its answer is checked
def solve(task: Task, method: str | None, starts: int | None, progress: Progress | None) -> Solution:
    starts = task.problem.starts if starts is None else overrides.whole(starts, "starts", 1)
    task, asked = admitted(replace(task, progress=progress) if progress else task, method)
    names = [asked] if asked else suited(task)
    if ahead := getattr(load(names[0]), "KERNELS", None):
        task.package.kernels.prepare(ahead)
    if refusal := obstacle(task, names[0]) or own_refusal(task, names[0]):
        raise InputError(refusal)
    if learns_policy(names[0]):
        return _solution(_search(task, names[0], 1))
    rounds: list[_Search] = []
    for _ in range(task.problem.rounds):
        task = _next_round(rounds[-1].best) if rounds else task
        found = _search(task, names[0], starts)
        for other in names[1:]:
            if _status(found.best) == STOPPED and (again := _search(task, other, starts)).best.beats(found.best):
                found = again
        rounds.append(found)
    return _solution(reduce(lambda kept, later: later if later.best.beats(kept.best) else kept, rounds))


def _next_round(last: Answer) -> Task:
    """The task after a `repeat` line's assignments, which see what the last round found. It starts from that too."""
    task = last.task
    found = {name: np.array(last.z[task.unknowns.index[name]]) for name in task.parameters}
    known = overrides.layered(task.scenario.given, found)
    return task.under(found | overrides.with_settings(task.package, {}, task.problem.updates, known))


def _search(task: Task, method: str, starts: int | None) -> _Search:
    load(method)
    with BLAS.on_one_thread(method):
        return _Search(method, _answers(task, method, starts))


def _answers(task: Task, method: str, starts: int | None) -> list[Answer]:
    """A problem that gives a guess has chosen its local optimum, so by default it is solved from that alone."""
    if starts is None:
        starts = 1 if task.is_guessed or not task.problem.unknowns else load(method).default_starts(task)
    if not task.free:
        starts = 1 if METHODS[method].optimality == "global" else starts
        return multistart(method, task, task.unknowns.start, starts, task.scenario.seed)
    best = best_horizon(task, load(method).solve)
    if starts == 1:
        return [best]
    answers = multistart(method, best.task, best.z, starts, task.scenario.seed)
    return answers if answers[0].beats(best) else [best, *answers[1:]]


def _status(answer: Answer) -> str:
    if answer.rank.violation == 0:
        return OPTIMAL if answer.ending == CONVERGED else STOPPED
    return INFEASIBLE if answer.ending == BLOCKED else STOPPED


def _solution(search: _Search) -> Solution:
    method, answers = search
    best = searched = search.best
    if best.task.scenario.random:
        best = replace(best, task=best.task.rescoring()) if best.task.scenario.searching else best
        best.run._leeway = 3 * 2**0.5  # standard errors of the difference between this sample and the search's
    task, run, status = best.task, best.run, _status(best)
    package, table = task.package, run._scenario.timetable
    run._remarks = list(task.remarks)
    unmet = [(name, run.constraints[name]) for name in task.problem.constraints]
    failures = [f"`{report['where']}` by {report['violation']:.6g}" for _, report in unmet if not report["holds"]]
    message = best.message
    if failures:
        message = f"could not meet {', '.join(failures)}" + (f" ({message})" if status == STOPPED and message else "")
    flat = task.filled(best.z).controls
    controls = {}
    for name, shape in table.shapes.items():
        planned = flat[task.scenario.timetable.places[name]].reshape(-1, *shape[1:])[: shape[0]]
        controls[name] = run._decisions(name) if name in table.ruled else planned
    named = dict.fromkeys([*package.named("param"), *task.parameters, *run._scenario.given])
    params = {name: overrides.shown(package, name, run._scenario.constants[name]) for name in named}
    optimality = METHODS[method].optimality if status == OPTIMAL else "best-found"
    ranked = [best] if learns_policy(method) else answers  # a policy is scored once
    optima = sorted((answer.rank.objective for answer in ranked if _status(answer) == OPTIMAL), key=float)
    multipliers = best.multipliers if status == OPTIMAL else {}
    changed = {
        name: overrides.shown(package, name, values)
        for name, values in task.changed.items()
        if name in package.adjustable
    }
    changed |= {name: params[name] for name in task.parameters}
    error = run._standard_error(f"{task.name}.objective") if isinstance(run, Ensemble) else None
    fit = Fit(best) if task.is_fit else None
    own = searched.objective if task.scenario.random and not learns_policy(method) else None
    return Solution(
        problem=task.name,
        status=status,
        optimality=optimality,
        method=method,
        objective=best.objective,
        message=message,
        controls=PlannedControls(controls, Setting(task.name, start_of(run, task.name), run.horizon, dict(changed))),
        params=params,
        multipliers=multipliers,
        starts=len(answers),
        optima=[task.sign * value for value in optima],
        trajectory=run,
        fit=fit,
        earlier=dict(task.earlier),
        changed=changed,
        standard_error=error,
        search_objective=own,
        policy=best.policy,
        value=best.value,
        open_loop=_solution(_Search(method, [best.open_loop])) if best.open_loop else None,
    )
