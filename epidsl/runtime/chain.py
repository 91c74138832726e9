"""Problems that build on others, through `given` and `optimum`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..diagnostics import Diagnostic, InputError, RunError
from . import overrides
from .formulas import Constants
from .overrides import Given
from .package import Package
from .results import Run, Solution
from .task import Task


class Chain:
    """Makes tasks for one call. Each problem that they rest on is solved once, with the caller's parameters."""

    def __init__(self, package: Package, asked: Given, solve: Callable[[Task], Solution], seed: int) -> None:
        self.package, self.asked, self.solve, self.seed = package, asked, solve, seed
        self._solved: dict[tuple[str, float | None], Solution] = {}

    def task(
        self, name: str | None, engine: str | None, horizon: float | None, controls: Any = None, runs: int | None = None
    ) -> Task:
        """A changed horizon also holds for the problems named by `optimum`, but not for one that is `given`."""
        package = self.package
        name = package.choose("problem", name, package.about["problems"])
        problem = package.about["problems"][name]
        inputs: Given = {}
        begun: Given = {}
        earlier: list[Solution] = []
        if problem["given"]:
            inputs, run, earlier = self._taken_over(problem["given"], name)
            if problem["given_at"] is not None:
                package, begun = self._continued(problem, inputs, run)
        optima = {}
        for other in problem["optima"]:
            if not self._overridden(problem, other):
                solution = self._solution(other, horizon, name)
                optima[f"{other}.optimum"] = np.array(solution.objective)
                earlier += [*solution.earlier.values(), solution]
        settled = overrides.with_settings(package, self.asked, problem["settings"], inputs | optima | begun)
        # An initial value that the caller gave belongs to the start of the run that this one takes over from.
        own = {key: values for key, values in settled.items() if key not in begun or key not in self.asked}
        task = Task.of(package, name, overrides.layered(inputs, begun, own), engine, horizon, controls, runs, self.seed)
        return replace(
            task,
            changed=overrides.layered(inputs, settled),
            earlier={solution.problem: solution for solution in earlier},
        )

    def declared(self, name: str) -> Task:
        """A task at the declared values, with nothing solved first. A `set` that needs an optimum is left out."""
        settings = self.package.about["problems"][name]["settings"]
        plain = [rule for rule in settings if not rule["optima"]]
        return Task.of(self.package, name, overrides.with_settings(self.package, {}, plain, {}), None, None, None)

    def _overridden(self, problem: dict[str, Any], other: str) -> bool:
        """Whether the caller gave everything that the other problem's optimum would set."""
        targets = [rule["target"][0] for rule in problem["settings"] if other in rule["optima"]]
        return all(self._is_given(target) for target in targets)

    def _is_given(self, name: str) -> bool:
        return name in self.asked and not np.isnan(self.asked[name]).any()

    def _solution(self, name: str, horizon: float | None, needer: str) -> Solution:
        if (name, horizon) not in self._solved:
            self._solved[name, horizon] = self.solve(self.task(name, None, horizon))
        solution = self._solved[name, horizon]
        if solution.status != "optimal":
            message = f"`{needer}` needs the answer of `{name}`, which is {solution.status}: {solution.message}"
            raise RunError(Diagnostic("E505", message, self.package.span(self.package.about["problems"][needer])))
        return solution

    def _taken_over(self, other: str, needer: str) -> tuple[Given, Callable[[], Run], list[Solution]]:
        """What another problem found. It is not solved when the caller has given all of its unknowns already."""
        unknowns = self.package.about["problems"][other]["unknowns"]
        if unknowns and all(self._is_given(name) and name not in self.package.controls for name in unknowns):
            task = self.task(other, None, None)
            return {}, lambda: task.replay(task.unknowns.start), []
        solution = self._solution(other, None, needer)
        updated = [rule["target"][0] for rule in self.package.about["problems"][other]["updates"]]
        found = {n: np.asarray(solution.params[n]) for n in (*unknowns, *updated) if n not in self.package.controls}
        return found, lambda: solution.trajectory, [*solution.earlier.values(), solution]

    def _continued(self, problem: dict[str, Any], inputs: Given, replay: Callable[[], Run]) -> tuple[Package, Given]:
        """The package with its clock moved to the time of `given ... at`, and the other run's state at that time."""
        package, run = self.package, replay()
        time = float(Constants(package.about["constants"], inputs | self.asked).evaluate(problem["given_at"], []))
        since = time - run._package.about["constants"]["time.origin"]["value"]
        rows = np.flatnonzero(np.abs(run.time - since) < 1e-6 * package.step)
        if not len(rows):
            message = f"the run of `{problem['given']}` has no step at t = {time:g}"
            raise InputError.of(message, "Choose a time within its horizon.", "E207", package.span(problem))
        return package.shifted(time), {name: run[name][rows[0]] for name in package.named("compartment", "state")}
