"""The calls on one package, from their arguments to their results. Engines and solvers load when first needed."""

from __future__ import annotations

import itertools
import operator
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

from ..common.display import Progress
from ..common.files import PathLike
from ..common.memo import Memo
from ..common.output import ByName
from ..diagnostics import InputError
from .package import overrides, periods
from .package.overrides import Given, Values
from .package.package import Package
from .policies.policy import Policy
from .problems.chain import Chain
from .problems.gradient import Differentiator, Gradient
from .problems.points import Points, gradients
from .problems.task import Allowance, Task
from .results.ensemble import Batching, outcome
from .results.plans import PlannedControls
from .results.run import Run
from .results.solution import Solution
from .simulation.batches import Batches
from .simulation.scenario import ATOL, RTOL, Scenario

if TYPE_CHECKING:
    from .simulation.vector_field import VectorField

Names = str | Sequence[str] | None
Policies = PathLike | Policy | Sequence[PathLike | Policy] | None
SetUp = TypeVar("SetUp")
_PLAIN = (type(None), float, str, int, np.number, Policy)
Setting = tuple[str | None, str | None, float | None, float, float]
"""A gradient's problem, engine, horizon, and relative and absolute tolerances."""


class Simulation(NamedTuple):
    """What a caller asks of `simulate`."""

    params: Values | None = None
    engine: str | None = None
    runs: int | None = None
    seed: int | None = None
    controls: Values | None = None
    policy: PathLike | Policy | None = None
    horizon: float | None = None
    rtol: float = RTOL
    atol: float = ATOL
    problem: str | None = None

    def in_its_setting(self, package: Package) -> Simulation:
        """A plan that starts later than the model is run in its problem's setting, unless the caller gives a state."""
        if not isinstance(self.controls, PlannedControls):
            return self
        setting = self.controls._setting
        problem = self.problem or setting.starts_later(package, overrides.read_params(package, self.params))
        own = problem == setting.problem and self.horizon is None
        return self._replace(problem=problem, horizon=setting.horizon if own else self.horizon)

    def misplaced(self, scenario: Scenario) -> list[str]:
        """A warning if a plan is run in another setting than its own, other than as the caller asked."""
        if not isinstance(self.controls, PlannedControls):
            return []
        chosen = {name for name in ("horizon", "engine") if getattr(self, name) is not None}
        return self.controls._setting.differences(
            scenario, chosen, overrides.read_params(scenario.package, self.params)
        )


def seed_of(given: int | None) -> int:
    return 0 if given is None else overrides.whole(given, "seed", 0)


def _plain(arguments: tuple[object, ...]) -> bool:
    return all(map(isinstance, arguments, itertools.repeat(_PLAIN)))


class Session:
    """Setting up can cost more than a run, so the last set-up of each kind is kept. No call changes one."""

    def __init__(self, package: Package) -> None:
        self.package, self._memo = package, Memo()

    def _remembered(
        self, purpose: str, params: Values | None, rest: tuple[object, ...], make: Callable[[Given], SetUp]
    ) -> SetUp:
        given = overrides.read_params(self.package, params) if params is not None else {}
        if not _plain(rest):
            raise InputError.of(f"an argument among {rest} is neither a name nor a number")
        key = (rest, [(name, values.tobytes()) for name, values in given.items()])
        return self._memo.latest(purpose, key, lambda: make(given))

    def scenario(self, asked: Simulation, progress: Progress | None = None) -> Scenario:
        seed, policy = seed_of(asked.seed), Policy._named(asked.policy)
        runs = 1 if asked.runs is None else overrides.whole(asked.runs, "runs", 1)

        def make(given: Given) -> Scenario:
            rtol, atol = overrides.positive(asked.rtol, "rtol"), overrides.positive(asked.atol, "atol")
            engine, horizon = asked.engine, asked.horizon
            if asked.problem is None:
                scenario = Scenario(self.package, given, engine, horizon, policy, rtol, atol, runs=runs, seed=seed)
                periods.require_periods(scenario.timetable, given)
                return scenario
            task = self.chain(asked.params, seed, progress).task(asked.problem, engine, horizon, None, asked.runs)
            scenario = task.scenario.changed(rtol=rtol, atol=atol, runs=task.runs or 1, searching=False)
            return scenario.changed(policy=policy) if policy else scenario

        rest = (asked.engine, asked.horizon, policy, asked.rtol, asked.atol, asked.runs, seed, asked.problem)
        return self._remembered("scenario", asked.params, rest, make)

    def simulate(self, asked: Simulation, progress: Progress | None = None, batches: Batching = Batches) -> Run:
        asked = asked.in_its_setting(self.package)
        scenario = self.scenario(asked, progress)
        run = outcome(scenario, scenario.controls(asked.controls), progress, batches)
        run._setting, run._remarks = asked.problem or "", asked.misplaced(scenario)
        for name in run.costs:
            if name not in self.package.description.likelihoods:  # data may well be impossible before a fit
                run._result(name)
        return run

    def chain(
        self, params: Values | None, seed: int | None = None, progress: Progress | None = None,
        allowance: Allowance | None = None,
    ) -> Chain:  # fmt: skip
        def earlier(task: Task) -> Solution:
            named = (lambda text: progress(f"{task.name}: {text}")) if progress else None
            return self.solve(task, None, None, named, allowance)

        return Chain(self.package, overrides.read_params(self.package, params), earlier, seed_of(seed))

    def written_out(
        self,
        problem: str | None,
        params: Values | None,
        engine: str | None,
        horizon: float | None,
        controls: Values | None,
    ) -> Task:
        """A task for another library, which cannot follow the past in continuous time."""
        chain, problem = self.chain(params), self.package.problem_to_solve(problem)
        task = chain.task(problem, engine, horizon, controls)
        if not task.needs_history():
            return task
        reason = f"a written-out problem cannot {task.needs_history()} under `ode`"
        if task.engine and task.delays:
            raise InputError.of(reason, "Use the engine `mean` or `euler`.", "E402", self.package.span(task.problem))
        warnings.warn(f"{reason}, so this one is in the steps of the engine `mean`", stacklevel=3)
        return chain.task(problem, "mean", horizon, controls)

    @staticmethod
    def solve(
        task: Task,
        method: str | None,
        starts: int | None,
        progress: Progress | None,
        allowance: Allowance | None = None,
    ) -> Solution:
        from .solve import solve

        return solve(task, method, starts, progress, allowance)

    def gradient(self, controls: Values | None, params: Values | None, setting: Setting) -> tuple[float, Gradient]:
        prepared = self._differentiator(params, setting)
        if (v := prepared.values_for(params)) is None:
            prepared = self._new_differentiator(params, setting)
            v = prepared.scenario.v
        return prepared(controls, v)

    def gradients(self, controls: Values | None, params: Values | None, setting: Setting) -> tuple[np.ndarray, ByName]:
        given = Points.of(controls, params)
        prepared = self._differentiator(given.at(0)[1], setting)
        return gradients(given, prepared, partial(self.gradient, setting=setting))

    def _differentiator(self, params: Values | None, setting: Setting) -> Differentiator:
        """The last call's, if only the values of the parameters have changed."""
        names = () if params is None else tuple(params if type(params) is dict else overrides.mapping(params, "params"))
        kept = self._memo.last("gradient")
        if kept and kept[0][1] == names and all(map(operator.is_, kept[0][0], setting)):  # as in a loop
            return kept[1]
        make = partial(self._new_differentiator, params, setting)
        return self._memo.latest("gradient", (setting, names), make) if _plain(setting) else make()

    def _new_differentiator(self, params: Values | None, setting: Setting) -> Differentiator:
        problem, engine, horizon, rtol, atol = setting

        def task(given: Given) -> Task:
            made = self.chain(params).task(self.package.problem_to_solve(problem), engine, horizon)
            relative, absolute = overrides.positive(rtol, "rtol"), overrides.positive(atol, "atol")
            if (relative, absolute) == (RTOL, ATOL):
                return made
            return replace(made, scenario=made.scenario.changed(rtol=relative, atol=absolute))

        return Differentiator(self._remembered("task", params, setting, task), tuple(params or ()))

    def field(self, params: Values | None) -> VectorField:
        def make(given: Given) -> VectorField:
            from .simulation.vector_field import VectorField

            return VectorField(self.package, given)

        return self._remembered("field", params, (), make)
