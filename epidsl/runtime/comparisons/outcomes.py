"""Runs the options, and gathers what each costs in each draw."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...common.display import Progress
from ..package.package import Package
from ..results import run_sets
from ..results.constraints import TOLERANCE, TOLERANCE_BETWEEN_POINTS, ConstraintReport, excess_scale
from ..results.ensemble import outcome
from ..results.run_sets import RunSet
from .settings import Machines, Setting

Array = np.ndarray
ENDS = (0.025, 0.975)  # of an interval
_LEEWAY = 3  # standard errors by which a plan may pass a limit that it met on the runs of its search


class Outcome(NamedTuple):
    """Arrays have a row for each draw."""

    costs: dict[str, Array]
    parameters: dict[str, Array]
    constraints: dict[str, ConstraintReport]
    warnings: list[str]


def outcomes(options: Sequence[Setting], machines: Machines, progress: Progress | None) -> list[Outcome]:
    """An option in which nothing is random is run once, and that stands for each of the draws."""
    package, random = options[0].scenario.package, [own for own in options if own.scenario.random]
    slots = [slot for own in package.constraints.values() for part in own.parts for slot in _sides(part.excess)]
    pairs, (timed, fixed) = [run_sets.Option(own.scenario, own.controls) for own in random], by_phase(package, slots)
    made = run_sets.run_sets(pairs, None, timed, (), fixed, progress, *machines) if random else []
    found = {own.name: _of_many(own, runs) for own, runs in zip(random, made, strict=True)}
    draws = max(own.draws for own in options)
    return [found[own.name] if own.name in found else _of_one(own, draws) for own in options]


def by_phase(package: Package, slots: Sequence[str]) -> tuple[list[str], list[str]]:
    """Those that change within a run, and the others."""
    timed = [slot for slot in slots if package.slots[package.output(slot)].phase in ("hold", "step")]
    return timed, [slot for slot in slots if slot not in timed]


def _sides(slot: str) -> tuple[str, str]:
    return slot, f"{slot}.limit"


def _of_one(option: Setting, draws: int) -> Outcome:
    run = outcome(option.scenario, option.controls)
    for name in run.costs:
        if name not in run._package.description.likelihoods:
            run._result(name)
    costs = {name: np.full(draws, value) for name, value in run.costs.items()}
    return Outcome(costs, {}, run.constraints, run._doubts)


def _of_many(option: Setting, runs: RunSet) -> Outcome:
    package = option.scenario.package
    reports = {name: _report(package, option, runs, name) for name in package.constraints}
    costs = {name: runs.costs[name] for name in package.named("cost")}
    return Outcome(costs, runs.parameters, reports, runs.warnings)


def _report(package: Package, option: Setting, runs: RunSet, name: str) -> ConstraintReport:
    """As an ensemble's: of the mean of the runs, with the share of them that break it."""
    constraint, largest = package.constraints[name], runs.excesses[name]
    tolerance = TOLERANCE_BETWEEN_POINTS if constraint.always and not option.scenario.stepped else TOLERANCE
    searched = option.solution.trajectory.runs * option.draws / option.scenario.runs if option.solution else 1
    holds, most, noise = True, 0.0, 0.0
    if name in package.problems[option.name].constraints and min(searched, option.draws) > 1:
        noise = _LEEWAY * float(largest.std(ddof=1) * np.sqrt(1 / searched + 1 / option.draws))
    for part in constraint.parts:
        means = (runs.means[s] if s in runs.means else runs.costs[s].mean(axis=0)[None] for s in _sides(part.excess))
        excess, limit = (own.reshape(len(own), -1) for own in means)
        over = np.nan_to_num(np.abs(excess) if part.equal else np.maximum(excess, 0), nan=np.inf, posinf=np.inf)
        holds &= bool((over <= tolerance * excess_scale(excess, limit) + noise).all())
        most = max(most, float(over.max()))
    chance = float(runs.broken[name].mean())
    return ConstraintReport(holds=holds or not chance, violation=most, chance=chance)


def uncertain_parameters(options: Sequence[Setting], found: Sequence[Outcome]) -> dict[str, Array]:
    """The draws of each parameter that varies, with its elements flat, from an option that sets it least."""
    drawn: dict[str, Array] = {}
    for name in dict.fromkeys(name for own in found for name in own.parameters):
        tables = []
        for option, own in zip(options, found, strict=True):
            if name in own.parameters and np.ptp(values := own.parameters[name], axis=0).any():
                fixed = np.count_nonzero(~np.isnan(option.scenario.given.get(name, np.array(np.nan))))
                tables.append((fixed, values.reshape(len(values), -1)))
        if tables:
            drawn[name] = min(tables, key=lambda table: table[0])[1]
    return drawn
