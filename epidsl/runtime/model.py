"""The functions that a generated package offers. Numba and the solvers are imported when first needed."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..common.display import Displayed
from ..diagnostics import InputError
from .package import overrides
from .package.package import Package
from .policies.policy import Policy
from .results.run import Run, Solution

if TYPE_CHECKING:
    from .problems.chain import Chain
    from .problems.task import Task
    from .simulation.reproduction import NextGeneration
    from .simulation.scenario import Scenario
    from .simulation.vector_field import VectorField
    from .sweeps.result import Sweep

Values = Mapping[str, Any] | None
Names = str | Sequence[str] | None
AnyPolicy = str | os.PathLike[str] | Policy
Policies = AnyPolicy | Sequence[AnyPolicy] | None
_PLAIN = (type(None), float, str, int, np.number, Policy)


def _plain(arguments: tuple[Any, ...]) -> bool:
    return all(isinstance(x, _PLAIN) for x in arguments)


def _seed(given: int | None) -> int:
    return 0 if given is None else overrides.whole(given, "seed", 0)


class Model(Displayed):
    """A compiled spec. In every method, `params` replaces parameters and initial values for that call alone."""

    def __init__(self, package: Package) -> None:
        self._package = package
        self._recent: dict[str, tuple[Any, Any]] = {}

    def __repr__(self) -> str:
        return f"<Model {self._package.name}>"

    @property
    def problems(self) -> list[str]:
        return list(self._package.about["problems"])

    @property
    def policies(self) -> list[str]:
        return list(self._package.about["policies"])

    @property
    def labels(self) -> dict[str, list[str]]:
        return {name: list(labels) for name, labels in self._package.labels.items() if "." not in name}

    @property
    def params(self) -> dict[str, Any]:
        """The value of each parameter."""
        from ..common.formulas import Constants

        constants = Constants(self._package.about["constants"], {})
        return {name: overrides.shown(self._package, name, constants[name]) for name in self._package.named("param")}

    @property
    def state_names(self) -> list[str]:
        """What each element of the `x` of `rhs` is: the compartments as declared, then the states."""
        package = self._package
        return [package.element(name, i) for name in package.states for i in range(len(package.offsets([name])))]

    def simulate(
        self, params: Values = None, engine: str | None = None, runs: int = 1, seed: int | None = None,
        controls: Values = None, policy: AnyPolicy | None = None, horizon: float | None = None,
        rtol: float = 1e-8, atol: float = 1e-10, progress: Callable[[str], None] | None = None,
        scheduler: str | None = None,
    ) -> Run:  # fmt: skip
        """Runs the model. A stochastic engine, or several runs with uncertain parameters, give an `Ensemble`.

        `policy` is the name of one in the spec, a learned one, or its file.
        With the address of a Dask `scheduler`, its workers make an ensemble's runs.
        """
        sample = overrides.whole(runs, "runs", 1), _seed(seed)
        settings = (params, engine, horizon, Policy._named(policy), rtol, atol, *sample)
        scenario = self._scenario(*settings)
        if scheduler is not None and scenario.random:
            from .sweeps.ensembles import remote_ensemble

            run: Run = remote_ensemble(self, settings, controls, scheduler, progress)
        else:
            run = scenario.outcome(scenario.controls(controls), progress)
        for name in run.costs:
            if name not in self._package.about["likelihoods"]:  # data may well be impossible before a fit
                run._result(name)
        return run

    def solve(
        self, problem: str | None = None, params: Values = None, method: str | None = None, starts: int | None = None,
        seed: int | None = None, engine: str | None = None, horizon: float | None = None, controls: Values = None,
        progress: Callable[[str], None] | None = None, runs: int | None = None,
    ) -> Solution:  # fmt: skip
        """Solves a problem. `controls` fixes those that are not unknowns, and is the first guess for those that are.

        `progress` is called with a line of text as the search goes on.
        """
        from .solve import solve

        task = self._chain(params, seed, progress).task(problem, engine, horizon, controls, runs)
        return solve(task, method, starts, progress)

    def sweep(
        self, problems: Names = None, vary: Values = None, *, policies: Policies = None, simulate: bool = False,
        instances: Any = None, draws: int | None = None, one_at_a_time: bool = False, params: Values = None,
        controls: Values = None, engine: str | None = None, horizon: float | None = None, method: str | None = None,
        starts: int | None = None, runs: int | None = None, seed: int | None = None, warm: bool = True,
        explain: str | None = None, features: Names = None, where: str | None = None,
        out: str | os.PathLike[str] | None = None, workers: int | None = None, scheduler: str | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> Sweep:  # fmt: skip
        """Solves `problems` and simulates `policies` at each combination of the values in `vary`.

        A policy is as in `simulate`.
        Rows are saved to `out` as they finish, and the same call resumes from them. `explain` names a control whose
        decisions are kept, with the `features`, for `Sweep.tree`.
        """
        from .sweeps import run
        from .sweeps.design import Design

        package, seed = self._package, _seed(seed)
        simulated = run.policies_of(package, policies)
        cases = run.cases_of(package, problems, simulated, simulate)
        design = Design(package, vary, instances, draws, one_at_a_time, seed)
        sampling = run.sampling_of(package, design, explain, features, where)
        options = {"controls": controls or {}, "engine": engine, "horizon": horizon, "runs": runs, "seed": seed}
        search = {"method": method, "starts": starts}
        study = run.study_of(package, design, params, options, search, warm, sampling, simulated)
        return run.run(study, cases, design, out, workers, scheduler, progress)

    def gradient(
        self, problem: str | None = None, controls: Values = None, params: Values = None, engine: str | None = None,
        horizon: float | None = None, rtol: float = 1e-8, atol: float = 1e-10,
    ) -> tuple[float, dict[str, Any]]:  # fmt: skip
        """A problem's objective and its gradient, with no regard to the constraints or to `tie`.

        The gradient lists each control, each parameter that the problem searches over, and each name in `params`.
        That for any other parameter or initial value is computed when it is looked up.
        """
        key = (problem, engine, horizon, rtol, atol, tuple(overrides.mapping(params, "params")))
        last, prepared = self._recent.get("gradient", (None, None))
        v = prepared.values_for(params) if _plain(key[:-1]) and key == last else None
        if v is None:
            from .problems.gradient import Differentiator

            prepared = Differentiator(self._task(problem, params, engine, horizon, rtol, atol), key[-1])
            self._recent["gradient"], v = (key, prepared), prepared.scenario.v
        return prepared(controls, v)

    def r0(
        self, params: Values = None, controls: Values = None, engine: str | None = None,
        infections: Sequence[str] | None = None,
    ) -> float:  # fmt: skip
        """The basic reproduction number. `infections` names the flows of new infections, if they are not found."""
        return self.next_generation(params, controls, engine, infections).r0

    def next_generation(
        self, params: Values = None, controls: Values = None, engine: str | None = None,
        infections: Sequence[str] | None = None,
    ) -> NextGeneration:  # fmt: skip
        """The next-generation `matrix`, with its `states`, its `r0`, and the flows taken as `infections`."""
        return self.simulate(params, engine, controls=controls)._reproduction(infections).basic()

    def initial_state(self, params: Values = None) -> np.ndarray:
        return self._field(params).initial()

    def rhs(self, t: float, x: Any, params: Values = None, controls: Values = None) -> np.ndarray:
        """The derivative of the state. For a model that only runs in steps, the change per unit of time."""
        return self._field(params).slope(t, x, controls)

    def jacobian(self, t: float, x: Any, params: Values = None, controls: Values = None, sparse: bool = False) -> Any:
        """The Jacobian of `rhs`, as an array or as a SciPy sparse matrix."""
        matrix = self._field(params).jacobian(t, x, controls)
        return matrix if sparse else matrix.toarray()

    def pyomo(
        self, problem: str | None = None, params: Values = None, engine: str | None = None,
        horizon: float | None = None, controls: Values = None,
    ) -> Any:  # fmt: skip
        """A problem as a Pyomo ConcreteModel. Where the end time is free, it is built for the best one."""
        from .methods.pyomo import concrete_model
        from .methods.selection import obstacle

        task = self._chain(params).task(problem, engine, horizon, controls)
        if refusal := obstacle(task, "pyomo"):
            raise InputError(refusal)
        if task.free:
            task = task.ending(self.solve(problem, params, engine=engine, controls=controls).horizon)
        return concrete_model(task)

    def cvxpy(
        self, problem: str | None = None, params: Values = None, engine: str | None = None,
        horizon: float | None = None, controls: Values = None,
    ) -> Any:  # fmt: skip
        """A convex or geometric problem as a `cvxpy.Problem`. The variables of a geometric one are logarithms."""
        from .methods import convex, gp
        from .problems.structure.classify import certifier

        task = self._chain(params).task(problem, engine, horizon, controls)
        if (method := certifier(task)) is None:
            raise InputError(*filter(None, (convex.refusal(task), gp.refusal(task))))
        return (gp if method == "gp" else convex).cvxpy_problem(task)[0]

    def _classes(self) -> dict[str, str]:
        """The class of each problem at the declared values."""
        from .methods.selection import problem_class

        return {name: problem_class(self._chain(None).declared(name)) for name in self.problems}

    def _chain(self, params: Values, seed: int | None = None, progress: Callable[[str], None] | None = None) -> Chain:
        from .problems.chain import Chain

        def earlier(task: Task) -> Solution:
            from .solve import solve

            return solve(task, None, None, (lambda text: progress(f"{task.name}: {text}")) if progress else None)

        return Chain(self._package, overrides.read_params(self._package, params), earlier, _seed(seed))

    def _remembered(self, purpose: str, params: Values, rest: tuple[Any, ...], make: Callable[[Any], Any]) -> Any:
        """What `make` returned last time, if the arguments are the same. Setting up can cost more than a run."""
        given = overrides.read_params(self._package, params) if params is not None else {}
        if not _plain(rest):
            raise InputError.of(f"an argument among {rest} is neither a name nor a number")
        key = (rest, [(name, values.tobytes()) for name, values in given.items()])
        recent = self._recent.get(purpose)
        if recent is None or recent[0] != key:
            recent = self._recent[purpose] = (key, make(given))
        return recent[1]

    def _scenario(
        self, params: Values, engine: str | None, horizon: float | None, policy: str | Policy | None, rtol: float,
        atol: float, runs: int, seed: int,
    ) -> Scenario:  # fmt: skip
        def make(given: overrides.Given) -> Scenario:
            from .simulation.scenario import Scenario

            tolerances = overrides.positive(rtol, "rtol"), overrides.positive(atol, "atol")
            return Scenario(self._package, given, engine, horizon, policy, *tolerances, runs=runs, seed=seed)

        return self._remembered("scenario", params, (engine, horizon, policy, rtol, atol, runs, seed), make)

    def _task(
        self, problem: str | None, params: Values, engine: str | None, horizon: float | None, rtol: float, atol: float
    ) -> Task:
        def make(given: overrides.Given) -> Task:
            task = self._chain(params).task(problem, engine, horizon)
            task.scenario.rtol, task.scenario.atol = overrides.positive(rtol, "rtol"), overrides.positive(atol, "atol")
            return task

        return self._remembered("task", params, (problem, engine, horizon, rtol, atol), make)

    def _field(self, params: Values) -> VectorField:
        from .simulation.vector_field import VectorField

        return self._remembered("field", params, (), lambda given: VectorField(self._package, given))
