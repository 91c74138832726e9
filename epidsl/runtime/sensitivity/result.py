"""What `sensitivity` returns."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...common.display import view
from ...common.files import PathLike
from ...common.output import RESULT_FORMAT, TABLE_ENDINGS, Json, is_json, plain, text_file, writable, write_json
from ...diagnostics import printable_lines
from ..package.package import Package

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

_COLUMNS = ["parameter", "first_order", "first_order_low", "first_order_high", "total", "total_low", "total_high"]


@dataclass(frozen=True, repr=False, eq=False)
class Sensitivity:
    """Sobol's indices, as `Model.sensitivity` returns them. Each is a share of a cost's variance, from 0 to 1.

    Attributes:
        name: The scenario or problem, or None for the model as declared.
        of: The cost.
        against: The option whose cost is taken away from it in each run, if any.
        first_order: For each parameter with a `~`, the share that would go if that one alone were known.
        total: The share that it has a part in, alone or together with other parameters.
        intervals: Under "first_order" and "total", each parameter's 95% interval for the error of sampling.
        swings: The mean cost in the tenth of the draws where a parameter is lowest, and where it is highest.
        fixed: The parameters with a `~` that were given a value. Their indices are 0.
        noise: The share that would be left if every parameter were known. It is 0 on a deterministic engine.
        mean: The cost's mean.
        sd: Its standard deviation.
        runs: How many draws each of the two samples has.
        simulations: How many runs of the model were made in all.
        seed: The seed that they follow from.
        statuses: The status of each problem whose plan was held.
        warnings: Reasons to doubt this result, each a sentence or two.
    """

    name: str | None
    of: str
    against: str | None
    first_order: dict[str, float]
    total: dict[str, float]
    intervals: dict[str, dict[str, tuple[float, float]]]
    swings: dict[str, tuple[float, float]]
    fixed: list[str]
    noise: float
    mean: float
    sd: float
    runs: int
    simulations: int
    seed: int
    statuses: dict[str, str]
    warnings: list[str]
    _package: Package

    def to_dict(self) -> Json:
        """Returns what `--json` prints, as plain lists, dictionaries and numbers."""
        return plain(self._document())

    def _document(self) -> Json:
        public = {key: value for key, value in vars(self).items() if not key.startswith("_")}
        return {"format": RESULT_FORMAT, "synthetic": self._package.description.synthetic} | public

    def _rows(self) -> list[list[object]]:
        first, total = self.intervals["first_order"], self.intervals["total"]
        return [[name, self.first_order[name], *first[name], self.total[name], *total[name]] for name in self.total]

    def to_pandas(self) -> pandas.DataFrame:
        """Returns a DataFrame with a row for each parameter: both indices, and the ends of their intervals."""
        import pandas

        return pandas.DataFrame(self._rows(), columns=_COLUMNS).set_index("parameter")

    def save(self, path: PathLike) -> None:
        """Saves the table of `to_pandas()` or, as JSON, all of `to_dict()`.

        Args:
            path: A `.csv` or `.json` file. It appears whole or not at all.

        Raises:
            InputError: If the file's ending is unknown, or it cannot be written.
        """
        target = writable(path, TABLE_ENDINGS)
        with text_file(target) as file:
            if is_json(target):
                write_json(file, self._document())
            else:
                csv.writer(file, lineterminator="\n").writerows([_COLUMNS, *self._rows()])

    def plot(self, path: PathLike | None = None, show: str | Sequence[str] | None = None) -> Figure:
        """Draws a tornado of the `swings`, beside the indices and their intervals.

        Args:
            path: A `.png`, `.pdf`, `.svg`, `.jpg` or `.eps` file to save it to. Without one, `pyplot.show()` shows it.
            show: The parameters to draw, in place of the twenty with the most weight.

        Returns:
            The Matplotlib figure.

        Raises:
            InputError: If a name or the file's ending is unknown, or the file cannot be written.
        """
        return view("sensitivity_figure").figure(self, show, path)

    def _summary(self, show: str | Sequence[str] | None = None) -> str:
        return printable_lines(view("sensitivity_summary").text(self, show))

    def __str__(self) -> str:
        return self._summary()

    def _repr_html_(self) -> str:
        return view("sensitivity_summary").notebook(self)

    def __repr__(self) -> str:
        return f"<Sensitivity of {self.of} in {self._package.name}: {self.runs} draws>"
