"""Plans with dates, tiers, ramps and many regions, in CPU time on one core once compiled, against CasADi."""

import json
import os
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import epidsl

from .harness import MODELS, Row, agree, isolated, peak_memory

CASES = MODELS.parent / "tests" / "cases"
METAPOP, REGIONS = CASES / "plans" / "metapop.epi", "set region = 1..20"
COMMANDS = [  # the peer's function, our spec and problem, how closely they agree, and what the plan is
    ("morris", "plans/morris.epi", "fixed", 1e-3, "The date and strength of an intervention"),
    ("profile", "plans/profile.epi", "best", 2e-3, "Its date and daily profile"),
    ("ramped", "verdicts/ramp.epi", "ramped", 1e-3, "400 days with a limit on each day's change"),
]
ALONE = [  # our spec, the most that its objective may be, its target, and what the plan is
    ("onoff", 91 + 1e-6, 5, "30 weeks in or out of lockdown"),
    ("doses", 78.035, 30, "Two doses for 16 age groups"),
]
_ONE_CORE = dict.fromkeys(["EPIDSL_WORKERS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
_JUDGED = "We import more, try several starts, and judge the answer."
_POINTS = "We solve for the state at three points a day and hold the limit at each, where the script has one."


class Solved(NamedTuple):
    objective: float
    seconds: float
    memory: float = 0


def _whole(*words: str | Path) -> tuple[str, float]:
    """What a fresh Python printed, and its CPU time."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    printed = subprocess.run([sys.executable, *words], stdout=subprocess.PIPE, text=True, check=True).stdout
    return printed, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def _command(spec: Path, problem: str) -> Solved:
    printed, seconds = _whole("-m", "epidsl", "solve", spec, problem, "--json")
    return Solved(json.loads(printed)["objective"], seconds)


def _script(name: str) -> Solved:
    printed, seconds = _whole("-c", f"from benchmarks.peers.plans_casadi import {name}; print({name}())")
    return Solved(float(printed), seconds)


def _solve(spec: Path) -> Solved:
    model, began = epidsl.load(spec), time.process_time()
    best = model.solve("best")
    assert best.status == "optimal", best.message
    return Solved(best.objective, time.process_time() - began, peak_memory())


def _in_casadi() -> Solved:
    from .peers.plans_casadi import metapop  # here, so that it does not count towards our memory

    began = time.process_time()
    return Solved(metapop(), time.process_time() - began)


def _compile(spec: Path) -> None:
    """A solve that is cut short fills the caches."""
    epidsl.load(spec).solve("best", time_limit=2)


def _regions() -> Iterator[Row]:
    isolated(_solve, METAPOP)
    few, peer = isolated(_solve, METAPOP), isolated(_in_casadi)
    agree("metapop", few.objective, peer.objective, 1e-3)
    yield Row("20 regions, each with a cap on its hospitals", few.seconds, peer.seconds, 0.5, against="CasADi")
    with TemporaryDirectory() as folder:
        spec, text = Path(folder, METAPOP.name), METAPOP.read_text(encoding="utf-8")
        assert text.count(REGIONS) == 1
        spec.write_text(text.replace(REGIONS, f"{REGIONS}0"), encoding="utf-8")
        isolated(_compile, spec)
        many = isolated(_solve, spec)
    yield Row("200 regions", many.seconds)
    yield Row("200 regions", many.seconds, few.seconds, 30, against="20 regions", published=False)
    yield Row("200 regions: memory", many.memory, at_most=2e9, unit="B")


def rows(data: Path | None) -> Iterator[Row]:
    os.environ.update(_ONE_CORE)  # for the processes below
    for name, spec, problem, tolerance, what in COMMANDS:
        tries = [(_command(CASES / spec, problem), _script(name)) for _ in range(2)]  # the first compiles
        agree(name, tries[-1][0].objective, tries[-1][1].objective, tolerance)
        ours, peer = (min(solved.seconds for solved in side) for side in zip(*tries, strict=True))
        why = _POINTS if name == "ramped" else _JUDGED
        yield Row(f"{what}, as a command", ours, peer, 2, why=why, against="A script in CasADi")
    for name, highest, target, what in ALONE:
        _, solved = (_command(CASES / "plans" / f"{name}.epi", "best") for _ in range(2))
        assert solved.objective <= highest, f"{name} gave {solved.objective}"
        yield Row(f"{what}, as a command", solved.seconds, at_most=target)
    yield from _regions()
