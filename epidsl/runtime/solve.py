"""Picks a method, runs it over end times and starts, and reports what a fresh simulation makes of the best answer."""

import time
from dataclasses import replace
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..common.display import Progress
from ..common.traits import METHODS, learns_policy
from ..diagnostics import InputError, RunError
from .judge import letting_go
from .judge.appeal import settled
from .judge.costates import Pricing
from .judge.judge import of_policy, on_fresh_runs
from .judge.verdict import INFEASIBLE, OPTIMAL, STOPPED, Verdict
from .methods.base import CONVERGED, OUT_OF_TIME, UNFINISHED, Answer, Method
from .methods.date_scan import scanned
from .methods.free_horizon import best_horizon
from .methods.libraries import BLAS
from .methods.multistart import multistart
from .methods.refusals import admitted
from .methods.selection import load, obstacle, own_refusal, suited
from .methods.sizing import sized
from .package import overrides
from .problems.evaluator import Evaluator
from .problems.structure.classify import lacks_gradient
from .problems.task import Allowance, EndTimes, Task
from .results.ensemble import Ensemble
from .results.plans import PlannedControls, Setting
from .results.solution import Solution, start_of
from .simulation import adjoint

if TYPE_CHECKING:
    from .inference.fit import Fit

_RELAXING = 0.4  # of the time that is left, the share that a relaxed problem may take


class _Search(NamedTuple):
    method: str
    answers: list[Answer]  # one for each start, with the best first
    verdict: Verdict | None  # a learned policy is judged only once it has been scored

    @property
    def best(self) -> Answer:
        return self.answers[0]


@np.errstate(all="ignore")  # a search tries points where the model is undefined, and its answer is checked
def solve(
    task: Task, method: str | None, starts: int | None, progress: Progress | None, allowance: Allowance | None = None
) -> Solution:
    starts = task.problem.starts if starts is None else overrides.whole(starts, "starts", 1)
    task, asked = admitted(replace(task, progress=progress) if progress else task, method)
    method = asked or suited(task)
    if ahead := getattr(load(method), "KERNELS", None):
        adjoint.prepare(task.scenario, ahead)
    if refusal := obstacle(task, method) or own_refusal(task, method):
        raise InputError(refusal)
    task = _timed(task, allowance)
    try:
        return _solution(_rounds(task, method, starts, bool(asked)), task.free)
    finally:
        if allowance:
            allowance.seconds = task.time_left


def _timed(task: Task, allowance: Allowance | None) -> Task:
    """The clock starts once the model has been compiled, which its first run and gradient see to."""
    if allowance is None:
        return task
    fixed = task.ending(task.free.latest, exactly=True) if task.free else task
    if fixed.is_smooth:
        evaluator = Evaluator(fixed, fixed.unknowns.start)
        if (point := evaluator.at(evaluator.start)).run:
            evaluator.gradient(point)
    return replace(task, deadline=time.monotonic() + allowance.seconds)


def _rounds(task: Task, method: str, starts: int | None, asked: bool) -> _Search:
    if learns_policy(method):
        return _Search(method, _answers(task, method, 1), None)
    rounds = [_search(task, method, starts, asked)]
    while len(rounds) < task.problem.rounds and task.time_left:
        rounds.append(_search(_next_round(rounds[-1].best), method, starts, asked))
    found = reduce(lambda kept, later: later if later.best.beats(kept.best) else kept, rounds)
    return found._replace(verdict=Verdict(STOPPED, OUT_OF_TIME)) if len(rounds) < task.problem.rounds else found


def _policy_verdict(answer: Answer, method: str, in_time: bool) -> Verdict:
    verdict = of_policy(answer)
    if verdict.status == OPTIMAL:
        return replace(verdict, optimality=METHODS[method].optimality)
    return verdict if in_time else Verdict(STOPPED, OUT_OF_TIME)


def _next_round(last: Answer) -> Task:
    """The task after a `repeat` line's assignments, which see what the last round found. It starts from that too."""
    task = replace(last.task, box=None, sizing={}, objective_size=0.0)
    found = {name: np.array(last.z[task.unknowns.index[name]]) for name in task.estimates}
    known = overrides.layered(task.scenario.given, found)
    return task.under(found | overrides.with_settings(task.package, {}, task.problem.updates, known))


def _search(task: Task, method: str, starts: int | None, asked: bool) -> _Search:
    """The winner of the starts goes to the judge. A method that was asked for keeps its name, whatever finishes."""
    task = sized(task)
    smooth = _relaxed(task) if method == "tiers" else None
    if smooth and smooth.best.rank.violation < np.inf and not task.is_guessed:
        task = task.restricted(replace(task.unknowns, start=smooth.best.z))
    answers = _answers(task, method, starts)
    if (cut_short := not task.time_left) and not task.free:  # a solver's last point need not be better than its first
        first = Answer(task, task.allowed(task.unknowns.start), UNFINISHED)
        answers[0] = first if first.beats(answers[0]) else answers[0]
    best, verdict, finisher = settled(answers[0], method)
    if task.free and best is not answers[0] and best.beats(answers[0]):  # the end times were compared by poor answers
        again = best_horizon(task, lambda fixed, start: settled(load(method).solve(fixed, start), method).answer)
        best, verdict, finisher = settled(again, method) if again.rank < best.rank else (best, verdict, finisher)
        cut_short = not task.time_left
    if verdict.optimality == "local" and METHODS[method if asked else finisher].optimality == "best-found":
        verdict = replace(verdict, optimality="best-found")
    if cut_short and task.free:
        verdict = Verdict(STOPPED, OUT_OF_TIME)
    elif cut_short and verdict.status == OPTIMAL and verdict.gap is None:
        verdict = replace(verdict, message=f"{OUT_OF_TIME}, so further starts were not tried")
    elif asked and finisher != method and verdict.status == OPTIMAL:
        verdict = replace(verdict, message=f"`{method}` stopped short, and `{finisher}` went on from there")
    found = _Search(method if asked else finisher, [best, *answers[1:]], verdict)
    return _priced(found, smooth) if smooth else found


def _relaxed(task: Task) -> _Search | None:
    """The plan that may take any value between its levels, at any time. None if that has no gradients either."""
    smooth = replace(task.relaxed(), deadline=time.monotonic() + _RELAXING * task.time_left)
    compared = any(tier.name in task.problem.compared_controls for tier in task.tiers)
    if compared or lacks_gradient(smooth) or task.free:
        return None
    task.progress("solving without levels")
    try:
        return _search(smooth, suited(smooth), 1, False)
    except RunError:  # the model need not be defined between the levels
        return None


def _priced(found: _Search, smooth: _Search) -> _Search:
    """With the relaxed objective. If the plan in levels shows that to be a poor local optimum, it is sought again."""
    best, task = found.best, found.best.task
    assert found.verdict and smooth.verdict
    if best.rank.violation:
        hopeless = smooth.verdict.status == INFEASIBLE and not task.counts_changes
        return found._replace(verdict=Verdict(INFEASIBLE)) if hopeless else found
    known = Answer(smooth.best.task, best.z, UNFINISHED)
    tries = [smooth]
    if smooth.verdict.status != OPTIMAL or known.rank < smooth.best.rank:
        tries += filter(None, [_relaxed(task.restricted(replace(task.unknowns, start=best.z)))])
    if reached := [own.best for own in tries if own.verdict and own.verdict.status == OPTIMAL]:
        freest = min([*reached, known], key=lambda answer: answer.rank)
        rewarded = freest.rank.objective > best.rank.objective + 1e-6 * abs(best.rank.objective)  # for its `changes`
        best.relaxed = None if rewarded else freest.objective
    return found


def _answers(task: Task, method: str, starts: int | None) -> list[Answer]:
    module = load(method)
    with BLAS.on_one_thread(method):
        return _started(task, method, module, starts)


def _started(task: Task, method: str, module: Method, starts: int | None) -> list[Answer]:
    """A problem that gives a guess has chosen its local optimum, so by default it is solved from that alone."""
    scans = starts is None and method == "reduced" and not task.is_guessed
    if starts is None:
        starts = 1 if task.is_guessed or not task.problem.unknowns else module.default_starts(task)
    if not task.free:
        starts = 1 if METHODS[method].optimality == "global" else starts
        first = scanned(task, task.unknowns.start) if scans else task.unknowns.start
        return multistart(method, task, first, starts, task.scenario.seed)
    best = best_horizon(task, module.solve)
    if starts == 1:
        return [best]
    answers = multistart(method, best.task, best.z, starts, task.scenario.seed)
    return answers if answers[0].beats(best) else [best, *answers[1:]]


def _fit(best: Answer) -> "Fit":
    from .inference.fit import Fit

    return Fit(best)


def _solution(search: _Search, free: EndTimes | None = None) -> Solution:
    method, answers, verdict = search
    searched = search.best
    best, plan = searched, searched.open_loop
    if best.task.deadline < np.inf:  # a fit goes on to search for its intervals
        best = replace(best, task=replace(best.task, deadline=np.inf))
    if best.task.scenario.random:
        best = replace(best, task=best.task.rescoring()) if best.task.scenario.searching else best
        best.run._leeway = 3 * 2**0.5  # standard errors of the difference between this sample and the search's
    verdict = on_fresh_runs(best, verdict) if verdict else _policy_verdict(best, method, searched.task.time_left > 0)
    task, run, status = best.task, best.run, verdict.status
    package, table = task.package, run._scenario.timetable
    run._remarks, run._setting = list(task.remarks), task.name
    run._remarks += letting_go.warnings(best) if status == OPTIMAL else []
    unmet = [(name, run.constraints[name]) for name in task.problem.constraints]
    failures = [f"`{report['where']}` by {report['violation']:.6g}" for _, report in unmet if not report["holds"]]
    failures += ["`lasting`"] * bool(task.changes_too_soon(best.z))
    message = verdict.message
    if failures:
        message = f"could not meet {', '.join(failures)}" + (f" ({message})" if status == STOPPED and message else "")
    flat = task.filled(best.z).controls
    controls = {}
    for name, shape in table.shapes.items():
        planned = flat[task.scenario.timetable.places[name]].reshape(-1, *shape[1:])[: shape[0]]
        controls[name] = run._decisions(name) if name in table.ruled else planned
    by_period = {name: controls.pop(name) for name in package.periodic}
    for name, flag in package.flags.items():  # one that nothing decides follows its formula, and has no plan
        if not controls.pop(flag).all():
            del controls[name]
    named = dict.fromkeys([*package.named("param"), *task.parameters, *run._scenario.given])
    params = {name: overrides.shown(package, name, run._scenario.constants[name]) for name in named} | by_period
    others = [answer for answer in answers[1:] if answer.ending == CONVERGED and not answer.rank.violation]
    winner = best if learns_policy(method) else searched  # a policy is scored once
    optima = sorted(answer.rank.objective for answer in (winner, *others)) if status == OPTIMAL else []
    multipliers = best.multipliers if status == OPTIMAL else {}
    changed = {
        name: overrides.shown(package, name, values)
        for name, values in task.changed.items()
        if name in package.adjustable
    }
    changed |= {name: params[name] for name in task.estimates}
    error = run._standard_error(f"{task.name}.objective") if isinstance(run, Ensemble) else None
    own = searched.objective if task.scenario.random and not learns_policy(method) else None
    return Solution(
        problem=task.name,
        status=status,
        optimality=verdict.optimality,
        method=method,
        objective=best.objective,
        message=message,
        controls=PlannedControls(controls, Setting(task.name, start_of(run, task.name), run.horizon, dict(changed))),
        params=params,
        multipliers=multipliers,
        starts=len(answers),
        optima=[task.sign * value for value in optima],
        trajectory=run,
        fit=_fit(best) if task.is_fit else None,
        earlier=dict(task.earlier),
        changed=changed,
        standard_error=error,
        search_objective=own,
        policy=best.policy,
        value=best.value,
        gap=verdict.gap,
        relaxed_objective=searched.relaxed,
        open_loop=_solution(_Search(method, [plan], None)) if plan else None,
        _pricing=Pricing.of(best, status, free),
    )
