"""The instances of a sweep. Each is worked out from its number, so that no list of them is kept."""

import math
import os
from collections.abc import Iterable, Mapping

from ...common.arguments import given_table
from ...common.output import ByName
from ...diagnostics import InputError
from ..package import overrides
from ..package.package import Package
from .axes import MOST_INSTANCES, Distribution, axis, checked, value_of


class Design:
    """Every row of a table, with every draw, with every combination of the lists. The last list changes fastest."""

    def __init__(
        self, package: Package, vary: object, instances: object, draws: int | None, one_at_a_time: bool, seed: int
    ) -> None:
        axes = {str(name): axis(package, str(name), given) for name, given in overrides.mapping(vary, "vary").items()}
        self.drawn = {name: own for name, own in axes.items() if isinstance(own, Distribution)}
        self.lists = {name: own for name, own in axes.items() if not isinstance(own, Distribution)}
        self.rows = [{}] if instances is None else _rows(package, instances)
        self.one_at_a_time, self.seed = bool(one_at_a_time), seed
        columns = list(dict.fromkeys(name for row in self.rows for name in row))
        if twice := [name for name in columns if name in axes]:
            raise InputError.of(f"`{twice[0]}` is both varied and a column of the instances", "Keep one of them.")
        if self.drawn and draws is None:
            raise InputError.of(f"`{next(iter(self.drawn))}` is drawn at random", "Say how often, as in --draws 100.")
        if draws is not None and not self.drawn:
            raise InputError.of("`draws` is given, but nothing is drawn", "Vary a name over uniform(low,high).")
        self.draws = 1 if draws is None else overrides.whole(draws, "draws", 1)
        self.names = [*columns, *axes]
        lengths = [len(values) for values in self.lists.values()]
        self.combinations = 1 + sum(lengths) if one_at_a_time else math.prod(lengths)
        self.size = len(self.rows) * self.draws * self.combinations
        if self.size > MOST_INSTANCES:
            message = f"the sweep has {self.size:,} instances, which is more than {MOST_INSTANCES:,}"
            raise InputError.of(message, "Use fewer values, or random draws.", "E004")

    def changes(self, number: int) -> ByName:
        rest, combination = divmod(number, self.combinations)
        row, draw = divmod(rest, self.draws)
        found = self.rows[row] | {name: own.draw(name, self.seed, draw) for name, own in self.drawn.items()}
        found |= self._single(combination) if self.one_at_a_time else self._crossed(combination)
        return {name: found[name] for name in self.names if name in found}

    def _crossed(self, number: int) -> ByName:
        found = {}
        for name, values in reversed(self.lists.items()):
            number, at = divmod(number, len(values))
            found[name] = values[at]
        return found

    def _single(self, number: int) -> ByName:
        """The first changes nothing."""
        for name, values in self.lists.items():
            if 0 < number <= len(values):
                return {name: values[number - 1]}
            number -= len(values)
        return {}

    def identity(self) -> object:
        drawn = {name: [own.kind, own.arguments] for name, own in self.drawn.items()}
        return [self.names, self.rows, self.lists, drawn, self.draws, self.one_at_a_time]


def _rows(package: Package, instances: object) -> list[ByName]:
    """From a CSV or xlsx file, a DataFrame or mappings. An empty cell keeps the spec's value."""
    if isinstance(instances, str | os.PathLike):
        rows = _read(package, os.fspath(instances))
    else:
        records = (
            instances.to_dict("records")
            if hasattr(instances, "columns") and hasattr(instances, "to_dict")
            else instances
        )
        if isinstance(records, Mapping) or not isinstance(records, Iterable):
            raise InputError.of("`instances` is not a table", "Give a CSV file, a DataFrame or a list of mappings.")
        rows = [
            {str(name): checked(package, str(name), value) for name, value in row.items() if not _missing(value)}
            for row in (overrides.mapping(record, "instances") for record in records)
        ]
    if not rows:
        raise InputError.of("the table of instances has no rows", "Give a header of names, then a row per instance.")
    return rows


def _missing(value: object) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _read(package: Package, path: str) -> list[ByName]:
    table, rows = given_table(path), []
    for name in filter(None, table.header):
        table.column(name)  # refuses a name that stands twice
    for line, cells in table.rows:
        try:
            pairs = [(name, cell) for name, cell in zip(table.header, cells, strict=False) if cell]
            rows.append({name: checked(package, name, value_of(package, name, cell)) for name, cell in pairs})
        except InputError as error:
            cause = error.diagnostics[0]
            raise InputError.of(f"{path}, line {line}: {cause.message}", cause.remedy) from None
    return rows
