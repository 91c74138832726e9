"""Picks a method, runs it over end times and starts, and reports what a fresh simulation makes of the best answer."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, reduce

import numpy as np
from threadpoolctl import ThreadpoolController

from ..common.traits import FEEDBACK, METHODS
from ..diagnostics import InputError
from .inference.fit import Fit
from .methods.base import INFEASIBLE, OPTIMAL, STOPPED, Answer, Method
from .methods.free_horizon import best_horizon
from .methods.multistart import multistart
from .methods.selection import load, obstacle, suited
from .package import overrides
from .package.observations import observed
from .problems.task import Task
from .results.ensemble import Ensemble
from .results.run import Solution


def solve(task: Task, method: str | None, starts: int | None, progress: Callable[[str], None] | None) -> Solution:
    starts = task.problem["starts"] if starts is None else overrides.whole(starts, "starts", 1)
    if not task.problem["unknowns"] and not task.free:
        message, remedy = f"`{task.name}` has nothing to decide", "Declare a control, or name parameters after `over`."
        raise InputError.of(message, remedy, "E209", task.package.span(task.problem))
    _require_data(task)
    task = replace(task, progress=progress) if progress else task
    asked = method or task.problem["method"]
    names = [task.package.choose("method", asked, METHODS)] if asked else suited(task)
    if ahead := getattr(load(names[0]), "KERNELS", None):
        task.package.kernels.prepare(ahead)
    if refusal := obstacle(task, names[0]) or load(names[0]).refusal(task):
        raise InputError(refusal)
    if names[0] in FEEDBACK:
        with _libraries(names[0]).limit(limits=1):
            return _solution(names[0], [load(names[0]).solve(task, task.unknowns.start)])

    def search(task: Task, name: str) -> tuple[str, list[Answer]]:
        with _libraries(name).limit(limits=1):
            return name, _search(task, load(name), starts)

    rounds: list[tuple[str, list[Answer]]] = []
    for _ in range(task.problem["rounds"]):
        task = _next_round(rounds[-1][1][0]) if rounds else task
        found = search(task, names[0])
        for other in names[1:]:
            if _status(found[1][0]) == STOPPED and (again := search(task, other))[1][0].beats(found[1][0]):
                found = again
        rounds.append(found)
    return _solution(*reduce(lambda best, later: later if later[1][0].beats(best[1][0]) else best, rounds))


def _next_round(last: Answer) -> Task:
    """The task after a `repeat` line's assignments, which see what the last round found. It starts from that too."""
    task = last.task
    found = {name: np.array(last.z[task.unknowns.index[name]]) for name in task.parameters}
    known = overrides.layered(task.scenario.given, found)
    return task.under(found | overrides.with_settings(task.package, {}, task.problem["updates"], known))


def _require_data(task: Task) -> None:
    package, scenario = task.package, task.scenario
    for measure in task.observations:
        if not len(observed(package, measure, scenario.coarse.times, scenario.holdout)[0]):
            end = min(scenario.horizon, scenario.holdout)
            message = f"`{measure['series'][0]}` has no value to fit between t = 0 and {end:g}"
            span = package.span(package.slots[measure["name"]])
            raise InputError.of(message, "Check the start date, the horizon and `holdout`.", "E207", span)


@cache
def _libraries(method: str) -> ThreadpoolController:
    """The BLAS libraries that a method has loaded. On vectors this short, their threads only get in the way."""
    load(method)
    return ThreadpoolController()


def _search(task: Task, method: Method, starts: int | None) -> list[Answer]:
    """A problem that gives a guess has chosen its local optimum, so by default it is solved from that alone."""
    if starts is None:
        guessed = task.problem["guesses"] or set(task.chosen) & set(task.problem["unknowns"])
        starts = 1 if guessed or not task.problem["unknowns"] else method.default_starts(task)
    if not task.free:
        starts = 1 if method.OPTIMALITY == "global" else starts
        return multistart(method, task, task.unknowns.start, starts, task.scenario.seed)
    best = best_horizon(task, method.solve)
    if starts == 1:
        return [best]
    answers = multistart(method, best.task, best.z, starts, task.scenario.seed)
    return answers if answers[0].beats(best) else [best, *answers[1:]]


def _status(answer: Answer) -> str:
    if answer.rank[0] == 0:
        return OPTIMAL if answer.verdict == OPTIMAL else STOPPED
    return INFEASIBLE if answer.verdict == INFEASIBLE else STOPPED


def _solution(method: str, answers: list[Answer]) -> Solution:
    best = searched = answers[0]
    if best.task.scenario.random:
        best = replace(best, task=best.task.rescoring()) if best.task.scenario.searching else best
        best.run._leeway = 3 * 2**0.5  # standard errors of the difference between this sample and the search's
    task, run, status = best.task, best.run, _status(best)
    package, table = task.package, run._scenario.timetable
    unmet = [(name, run.constraints[name]) for name in task.problem["constraints"]]
    failures = [f"`{report['where']}` by {report['violation']:.6g}" for _, report in unmet if not report["holds"]]
    message = best.message
    if failures:
        message = f"could not meet {', '.join(failures)}" + (f" ({message})" if status == STOPPED and message else "")
    flat = task.filled(best.z)[0]
    controls = {}
    for name, shape in table.shapes.items():
        planned = flat[task.scenario.timetable.places[name]].reshape(-1, *shape[1:])[: shape[0]]
        controls[name] = run._decisions(name) if name in table.ruled else planned
    named = dict.fromkeys([*package.named("param"), *task.parameters, *run._scenario.given])
    params = {name: overrides.shown(package, name, run._scenario.constants[name]) for name in named}
    optimality = load(method).OPTIMALITY if status == OPTIMAL else "best-found"
    ranked = [best] if method in FEEDBACK else answers  # a policy is scored once
    optima = sorted((answer.rank[1] for answer in ranked if _status(answer) == OPTIMAL), key=float)
    multipliers = best.multipliers if status == OPTIMAL else {}
    changed = {
        name: overrides.shown(package, name, values)
        for name, values in task.changed.items()
        if name in package.adjustable
    }
    changed |= {name: params[name] for name in task.parameters}
    error = run._standard_error(f"{task.name}.objective") if isinstance(run, Ensemble) else None
    fit = Fit(best) if task.is_fit else None
    own = searched.objective if task.scenario.random and method not in FEEDBACK else None
    return Solution(
        task.name, status, optimality, method, best.objective, message, controls, params, multipliers,
        len(answers), [task.sign * value for value in optima], run, fit, dict(task.earlier),
        changed, error, own, best.policy, best.value, _solution(method, [best.open_loop]) if best.open_loop else None,
    )  # fmt: skip
