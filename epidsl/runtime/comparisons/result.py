"""What `compare` returns."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ...common.display import view
from ...common.files import PathLike
from ...common.memo import Recomputed, cached_property
from ...common.output import (
    RESULT_FORMAT,
    TABLE_ENDINGS,
    Json,
    is_json,
    plain,
    text_file,
    writable,
    write_json,
)
from ...diagnostics import InputError, printable_lines
from ..package import overrides
from ..package.package import Package
from ..results import doubts
from ..results.constraints import ConstraintReport
from ..results.ensemble import outcome
from ..results.run import Run
from ..results.solution import Solution
from . import economics
from .settings import Setting

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

Array = np.ndarray
Cell = str | float | bool | None
_THRESHOLDS = 61  # of an acceptability curve, beside the ICERs


@dataclass(frozen=True, repr=False, eq=False)
class Option(Recomputed):
    """One of the options of a `Comparison`. Over random runs, its figures are means.

    Attributes:
        name: That of its scenario or problem.
        status: That of its solution, or None for a scenario.
        solution: The answer to its problem, or None for a scenario.
        costs: The value of each cost.
        differences: Each cost less the baseline's. What the option averts is the negative of that.
        constraints: As a run's.
        intervals: For each cost, the range that holds the difference in the middle 95% of the draws.
        standard_errors: The Monte Carlo error of each mean difference, which more runs make smaller.
        chance_lower: For each cost, the share of the draws in which it is below the baseline's.
        draws: Each cost in each draw. Without random runs, this and the three before it are empty.
        dominated: Whether the option is off the frontier. This and the rest are None without a cost and a burden.
        dominance: "strict" if another option is no worse in both, or "extended" if only a mixture of two is.
        dominated_by: That option, or those two.
        icer: The extra cost for each unit of burden averted. It is None if the option is dominated or the cheapest.
        icer_on: The option that the ICER is taken on: the next cheapest that is not dominated.
        net_benefit: The threshold times the burden averted, less the extra cost, both against the baseline.
        chance_best: The share of the draws in which it has the highest net benefit.
    """

    name: str
    status: str | None
    solution: Solution | None
    costs: dict[str, float]
    differences: dict[str, float]
    constraints: dict[str, ConstraintReport]
    intervals: dict[str, tuple[float, float]]
    standard_errors: dict[str, float]
    chance_lower: dict[str, float]
    draws: dict[str, Array]
    _setting: Setting
    dominated: bool | None = None
    dominance: str | None = None
    dominated_by: list[str] | None = None
    icer: float | None = None
    icer_on: str | None = None
    net_benefit: float | None = None
    chance_best: float | None = None

    @cached_property
    def run(self) -> Run:
        """Its values over time: a `Run` or, over random runs, an `Ensemble`. They are made when first asked for."""
        return outcome(self._setting.scenario, self._setting.controls)

    def _document(self) -> Json:
        scenario = self._setting.scenario
        keys = ["status", "costs", "differences", "constraints"]
        keys += ["intervals", "standard_errors", "chance_lower"] if self.draws else []
        keys += [] if self.dominated is None else ["dominated", "dominance", "dominated_by", "icer", "icer_on"]
        keys += [key for key in ("net_benefit", "chance_best") if getattr(self, key) is not None]
        found = {key: getattr(self, key) for key in keys}
        found |= {"engine": scenario.engine, "start": self._setting.start, "horizon": scenario.horizon}
        return found | ({"solution": self.solution._findings()} if self.solution else {})

    def _row(self) -> dict[str, Cell]:
        row: dict[str, Cell] = {"option": self.name, "status": self.status or "scenario"}
        last: dict[str, Cell] = {"breaks": " ".join(n for n, own in self.constraints.items() if not own["holds"])}
        last |= {f"chance({name})": own["chance"] for name, own in self.constraints.items() if "chance" in own}
        if self.dominated is not None:
            last |= {key: getattr(self, key) for key in ("dominated", "dominance", "icer", "icer_on")}
        last |= {key: value for key in ("net_benefit", "chance_best") if (value := getattr(self, key)) is not None}
        last |= {"start": self._setting.start, "horizon": self._setting.scenario.horizon}
        for name, value in self.costs.items():
            row[f"cost({name})" if name in row or name in last else name] = value
            row[f"difference({name})"] = self.differences[name]
            if self.draws:
                row[f"low({name})"], row[f"high({name})"] = self.intervals[name]
                row[f"standard_error({name})"] = self.standard_errors[name]
        return row | last

    def __repr__(self) -> str:
        return f"<Option {self.name}: {self.status or 'scenario'}>"


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """Options side by side, as `Model.compare` returns them. `comparison["half"]` gives one `Option`.

    Attributes:
        options: Each `Option` by name, in the order given.
        baseline: The name of the one that differences are taken from.
        runs: How many runs each option had. All had the same draws.
        seed: The seed that those follow from.
        earlier: The problems that were solved first, such as a fit that the options are `given`.
        cost: The name of the cost, for cost-effectiveness.
        burden: The name of the burden.
        threshold: How much cost it is worth to avert one unit of burden.
        best: The option with the highest net benefit at that threshold.
        evpi: The expected value of perfect information, in the cost's units. It needs a threshold and random runs.
        evpi_standard_error: Its Monte Carlo error.
        evppi: For each uncertain parameter, the value of perfect information on that alone, with all its labels.
        evppi_standard_errors: Their Monte Carlo errors.
    """

    options: dict[str, Option]
    baseline: str
    runs: int
    seed: int
    earlier: dict[str, Solution]
    _doubts: list[str]
    cost: str | None = None
    burden: str | None = None
    threshold: float | None = None
    best: str | None = None
    evpi: float | None = None
    evpi_standard_error: float | None = None
    evppi: dict[str, float] = field(default_factory=dict)
    evppi_standard_errors: dict[str, float] = field(default_factory=dict)

    @property
    def _package(self) -> Package:
        return self[self.baseline]._setting.scenario.package

    @property
    def synthetic(self) -> bool:
        """Whether the spec's tables are marked as made up."""
        return self._package.description.synthetic

    @property
    def failed(self) -> list[str]:
        """The problems among the options whose status is not "optimal"."""
        return [name for name, option in self.options.items() if option.status not in (None, "optimal")]

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt this comparison, each a sentence or two. It is empty if there are none."""
        return [*doubts.of_spec(self._package), *self._doubts]

    def __getitem__(self, name: str) -> Option:
        """One of the options.

        Args:
            name: Its name.

        Returns:
            The `Option`.

        Raises:
            KeyError: If it was not compared.
        """
        if name not in self.options:
            raise KeyError(f"`{name}` is not among the options: {', '.join(self.options)}")
        return self.options[name]

    @property
    def _draws(self) -> int:
        return max(option._setting.draws for option in self.options.values())

    def _table(self, cost: str) -> Array:
        """A row for each draw, and a column for each option."""
        return np.column_stack([own.draws.get(cost, [own.costs[cost]]) for own in self.options.values()])

    def acceptability(self, thresholds: Sequence[float] | None = None) -> Json:
        """The acceptability curves and their frontier, from the draws that were made.

        Args:
            thresholds: Where to take them. By default they run from 0 to beyond the threshold and the ICERs.

        Returns:
            The `thresholds` and, at each, the `chance_best` of each option, the `best` on average, and the `evpi`.

        Raises:
            InputError: If the comparison has no cost and burden, or no random runs, or a threshold is below 0.
        """
        if not (self.cost and self.burden and self._draws > 1):
            raise InputError.of("acceptability needs a cost, a burden and random runs", "Give all three to `compare`.")
        at = self._thresholds() if thresholds is None else np.atleast_1d(overrides.numbers(thresholds, "thresholds"))
        if at.ndim != 1 or not len(at) or not ((at >= 0) & (at < np.inf)).all():
            raise InputError.of(f"the thresholds must be a list of numbers from 0, not {thresholds}", "Use [0, 5000].")
        found, names = economics.acceptability(self._table(self.cost), self._table(self.burden), at), list(self.options)
        chances = dict(zip(names, found.chances.T, strict=True))
        return {"thresholds": at, "chance_best": chances, "best": [names[k] for k in found.best], "evpi": found.evpi}

    def _thresholds(self) -> Array:
        """With the ICERs among them, since the frontier changes hands there. One far beyond the threshold is not."""
        assert self.cost and self.burden
        marks = [own.icer for own in self.options.values() if own.icer]
        if self.threshold:
            marks = [self.threshold, *(mark for mark in marks if mark <= 10 * self.threshold)]
        costs, burdens = (np.ptp(self._table(name), axis=1).mean() for name in (self.cost, self.burden))
        most = max(marks, default=costs / burdens if costs and burdens else 1.0)
        return np.union1d(np.linspace(0, float(f"{2 * most:.2g}"), _THRESHOLDS), marks)

    def to_dict(self) -> Json:
        """Returns what `--json` prints, as plain lists, dictionaries and numbers."""
        return plain(self._document())

    def _document(self) -> Json:
        keys = ["synthetic", "baseline", "runs", "seed"]
        keys += [key for key in ("cost", "burden", "threshold", "best") if getattr(self, key) is not None]
        keys += [] if self.evpi is None else ["evpi", "evpi_standard_error", "evppi", "evppi_standard_errors"]
        found = {"format": RESULT_FORMAT} | {key: getattr(self, key) for key in keys}
        found["options"] = {name: option._document() for name, option in self.options.items()}
        found |= {"acceptability": self.acceptability()} if self.cost and self._draws > 1 else {}
        earlier = {name: solution._findings() for name, solution in self.earlier.items()}
        return found | {"earlier": earlier, "warnings": self.warnings}

    def _rows(self) -> list[dict[str, Cell]]:
        rows = [own._row() | ({"data source": "synthetic"} if self.synthetic else {}) for own in self.options.values()]
        columns = dict.fromkeys(column for row in sorted(rows, key=len, reverse=True) for column in row)
        return [{column: row.get(column) for column in columns} for row in rows]

    def to_pandas(self) -> pandas.DataFrame:
        """Returns a DataFrame with a row for each option, and the columns of the CSV file."""
        import pandas

        return pandas.DataFrame(self._rows()).set_index("option")

    def save(self, path: PathLike) -> None:
        """Saves a row for each option or, as JSON, all of `to_dict()`.

        Args:
            path: A `.csv` or `.json` file. It appears whole or not at all.

        Raises:
            InputError: If the file's ending is unknown, or it cannot be written.
        """
        target = writable(path, TABLE_ENDINGS)
        with text_file(target) as file:
            if is_json(target):
                write_json(file, self._document())
                return
            rows, writer = self._rows(), csv.writer(file, lineterminator="\n")
            writer.writerow(rows[0])
            writer.writerows(row.values() for row in rows)

    def plot(self, path: PathLike | None = None, show: str | Sequence[str] | None = None) -> Figure:
        """Draws the options' curves over each other, what each averts, and any cost-effectiveness.

        Args:
            path: A `.png`, `.pdf`, `.svg`, `.jpg` or `.eps` file to save it to. Without one, `pyplot.show()` shows it.
            show: The values over time, constraints and costs to draw, in place of the usual choice.

        Returns:
            The Matplotlib figure.

        Raises:
            InputError: If a name or the file's ending is unknown, or the file cannot be written.
        """
        return view("comparison_figures").whole(self, show, path)

    def _summary(self, show: str | Sequence[str] | None = None) -> str:
        return printable_lines(view("comparison_sections").text(self, show))

    def __str__(self) -> str:
        return self._summary()

    def _repr_html_(self) -> str:
        return view("comparison_figures").notebook(self)

    def __repr__(self) -> str:
        return f"<Comparison of {self._package.name}: {', '.join(self.options)}>"
