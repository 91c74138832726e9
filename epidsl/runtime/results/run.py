"""What `simulate` and `solve` return."""

from __future__ import annotations

import base64
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.display import Displayed
from ...diagnostics import InputError, suggest
from ..package import faults
from . import export

if TYPE_CHECKING:
    from ..inference.fit import Fit
    from ..policies.policy import Policy
    from ..simulation.reproduction import Reproduction
    from ..simulation.scenario import Scenario, Trace

Array = np.ndarray
OUTPUTS = ("compartment", "state", "flow", "control", "series", "random", "let")

# A constraint holds when it is exceeded by at most this share of its limit. In continuous time a solver sees only
# some points of an `always` constraint, so more is allowed between them.
TOLERANCE, TOLERANCE_BETWEEN_POINTS = 1e-6, 1e-4


def excess_scale(excess: Array, limit: Array) -> Array:
    """The size that a constraint's excess is judged against, per element: its limit, unless that is 0."""
    with np.errstate(invalid="ignore"):
        limit, excess = (np.where(np.isfinite(x), np.abs(x), 0).max(axis=0) for x in (limit, excess))
    return np.where(limit > 0, limit, np.maximum(1.0, excess))


class Run(Displayed):
    """One simulation. `run["I"]` is an array with time first, then the sets as declared."""

    def __init__(self, scenario: Scenario, trace: Trace) -> None:
        self._scenario, self._trace, self._package = scenario, trace, scenario.package
        self.engine: str = scenario.engine
        self.runs: int = 1
        self._leeway = 0.0  # standard errors by which a constraint may be exceeded
        self.horizon: float = scenario.horizon
        self.synthetic: bool = self._package.about["synthetic"]
        self.costs: dict[str, float] = {name: float(self[name]) for name in self._package.named("cost")}

    def _result(self, name: str) -> float:
        """A cost or an objective, which must be finite."""
        package, trace = self._package, self._trace
        value = float(trace.v[package.places[name].start])
        if not np.isfinite(value):
            raise faults.unfinished(package, trace.v, trace.tape, trace.grid.times, name)
        return value

    @property
    def time(self) -> Array:
        return self._scenario.timetable.reported.copy()

    @property
    def labels(self) -> dict[str, list[str]]:
        return {name: list(labels) for name, labels in self._package.labels.items() if "." not in name}

    @cached_property
    def values(self) -> dict[str, Array]:
        """Every compartment, state, flow, control, series and `let` over time."""
        return {name: self[name] for name in self._outputs()}

    def _outputs(self) -> list[str]:
        return [name for name in self._package.named(*OUTPUTS) if self._package.slots[name]["phase"] != "total"]

    def __contains__(self, name: object) -> bool:
        return name in self._package.about["kinds"]

    def __getitem__(self, name: str) -> Array:
        """A flow's row is its mean over the step that starts then; its last row is its value at the end."""
        return self._read(name, self._trace)

    def _read(self, name: str, trace: Any) -> Array:
        package = self._package
        kind = package.about["kinds"].get(name)
        if kind is None:
            raise KeyError(f"the model has no `{name}`. {suggest(str(name), package.about['kinds'])}".strip())
        if kind == "param" or package.slots[name]["phase"] == "total":
            return trace.v[package.places[name]].reshape(package.shapes[name]).copy()
        nodes, outputs = trace.over_time(package, name), trace.grid.outputs
        values = nodes[outputs]
        if kind == "flow" and not self._scenario.stepped:
            values[:-1] = np.add.reduceat(nodes[:-1], outputs[:-1]) / np.diff(trace.grid.times[outputs])[:, None]
        if kind in ("compartment", "flow"):
            np.maximum(values, 0.0, out=values)  # rounding can leave an emptied compartment just below 0
        return values.reshape(len(outputs), *package.shapes[name])

    def reproduction_number(self, infections: Sequence[str] | None = None) -> Array:
        """The effective reproduction number at each time, were the susceptibles and controls to stay as they are."""
        return self._reproduction(infections).effective()

    def _reproduction(self, infections: Sequence[str] | None) -> Reproduction:
        from ..simulation.reproduction import Reproduction

        if self._scenario.random:
            raise InputError.of(
                "reproduction numbers need one run of a deterministic engine", "Use `ode` or `mean`.", "E402"
            )
        return Reproduction(self._scenario, self._trace, infections)

    def _decisions(self, control: str) -> Array:
        """What the policy chose each time it decided."""
        grid, package = self._trace.grid, self._package
        nodes = np.searchsorted(grid.epochs, np.flatnonzero(grid.decides))
        return self._trace.over_time(package, control)[nodes].reshape(-1, *package.shapes[control])

    @cached_property
    def constraints(self) -> dict[str, dict[str, Any]]:
        """Whether each constraint `holds`, its largest `violation`, and `where` that is if it does not hold."""
        return {name: self._constraint(name)[0] for name in self._package.about["constraints"]}

    def _constraint(self, name: str) -> tuple[dict[str, Any], float]:
        """A constraint's report, and its largest violation as a multiple of what is tolerated."""
        package, trace, constraint = self._package, self._trace, self._package.about["constraints"][name]
        between = constraint["always"] and not self._scenario.stepped
        worst, largest, broken, where = 0.0, 0.0, 0.0, ""
        for part in constraint["parts"]:
            excess, limit = (trace.over_time(package, part["excess"] + end) for end in ("", ".limit"))
            allowed = excess_scale(excess, limit) * (TOLERANCE_BETWEEN_POINTS if between else TOLERANCE)
            over = np.nan_to_num(np.abs(excess) if part["equal"] else np.maximum(excess, 0), nan=np.inf, posinf=np.inf)
            multiples = over / (allowed + self._noise(part["excess"]))
            worst, largest = max(worst, float(multiples.max())), max(largest, float(over.max()))
            beyond = np.where(multiples > 1, over, 0.0)
            node, element = np.unravel_index(np.argmax(beyond), over.shape)
            if beyond[node, element] > broken:
                broken, where = beyond[node, element], package.element(part["excess"], int(element), name)
                where += f" at {faults.when(package, trace.grid.times[node])}" if constraint["always"] else ""
        return {"holds": bool(worst <= 1), "violation": largest} | ({"where": where} if worst > 1 else {}), worst

    def _columns(self) -> dict[str, Array]:
        return export.columns(self, self.values)

    def _noise(self, slot: str) -> Any:
        """How much further a constraint may be exceeded, because the runs are a sample."""
        return 0.0

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        keys = ("engine", "runs", "synthetic", "time", "labels", "values", "costs", "constraints")
        return export.plain({"format": export.FORMAT} | {key: getattr(self, key) for key in keys})

    def to_xarray(self) -> Any:
        """A Dataset over `time` and the sets. A set that a value has twice is named `age`, then `age_2`."""
        return export.dataset(self)

    def to_pandas(self) -> Any:
        """A DataFrame with a row per time, and a column per element, such as `I[old]`."""
        return export.frame(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a `.csv` or a `.json` file."""
        export.save(self, self, path)

    def plot(self, path: str | os.PathLike[str] | None = None, names: list[str] | None = None) -> Any:
        """A Matplotlib figure of the states, controls, limits and costs, or of `names`. It is saved if given a path."""
        from ..views.plots import figure

        return figure(self, None, names, path)

    def __str__(self) -> str:
        from ..views.summary import of_run

        return of_run(self)

    def __repr__(self) -> str:
        return f"<Run of {self._package.name}: {self.engine}, to t = {self.horizon:g}>"


@dataclass(frozen=True, repr=False, eq=False)
class Solution(Displayed):
    """The answer to a problem. The objective, costs and constraints are those of `trajectory`, a fresh simulation.

    `multipliers` gives, for each constraint, how much the objective improves per unit that the constraint is
    loosened at all times at once. `optima` lists the objective of each of the `starts` that converged, best first.
    `earlier` holds the problems solved first for `given` and `optimum`. `changed` holds the values that were found, set
    or given, and can be passed as `params`.

    For an expected value, `trajectory` has random numbers that the search never saw. `standard_error` is then that of
    the objective, and `search_objective` the flattering one on the search's own runs.

    The methods `neural` and `dp` answer with a `policy`. The first also gives the best `open_loop` plan, scored on the
    same runs, and the second the `value` of its Bellman equation at the initial state.
    """

    problem: str
    status: str
    optimality: str
    method: str
    objective: float
    message: str
    controls: dict[str, Array]
    params: dict[str, Any]
    multipliers: dict[str, Any]
    starts: int
    optima: list[float]
    trajectory: Run
    fit: Fit | None
    earlier: dict[str, Solution]
    changed: dict[str, Any]
    standard_error: float | None = None
    search_objective: float | None = None
    policy: Policy | None = None
    value: float | None = None
    open_loop: Solution | None = None

    @property
    def horizon(self) -> float:
        return self.trajectory.horizon

    @property
    def costs(self) -> dict[str, float]:
        return self.trajectory.costs

    @property
    def _is_regression(self) -> bool:
        """Whether this is a fit that no state bears on, so that the run itself means nothing."""
        package = self.trajectory._package
        return bool(self.fit) and not set(package.states) & set(package.about["problems"][self.problem]["live"])

    @property
    def _relevant_costs(self) -> dict[str, float]:
        """Without the losses of earlier fits, which say nothing of a plan."""
        problems = self.trajectory._package.about["problems"]
        if self._is_regression:
            return {name: self.costs[name] for name in problems[self.problem]["costs"]}
        losses = {cost for name, problem in problems.items() if problem["fits"] for cost in problem["costs"]}
        return {n: value for n, value in self.costs.items() if n not in losses or n in problems[self.problem]["costs"]}

    @property
    def terms(self) -> dict[str, float]:
        """What each cost adds to the objective. It is empty unless the objective is a weighted sum of costs."""
        package, v = self.trajectory._package, self.trajectory._trace.v
        weights = np.zeros_like(v)
        weights[package.places[f"{self.problem}.objective"]] = 1.0
        with np.errstate(all="ignore"):
            package.kernels.interpret("total_sensitivity", v, weights)
        names = package.about["problems"][self.problem]["costs"]
        terms = {name: float(weights[package.places[name].start]) * self.costs[name] for name in names}
        return terms if np.isclose(sum(terms.values()), self.objective, rtol=1e-9, atol=0) else {}

    @property
    def constraints(self) -> dict[str, dict[str, Any]]:
        """As a run's, with the `multiplier` of each constraint that the problem imposes."""
        prices = {name: {"multiplier": value} for name, value in self.multipliers.items()}
        return {name: report | prices.get(name, {}) for name, report in self.trajectory.constraints.items()}

    def __getitem__(self, name: str) -> Array:
        return self.trajectory[name]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return (
            self.trajectory.to_dict()
            | self._findings()
            | {"earlier": {n: s._findings() for n, s in self.earlier.items()}}
        )

    def _findings(self) -> dict[str, Any]:
        keys = "problem status optimality method objective message horizon controls params changed costs constraints"
        found = {key: getattr(self, key) for key in (*keys.split(), "multipliers", "starts", "optima")}
        if self.standard_error is not None:
            found |= {"standard_error": self.standard_error, "search_objective": self.search_objective}
        if self.policy:
            found["policy"] = {"inputs": self.policy.inputs, "controls": self.policy.controls}
        found |= {} if self.value is None else {"value": self.value}
        found |= {"open_loop": self.open_loop._findings()} if self.open_loop else {}
        return export.plain(found | ({"fit": self.fit.to_dict()} if self.fit else {}))

    def to_xarray(self) -> Any:
        return self.trajectory.to_xarray()

    def to_pandas(self) -> Any:
        return self.trajectory.to_pandas()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the trajectory to a `.csv` file, or everything to a `.json` file, with any learned policy."""
        export.save(SimpleNamespace(to_dict=self._whole), self.trajectory, path)

    def _whole(self) -> dict[str, Any]:
        found = self.to_dict()
        if self.policy:
            found["policy"]["file"] = base64.b64encode(self.policy._encoded()).decode()
        return found

    def plot(self, path: str | os.PathLike[str] | None = None, names: list[str] | None = None) -> Any:
        from ..views.plots import figure

        return figure(self.trajectory, self, names, path)

    def __str__(self) -> str:
        from ..views.summary import of_solution

        return of_solution(self)

    def __repr__(self) -> str:
        return f"<Solution of {self.problem}: {self.status}, objective {self.objective:.8g}>"
