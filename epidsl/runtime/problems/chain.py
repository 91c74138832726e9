"""Problems that build on others, through `given` and `optimum`."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common.format.description import Problem
from ...diagnostics import Diagnostic, InputError, RunError
from ..package import overrides, periods
from ..package.overrides import Given, Values
from ..package.package import Handover, Package
from ..results.ensemble import Ensemble
from ..results.run import Run
from ..results.solution import Solution
from ..simulation.continuation import EachRun, Moment, carried, past, taken
from ..simulation.scenario import Settings
from .task import Task


class _Inheritance(NamedTuple):
    """What a problem gets from one that is `given`."""

    values: Given
    run: Callable[[], Run]
    solutions: list[Solution]


class _Cut(NamedTuple):
    """Where a problem takes over from another's `run`: its own package, and its initial values."""

    run: Run
    moment: Moment
    package: Package
    stocks: Given


class Chain:
    """Makes tasks for one call. Each problem that they rest on is solved once, with the caller's parameters."""

    def __init__(self, package: Package, asked: Given, solve: Callable[[Task], Solution], seed: int) -> None:
        self.package, self.asked, self.solve, self.seed = package, asked, solve, seed
        self._solved: dict[tuple[str, float | None], Solution] = {}
        self._others: dict[frozenset[str], Chain] = {}

    def task(
        self,
        name: str | None,
        engine: str | None,
        horizon: float | None,
        controls: Values | None = None,
        runs: int | None = None,
    ) -> Task:
        """A problem as the caller asks for it."""
        task = self._task(name, engine, horizon, controls, runs)
        periods.require_periods(task.scenario.timetable, self.asked)
        return task

    def _task(
        self, name: str | None, engine: str | None, horizon: float | None, controls: Values | None = None,
        runs: int | None = None,
    ) -> Task:  # fmt: skip
        """A changed horizon also holds for the problems named by `optimum`, but not for one that is `given`."""
        package, asked = self.package, self.asked
        name = package.problem_to_solve(None) if name is None else package.problem_or_scenario(name)
        problem = package.problems[name]
        targets = {rule.target.name for rule in problem.settings}
        inputs: Given = {}
        begun: Given = {}
        earlier: list[Solution] = []
        cut: _Cut | None = None
        if problem.given:
            inputs, run, earlier = self._before(problem)._taken_over(problem.given, name)
            asked = {key: values for key, values in asked.items() if not np.array_equal(values, inputs.get(key, ()))}
            if problem.given_at is not None:
                cut = self._cut(problem, inputs, run())
                package, begun = cut.package, cut.stocks
        optima = {}
        for other in problem.optima:
            if not self._overridden(problem, other):
                solution = self._solution(other, horizon, name)
                optima[f"{other}.optimum"] = np.array(solution.objective)
                earlier += [*solution.earlier.values(), solution]
        # An initial value that the caller gave belongs to the start of the run that this one takes over from.
        current = {key: values for key, values in asked.items() if key not in begun or key in targets}
        settled = overrides.with_settings(package, current, problem.settings, inputs | begun | optima)
        if cut:
            package.handover = _handover(cut, problem, settled)
        task = Task.of(
            package, name, overrides.layered(inputs, begun, settled), engine, horizon, controls, runs, self.seed
        )
        task.scenario.settings = Settings(problem, inputs | begun | optima, current)
        _require_ahead(task)
        if handed := [name for name in periods.by_period(package, inputs) if name not in settled]:
            _require_same_periods(task, run(), handed[0])
        return replace(
            task,
            changed=overrides.layered(inputs, asked, settled),
            earlier={solution.problem: solution for solution in earlier},
        )

    def declared(self, name: str) -> Task:
        """A task at the declared values, with nothing solved first. A `set` that needs an optimum is left out."""
        settings = self.package.problems[name].settings
        plain = [rule for rule in settings if not rule.optima]
        return Task.of(self.package, name, overrides.with_settings(self.package, {}, plain, {}), None, None, None)

    def _before(self, problem: Problem) -> "Chain":
        """The chain for a `given` problem. What overrides the later one's `set` lines is no part of it."""
        assert problem.given
        targets = {rule.target.name for rule in problem.settings} & set(self.asked)
        hidden = frozenset(targets - set(self.package.problems[problem.given].unknowns))
        if hidden and hidden not in self._others:
            rest = {name: values for name, values in self.asked.items() if name not in hidden}
            self._others[hidden] = Chain(self.package, rest, self.solve, self.seed)
        return self._others.get(hidden, self)

    def _overridden(self, problem: Problem, other: str) -> bool:
        """Whether the caller gave everything that the other problem's optimum would set."""
        targets = [rule.target.name for rule in problem.settings if other in rule.optima]
        return all(self._is_given(target) for target in targets)

    def _is_given(self, name: str) -> bool:
        return name in self.asked and not np.isnan(self.asked[name]).any()

    def answer(
        self, name: str, engine: str | None = None, horizon: float | None = None, controls: Values | None = None
    ) -> Solution:
        """A problem's solution, whatever its status. Unless it is asked for otherwise, it is solved once."""
        if engine or controls:
            return self.solve(self.task(name, engine, horizon, controls))
        if (name, horizon) not in self._solved:
            self._solved[name, horizon] = self.solve(self._task(name, None, horizon))
        return self._solved[name, horizon]

    def _solution(self, name: str, horizon: float | None, needer: str) -> Solution:
        solution = self.answer(name, horizon=horizon)
        if solution.status != "optimal":
            message = f"`{needer}` needs the answer of `{name}`, which is {solution.status}: {solution.message}"
            raise RunError(Diagnostic("E505", message, self.package.span(self.package.problems[needer])))
        return solution

    def _taken_over(self, other: str, needer: str) -> _Inheritance:
        """What another problem found or was given. If the caller gave all of its unknowns, they are its answer."""
        problem = self.package.problems[other]
        unknowns = problem.unknowns
        inherited = self._before(problem)._taken_over(problem.given, other).values if problem.given else {}
        controls = self.package.named("control")
        if problem.scenario:
            setting = self._task(other, None, None)
            return _Inheritance(inherited, setting.simulated, list(setting.earlier.values()))
        if unknowns and all(self._is_given(name) and name not in controls for name in unknowns):
            task = self._task(other, None, None)
            return _Inheritance(
                inherited | {name: self.asked[name] for name in unknowns},
                lambda: task.replay(task.unknowns.start),
                [],
            )
        solution = self._solution(other, None, needer)
        named = (*unknowns, *(rule.target.name for rule in problem.updates))
        found = {name: np.asarray(solution.params[name]) for name in named if name not in controls}
        return _Inheritance(inherited | found, lambda: solution.trajectory, [*solution.earlier.values(), solution])

    def _cut(self, problem: Problem, inputs: Given, run: Run) -> _Cut:
        """The package is moved to the time of `given ... at` or `until`."""
        package = self.package
        assert problem.given_at is not None
        time = package.constants(inputs | self.asked).number(problem.given_at)
        since = time - float(run._package.constants()["time.origin"])
        rows = np.flatnonzero(np.abs(run._scenario.timetable.reported - since) < 1e-6 * package.step)
        if not len(rows):
            message = f"the run of `{problem.given}` has no step at t = {time:g}"
            raise InputError.of(message, "Choose a time within its horizon.", "E207", package.span(problem))
        moved = package.shifted(time, run._package.begun + since if problem.until else 0.0)
        stocks = package.named("compartment", "state")
        # A declared range is for the first value, and the state may have left it since.
        declared = {name: package.adjustable[name] for name in stocks}
        free = {name: replace(entry, bounds=entry.natural or entry.bounds) for name, entry in declared.items()}
        moved.adjustable = package.adjustable | free
        ruled = package.description.policies[problem.policy].controls if problem.policy and problem.until else []
        moment = Moment(int(rows[0]), [name for name in ruled if name in run._scenario.timetable.ruled])
        return _Cut(run, moment, moved, {name: run[name][moment.row] for name in stocks})


def _handover(cut: _Cut, problem: Problem, settled: Given) -> Handover:
    """An initial value that is `settled` by the problem or the caller, or is an unknown, is not taken over."""
    run, moment, package = cut.run, cut.moment, cut.package
    slots, doubts, each = carried(package, moment), [], None
    if problem.plain_time and not problem.until:
        doubts.append(
            f"{package.located(problem.plain_time)}: this depends on `t`, which `given {problem.given} at` starts "
            f"again from 0. To let the clock run on, write `given {problem.given} until`."
        )
    if isinstance(run, Ensemble):
        stocks = {package.adjustable[name].given: name for name in cut.stocks if name not in problem.unknowns}
        unset = [np.isnan(settled.get(name, np.full(package.shapes[name], np.nan))).ravel() for name in stocks.values()]
        kept = np.concatenate([np.ones(len(package.offsets(list(slots))), dtype=bool), *unset])
        each = EachRun(run._scenario, run._batches.controls, moment, slots | stocks, kept)
    if each and slots:
        means = each(run.runs, run._scenario.searching).values.mean(axis=0)
        ends = np.cumsum([len(package.offsets([slot])) for slot in slots])
        values = dict(zip(slots, np.split(means, ends), strict=False))
    else:
        values = {slot: taken(package, run._trace, moment, name) for slot, name in slots.items()}
    values |= {"engine.resumed": np.ones(1)} if "engine.resumed" in package.slots else {}
    steps = run._package.handover.steps + int(run._trace.grid.outputs[moment.row])
    return Handover(values, past(package, run._trace, moment), steps, tuple(doubts), each)


def _require_same_periods(task: Task, earlier: Run, name: str) -> None:
    """A parameter's periods count from the start of the first run in a chain, and so that must be the same."""
    ours, theirs = (
        float(own.constants["time.origin"]) + own.timetable.first[name] for own in (task.scenario, earlier._scenario)
    )
    if abs(ours - theirs) > 1e-6 * task.package.step:
        message = f"`{task.name}` starts at another date than `{task.problem.given}`, so the periods of `{name}` differ"
        remedy = f"Give both the same `from`, or go on with `given {task.problem.given} until`."
        raise InputError.of(message, remedy, "E207", task.package.span(task.problem))


def _require_ahead(task: Task) -> None:
    times = task.scenario.sample_times() if task.package.begun else {}
    for measure in task.measures:
        if measure.name in times and times[measure.name].min() < -1e-9 * task.package.step:
            message = f"this time is past when `{task.name}` begins, at t = {task.package.begun:g}"
            span = task.package.span(task.package.slots[measure.name])
            raise InputError.of(message, "Leave it out of the objective and the constraints.", "E207", span)
