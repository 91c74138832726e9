"""Whole processes, from the start of Python to its exit: with empty caches, and repeated."""

import compileall
import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import epidsl

from .harness import MODELS, SPECS, Row, agree, command, fastest, process, tables
from .region import Region

SPEC = MODELS / "seihrd.epi"
_COMPILES = "Numba compiles the engine and the kernels; the peer's engine comes compiled."
_IMPORTS = "Most of it is importing Numba and SciPy."

_CASADI = """
import numpy as np
from benchmarks.peers.seihrd_casadi import least_cost
print(least_cost(np.full(91, 0.08)))
"""
_DIFFRAX = """
from benchmarks.peers.seihrd_diffrax import daily
print(daily(0.5, 365)[-1, 5])
"""
_GRADIENT = """
import sys, numpy as np, epidsl
print(epidsl.load(sys.argv[1], sys.argv[2]).gradient("by_both", {"level": np.full((7, 9, 5), 0.5)})[0])
"""
_JAX = """
import sys, numpy as np, pathlib
from benchmarks.peers.targeting_jax import Region, loss_and_gradient
print(loss_and_gradient(Region.read(pathlib.Path(sys.argv[1])))(np.full((7, 9, 5), 0.5))[0])
"""


def _both(
    what: str, ours: list[str | Path], read: Callable[[str], float], peer: list[str | Path], cold: float | None = None
) -> Iterator[Row]:
    """Each side's least of two tries. The peers keep no cache, so they start cold every time."""
    first, again = [], []
    for _ in range(2):
        with TemporaryDirectory() as folder:
            run = partial(process, *ours, EPIDSL_CACHE=f"{folder}/epidsl", NUMBA_CACHE_DIR=f"{folder}/numba")
            first.append(run())
            again.append(run())
    printed, seconds, memory = min((process(*peer) for _ in range(2)), key=lambda found: found[1])
    for tries, name, target, why in ((first, "empty caches", cold, _COMPILES), (again, "repeated", 1.5, _IMPORTS)):
        agree(what, read(tries[0][0]), float(printed), 1e-4)
        least = min(found[1] for found in tries)
        yield Row(f"{what}: {name}", least, seconds, why=why)
        if cold:
            yield Row("The same, against its own target", least, at_most=target, why=why)
    yield Row("The same: memory", again[0][2], memory, unit="B", why="Numba holds a whole compiler.")


def rows(data: Path | None) -> Iterator[Row]:
    compileall.compile_dir(Path(epidsl.__file__).parent, quiet=1)  # as pip has for the peers, but not for a checkout
    with TemporaryDirectory() as folder:
        run, region = partial(command, EPIDSL_CACHE=f"{folder}/epidsl"), tables(data, "ile_de_france", "region")
        checking, building = fastest(partial(run, "check", SPEC), partial(run, "build", SPEC, "-o", folder), rounds=3)
        yield Row("`epidsl check`", checking, at_most=1)
        yield Row("`epidsl build`", building, at_most=3)
        yield from _both(
            "`epidsl simulate` of an ODE, against a script in diffrax",
            ["-m", "epidsl", "simulate", SPECS / "seihrd_ode.epi", "--json"],
            lambda printed: json.loads(printed)["values"]["D"][-1], ["-c", _DIFFRAX], 4,
        )  # fmt: skip
        yield from _both(
            "`epidsl solve` of `suppression`, against a script in CasADi",
            ["-m", "epidsl", "solve", SPEC, "suppression", "--json"],
            lambda printed: json.loads(printed)["objective"], ["-c", _CASADI], 10,
        )  # fmt: skip
        Region.read(region).write(Path(folder))
        ours: list[str | Path] = ["-c", _GRADIENT, SPECS / "confinement.epi", folder]
        yield from _both("A script's confinement gradient, against one in JAX", ours, float, ["-c", _JAX, region])
