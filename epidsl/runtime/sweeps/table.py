"""A sweep's rows as a flat table."""

import csv
import itertools
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import getitem
from typing import IO, cast

import numpy as np

from ...common.output import Json, text_cell
from ..package.package import Package
from .journal import FORMAT
from .rows import Case, Row

_BEFORE, _MIDDLE = ("instance", "problem", "policy"), ("status", "objective")
_AFTER = ("horizon", "standard_error", "unmet", "method", "warm", "message")


class Layout:
    """A name that two columns would share is written `params.name`, `costs.name` or `found.name`."""

    def __init__(self, package: Package, varied: Sequence[str], cases: Sequence[Case]) -> None:
        self.problems = problems = [package.problems[case.problem] for case in cases if case.problem]
        unknowns = dict.fromkeys(name for own in problems for name in package.estimates_of(own))
        shapes = {
            name: () if name in package.periodic else package.shapes[name] for name in unknowns
        }  # one cell has all
        self._fixed = {"format": FORMAT} | ({"data source": "synthetic"} if package.description.synthetic else {})
        self._sources: list[tuple[str, str, tuple[int, ...]]] = [
            *(("", name, ()) for name in _BEFORE),
            *(("params", name, ()) for name in varied),
            *(("", name, ()) for name in _MIDDLE),
            *(("costs", name, ()) for name in package.named("cost")),
            *(("found", name, at) for name in unknowns for at in np.ndindex(shapes[name])),
            *(("", name, ()) for name in _AFTER),
        ]
        heads = [
            (part, package.element(name, int(np.ravel_multi_index(at, package.shapes[name]))) if at else name)
            for part, name, at in self._sources
        ]
        uses = Counter(itertools.chain(self._fixed, (name for _, name in heads)))
        self.header = [*(f"{part}.{name}" if part and uses[name] > 1 else name for part, name in heads), *self._fixed]

    def cells(self, row: Row) -> list[object]:
        cells, fields = [], cast(Json, row)
        for part, name, at in self._sources:
            value = (fields[part] if part else fields).get(name)
            if value is not None:
                value = reduce(getitem, at, value)
            cells.append((json.dumps(value) if part else " ".join(value)) if isinstance(value, list) else value)
        return [*cells, *self._fixed.values()]

    def write(self, file: IO[str], rows: Iterable[Row], header: bool = True) -> None:
        lines: Iterable[Sequence[object]] = itertools.chain([self.header] if header else [], map(self.cells, rows))
        guarded = ([text_cell(cell) if isinstance(cell, str) else cell for cell in line] for line in lines)
        csv.writer(file, lineterminator="\n").writerows(guarded)
