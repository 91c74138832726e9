"""Results as JSON, CSV, xarray and pandas."""

from __future__ import annotations

import csv
import itertools
import json
import math
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.files import replacing
from ...diagnostics import InputError

if TYPE_CHECKING:
    from .run import Run

FORMAT = 1
"""The version of a result's JSON."""

TABLE_ENDINGS = (".csv", ".json")
PLOT_ENDINGS = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".eps")

_FORMULA = re.compile(r"[\t\r]|\s*[-+=@]")
_SIGNED_NUMBER = re.compile(r"[-+]([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")


def plain(value: Any) -> Any:
    """Lists, dictionaries and numbers that strict JSON can hold. A number that is not finite becomes null."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist() if np.isfinite(value).all() else plain(value.tolist())
    if isinstance(value, dict):
        return {key: plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [plain(inner) for inner in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def text_cell(text: str) -> str:
    """Text for a CSV cell. An apostrophe goes before what a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def writable(path: str | os.PathLike[str], endings: tuple[str, ...]) -> Path:
    path = Path(path)
    if path.suffix.lower() not in endings:
        raise InputError.of(f"cannot tell the format of {path}", f"End it in one of: {', '.join(endings)}.", "E403")
    if path.is_dir():
        raise InputError.of(f"cannot write {path}: it is a folder", code="E403")
    return path


def columns(run: Run, arrays: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    found: dict[str, np.ndarray] = {}
    for name, values in arrays.items():
        heads = [f"{name}[{','.join(at)}]" if at else name for at in itertools.product(*run._package.axes(name))]
        found |= dict(zip(heads, values.reshape(len(values), -1).T, strict=True))
    return found


def dates(run: Run) -> np.ndarray | None:
    start = run._package.about["time"]["start"]
    if start is None:
        return None
    unit, per_day = ("D", 1) if (run.time % 1 == 0).all() else ("s", 86400)
    return np.datetime64(start) + np.round(run.time * per_day).astype(f"timedelta64[{unit}]")


def _time_name(run: Run) -> str:
    return "t" if "time" in run or "time" in run.labels else "time"


def save(result: Any, run: Run, path: str | os.PathLike[str], values: dict[str, np.ndarray] | None = None) -> None:
    """JSON holds `result.to_dict()`. CSV holds `values`, or else all of the run's, beside its times."""
    path = writable(path, TABLE_ENDINGS)
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        if path.suffix.lower() == ".json":
            file.write(json.dumps(result.to_dict()) + "\n")
            return
        days = dates(run)
        table = {_time_name(run): run.time} | (
            {} if days is None else {"calendar date" if "date" in run else "date": days.astype(str)}
        )
        values = values or run._columns()
        rows = len(next(iter(values.values())))
        table = {name: np.resize(column, rows) for name, column in table.items()} | values
        if run.synthetic:
            table["data source"] = np.full(rows, "synthetic")
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(text_cell, table))
        cells = (map(text_cell, c.tolist()) if c.dtype.kind == "U" else c.tolist() for c in table.values())
        writer.writerows(zip(*cells, strict=True))


def frame(run: Run) -> Any:
    import pandas

    return pandas.DataFrame(run._columns(), index=pandas.Index(run.time, name=_time_name(run)))


def dataset(run: Run) -> Any:
    import xarray

    time = _time_name(run)
    coordinates: dict[str, Any] = {time: run.time}
    if (days := dates(run)) is not None and "date" not in run:
        coordinates["date"] = (time, days.astype("datetime64[s]"))
    variables = {}
    for name, values in run.values.items():
        sets = run._package.sets(name)
        axes = [f"{s}_{sets[:i].count(s) + 1}" if s in sets[:i] else s for i, s in enumerate(sets)]
        coordinates |= dict(zip(axes, run._package.axes(name), strict=True))
        description = run._package.about["descriptions"].get(name)
        variables[name] = ([time, *axes], values, {"description": description} if description else {})
    return xarray.Dataset(variables, coordinates, {"engine": run.engine, "synthetic": int(run.synthetic)})
