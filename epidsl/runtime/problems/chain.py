"""Problems that build on others, through `given` and `optimum`."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common.format.description import Problem
from ...diagnostics import Diagnostic, InputError, RunError
from ..package import overrides
from ..package.overrides import Given, Values
from ..package.package import Package
from ..results.run import Run
from ..results.solution import Solution
from .task import Task


class _Inheritance(NamedTuple):
    """What a problem gets from one that is `given`."""

    values: Given
    run: Callable[[], Run]
    solutions: list[Solution]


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
        """A changed horizon also holds for the problems named by `optimum`, but not for one that is `given`."""
        package, asked = self.package, self.asked
        name = package.choose("problem", name, package.problems)
        problem = package.problems[name]
        targets = {rule.target.name for rule in problem.settings}
        inputs: Given = {}
        begun: Given = {}
        earlier: list[Solution] = []
        if problem.given:
            inputs, run, earlier = self._before(problem)._taken_over(problem.given, name)
            asked = {key: values for key, values in asked.items() if not np.array_equal(values, inputs.get(key, ()))}
            if problem.given_at is not None:
                package, begun = self._continued(problem, inputs, run)
        optima = {}
        for other in problem.optima:
            if not self._overridden(problem, other):
                solution = self._solution(other, horizon, name)
                optima[f"{other}.optimum"] = np.array(solution.objective)
                earlier += [*solution.earlier.values(), solution]
        # An initial value that the caller gave belongs to the start of the run that this one takes over from.
        current = {key: values for key, values in asked.items() if key not in begun or key in targets}
        settled = overrides.with_settings(package, current, problem.settings, inputs | begun | optima)
        task = Task.of(
            package, name, overrides.layered(inputs, begun, settled), engine, horizon, controls, runs, self.seed
        )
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

    def _solution(self, name: str, horizon: float | None, needer: str) -> Solution:
        if (name, horizon) not in self._solved:
            self._solved[name, horizon] = self.solve(self.task(name, None, horizon))
        solution = self._solved[name, horizon]
        if solution.status != "optimal":
            message = f"`{needer}` needs the answer of `{name}`, which is {solution.status}: {solution.message}"
            raise RunError(Diagnostic("E505", message, self.package.span(self.package.problems[needer])))
        return solution

    def _taken_over(self, other: str, needer: str) -> _Inheritance:
        """What another problem found or was given. If the caller gave all of its unknowns, they are its answer."""
        problem = self.package.problems[other]
        unknowns = problem.unknowns
        inherited = self._before(problem)._taken_over(problem.given, other).values if problem.given else {}
        if unknowns and all(self._is_given(name) and name not in self.package.controls for name in unknowns):
            task = self.task(other, None, None)
            return _Inheritance(
                inherited | {name: self.asked[name] for name in unknowns},
                lambda: task.replay(task.unknowns.start),
                [],
            )
        solution = self._solution(other, None, needer)
        named = (*unknowns, *(rule.target.name for rule in problem.updates))
        found = {name: np.asarray(solution.params[name]) for name in named if name not in self.package.controls}
        return _Inheritance(inherited | found, lambda: solution.trajectory, [*solution.earlier.values(), solution])

    def _continued(self, problem: Problem, inputs: Given, replay: Callable[[], Run]) -> tuple[Package, Given]:
        """The package with its clock moved to the time of `given ... at`, and the other run's state at that time."""
        package = self.package
        if any(name.endswith(".older") for name in package.states):
            message = "`given ... at` cannot carry over how long people have been in a compartment with `after`"
            raise InputError.of(message, "Run both problems from the start.", "E402", package.span(problem))
        assert problem.given_at is not None
        run = replay()
        time = package.constants(inputs | self.asked).number(problem.given_at)
        since = time - float(run._package.constants()["time.origin"])
        rows = np.flatnonzero(np.abs(run.time - since) < 1e-6 * package.step)
        if not len(rows):
            message = f"the run of `{problem.given}` has no step at t = {time:g}"
            raise InputError.of(message, "Choose a time within its horizon.", "E207", package.span(problem))
        moved, stocks = package.shifted(time), package.named("compartment", "state")
        node = run._trace.grid.outputs[rows[0]]
        # A declared range is for the first value, and the state may have left it since.
        declared = {name: package.adjustable[name] for name in stocks}
        free = {name: replace(entry, bounds=entry.natural or entry.bounds) for name, entry in declared.items()}
        moved.adjustable = package.adjustable | free
        moved.carried = {f"{name}.carried": run._trace.over_time(package, name)[node] for name in package.remembered}
        if "engine.resumed" in package.slots:
            moved.carried["engine.resumed"] = 1.0
        return moved, {name: run[name][rows[0]] for name in stocks}
