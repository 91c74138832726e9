"""What `sweep` returns."""

from __future__ import annotations

import json
import os
import tempfile
import weakref
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import IO, TYPE_CHECKING, Any

from ...common.display import Displayed
from ...common.files import replacing
from ...diagnostics import InputError
from ..package.package import Package
from ..results import export
from .frontier import Frontier
from .rows import Row

if TYPE_CHECKING:
    from .samples import Sampling
    from .table import Layout
    from .tradeoff import Tradeoff
    from .tree import Tree


def two_costs(package: Package, costs: Sequence[str]) -> tuple[str, str]:
    if isinstance(costs, str) or len(costs) != 2 or costs[0] == costs[1]:
        raise InputError.of("a frontier is between two costs", f"Name two of: {', '.join(package.named('cost'))}.")
    first, second = (package.choose("cost", name, package.named("cost")) for name in costs)
    return first, second


class Sweep(Displayed):
    """A row for each instance, in their order. The rows lie in a temporary file, and iterating reads one at a time.

    `statuses` counts the rows by status, and `resumed` those that an earlier run had finished. `notes` says if
    earlier results were set aside.
    """

    def __init__(
        self, package: Package, rows: Iterable[Row], layout: Layout, varied: list[str], sampling: Sampling | None,
        resumed: int, notes: list[str],
    ) -> None:  # fmt: skip
        self._package, self._layout, self._varied, self._sampling = package, layout, varied, sampling
        self.resumed, self.notes, self.synthetic = resumed, notes, bool(package.about["synthetic"])
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        statuses: Counter[str] = Counter()
        for row in rows:
            statuses[row["status"]] += 1
            self._file.write(json.dumps(row).encode() + b"\n")
        self._file.flush()
        self.statuses = dict(statuses)

    def __len__(self) -> int:
        return sum(self.statuses.values())

    def _whole_rows(self) -> Iterator[Row]:
        place = 0
        for _ in range(len(self)):
            self._file.seek(place)
            line = self._file.readline()
            place += len(line)
            yield json.loads(line)

    def __iter__(self) -> Iterator[Row]:
        return ({key: value for key, value in row.items() if key != "samples"} for row in self._whole_rows())

    @property
    def rows(self) -> list[Row]:
        return list(self)

    def frontier(self, first: str, second: str, of: str | None = None) -> Frontier:
        """Between two costs: that `of` one problem or policy, or else of all the problems together."""
        tradeoff = self._tradeoff((first, second))
        if of is None:
            return tradeoff.joint
        known = tradeoff.frontiers
        name = f"policy {of}" if of not in known and f"policy {of}" in known else of
        return known[self._package.choose("problem or policy with an answer", name, known)]

    def _tradeoff(self, costs: Sequence[str]) -> Tradeoff:
        from .tradeoff import Tradeoff

        return Tradeoff(self, two_costs(self._package, costs))

    def tree(self, depth: int = 4, features: Sequence[str] | None = None) -> Tree:
        """A regression tree of the decisions that the sweep was asked to `explain`, on all its features or some."""
        from .tree import Tree

        if self._sampling is None:
            raise InputError.of("the sweep kept no decisions to explain", 'Sweep with explain="CONTROL" and features.')
        kept = self._sampling.features
        chosen = [self._package.choose("kept feature", name, kept) for name in features or kept]
        return Tree(self._package, replace(self._sampling, features=tuple(chosen)), self._whole_rows(), depth)

    def _head(self) -> dict[str, Any]:
        return {"format": export.FORMAT, "synthetic": self.synthetic, "varied": self._varied, "statuses": self.statuses}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return export.plain(self._head() | {"rows": self.rows})

    def to_pandas(self) -> Any:
        """A DataFrame with the columns of the CSV file."""
        import pandas

        return pandas.DataFrame(map(self._layout.cells, self), columns=self._layout.header)

    def _write_json(self, file: IO[str], further: dict[str, Any]) -> None:
        """A row at a time."""
        file.write(json.dumps(export.plain(self._head() | further))[:-1] + ', "rows": [')
        for number, row in enumerate(self):
            file.write(", " * bool(number) + json.dumps(export.plain(row)))
        file.write("]}\n")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a `.csv` or a `.json` file."""
        self._save(path, {})

    def _save(self, path: str | os.PathLike[str], further: dict[str, Any]) -> None:
        target = export.writable(path, export.TABLE_ENDINGS)
        with replacing(target) as draft, draft.open("w", encoding="utf-8", newline="") as file:
            if target.suffix.lower() == ".json":
                self._write_json(file, further)
            else:
                self._layout.write(file, self)

    def plot(self, path: str | os.PathLike[str] | None = None, frontier: Sequence[str] | None = None) -> Any:
        """A Matplotlib figure of the results against what was varied, or of the `frontier` of two costs."""
        from ..views import sweep_figures

        if frontier is None:
            return sweep_figures.of_rows(self._package, self, self._varied, path)
        return sweep_figures.of_tradeoff(self._package, self._tradeoff(frontier), path)

    def __str__(self) -> str:
        from ..views.sweep_summary import of_sweep

        return of_sweep(self)

    def __repr__(self) -> str:
        return f"<Sweep of {self._package.name}: {len(self):,} instances>"
