"""How long a table of up to a million rows takes to read, beside `pandas.read_csv`, and in how much memory."""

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
_CHECKS = "We also read the dates, and put each value under its label."
_HOLDS = "We hold the file, and the place of each cell."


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
    times = [[timeit.timeit(f, number=1, timer=time.process_time) for f in functions] for _ in range(ROUNDS)]
    return np.min(times, axis=0).tolist()


def rows(data: Path | None) -> Iterator[Row]:
    import pandas as pd

    seconds = []
    for size, days, targets in (("100,000", DAYS // 10, (None, None)), ("a million", DAYS, (2, 5))):
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder, "cases.csv"), days)
            agree("cases", read(path).ravel(), pd.read_csv(path)["cases"].to_numpy(), 0)
            ours, peer = _processor_times(partial(read, path), partial(pd.read_csv, path))
            what, memory = f"A series from {size} rows", isolated(_memory, path)
            yield Row(what, ours, peer, targets[0], why=_CHECKS, against="`pandas.read_csv`")
            yield Row(f"{what}: memory", memory, path.stat().st_size, targets[1], "B", _HOLDS, "The file's size")
            seconds.append(ours)
    yield Row("A million rows", seconds[1], seconds[0], 12, against="100,000", published=False)
