"""What `sweep` returns."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ...common.display import view
from ...common.files import PathLike
from ...common.output import RESULT_FORMAT, TABLE_ENDINGS, Json, Pieces, is_json, plain, text_file, writable, write_json
from ...common.spool import Spool
from ...diagnostics import InputError, printable_lines
from ..package.package import Package
from ..results import doubts
from .frontier import Frontier
from .rows import Row
from .samples import Sampling
from .table import Layout
from .tradeoff import Tradeoff
from .tree import Tree

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure


_WARNED = 10  # rows


def two_costs(package: Package, costs: Sequence[str]) -> tuple[str, str]:
    if isinstance(costs, str) or len(costs) != 2 or costs[0] == costs[1]:
        raise InputError.of("a frontier is between two costs", f"Name two of: {', '.join(package.named('cost'))}.")
    first, second = (package.choose("cost", name, package.named("cost")) for name in costs)
    return first, second


class Sweep:
    """What `Model.sweep` returns: a row for each instance, in their order. The rows lie in a temporary file.

    Attributes:
        statuses: How many rows have each status.
        resumed: How many an earlier run had finished.
        notes: Sentences that say if earlier results were set aside.
        warnings: The spec's, and those of the first ten rows that have any. Each row has its own.
        synthetic: Whether the spec's tables are marked as made up.
    """

    def __init__(
        self, package: Package, rows: Iterable[Row], layout: Layout, varied: list[str], sampling: Sampling | None,
        resumed: int, notes: list[str],
    ) -> None:  # fmt: skip
        self._package, self._layout, self._varied, self._sampling = package, layout, varied, sampling
        self.resumed, self.notes, self.synthetic = resumed, notes, bool(package.description.synthetic)
        self._spool = Spool()
        statuses: Counter[str] = Counter()
        doubted: list[Row] = []
        for row in rows:
            if row.setdefault("warnings", []) and len(doubted) < _WARNED:  # an old journal's rows have none
                doubted.append(row)
            statuses[row["status"]] += 1
            self._spool.append(json.dumps(row).encode() + b"\n")
        self.statuses = dict(statuses)
        self._doubts = [f"instance {row['instance']}: {text}" for row in doubted for text in row["warnings"]]
        self.warnings = [*doubts.of_spec(package), *self._doubts]

    def __len__(self) -> int:
        """Returns the number of rows."""
        return sum(self.statuses.values())

    def _whole_rows(self) -> Iterator[Row]:
        place = 0
        for _ in range(len(self)):
            line = self._spool.line(place)
            place += len(line)
            yield json.loads(line)

    def __iter__(self) -> Iterator[Row]:
        """Returns the rows one at a time, so that they need not fit in memory."""
        for row in self._whole_rows():
            row.pop("samples", None)
            yield row

    @property
    def rows(self) -> list[Row]:
        """All the rows, as dictionaries."""
        return list(self)

    def frontier(self, first: str, second: str, of: str | None = None) -> Frontier:
        """The trade-off between two costs, over the instances that succeeded.

        Args:
            first: The cost on the horizontal axis.
            second: The other.
            of: One problem or policy. By default, all the problems together.

        Returns:
            The points that no other beats in both costs.

        Raises:
            InputError: If a name is unknown.
            RunError: If no instance succeeded.
        """
        tradeoff = self._tradeoff((first, second))
        if of is None:
            return tradeoff.joint
        known = tradeoff.frontiers
        name = f"policy {of}" if of not in known and f"policy {of}" in known else of
        return known[self._package.choose("problem or policy with an answer", name, known)]

    def _tradeoff(self, costs: Sequence[str]) -> Tradeoff:
        return Tradeoff(self, two_costs(self._package, costs))

    def tree(self, depth: int = 4, features: Sequence[str] | None = None) -> Tree:
        """Fits a regression tree to the decisions that the sweep was asked to `explain`. It needs scikit-learn.

        Args:
            depth: The most questions on the way to a leaf.
            features: Those to split on. By default, all that were kept.

        Returns:
            The tree.

        Raises:
            InputError: If the sweep kept no decisions, or not such a feature.
            RunError: If there is no decision to explain.
        """
        if self._sampling is None:
            raise InputError.of("the sweep kept no decisions to explain", 'Sweep with explain="CONTROL" and features.')
        kept = self._sampling.features
        chosen = [self._package.choose("kept feature", name, kept) for name in features or kept]
        return Tree(self._package, replace(self._sampling, features=tuple(chosen)), self._whole_rows(), depth)

    def _document(self, further: Json) -> Json:
        head = {"format": RESULT_FORMAT, "synthetic": self.synthetic, "varied": self._varied, "statuses": self.statuses}
        return head | {"warnings": self.warnings} | further | {"rows": Pieces(lambda: ([row] for row in self))}

    def to_dict(self) -> Json:
        """Returns what `--json` prints, as plain lists, dictionaries and numbers."""
        return plain(self._document({}))

    def to_pandas(self) -> pandas.DataFrame:
        """Returns a DataFrame with the columns of the CSV file."""
        import pandas

        return pandas.DataFrame(map(self._layout.cells, self), columns=self._layout.header)

    def save(self, path: PathLike) -> None:
        """Saves the rows.

        Args:
            path: A `.csv` or `.json` file. It appears whole or not at all.

        Raises:
            InputError: If the file's ending is unknown, or it cannot be written.
        """
        self._save(path, {})

    def _save(self, path: PathLike, further: Json, like: os.stat_result | None = None) -> None:
        target = writable(path, TABLE_ENDINGS)
        with text_file(target, like) as file:
            if is_json(target):
                write_json(file, self._document(further))
            else:
                self._layout.write(file, self)

    def plot(
        self,
        path: PathLike | None = None,
        frontier: Sequence[str] | None = None,
        show: str | Sequence[str] | None = None,
    ) -> Figure:
        """Draws the results against what was varied.

        Args:
            path: A `.png`, `.pdf`, `.svg`, `.jpg` or `.eps` file to save it to. Without one, `pyplot.show()` shows it.
            frontier: Two costs, whose frontiers are drawn instead.
            show: The costs to draw, where there is no frontier. By default, the objective and the costs that change.

        Returns:
            The Matplotlib figure.

        Raises:
            InputError: If a cost or the file's ending is unknown, or the file cannot be written.
            RunError: If no instance succeeded.
        """
        if frontier is None:
            return view("sweep_figures").of_rows(self._package, self, self._varied, path, show)
        return view("sweep_figures").of_tradeoff(self._package, self._tradeoff(frontier), path)

    def __str__(self) -> str:
        return printable_lines(view("sweep_summary").of_sweep(self))

    def __repr__(self) -> str:
        return f"<Sweep of {self._package.name}: {len(self):,} instances>"
