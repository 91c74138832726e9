"""Values over time as JSON, CSV, xarray and pandas."""

from __future__ import annotations

import csv
import itertools
from collections.abc import Callable, Iterable
from typing import IO, TYPE_CHECKING

import numpy as np

from ...common.files import PathLike
from ...common.output import AT_ONCE, TABLE_ENDINGS, Json, is_json, text_cell, text_file, writable, write_json
from ..package.package import Package

if TYPE_CHECKING:
    import pandas
    import xarray

Array = np.ndarray
Columns = dict[str, Array]


def columns(package: Package, arrays: dict[str, Array]) -> Columns:
    """One for each element, such as `I[old]`."""
    found: Columns = {}
    for name, values in arrays.items():
        heads = [f"{name}[{','.join(at)}]" if at else name for at in itertools.product(*package.axes(name))]
        found |= dict(zip(heads, values.reshape(len(values), -1).T, strict=True))
    return found


def dates(package: Package, time: Array) -> Array | None:
    start = package.description.time.start
    if start is None:
        return None
    time = time - package.begun
    unit, per_day = ("D", 1) if (time % 1 == 0).all() else ("s", 86400)
    return np.datetime64(start) + np.round(time * per_day).astype(f"timedelta64[{unit}]")


def _time_name(package: Package) -> str:
    return "t" if "time" in package.description.kinds or "time" in package.labels else "time"


def save(
    path: PathLike, document: Callable[[], Json], package: Package, time: Array, blocks: Callable[[], Iterable[Columns]]
) -> None:
    """JSON holds the `document`. CSV holds the `blocks` one below another, each with whole runs over `time`."""
    path = writable(path, TABLE_ENDINGS)
    with text_file(path) as file:
        if is_json(path):
            write_json(file, document())
        else:
            _write_csv(file, package, time, blocks())


def _write_csv(file: IO[str], package: Package, time: Array, blocks: Iterable[Columns]) -> None:
    clock, writer = {_time_name(package): time}, csv.writer(file, lineterminator="\n")
    if (days := dates(package, time)) is not None:
        clock["calendar date" if "date" in package.description.kinds else "date"] = days.astype(str)
    for place, block in enumerate(blocks):
        rows = len(next(iter(block.values()), time))
        table = {name: np.resize(column, rows) for name, column in clock.items()} | block
        if package.description.synthetic:
            table["data source"] = np.full(rows, "synthetic")
        if place == 0:
            writer.writerow(map(text_cell, table))
        count = max(1, AT_ONCE // len(table))
        for first in range(0, rows, count):
            parts = (column[first : first + count] for column in table.values())
            cells = (map(text_cell, c.tolist()) if c.dtype.kind == "U" else c.tolist() for c in parts)
            writer.writerows(zip(*cells, strict=True))


def frame(package: Package, time: Array, table: Columns) -> pandas.DataFrame:
    import pandas

    return pandas.DataFrame(table, index=pandas.Index(time, name=_time_name(package)), copy=True)


def dataset(package: Package, time: Array, arrays: dict[str, Array], engine: str) -> xarray.Dataset:
    """It has arrays of its own, so that editing it changes no result."""
    import xarray

    clock, description = _time_name(package), package.description
    coordinates: dict[str, object] = {clock: time}
    if (days := dates(package, time)) is not None and "date" not in description.kinds:
        coordinates["date"] = (clock, days.astype("datetime64[s]"))
    variables = {}
    for name, values in arrays.items():
        sets = package.sets(name)
        axes = [f"{s}_{sets[:i].count(s) + 1}" if s in sets[:i] else s for i, s in enumerate(sets)]
        coordinates |= dict(zip(axes, package.axes(name), strict=True))
        comment = description.comments.get(name)
        variables[name] = ([clock, *axes], values.copy(), {"description": comment} if comment else {})
    return xarray.Dataset(variables, coordinates, {"engine": engine, "synthetic": int(description.synthetic)})
