"""How long a table of a million rows takes to read, beside `pandas.read_csv`, and in how much memory."""

import tempfile
import time
import timeit
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from epidsl.common.tables.request import Request
from epidsl.common.tables.table import File
from epidsl.diagnostics import Span

from .harness import Row, agree, isolated, peak_memory

START = date(2020, 1, 1)
PLACES = [f"Place {i}" for i in range(1000)]
DAYS = 1000
ROUNDS = 5


def write(path: Path, days: int) -> None:
    """A row for each day and place, as the New York Times has for counties."""
    cases = np.random.default_rng(0).poisson(3, (days, len(PLACES))).cumsum(axis=0)
    with path.open("w", encoding="utf-8") as file:
        file.write("date,county,state,fips,cases,deaths\n")
        for k, counts in enumerate(cases.tolist()):
            day = START + timedelta(k)
            file.writelines(
                f"{day},{PLACES[i]},State {i // 20},{1000 + i},{n},{n // 50}\n" for i, n in enumerate(counts)
            )


def read(path: Path) -> np.ndarray:
    """The cases by day and county, as `series cases[c] = table("file.csv", "cases")` reads them."""
    request = Request(path.name, Span("model.epi", 1, 1, 2, ""), "cases")
    return File(path.read_bytes(), request).table(request).series([("place", PLACES)], "cases", START)[1]


def _memory(path: Path) -> float:
    before = peak_memory()
    read(path)
    return peak_memory() - before


def _processor_times(*functions: Callable[[], Any]) -> list[float]:
    rounds = [[timeit.timeit(f, number=1, timer=time.process_time) for f in functions] for _ in range(ROUNDS)]
    return np.min(rounds, axis=0).tolist()


def rows(data: Path | None) -> Iterator[Row]:
    import pandas as pd

    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.csv"), Path(folder, "large.csv")
        write(small, DAYS // 10)
        write(large, DAYS)
        agree("cases", read(large).ravel(), pd.read_csv(large)["cases"].to_numpy(), 0)
        ours, peer, tenth = _processor_times(partial(read, large), partial(pd.read_csv, large), partial(read, small))
        yield Row("A series from a million rows, against `pandas.read_csv`", ours, peer, at_most=2)
        yield Row("The same, against a tenth of the rows", ours, tenth, at_most=12)
        memory = isolated(_memory, large)
        yield Row("Its memory, against the file's size", memory, large.stat().st_size, at_most=5, unit="B")
