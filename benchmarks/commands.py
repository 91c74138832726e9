"""Whole processes, from the start of Python to its exit: with empty caches, repeated, and after an edit."""

import compileall
import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import epidsl

from .harness import MODELS, SPECS, Row, agree, command, fastest, process, tables
from .long_spec import ten_models
from .region import Region

SPEC = MODELS / "seihrd.epi"
Finished = tuple[str, float, float]  # what a process printed, its time, and its peak memory
_COMPILES = "We build the model and compile it; the script's engine comes compiled."
_EDIT = "We differentiate and compile the new equations, which CasADi interprets."
_IMPORTS = "Most of it is importing libraries."
_MEMORY = "We load a whole compiler."
_INFECTION = "prob beta * I / N"

_CASADI = """
import sys
from benchmarks.peers.seihrd_casadi import first_guess, least_cost
print(least_cost(first_guess(sys.argv[1], int(sys.argv[2])), float(sys.argv[3])))
"""
_DIFFRAX = """
import sys
from benchmarks.peers.seihrd_diffrax import daily
print(daily(0.5, int(sys.argv[1]))[-1, 5])
"""
_GRADIENT = """
import sys, numpy as np, epidsl
level = np.full((7, int(sys.argv[3]), 5), 0.5)
print(epidsl.load(sys.argv[1], sys.argv[2]).gradient("by_both", {"level": level})[0])
"""
_JAX = """
import sys, numpy as np, pathlib
from benchmarks.peers.targeting_jax import Region, loss_and_gradient
region, groups = Region.read(pathlib.Path(sys.argv[1])), int(sys.argv[2])
print(loss_and_gradient(region.with_groups(groups))(np.full((7, groups, 5), 0.5))[0])
"""


def _with_cache(folder: str) -> Callable[..., Finished]:
    return partial(process, EPIDSL_CACHE=f"{folder}/epidsl", NUMBA_CACHE_DIR=f"{folder}/numba")


def _least(tries: list[tuple[Finished, Finished]], read: Callable[[str], float]) -> tuple[float, float]:
    """Each side's time, from pairs of ours and the peer's, whose answers must agree."""
    for ours, peer in tries:
        agree("the answer", read(ours[0]), float(peer[0]), 1e-4)
    return min(ours[1] for ours, _ in tries), min(peer[1] for _, peer in tries)


def _solves(problem: str, days: int, tries: int) -> Iterator[Row]:
    """The edit lets those in hospital infect others, by a share that is new at each try. The script gets it too."""
    cold, again, edited, text = [], [], [], SPEC.read_text(encoding="utf-8")
    own = problem == "suppression"  # which runs at its own horizon, and has the targets
    assert text.count(_INFECTION) == 1
    for number in range(1, tries + 1):
        with TemporaryDirectory() as folder:
            spec, share = Path(folder, SPEC.name), number / 100
            words = ["solve", spec, problem, "--json", *([] if own else ["--horizon", days])]
            ours = partial(_with_cache(folder), "-m", "epidsl", *words)
            peer = partial(process, "-c", _CASADI, problem, days)
            spec.write_text(text, encoding="utf-8")
            cold.append((ours(), peer(0)))
            again += [(ours(), peer(0)) for _ in range(2 if own else 1)]
            spec.write_text(text.replace(_INFECTION, f"prob beta * (I + {share} * H) / N"), encoding="utf-8")
            edited.append((ours(), peer(share)))
    least = partial(_least, read=lambda printed: json.loads(printed)["objective"])
    what, row = f"`epidsl solve` of a {days}-day plan", partial(Row, against="A script in CasADi")
    (first, script), (later, same) = least(cold), least(again)
    script = min(script, same)
    targets, places = ((3, 7, 18), (1, 2)) if own else ((None,) * 3, (None,) * 2)
    yield row(f"{what}, repeated", later, script, targets[0], why=_IMPORTS, headline=places[0])
    yield row(f"{what}, after an edit to an equation", *least(edited), targets[1], why=_EDIT, headline=places[1])
    yield row(f"{what}, with empty caches", first, script, targets[2], why=_COMPILES)
    yield row(f"{what}: memory", again[0][0][2], again[0][1][2], unit="B", why=_MEMORY)


def _beside_jax(
    what: str, against: str, ours: list[object], peer: list[object], read: Callable[[str], float], tries: int
) -> Iterator[Row]:
    """The peers keep no cache, so they start cold every time."""
    cold, again = [], []
    for _ in range(tries):
        with TemporaryDirectory() as folder:
            run = partial(_with_cache(folder), *ours)
            cold.append((run(), theirs := process(*peer)))
            again.append((run(), theirs))
    yield Row(f"{what}, repeated", *_least(again, read), why=_IMPORTS, against=against)
    yield Row(f"{what}, with empty caches", *_least(cold, read), why=_COMPILES, against=against)
    yield Row(f"{what}: memory", again[0][0][2], theirs[2], unit="B", why=_MEMORY, against=against)


def _checks_and_builds(folder: Path) -> Iterator[Row]:
    run, long = partial(command, EPIDSL_CACHE=f"{folder}/epidsl"), folder / "long.epi"
    long.write_text(ten_models(), encoding="utf-8")
    for spec, what, targets in ((SPEC, "one model", (1, 3)), (long, "ten models in one spec", (None, None))):
        times = fastest(partial(run, "check", spec), partial(run, "build", spec, "-o", folder), rounds=2)
        for verb, seconds, target in zip(("check", "build"), times, targets, strict=True):
            yield Row(f"`epidsl {verb}` of {what}", seconds, at_most=target)


def rows(data: Path | None) -> Iterator[Row]:
    compileall.compile_dir(Path(epidsl.__file__).parent, quiet=1)  # as pip has for the peers, but not for a checkout
    yield from _solves("suppression", 91, tries=5)
    yield from _solves("mitigation", 910, tries=1)
    for days, tries in ((365, 2), (3650, 1)):
        yield from _beside_jax(
            f"`epidsl simulate` of an ODE for {days:,} days", "A script in diffrax",
            ["-m", "epidsl", "simulate", SPECS / "seihrd_ode.epi", "--json", "--horizon", days], ["-c", _DIFFRAX, days],
            lambda printed: json.loads(printed)["values"]["D"][-1], tries,
        )  # fmt: skip
    region = tables(data, "ile_de_france", "region")
    with TemporaryDirectory() as folder:
        for groups, tries in ((9, 2), (90, 1)):
            Region.read(region).with_groups(groups).write(Path(folder))
            yield from _beside_jax(
                f"A script for a gradient with {groups} groups", "A script in JAX",
                ["-c", _GRADIENT, SPECS / "confinement.epi", folder, groups], ["-c", _JAX, region, groups],
                float, tries,
            )  # fmt: skip
        yield from _checks_and_builds(Path(folder))
