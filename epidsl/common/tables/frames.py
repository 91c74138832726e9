"""The argument `data`. It writes pandas and xarray objects as CSV, to be read and carried as files are."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ...diagnostics import InputError
from ..files import PathLike

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

Frame: TypeAlias = "pd.DataFrame | pd.Series | xr.DataArray | xr.Dataset"
Data: TypeAlias = "PathLike | Frame | Mapping[str, Frame] | None"

ANY = ""  # the name of a table that is given without one


class Tables(NamedTuple):
    """What `data=` gives: a folder, or the bytes of tables by name."""

    folder: Path | None
    given: dict[str, bytes]


def tables_of(data: Data) -> Tables:
    """Raises InputError unless `data` is a folder that exists, a table, or tables by name."""
    if data is None:
        return Tables(None, {})
    if isinstance(data, str | os.PathLike):
        if not os.path.isdir(data):
            raise InputError.of(f"the data folder {data} does not exist", "Check the path.", "E301")
        return Tables(Path(data), {})
    if is_frame(data) or not isinstance(data, Mapping):
        return Tables(None, {ANY: _as_csv("`data`", data)})
    return Tables(None, {str(name): _as_csv(f"{name} in `data`", table) for name, table in data.items()})


def is_frame(value: object) -> bool:
    """Whether a value comes from pandas or xarray, which are slow to import."""
    return any(kind.__module__.partition(".")[0] in ("pandas", "xarray") for kind in type(value).__mro__)


def _as_csv(name: str, table: Any) -> bytes:
    """A DataFrame, Series, DataArray or Dataset with its index, unless that only numbers the rows of a DataFrame."""
    import pandas as pd
    import xarray as xr

    if isinstance(table, xr.DataArray):
        table = table.to_dataset(name="value" if table.name is None or table.name in table.coords else table.name)
    if isinstance(table, xr.Dataset):
        table = table.to_dataframe() if table.sizes else table.expand_dims("row").to_dataframe().reset_index(drop=True)
    if isinstance(table, pd.Series):
        numbered = False
        table = table.to_frame("value" if table.name is None else table.name)
    elif isinstance(table, pd.DataFrame):
        numbered = table.index.name is None and isinstance(table.index, pd.RangeIndex) and table.index.step == 1
    else:
        message = f"{name} is of the type {type(table).__name__}"
        raise InputError.of(message, "Give a DataFrame, a Series, a DataArray or a Dataset.", "E301")
    if table.columns.nlevels > 1:
        message = f"{name} has several rows of column names"
        raise InputError.of(message, "Move all but one to the index, with `stack`.", "E301")
    repeated = all(level in table.columns for level in table.index.names)  # as `set_index(drop=False)` leaves it
    return str(table.to_csv(index=not (numbered or repeated), lineterminator="\n")).encode(errors="replace")
