"""What `simulate` returns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...common.display import view
from ...common.files import PathLike
from ...common.memo import cached_property
from ...common.output import RESULT_FORMAT, Json, plain
from ...diagnostics import InputError, printable_lines, suggest
from ..package import faults
from ..package.package import Package
from ..package.timetable import as_written
from ..simulation.scenario import Scenario
from ..simulation.trace import Recording
from . import doubts, export
from .constraints import Checked, ConstraintReport, checked

if TYPE_CHECKING:
    import pandas
    import xarray
    from matplotlib.figure import Figure

    from ..simulation.reproduction import Reproduction

Array = np.ndarray
OUTPUTS = ("compartment", "state", "flow", "control", "series", "random", "let")


def outputs_of(package: Package) -> list[str]:
    """The names that a run gives over time."""
    return [name for name in (*package.named(*OUTPUTS), *package.periodic) if package.slots[name].phase != "total"]


class Run:
    """One simulation, as `Model.simulate` returns it. `run["I"]` gives a value over time.

    Attributes:
        engine: The engine that made it.
        runs: How many runs it stands for, which is 1 unless it is an `Ensemble`.
        horizon: Its length, which is its end time unless it goes on from another by `until`.
        synthetic: Whether the spec's tables are marked as made up.
        costs: The value of each cost.
    """

    def __init__(self, scenario: Scenario, trace: Recording) -> None:
        self._scenario, self._trace, self._package = scenario, trace, scenario.package
        self.engine: str = scenario.engine
        self.runs: int = 1
        self._setting, self._remarks = "", list[str]()  # the problem that it was asked in, and doubts about the call
        self._leeway = 0.0  # standard errors by which a constraint may be exceeded
        self.horizon: float = scenario.horizon
        self.synthetic: bool = self._package.description.synthetic
        self.costs: dict[str, float] = {name: float(self[name]) for name in self._package.named("cost")}

    def _result(self, name: str) -> float:
        """A cost or an objective, which must be finite."""
        package, trace = self._package, self._trace
        value = float(trace.v[package.places[name].start])
        if not np.isfinite(value):
            raise faults.unfinished(package, partial(trace.over_time, package), trace.grid.times, name)
        return value

    @property
    def time(self) -> Array:
        """The times of the rows of each value, from the start to the end."""
        times, package = self._scenario.timetable.reported + self._package.begun, self._package
        times[:-1] = as_written(times[:-1], package.step)
        return times

    @cached_property
    def warnings(self) -> list[str]:
        """Reasons to doubt this result, each a sentence or two. It is empty if there are none."""
        return [*doubts.of_spec(self._package), *self._doubts]

    @cached_property
    def _doubts(self) -> list[str]:
        """The warnings that are not the spec's own."""
        return [*self._remarks, *self._own_doubts()]

    def _own_doubts(self) -> Iterator[str]:
        return doubts.of_run(self._scenario, self._trace)

    def _summit(self, name: str) -> tuple[float, float]:
        """The highest total of a compartment or a state, and how long after the start that comes.

        Over random runs they are means of each run's own, as `peak` is.
        """
        return self._trace.summit(self._package, name)

    @property
    def labels(self) -> dict[str, list[str]]:
        """The labels of each set, in the order of the arrays' axes."""
        return self._package.declared_labels()

    @cached_property
    def values(self) -> dict[str, Array]:
        """Every compartment, state, flow, control, series and `let` over time."""
        return {name: self[name] for name in self._outputs()}

    def _outputs(self) -> list[str]:
        return outputs_of(self._package)

    def __contains__(self, name: object) -> bool:
        """Whether `run[name]` exists.

        Args:
            name: Any name.

        Returns:
            True if the spec declares it as a value, a parameter or a cost.
        """
        return name in self._package.description.kinds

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
        return self._read(name, self._trace)

    def _read(self, name: str, trace: Recording) -> Array:
        package = self._package
        kind = package.description.kinds.get(name)
        if kind is None:
            raise KeyError(f"the model has no `{name}`. {suggest(str(name), package.description.kinds)}".strip())
        if (kind == "param" and name not in package.periodic) or package.slots[name].phase == "total":
            return trace.v[package.places[name]].reshape(package.shapes[name]).copy()
        nodes, outputs = trace.over_time(package, name), trace.grid.outputs
        values = nodes[outputs]
        if kind == "flow" and not self._scenario.stepped:
            values[:-1] = np.add.reduceat(nodes[:-1], outputs[:-1]) / np.diff(trace.grid.times[outputs])[:, None]
        if kind in ("compartment", "flow"):
            np.maximum(values, 0.0, out=values)  # rounding can leave an emptied compartment just below 0
        return values.reshape(len(outputs), *package.shapes[name])

    def reproduction_number(self, infections: Sequence[str] | None = None) -> Array:
        """The effective reproduction number, were the susceptibles and the controls to stay as they are at each time.

        Args:
            infections: The flows of new infections. By default they are found from the model.

        Returns:
            A number for each time.

        Raises:
            InputError: If a flow is unknown, or the runs are random.
        """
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
    def constraints(self) -> dict[str, ConstraintReport]:
        """Whether each constraint `holds`, its largest `violation`, and `where` that is if it does not hold."""
        return {name: self._constraint(name).report for name in self._package.constraints}

    def _constraint(self, name: str) -> Checked:
        return checked(self._package, self._trace, name, self._scenario.stepped, self._noise)

    def _columns(self) -> dict[str, Array]:
        return export.columns(self._package, self.values)

    def _noise(self, slot: str) -> Array | float:
        """How much further a constraint may be exceeded, because the runs are a sample."""
        return 0.0

    def to_dict(self) -> Json:
        """Returns what `--json` prints, as plain lists, dictionaries and numbers."""
        return plain(self._document())

    def _document(self) -> Json:
        keys = ("engine", "runs", "synthetic", "time", "labels", "values", "costs", "constraints", "warnings")
        return {"format": RESULT_FORMAT} | {key: getattr(self, key) for key in keys}

    def to_xarray(self) -> xarray.Dataset:
        """Returns a copy of the values as a Dataset. A set that a value has twice is named `age`, then `age_2`."""
        return export.dataset(self._package, self.time, self.values, self.engine)

    def to_pandas(self) -> pandas.DataFrame:
        """Returns a copy of the values as a DataFrame, with a row per time and columns such as `I[old]`."""
        return export.frame(self._package, self.time, self._columns())

    def save(self, path: PathLike) -> None:
        """Saves the values over time or, as JSON, all of `to_dict()`.

        Args:
            path: A `.csv` or `.json` file. It appears whole or not at all.

        Raises:
            InputError: If the file's ending is unknown, or it cannot be written.
        """
        self._save(path, self._document)

    def _save(self, path: PathLike, document: Callable[[], Json]) -> None:
        export.save(path, document, self._package, self.time, lambda: [self._columns()])

    def plot(
        self, path: PathLike | None = None, names: list[str] | None = None, show: str | Sequence[str] | None = None
    ) -> Figure:
        """Draws the compartments, controls, limits and costs.

        Args:
            path: A `.png`, `.pdf`, `.svg`, `.jpg` or `.eps` file to save it to. Without one, `pyplot.show()` shows it.
            names: The same as `show`.
            show: The values, costs and constraints to draw instead.

        Returns:
            The Matplotlib figure.

        Raises:
            InputError: If a name or the file's ending is unknown, or the file cannot be written.
        """
        return view("plots").figure(self, None, names if show is None else show, path)

    def _summary(self, show: str | Sequence[str] | None = None) -> str:
        return printable_lines(view("summary").of_run(self, show))

    def __str__(self) -> str:
        return self._summary()

    def _repr_html_(self) -> str:
        return view("sections").notebook(self)

    def __repr__(self) -> str:
        return f"<Run of {self._package.name}: {self.engine}, to t = {self.time[-1]:g}>"
