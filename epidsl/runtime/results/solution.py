"""What `solve` returns."""

from __future__ import annotations

import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from ...common.display import view
from ...common.files import PathLike
from ...common.output import ByName, Json, plain
from ...diagnostics import printable_lines
from ..policies.policy import Policy
from . import doubts
from .calendar import Spell, spells
from .constraints import ConstraintReport
from .residuals import Comparison, Errors
from .run import Run

if TYPE_CHECKING:
    import pandas
    import xarray
    from matplotlib.figure import Figure

Array = np.ndarray


class FitStatistics(Protocol):
    """`Solution.fit`, which `inference/fit.py` implements and documents."""

    @property
    def errors(self) -> dict[str, Errors]: ...
    @property
    def standard_errors(self) -> ByName: ...
    @property
    def unidentified(self) -> list[str]: ...
    @property
    def warnings(self) -> list[str]: ...
    @property
    def _comparisons(self) -> list[Comparison]: ...
    @property
    def _on_a_bound(self) -> list[str]: ...
    def intervals(self, level: float = 0.95) -> dict[str, Array]: ...
    def to_dict(self) -> Json: ...
    def _draws(self, count: int, seed: int) -> list[ByName] | None: ...
    def _prepare(self, profile: bool) -> None: ...


class Costates(NamedTuple):
    """Those of each compartment and state, or why there are none."""

    values: dict[str, Array] | None
    message: str


@dataclass(frozen=True, repr=False, eq=False)
class Solution:
    """The answer to a problem, as `Model.solve` returns it. Its figures are those of a fresh simulation.

    Attributes:
        problem: The problem's name.
        status: "optimal", "infeasible", "unbounded", or "stopped" if the search ended short of any of those.
        optimality: "global" if a bound proves that, "local", or "best-found" if nothing is proved.
        method: The method that found it.
        objective: The objective's value.
        message: Why the status is not "optimal", or a remark of the method's.
        controls: Each control's values, by hold period or policy decision and then by label.
        params: Every parameter's value, with those that were found.
        multipliers: For each constraint, how much the objective gains per unit that it is loosened at all times.
        starts: How many starting points were tried.
        optima: The objective from each start that converged, best first.
        trajectory: The simulation. If it is random, the search never saw its random numbers.
        fit: For a fit to data: its `errors`, `standard_errors`, `intervals()`, `unidentified` and `warnings`.
        earlier: The problems that were solved first, for `given` and `optimum`.
        changed: The values that were found, set or given. They can be passed as `params`.
        standard_error: Of an objective that is a mean over random runs.
        search_objective: That objective on the search's own runs, which flatters it.
        policy: What the methods `neural` and `dp` answer with.
        value: For `dp`, the Bellman equation's objective at the initial state.
        open_loop: For `neural`, the best plan that ignores the state, scored on the same runs.
        gap: If the optimum is "global", the most by which any plan could do better, in the objective's units.
        relaxed_objective: For the method `tiers`, the best objective found where a control may take any value between
            its levels, with no `lasting`, and with `changes` as 0. The difference is the price of enacting the plan.
    """

    problem: str
    status: str
    optimality: str
    method: str
    objective: float
    message: str
    controls: dict[str, Array]
    params: ByName
    multipliers: ByName
    starts: int
    optima: list[float]
    trajectory: Run
    fit: FitStatistics | None
    earlier: dict[str, Solution]
    changed: ByName
    standard_error: float | None = None
    search_objective: float | None = None
    policy: Policy | None = None
    value: float | None = None
    open_loop: Solution | None = None
    gap: float | None = None
    relaxed_objective: float | None = None
    _pricing: Callable[[bool], Costates] | None = None  # which is told whether it may take long

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt this answer: the run's, the fit's, and those of the problems that were solved first."""
        return [*doubts.of_spec(self.trajectory._package), *self._doubts, *(self.fit.warnings if self.fit else ())]

    @property
    def _doubts(self) -> list[str]:
        own = self.trajectory._remarks if self._is_regression else self.trajectory._doubts
        before = [(name, text) for name, solution in self.earlier.items() for text in solution._doubts]
        return [
            *(f"in `{name}`, {text}" for name, text in before if text not in own and not text.startswith("in `")),
            *own,
        ]

    @property
    def horizon(self) -> float:
        """The length of the run, which the search chose if it was free."""
        return self.trajectory.horizon

    @property
    def costs(self) -> dict[str, float]:
        """The value of each cost."""
        return self.trajectory.costs

    @property
    def calendar(self) -> list[Spell]:
        """For each control with a set of values, each stretch of time at one level, by label and then by time.

        An entry has its `control`, `labels`, `level`, `start` and `duration`, and a `date` if the model has dates.
        """
        return spells(self.trajectory)

    @property
    def _is_regression(self) -> bool:
        """Whether this is a fit that no state bears on, so that the run itself means nothing."""
        package = self.trajectory._package
        return bool(self.fit) and not set(package.states) & set(package.problems[self.problem].dependencies)

    @property
    def _relevant_costs(self) -> dict[str, float]:
        """Without the losses of earlier fits, which say nothing of a plan."""
        problems = self.trajectory._package.problems
        if self._is_regression:
            return {name: self.costs[name] for name in problems[self.problem].costs}
        losses = {cost for name, problem in problems.items() if problem.fits for cost in problem.costs}
        return {n: value for n, value in self.costs.items() if n not in losses or n in problems[self.problem].costs}

    @property
    def terms(self) -> dict[str, float]:
        """What each cost adds to the objective. It is empty unless the objective is a weighted sum of costs."""
        package, v = self.trajectory._package, self.trajectory._trace.v.copy()
        weights = np.zeros_like(v)
        weights[package.places[f"{self.problem}.objective"]] = 1.0
        with np.errstate(all="ignore"):
            package.kernels.call("total_sensitivity", v, weights)
        names = package.problems[self.problem].costs
        terms = {name: float(weights[package.places[name].start]) * self.costs[name] for name in names}
        return terms if np.isclose(sum(terms.values()), self.objective, rtol=1e-9, atol=0) else {}

    @property
    def constraints(self) -> dict[str, ConstraintReport]:
        """As a run's, with the `multiplier` of each constraint that the problem imposes."""
        reports = {name: report.copy() for name, report in self.trajectory.constraints.items()}
        for name, price in self.multipliers.items():
            reports[name]["multiplier"] = price
        return reports

    def _costates(self, however_slow: bool = True) -> Costates:
        return self._pricing(however_slow) if self._pricing else Costates(None, "they were not kept")

    @property
    def costates(self) -> dict[str, Array] | None:
        """For each compartment and state, by time and label, what one more there adds to the optimal objective.

        They are worked out when they are first read. If there are none, `costates_message` says why.
        """
        found = self._costates().values
        return None if found is None else {name: own.copy() for name, own in found.items()}

    @property
    def costates_message(self) -> str:
        """Why there are no `costates`. It is empty if there are."""
        return self._costates().message

    def __getitem__(self, name: str) -> Array:
        """A value of the run.

        Args:
            name: A compartment, state, flow, control, series, `random`, `let`, parameter or cost.

        Returns:
            An array with time first, if it varies, and then the sets as declared. A flow's row is its mean over the
            step that starts then, and its last row is its value at the end.

        Raises:
            KeyError: If the spec has no such name.
        """
        return self.trajectory[name]

    def to_dict(self) -> Json:
        """Returns what `--json` prints, as plain lists, dictionaries and numbers."""
        return plain(self._document())

    def _document(self) -> Json:
        earlier = {name: solution._findings() for name, solution in self.earlier.items()}
        costates, message = self._costates(however_slow=False)
        return (
            self.trajectory._document()
            | self._findings()
            | {"earlier": earlier, "start": start_of(self.trajectory, self.problem)}
            | {"costates": costates, "costates_message": message}
        )

    def _findings(self) -> Json:
        keys = "problem status optimality method objective message horizon controls params changed costs constraints"
        found = {key: getattr(self, key) for key in (*keys.split(), "multipliers", "starts", "optima", "warnings")}
        if self.standard_error is not None:
            found |= {"standard_error": self.standard_error, "search_objective": self.search_objective}
        if self.policy:
            found["policy"] = {"inputs": self.policy.inputs, "controls": self.policy.controls}
        found |= {} if self.gap is None else {"gap": self.gap}
        found |= {} if self.relaxed_objective is None else {"relaxed_objective": self.relaxed_objective}
        found |= {"calendar": calendar} if (calendar := self.calendar) else {}
        found |= {} if self.value is None else {"value": self.value}
        found |= {"open_loop": self.open_loop._findings()} if self.open_loop else {}
        return found | ({"fit": self.fit.to_dict()} if self.fit else {})

    def to_xarray(self) -> xarray.Dataset:
        """Returns a copy of the values as a Dataset. A set that a value has twice is named `age`, then `age_2`."""
        return self.trajectory.to_xarray()

    def to_pandas(self) -> pandas.DataFrame:
        """Returns a copy of the values as a DataFrame, with a row per time and columns such as `I[old]`."""
        return self.trajectory.to_pandas()

    def save(self, path: PathLike) -> None:
        """Saves the values over time or, as JSON, all of `to_dict()` with any learned policy.

        Args:
            path: A `.csv` or `.json` file. It appears whole or not at all.

        Raises:
            InputError: If the file's ending is unknown, or it cannot be written.
        """
        self.trajectory._save(path, self._whole)

    def _whole(self) -> Json:
        found = self._document()
        if self.policy:
            found["policy"]["file"] = base64.b64encode(self.policy._encoded()).decode()
        return found

    def plot(
        self, path: PathLike | None = None, names: list[str] | None = None, show: str | Sequence[str] | None = None
    ) -> Figure:
        """Draws the compartments, controls, limits and costs or, for a fit, the model beside the data.

        Args:
            path: A `.png`, `.pdf`, `.svg`, `.jpg` or `.eps` file to save it to. Without one, `pyplot.show()` shows it.
            names: The same as `show`.
            show: The values, costs and constraints to draw instead.

        Returns:
            The Matplotlib figure.

        Raises:
            InputError: If a name or the file's ending is unknown, or the file cannot be written.
        """
        return view("plots").figure(self.trajectory, self, names if show is None else show, path)

    def plot_costates(self, path: PathLike | None = None, show: str | Sequence[str] | None = None) -> Figure:
        """Draws the `costates` over time.

        Args:
            path: A file to save it to, as for `plot`.
            show: The compartments and states to draw. By default, those whose costates are not always 0.

        Returns:
            The Matplotlib figure.

        Raises:
            InputError: If there are no costates, a name or the file's ending is unknown, or it cannot be written.
        """
        return view("costate_figure").figure(self, show, path)

    def _summary(self, show: str | Sequence[str] | None = None) -> str:
        return printable_lines(view("summary").of_solution(self, show))

    def __str__(self) -> str:
        return self._summary()

    def _repr_html_(self) -> str:
        return view("sections").notebook(self)

    def __repr__(self) -> str:
        return f"<Solution of {self.problem}: {self.status}, objective {self.objective:.8g}>"


def start_of(run: Run, problem: str) -> float | None:
    """When a problem's run begins, on the model's own clock, if the problem moves that."""
    moved = run._package.problems[problem].moves_start
    return float(run._scenario.constants["time.origin"]) if moved else None
