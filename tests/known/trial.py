"""Draws the case of a seed, solves it, and compares the answer with what is known."""

import hashlib
import time
import traceback
from functools import cache
from typing import NamedTuple

import numpy as np

import epidsl

from . import dynamic, fits, static
from .disguise import Disguise

FAMILIES = {family.draw.__name__: family for module in (static, dynamic, fits) for family in module.FAMILIES}
METHODS = sorted({method for family in FAMILIES.values() for method in family.methods})
# How often each method is drawn, of those that take a family. The slow ones are rarer, to keep the whole to minutes.
WEIGHTS = dict(default=12, reduced=10, convex=8, gp=12, ipopt=6, rold=3, pyomo=2, cma=2, grid=1)
STARTS = [1, 1, 1, 1, 1, 1, 2, 2, 3, None]  # mostly few, so that luck seldom hides a poor search

SOLVED, UNSOLVED, FALSE = "solved", "unsolved", "FALSE"
LOCAL_ERROR = 1e-3  # how far `optimal` may be from a local optimum, as a share of the objective's natural size
GLOBAL_ERROR = 2e-4  # and `global` from the best: twice the gap that it promises
BROKEN = 2e-4  # the same for a constraint: twice the most that epidsl allows
REFERENCE_ERROR = 1e-7  # that of a known optimum to which a constant was added, with room to spare


class Trial(NamedTuple):
    seed: int
    family: str
    method: str
    starts: int | None

    @classmethod
    def of(cls, seed):
        """The families take turns."""
        random, family = np.random.default_rng([seed, 0]), list(FAMILIES)[seed % len(FAMILIES)]
        methods = [method for method in FAMILIES[family].methods for _ in range(WEIGHTS[method])]
        return cls(seed, family, methods[random.integers(len(methods))], STARTS[random.integers(len(STARTS))])

    def case(self, plain=False):
        disguise = Disguise(np.random.default_rng([self.seed, 1]), plain, finite=self.method == "grid")
        return FAMILIES[self.family].draw(disguise)

    def __str__(self):
        return f"seed {self.seed}: {self.family}, method {self.method}, starts {self.starts or 'default'}"


class Outcome(NamedTuple):
    trial: Trial
    kind: str
    reason: str
    seconds: float

    def __str__(self):
        return f"{self.kind} {self.trial}: {' '.join(self.reason.split())[:240]}"


@cache
def model_of(spec, table, folder):
    home = folder / hashlib.sha256((spec + table).encode()).hexdigest()[:16]
    home.mkdir(parents=True, exist_ok=True)
    (home / "known.epi").write_text(spec)
    (home / "data.csv").write_text(table)
    return epidsl.load(home / "known.epi")


def attempt(trial, folder, plain=False):
    """Solves a trial's case. Its files go into `folder`, which no other process may use."""
    case, began = trial.case(plain), time.perf_counter()
    method = None if trial.method == "default" else trial.method
    try:
        model = model_of(case.spec, case.table, folder)
        solution = model.solve(case.problem, case.params, method, trial.starts, trial.seed)
    except epidsl.EpidslError as error:
        kind, reason = UNSOLVED, str(error)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        kind, reason = FALSE, f"a traceback from {place.name}, line {place.lineno}: {error!r}"
    else:
        kind, reason = classify(case, solution)
    return Outcome(trial, kind, reason, time.perf_counter() - began)


def classify(case, solution):
    """Whether a solution is right, makes no claim, or makes a false one; and why."""
    if solution.status == "stopped":
        return UNSOLVED, f"stopped: {solution.message}"
    if solution.status != case.status:
        return FALSE, f"{solution.status} at {solution.objective:.9g}, but it is {case.status}: {solution.message}"
    reason = _false_claim(case, solution) if case.status == "optimal" else ""
    return FALSE if reason else SOLVED, reason


def _false_claim(case, solution):
    """An objective that is better than the optimum is as false as one that is worse."""
    objective, best = solution.objective, case.optima[0]
    if not (violation := case.violation(solution)) <= BROKEN:
        return f"optimal, but a constraint is broken by {violation:.3g} of its size"
    if outside := [name for name in (*solution.controls, *solution.changed) if _is_outside(case, solution, name)]:
        return f"optimal, but `{outside[0]}` is out of its range"
    excess = (best.objective - objective) if case.maximize else (objective - best.objective)
    found = f"at {objective:.9g}, for {best.objective:.9g}: off by {excess / best.size:.3g} of its size"
    if solution.optimality != "global":
        near = any(abs(objective - known.objective) <= LOCAL_ERROR * known.size for known in case.optima)
        return "" if near else f"optimal {found}"
    if not abs(excess) <= GLOBAL_ERROR * best.size:
        return f"global {found}"
    gap = solution.gap
    if gap is None or not excess <= gap + REFERENCE_ERROR * best.size:
        return f"global with a gap of {gap}, {found}"
    return ""


def _is_outside(case, solution, name):
    if f"{name}_unit" not in case.params:
        return False
    values = solution.controls[name] if name in solution.controls else solution.changed[name]
    low, high, unit = (case.params[f"{name}_{part}"] for part in ("low", "high", "unit"))
    slack = REFERENCE_ERROR * (unit + np.abs(values))
    return not np.all((values >= low - slack) & (values <= high + slack))
