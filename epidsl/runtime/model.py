"""The functions that a generated package offers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Literal, overload

import numpy as np

from ..common.display import Progress, silent
from ..common.files import PathLike
from ..common.output import ByName
from ..diagnostics import Diagnostic, InputError
from .comparisons.result import Comparison
from .comparisons.settings import Asked, Machines
from .package import overrides
from .package.overrides import Values
from .package.package import Package
from .policies.policy import Policy
from .problems.structure.classify import problem_class
from .problems.task import Allowance
from .results.run import Run
from .results.solution import Solution
from .sensitivity.result import Sensitivity
from .sensitivity.study import Question, sensitivity
from .session import Names, Policies, Session, Simulation, seed_of
from .simulation.batches import Batches
from .sweeps.ensembles import RemoteBatches

if TYPE_CHECKING:
    import pandas
    from cvxpy import Problem
    from numpy.typing import ArrayLike
    from pyomo.environ import ConcreteModel
    from scipy.sparse import csc_matrix

    from .simulation.reproduction import NextGeneration
    from .sweeps.result import Sweep


class Model:
    """A compiled spec, as `open_package` returns it and as a package holds it in `model`.

    No call changes it. So threads may share it, and it can be pickled and sent to other processes.
    """

    def __init__(self, package: Package) -> None:
        self._package, self._session = package, Session(package)

    def __repr__(self) -> str:
        return f"<Model {self._package.name}>"

    @property
    def problems(self) -> list[str]:
        """The names of the spec's problems."""
        return list(self._package.solvable)

    @property
    def scenarios(self) -> list[str]:
        """The names of the spec's scenarios."""
        return list(self._package.scenarios)

    @property
    def policies(self) -> list[str]:
        """The names of the spec's policies."""
        return list(self._package.description.policies)

    @property
    def labels(self) -> dict[str, list[str]]:
        """The labels of each set, in the order of the arrays' axes."""
        return self._package.declared_labels()

    @property
    def params(self) -> ByName:
        """The declared value of each parameter: a number, an array by label, or a label."""
        constants = self._package.constants()
        return {name: overrides.shown(self._package, name, constants[name]) for name in self._package.named("param")}

    @property
    def state_names(self) -> list[str]:
        """What each element of the `x` of `rhs` is: the compartments as declared, then the states."""
        return self._package.elements(self._package.states)

    def simulate(
        self, params: Values | None = None, engine: str | None = None, runs: int | None = None,
        seed: int | None = None, controls: Values | None = None, policy: PathLike | Policy | None = None,
        horizon: float | None = None, rtol: float = 1e-8, atol: float = 1e-10, progress: Progress | None = None,
        scheduler: str | None = None, problem: str | None = None,
    ) -> Run:  # fmt: skip
        """Runs the model.

        Args:
            params: Parameters and initial values for this call alone, by name. Each is a number, an array, or a
                mapping by label, as in `{"beta": 0.4, "I": {"old": 5}}`. One with `every` may have an axis of
                periods first.
            engine: "ode", "euler", "mean", "binomial" or "ssa". By default, "ode" if the model allows it, else "mean".
            runs: How many runs to make, if the engine is stochastic or a parameter has a `~`. By default 1, or
                as many as the `problem` says.
            seed: The seed of anything random. It is 0 by default, so a call always gives the same answer.
            controls: By name, a number, an array by label, an array by hold period and label, or a function of the
                time at which a period starts. A solution's own `controls` start when its problem did.
            policy: What decides the controls: the name of a policy in the spec, a learned `Policy`, or its file.
            horizon: The end time, in place of the spec's.
            rtol: The relative tolerance of the engine "ode".
            atol: Its absolute tolerance, where it cannot keep to the relative one, as when a source runs dry.
            progress: Is called with a line of text as the work goes on.
            scheduler: The address of a Dask scheduler, whose workers then make the random runs.
            problem: The scenario or problem in whose setting to run: its start, state, horizon, engine, policy and
                `set` lines. What it is `given` is solved first.

        Returns:
            A `Run` or, if the runs are random, an `Ensemble`.

        Raises:
            InputError: If an argument is unknown, has the wrong shape, or is out of its range.
            RunError: If the run reaches a state that the model does not allow, such as a negative rate.
        """
        asked = Simulation(params, engine, runs, seed, controls, policy, horizon, rtol, atol, problem)
        return self._session.simulate(
            asked, progress, Batches if scheduler is None else partial(RemoteBatches, address=scheduler)
        )

    def solve(
        self, problem: str | None = None, params: Values | None = None, method: str | None = None,
        starts: int | None = None, seed: int | None = None, engine: str | None = None, horizon: float | None = None,
        controls: Values | None = None, progress: Progress | None = None, runs: int | None = None,
        time_limit: float | None = None,
    ) -> Solution:  # fmt: skip
        """Solves a problem: finds a plan or a policy, or fits parameters. Its own lines are the defaults.

        Args:
            problem: Its name, which may be left out if there is only one.
            params: Parameters and initial values for this call alone, as for `simulate`.
            method: "convex", "gp", "ipopt", "reduced", "pyomo", "rold", "cma", "grid", "neural" or "dp". By default
                the problem's structure decides.
            starts: How many starting points to try.
            seed: The seed of anything random. It is 0 by default, so a call always gives the same answer.
            engine: "ode", "euler", "mean", "binomial" or "ssa". By default, "ode" if the model allows it, else "mean".
            horizon: The end time, in place of the spec's.
            controls: As for `simulate`. They fix the controls that are not unknowns, and are the first guess for
                those that are.
            progress: Is called with a line of text as the work goes on.
            runs: How many random runs make an expected value.
            time_limit: The seconds after which the search ends with the best that it has. Compiling is not counted.

        Returns:
            The best answer found. Check its `status`: a search that does not converge raises no error.

        Raises:
            InputError: If an argument is wrong, or the method cannot take the problem.
            RunError: If the first guess cannot be run, or a problem that this one needs has no answer.
        """
        allowance = None if time_limit is None else Allowance(overrides.positive(time_limit, "time_limit"))
        problem = self._package.problem_to_solve(problem)
        task = self._session.chain(params, seed, progress, allowance).task(problem, engine, horizon, controls, runs)
        return self._session.solve(task, method, starts, progress, allowance)

    def compare(
        self, names: str | Iterable[str], *more: str, against: str | None = None, runs: int | None = None,
        cost: str | None = None, burden: str | None = None, threshold: float | None = None,
        params: Values | None = None, controls: Values | None = None, engine: str | None = None,
        horizon: float | None = None, seed: int | None = None, time_limit: float | None = None,
        workers: int | None = None, scheduler: str | None = None, progress: Progress | None = None,
    ) -> Comparison:  # fmt: skip
        """Sets options side by side. Each problem is solved once, and its plan or policy is then held in every run.

        Args:
            names: The scenarios and problems, as a list, or the first of them.
            more: Any others.
            against: The baseline. By default it is the first.
            runs: How many random runs to make. All options get the same draws. By default, the most that any has.
            cost: The name of the cost that is money, for cost-effectiveness.
            burden: The name of the cost that is ill health, such as QALYs lost. Less of each must be better.
            threshold: How much of the cost it is worth to avert one unit of the burden.
            params: As for `simulate`, in every option. They replace the options' own `set` lines.
            controls: As for `solve`, in every option.
            engine: "ode", "euler", "mean", "binomial" or "ssa". By default, each option's own.
            horizon: The end time, in place of each option's own.
            seed: The seed of anything random. It is 0 by default, so a call always gives the same answer.
            time_limit: The seconds after which the searches, taken together, end with the best that they have.
            workers: How many cores make the random runs. By default, all.
            scheduler: The address of a Dask scheduler, whose workers make them instead.
            progress: Is called with a line of text as the work goes on.

        Returns:
            The costs of each option, and its differences from the baseline. Check its `warnings`: a problem that does
            not end "optimal" raises no error.

        Raises:
            InputError: If an argument is wrong, or a problem cannot be solved by any method.
            RunError: If an option cannot be run, or a problem that one is `given` has no answer.
        """
        from .comparisons.compare import compare, pricing_of

        listed = [*names, *more] if isinstance(names, Iterable) and not isinstance(names, str) else [names, *more]
        pricing = pricing_of(self._package, cost, burden, threshold)
        allowance = None if time_limit is None else Allowance(overrides.positive(time_limit, "time_limit"))
        chain, asked = self._session.chain(params, seed, progress, allowance), Asked(runs, engine, horizon, controls)
        return compare(chain, listed, against, asked, pricing, Machines(workers, scheduler), progress)

    def sweep(
        self, problems: Names = None, vary: Values | None = None, *, policies: Policies = None, simulate: bool = False,
        instances: PathLike | pandas.DataFrame | Iterable[Values] | None = None, draws: int | None = None,
        one_at_a_time: bool = False, params: Values | None = None, controls: Values | None = None,
        engine: str | None = None, horizon: float | None = None, method: str | None = None, starts: int | None = None,
        runs: int | None = None, seed: int | None = None, warm: bool = True, explain: str | None = None,
        features: Names = None, where: str | None = None, out: PathLike | None = None, workers: int | None = None,
        scheduler: str | None = None, progress: Progress | None = None,
    ) -> Sweep:  # fmt: skip
        """Solves or simulates at many values, on several processes.

        Args:
            problems: The problems to solve. With nothing named, the only one is solved, or else the model simulated.
            vary: For each name, its values, or a text such as "linspace(0,1,11)" or "uniform(0,1)".
            policies: The policies to simulate, each as for `simulate`.
            simulate: Whether to simulate the controls as they stand, too.
            instances: A table with a column per name and a row per instance: a file, a DataFrame, or mappings.
            draws: How often to draw the names that are varied at random.
            one_at_a_time: Whether to change each name alone, and not in every combination.
            params: As for `simulate`, in every instance that does not vary them.
            controls: As for `solve`, but not functions.
            engine: "ode", "euler", "mean", "binomial" or "ssa". By default, "ode" if the model allows it, else "mean".
            horizon: The end time, in place of the spec's.
            method: As for `solve`.
            starts: How many starting points each instance tries.
            runs: How many random runs make an expected value.
            seed: The seed of anything random. It is 0 by default, so a call always gives the same answer.
            warm: Whether each instance also tries its neighbours' answers as starts.
            explain: A control whose decisions are kept for `Sweep.tree`.
            features: The names that are kept beside each decision, for the tree to split on.
            where: A name of the spec. Only the decisions where it is not 0 are explained.
            out: A `.csv` or `.json` file. Rows are saved as they finish, and the same call resumes from them.
            workers: How many local processes to use. By default there is one per core.
            scheduler: The address of a Dask scheduler, whose workers are used instead.
            progress: Is called with a line of text as the work goes on.

        Returns:
            A row for each instance. One that fails has the status "failed", and raises no error.

        Raises:
            InputError: If an argument is wrong for every instance, or `out` cannot be written.
            RunError: If the scheduler fails.
        """
        from .sweeps import arguments
        from .sweeps.run import run
        from .sweeps.study import Options, Study

        package, seed = self._package, seed_of(seed)
        simulated = arguments.policies_of(package, policies)
        cases = arguments.cases_of(package, problems, simulated, simulate)
        design = arguments.Design(package, vary, instances, draws, one_at_a_time, seed)
        sampling = arguments.sampling_of(package, design, explain, features, where)
        options = Options(params or {}, controls or {}, engine, horizon, runs, seed, method, starts, bool(warm))
        study = Study(self._session, arguments.checked(package, design, options), sampling, simulated)
        return run(study, cases, design, out, workers, scheduler, progress)

    def sensitivity(
        self, name: str | None = None, of: str | None = None, *, against: str | None = None, runs: int | None = None,
        params: Values | None = None, controls: Values | None = None, engine: str | None = None,
        horizon: float | None = None, seed: int | None = None, workers: int | None = None,
        scheduler: str | None = None, progress: Progress | None = None,
    ) -> Sensitivity:  # fmt: skip
        """Shares out the variance of a cost among the parameters that have a `~`, by Sobol's indices.

        Args:
            name: A scenario, or a problem, which is solved once and its plan held. By default, the model as declared.
            of: The cost, which may be left out if there is only one.
            against: Another scenario or problem. The difference from it is then studied, over the same draws.
            runs: The draws of each sample, raised to a power of 2. There are two samples, and one more for each
                parameter. By default 4,096, or 512 if the model has more than 32 states.
            params: As for `simulate`. A parameter that is given a value is not drawn.
            controls: As for `solve`.
            engine: "ode", "euler", "mean", "binomial" or "ssa". By default, "ode" if the model allows it, else "mean".
            horizon: The end time, in place of the spec's.
            seed: The seed of anything random. It is 0 by default, so a call always gives the same answer.
            workers: How many threads to use. By default there is one per core.
            scheduler: The address of a Dask scheduler, whose workers are used instead.
            progress: Is called with a line of text as the work goes on.

        Returns:
            The `first_order` and `total` index of each parameter, with their intervals.

        Raises:
            InputError: If an argument is wrong, or no parameter is uncertain.
            RunError: If a run reaches a state that the model does not allow, or the scheduler fails.
        """
        asked = Asked(runs, engine, horizon, controls)
        question = Question(name, of, against, params, asked, seed_of(seed), Machines(workers, scheduler))
        return sensitivity(self._session, question, progress or silent)

    def gradient(
        self, problem: str | None = None, controls: Values | None = None, params: Values | None = None,
        engine: str | None = None, horizon: float | None = None, rtol: float = 1e-8, atol: float = 1e-10,
    ) -> tuple[float, ByName]:  # fmt: skip
        """A problem's objective and its gradient, with no regard to the constraints or to `tie`.

        Args:
            problem: Its name, which may be left out if there is only one.
            controls: As for `simulate`, but their ranges are not checked.
            params: Parameters and initial values for this call alone, as for `simulate`.
            engine: "ode", "euler" or "mean".
            horizon: The end time, in place of the spec's.
            rtol: The relative tolerance of the engine "ode".
            atol: Its absolute tolerance, where it cannot keep to the relative one, as when a source runs dry.

        Returns:
            The objective, and its derivatives by name: for each control, each parameter that the problem searches
            over, and each name in `params`. That for any other parameter or initial value is computed when it is
            looked up.

        Raises:
            InputError: If an argument is wrong, the engine is stochastic, or the problem follows a policy.
            RunError: If the run reaches a state that the model does not allow, such as a negative rate.
        """
        return self._session.gradient(controls, params, (problem, engine, horizon, rtol, atol))

    def gradients(
        self, problem: str | None = None, controls: Values | None = None, params: Values | None = None,
        engine: str | None = None, horizon: float | None = None, rtol: float = 1e-8, atol: float = 1e-10,
    ) -> tuple[np.ndarray, ByName]:  # fmt: skip
        """`gradient` at many points, with the same digits. In steps and without events, it takes up to eight at once.

        Args:
            problem: Its name, which may be left out if there is only one.
            controls: An array for each control that is given, with a row for each point.
            params: The same for parameters and initial values.
            engine: "ode", "euler" or "mean".
            horizon: The end time, in place of the spec's.
            rtol: As for `gradient`.
            atol: As for `gradient`.

        Returns:
            The objective at each point, and its derivatives by name, with a row for each point: for each control,
            each parameter that the problem searches over, and each name in `params`.

        Raises:
            InputError: As for `gradient`, or if the arrays differ in their numbers of rows.
            RunError: If a run reaches a state that the model does not allow. The message names its row, from 0.
        """
        return self._session.gradients(controls, params, (problem, engine, horizon, rtol, atol))

    def r0(
        self, params: Values | None = None, controls: Values | None = None, engine: str | None = None,
        infections: Sequence[str] | None = None, problem: str | None = None,
    ) -> float:  # fmt: skip
        """The basic reproduction number.

        Args:
            params: Parameters and initial values for this call alone, as for `simulate`.
            controls: As for `simulate`. Their values at the start count.
            engine: "ode", "euler" or "mean".
            infections: The flows of new infections. By default they are found from the model.
            problem: The problem in whose setting to take it, as for `simulate`.

        Returns:
            The spectral radius of the next-generation matrix, with everyone susceptible.

        Raises:
            InputError: If an argument is wrong, the engine is stochastic, or infection is no flow.
            RunError: If the run reaches a state that the model does not allow, such as a negative rate.
        """
        return self.next_generation(params, controls, engine, infections, problem).r0

    def next_generation(
        self, params: Values | None = None, controls: Values | None = None, engine: str | None = None,
        infections: Sequence[str] | None = None, problem: str | None = None,
    ) -> NextGeneration:  # fmt: skip
        """The next-generation matrix at the start, with everyone susceptible.

        Args:
            params: Parameters and initial values for this call alone, as for `simulate`.
            controls: As for `simulate`. Their values at the start count.
            engine: "ode", "euler" or "mean".
            infections: The flows of new infections. By default they are found from the model.
            problem: The problem in whose setting to take it, as for `simulate`.

        Returns:
            The `matrix`, with its `states`, its `r0`, and the flows taken as `infections`.

        Raises:
            InputError: If an argument is wrong, the engine is stochastic, or infection is no flow.
            RunError: If the run reaches a state that the model does not allow, such as a negative rate.
        """
        return self.simulate(params, engine, 1, controls=controls, problem=problem)._reproduction(infections).basic()

    def initial_state(self, params: Values | None = None) -> np.ndarray:
        """The state at the start, for an integrator of your own.

        Args:
            params: Parameters and initial values for this call alone, as for `simulate`.

        Returns:
            A number for each of `state_names`.

        Raises:
            InputError: If an argument is unknown, has the wrong shape, or is out of its range.
        """
        return self._session.field(params).initial()

    def rhs(self, t: float, x: ArrayLike, params: Values | None = None, controls: Values | None = None) -> np.ndarray:
        """The right-hand side of the model's equations, as SciPy's integrators call it.

        Args:
            t: The time.
            x: A number for each of `state_names`.
            params: Parameters and initial values for this call alone, as for `simulate`.
            controls: As for `simulate`, but their ranges are not checked.

        Returns:
            The derivative of `x` or, for a model that only runs in steps, its change per unit of time.

        Raises:
            InputError: If an argument is unknown, has the wrong shape, or is out of its range.
        """
        return self._session.field(params).slope(t, x, controls)

    @overload
    def jacobian(
        self, t: float, x: ArrayLike, params: Values | None = None, controls: Values | None = None,
        sparse: Literal[False] = False,
    ) -> np.ndarray: ...  # fmt: skip

    @overload
    def jacobian(
        self, t: float, x: ArrayLike, params: Values | None = None, controls: Values | None = None, sparse: bool = False
    ) -> np.ndarray | csc_matrix: ...

    def jacobian(
        self, t: float, x: ArrayLike, params: Values | None = None, controls: Values | None = None, sparse: bool = False
    ) -> np.ndarray | csc_matrix:
        """The exact Jacobian of `rhs`.

        Args:
            t: The time.
            x: A number for each of `state_names`.
            params: Parameters and initial values for this call alone, as for `simulate`.
            controls: As for `simulate`, but their ranges are not checked.
            sparse: Whether to give a SciPy sparse matrix, and not an array.

        Returns:
            A square matrix, with the derivative of `rhs[i]` by `x[j]` in row i and column j.

        Raises:
            InputError: If an argument is unknown, has the wrong shape, or is out of its range.
        """
        matrix = self._session.field(params).jacobian(t, x, controls)
        return matrix if sparse else matrix.toarray()

    def pyomo(
        self, problem: str | None = None, params: Values | None = None, engine: str | None = None,
        horizon: float | None = None, controls: Values | None = None,
    ) -> ConcreteModel:  # fmt: skip
        """A problem as a Pyomo model, to extend or to give to a solver of your own.

        Args:
            problem: Its name, which may be left out if there is only one.
            params: Parameters and initial values for this call alone, as for `simulate`.
            engine: "ode", "euler" or "mean".
            horizon: The end time. Where that is free, the problem is solved first, and built for the best one.
            controls: As for `solve`.

        Returns:
            A `ConcreteModel` whose components have the spec's names, and whose variables start from a simulation.

        Raises:
            InputError: If an argument is wrong, or Pyomo cannot state the problem, as with events or random runs.
            RunError: If the first guess cannot be run.
        """
        from .methods.pyomo import concrete_model
        from .methods.selection import obstacle

        task = self._session.written_out(problem, params, engine, horizon, controls)
        if refusal := obstacle(task, "pyomo"):
            raise InputError(refusal)
        if task.free:
            task = task.ending(self.solve(problem, params, engine=task.engine, controls=controls).horizon)
        return concrete_model(task)

    def cvxpy(
        self, problem: str | None = None, params: Values | None = None, engine: str | None = None,
        horizon: float | None = None, controls: Values | None = None,
    ) -> Problem:  # fmt: skip
        """A convex or geometric problem in CVXPY.

        Args:
            problem: Its name, which may be left out if there is only one.
            params: Parameters and initial values for this call alone, as for `simulate`.
            engine: "ode", "euler" or "mean".
            horizon: The end time, in place of the spec's.
            controls: As for `solve`.

        Returns:
            A `cvxpy.Problem`. The variables of a geometric one are logarithms.

        Raises:
            InputError: If an argument is wrong, or the problem is in neither class. It names the term to blame.
        """
        from .methods.selection import conic_problem

        return conic_problem(self._session.written_out(problem, params, engine, horizon, controls)).problem

    def _classes(self) -> dict[str, str]:
        """The class of each problem at the declared values. Raises InputError with all that `solve` would refuse."""
        from .methods.refusals import require_solvable

        classes, refusals = {}, list[Diagnostic]()
        for name, problem in self._package.problems.items():
            try:
                task = self._session.chain(None).declared(name)
                if problem.equilibrium:
                    task.scenario.settling()
                if not problem.scenario:
                    require_solvable(task)
                classes[name] = "scenario" if problem.scenario else problem_class(task)
            except InputError as error:
                refusals += error.diagnostics
        if refusals:
            raise InputError(*dict.fromkeys(refusals))
        return classes
