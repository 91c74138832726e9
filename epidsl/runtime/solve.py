"""Picks a method, runs it over end times and starts, and reports what a fresh simulation makes of the best answer."""

import importlib
from collections.abc import Callable
from functools import cache
from typing import cast

from threadpoolctl import ThreadpoolController

from ..diagnostics import InputError
from . import overrides
from .choices import METHODS
from .horizon import best_horizon
from .methods.base import INFEASIBLE, OPTIMAL, STOPPED, Answer, Method
from .methods.coordinates import exponents
from .multistart import Progress, multistart
from .results import Solution
from .task import Task

_DENSE = 2e6  # points times the square of the states and controls at one: past this, factorising costs too much


def solve(
    task: Task, method: str | None, starts: int | None, seed: int | None, progress: Callable[[str], None] | None
) -> Solution:
    starts = task.problem["starts"] if starts is None else overrides.whole(starts, "starts", 1)
    seed = 0 if seed is None else overrides.whole(seed, "seed", 0)
    if not task.problem["unknowns"] and not task.free:
        message, remedy = f"`{task.name}` has nothing to decide", "Declare a control, or name parameters after `over`."
        raise InputError.of(message, remedy, "E209", task.package.span(task.problem))
    asked = method or task.problem["method"]
    names = [task.package.choose("method", asked, METHODS)] if asked else _suited(task)
    if refusal := _load(names[0]).refusal(task):
        raise InputError(refusal)

    def search(name: str) -> list[Answer]:
        with _libraries(name).limit(limits=1):
            return _search(task, _load(name), starts, seed, progress or (lambda text: None))

    name, answers = names[0], search(names[0])
    if _status(answers[0]) == STOPPED and len(names) > 1:
        others = search(names[1])
        name, answers = (names[1], others) if others[0].beats(answers[0]) else (name, answers)
    return _solution(name, answers)


def _load(name: str) -> Method:
    return cast(Method, importlib.import_module(f"{__package__}.methods.{name}"))


@cache
def _libraries(method: str) -> ThreadpoolController:
    """The BLAS libraries that a method has loaded. On vectors this short, their threads only get in the way."""
    _load(method)
    return ThreadpoolController()


def _suited(task: Task) -> list[str]:
    """The method that the problem's structure calls for, and the one to try if that does not converge."""
    package = task.package
    if task.scenario.policy or any(package.adjustable[name]["in_condition"] for name in task.parameters):
        return ["cma"]
    if _load("ipopt").refusal(task):
        return ["reduced"]
    width = len(package.offsets([name for name in (*package.states, *package.controls) if name in package.slots]))
    points = len(task.scenario.coarse.times) * (1 if task.scenario.stepped else 9)
    few = len(task.parameters) == len(task.problem["unknowns"])
    varies = task.free and not task.scenario.stepped
    if (exponents(task) < 1).any() or (not varies and (few or points * width**2 > _DENSE)):
        return ["reduced"]
    return ["ipopt", "reduced"]


def _search(task: Task, method: Method, starts: int | None, seed: int, progress: Progress) -> list[Answer]:
    """A problem that gives a guess has chosen its local optimum, so by default it is solved from that alone."""
    if starts is None:
        guessed = task.problem["guesses"] or set(task.chosen) & set(task.problem["unknowns"])
        starts = 1 if guessed or not task.problem["unknowns"] else method.default_starts(task)
    if not task.free:
        return multistart(method, task, task.unknowns.start, starts, seed, progress)
    best = best_horizon(task, method.solve, progress)
    if starts == 1:
        return [best]
    answers = multistart(method, best.task, best.z, starts, seed, progress)
    return answers if answers[0].beats(best) else [best, *answers[1:]]


def _status(answer: Answer) -> str:
    if answer.rank[0] == 0:
        return OPTIMAL if answer.verdict == OPTIMAL else STOPPED
    return INFEASIBLE if answer.verdict == INFEASIBLE else STOPPED


def _solution(method: str, answers: list[Answer]) -> Solution:
    best = answers[0]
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
    params = {name: run._scenario.constants[name].copy()[()] for name in named}
    optimality = _load(method).OPTIMALITY if status == OPTIMAL else "best-found"
    optima = sorted((answer.rank[1] for answer in answers if _status(answer) == OPTIMAL), key=float)
    multipliers = best.multipliers if status == OPTIMAL else {}
    return Solution(
        task.name, status, optimality, method, best.objective, message, controls, params, multipliers,
        [task.sign * value for value in optima], run,
    )  # fmt: skip
