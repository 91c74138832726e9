"""Fills the rows of a batch with runs of a deterministic engine, in one compiled loop."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...limits import MAX_NUMBERS
from ..engines import repeated
from ..engines.extremes import SEEN
from ..engines.plan import FAULT, LOG_FULL, STIFF, Outbreaks, Plan
from ..engines.repeated import Reading, Runs
from ..package.package import Package
from ..package.timetable import Grid
from . import continuous, schemes, waves
from .scenario import Scenario

Array = np.ndarray


class Loop(NamedTuple):
    """What the batches of a set have in common. It holds addresses within this process."""

    scenario: Scenario
    grid: Grid
    plan: Plan
    reading: Reading
    outbreaks: Outbreaks


def prepared(scenario: Scenario, reported: Grid, places: dict[str, slice], once: Array, worst: dict[str, bool]) -> Loop:
    """A row has the `places` at the times of a grid, and then the offsets `once`.

    The `worst` are slots whose highest since the last node is wanted, each with whether its sign is ignored.
    """
    package = scenario.package
    paths = package.offsets([name for name in package.having("path") if name not in worst])
    jumps = bool(package.description.events) and not scenario.stepped
    # An event may cut a constraint's excess back, and so its height is followed, over a quarter of each step.
    grid, plan = scenario.plan if jumps and len(paths) else scenario.coarse_plan
    if not (jumps or scenario.stepped):
        plan = plan._replace(highs=plan.highs[~np.isin(plan.highs[:, 0], paths)])
    nodes, tables = grid.node(reported.times, package.step), dict[str, list[tuple[int, int, int]]]()
    for name, place in places.items():
        slot = package.slots[package.output(name)]
        kind = "summed" if slot.role == "flow" and not scenario.stepped else "highest" if name in worst else "moving"
        kind, first = ("held", package.at.inputs) if slot.phase == "hold" else (kind, package.at.t)
        rows = [(i, slot.at - first + i - place.start, worst.get(name, 0)) for i in range(place.start, place.stop)]
        tables.setdefault(kind, []).extend(rows)
    kinds = (
        np.array(tables.get(kind, []), np.int64).reshape(-1, 3) for kind in ("moving", "held", "summed", "highest")
    )
    ends = nodes.copy()
    ends[reported.outputs] = np.append(grid.outputs[1:], len(grid.times))
    moving, held, summed, highest = kinds
    columns, states = sum(map(len, tables.values())), scenario.focus.states
    reading = Reading(
        nodes, columns, moving, held, summed, highest, ends, once, states, _noted(package, once, ".summit")
    )
    watched = package.description.outbreaks if _noted(package, once, ".wave") else []
    return Loop(scenario, grid, plan, reading, waves.on_the_tape(package, watched, scenario.stepped))


def _noted(package: Package, once: Array, ending: str) -> bool:
    return bool(
        np.isin(package.offsets([name for name in package.having("note") if name.endswith(ending)]), once).any()
    )


def fill(loop: Loop, runs: Runs, controls: Array, v: Array, out: Array) -> None:
    """The rows whose outcomes are not DONE mean nothing. `v` is left with the values of one of the runs."""
    scenario, grid, plan, reading, outbreaks = loop
    at, data = plan.at, np.concatenate([controls, grid.series])
    holds, tape = np.empty((len(grid.sources), at.t - at.inputs)), np.empty((len(grid.times), at.total - at.t))
    outbreaks = outbreaks._replace(infected=np.empty(len(tape)))
    if scenario.stepped:
        repeated.in_steps(plan, runs, reading, outbreaks, v, data, holds, tape, out)
        return
    focus, package, count = scenario.focus, scenario.package, schemes.moving_states(scenario.package)
    watch, means = continuous.watch_of(focus), schemes.means(package, plan.times) if focus.means else None
    timed = continuous.is_timed(focus, len(plan.highs) > 0)
    extremes, log = np.zeros((len(plan.highs), SEEN + 3)), np.empty((0, 3 + count))
    rows = np.arange(len(out))
    for implicit in (False, True):  # as for a single run, which starts again when it turns out stiff, or out of room
        room = 16 * len(tape)
        while len(rows) and not runs.stop[0]:
            scheme, newton = schemes.prepared(focus, implicit, runs.start, scenario.rtol, scenario.atol)
            past = schemes.history(focus, v, scenario.past, room)
            arrays = (v, data, holds, tape, scheme, newton, past, watch, means, extremes, log)
            repeated.integrated(plan, runs, rows, reading, outbreaks, *arrays, timed, out)
            rows, room = np.flatnonzero(runs.outcomes == LOG_FULL), 4 * room
        rows = np.flatnonzero(runs.outcomes == STIFF)
        if count * (count + at.samples - at.ahead) > MAX_NUMBERS:
            runs.outcomes[rows] = FAULT
            return
