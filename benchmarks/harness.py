"""What the benchmarks share: a row of figures, clocks, and fresh processes."""

import importlib
import multiprocessing
import os
import resource
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")
SPECS = Path(__file__).resolve().parent / "specs"
MODELS = SPECS.parent.parent / "models"


@dataclass(frozen=True)
class Row:
    """Less is better. `at_most` bounds the ratio of ours to the peer's or, without a peer, ours itself.

    `against` names the peer, and the page gives `why` if the peer wins. `headline` is a place in its first table.
    A row that only holds other rows' figures to a target is not `published`.
    """

    what: str
    ours: float
    peer: float | None = None
    at_most: float | None = None
    unit: str = "s"
    why: str = ""
    against: str = ""
    headline: int | None = None
    published: bool = True


def rows_of(name: str, data: Path | None) -> list[Row]:
    return list(importlib.import_module(f"{__package__}.{name}").rows(data))


def tables(data: Path | None, real: str, synthetic: str) -> Path:
    """The folder `real` within `data`, or else `data` itself. Without `data`, the shipped folder `synthetic`."""
    if data is None:
        return MODELS / "synthetic" / synthetic
    return data / real if (data / real).is_dir() else data


def agree(what: str, ours: Any, peer: Any, tolerance: float) -> None:
    """Stops the run unless the answers match, to a share of the largest."""
    np.testing.assert_allclose(ours, peer, rtol=0, atol=tolerance * np.abs(peer).max(), err_msg=what)


def timed(function: Callable[[], T]) -> tuple[T, float]:
    began = time.perf_counter()
    return function(), time.perf_counter() - began


def fastest(*functions: Callable[[], Any], rounds: int = 5) -> list[float]:
    """Each function's least time per call. They take turns, so that a busy spell does not fall on one alone."""
    calls = [max(1, int(0.1 / timed(function)[1])) for function in functions]
    times = [[timeit.timeit(f, number=n) / n for f, n in zip(functions, calls, strict=True)] for _ in range(rounds)]
    return np.min(times, axis=0).tolist()


def command(*words: str | Path, **environment: str) -> str:
    """Runs the command line in a process of its own, and returns what it printed."""
    line = [sys.executable, "-m", "epidsl", *map(str, words)]
    return subprocess.run(line, env=os.environ | environment, stdout=subprocess.PIPE, text=True, check=True).stdout


def process(*words: object, **environment: str) -> tuple[str, float, float]:
    """Runs Python afresh. Returns what it printed, its time from start to exit, and its peak memory."""
    return isolated(_process, [sys.executable, *map(str, words)], dict(os.environ) | environment)


def _process(line: list[str], environment: dict[str, str]) -> tuple[str, float, float]:
    """A child's peak memory starts at its parent's, so this runs in a process that holds next to nothing."""
    done, seconds = timed(lambda: subprocess.run(line, env=environment, stdout=subprocess.PIPE, text=True, check=True))
    return (
        done.stdout,
        seconds,
        resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024),
    )


def isolated(function: Callable[..., T], *arguments: Any) -> T:
    """Calls a function in a fresh interpreter, free of the threads and memory that earlier work left."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_memory() -> float:
    """This process's largest resident size, in bytes. On Linux, `ru_maxrss` would count the parent's too."""
    if sys.platform == "linux":
        return 1024 * float(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
