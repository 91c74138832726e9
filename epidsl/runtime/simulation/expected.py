"""Fills the rows of a batch with runs of a deterministic engine, in one compiled loop."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...limits import MAX_NUMBERS
from ..engines import lanes, repeated
from ..engines.extremes import SEEN
from ..engines.plan import DONE, FAULT, LOG_FULL, STIFF, Outbreaks, Plan
from ..engines.repeated import Reading, Runs
from ..package.package import Package
from ..package.timetable import Grid
from . import continuous, schemes, waves
from .followed import HIGHEST, equalities
from .scenario import Scenario
from .trace import Trace

Array = np.ndarray
_KINDS = ("moving", "held", "summed", "highest", "afresh")  # the tables of a `Reading`


class Layout(NamedTuple):
    """A row has the `places` at each time of a grid, and then the values at the offsets `once`."""

    reported: Grid
    places: dict[str, slice]
    once: Array


class Loop(NamedTuple):
    """What the batches of a set have in common. It holds addresses within this process."""

    scenario: Scenario
    grid: Grid
    plan: Plan
    reading: Reading
    outbreaks: Outbreaks


def prepared(scenario: Scenario, layout: Layout) -> Loop:
    reported, places, once = layout
    package, paths = scenario.package, scenario.package.having("path")
    jumps = bool(package.description.events)
    # An event may cut a constraint's excess back. So its value at a node is its height over a quarter of the step.
    grid, plan = scenario.plan if jumps and paths else scenario.coarse_plan
    followed = [name for name in paths if name + HIGHEST in places]
    if not (jumps or followed):
        plan = plan._replace(highs=plan.highs[~np.isin(plan.highs[:, 0], package.offsets(paths))])
    if not _noted(package, once, ".summit"):
        plan = plan._replace(totals=plan.totals[:0])
    tables: dict[str, list[tuple[int, int, bool]]] = {kind: [] for kind in _KINDS}
    for name, place in places.items():
        slot, unsigned = package.slots[package.output(name.removesuffix(HIGHEST))], False
        kind, source = "moving", slot.at - package.at.t
        if slot.phase == "hold":
            kind, source = "held", slot.at - package.at.inputs
        elif slot.role == "flow" and not scenario.stepped:
            kind = "summed"
        elif name.endswith(HIGHEST):
            kind, unsigned = "highest", name.removesuffix(HIGHEST) in equalities(package)
        elif name in followed and not jumps:
            kind, source = "afresh", slot.at
        tables[kind] += [(place.start + i, source + i, unsigned) for i in range(place.stop - place.start)]
    nodes = grid.node(reported.times, package.step)
    ends = nodes.copy()
    ends[reported.outputs] = np.append(grid.outputs[1:], len(grid.times))
    reading = Reading(
        nodes=nodes, ends=ends, columns=sum(map(len, tables.values())), once=once, states=scenario.focus.states,
        **{kind: np.array(rows, dtype=np.int64).reshape(-1, 3) for kind, rows in tables.items()},
    )  # fmt: skip
    watched = package.description.outbreaks if _noted(package, once, ".wave") else []
    return Loop(scenario, grid, plan, reading, waves.on_the_tape(package, watched, scenario.stepped))


def _noted(package: Package, once: Array, ending: str) -> bool:
    return bool(
        np.isin(package.offsets([name for name in package.having("note") if name.endswith(ending)]), once).any()
    )


def of_one_total(scenario: Scenario, offset: int) -> Loop:
    """For runs of which only that is read. They need not end with finite states."""
    loop = prepared(scenario, Layout(scenario.timetable.plain, {}, np.array([offset], dtype=np.int64)))
    return loop._replace(reading=loop.reading._replace(nodes=loop.reading.nodes[:0], states=loop.reading.states[:0]))


def fill(loop: Loop, runs: Runs, controls: Array, v: Array, out: Array, many: int) -> None:
    """Makes a batch of the `many` runs that there are in all. `v` is left with the values of one of them.

    The rows whose outcomes are not DONE mean nothing.
    """
    data = np.concatenate([controls, loop.grid.series])
    if not loop.scenario.stepped:
        _integrated(loop, runs, data, v, out)
        return
    taped = len(loop.grid.times) * (loop.plan.at.total - loop.plan.at.t)
    width = lanes.width(len(out), taped) if loop.scenario.takes_lanes and many * taped > lanes.WORTH_COMPILING else 1
    _in_steps(loop, runs, np.arange(len(out)), width, data, v, out)
    if width > 1 and len(failed := np.flatnonzero(runs.outcomes != DONE)):
        _in_steps(loop, runs, failed, 1, data, v, out)


def _in_steps(loop: Loop, runs: Runs, rows: Array, width: int, data: Array, v: Array, out: Array) -> None:
    scenario, grid, plan, reading, outbreaks = loop
    at, nodes = plan.at, len(grid.times)
    shapes = [v.shape, data.shape, (len(grid.sources), at.t - at.inputs), (nodes, at.total - at.t), (nodes,)]
    values, inputs, holds, tape, infected = (lanes.zeros(shape, width) for shape in shapes)
    lanes.by_run(inputs)[:] = data
    plan, outbreaks = scenario.on_lanes(plan, width) if width > 1 else plan, outbreaks._replace(infected=infected)
    repeated.in_steps(plan, runs, rows, reading, outbreaks, values, inputs, holds, tape, out)
    v[:] = lanes.by_run(values)[-1]


def _integrated(loop: Loop, runs: Runs, data: Array, v: Array, out: Array) -> None:
    scenario, grid, plan, reading, outbreaks = loop
    at, outbreaks = plan.at, outbreaks._replace(infected=np.empty(len(grid.times)))
    holds, tape = np.empty((len(grid.sources), at.t - at.inputs)), np.empty((len(grid.times), at.total - at.t))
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


def record(trace: Trace, scenario: Scenario, layout: Layout, v: Array, row: Array) -> None:
    """As the compiled loop does, for a run that has stopped at times of its own."""
    package, (reported, places, once), outputs = scenario.package, layout, layout.reported.outputs
    nodes = trace.grid.node(reported.times, package.step)
    table = row[: len(row) - len(once)].reshape(len(nodes), -1)
    for name, place in places.items():
        history = trace.over_time(package, name.removesuffix(HIGHEST))
        table[:, place] = history[nodes]
        if name.endswith(HIGHEST):
            unsigned = name.removesuffix(HIGHEST) in equalities(package)
            table[:, place] = np.maximum.reduceat(np.abs(history) if unsigned else history, nodes)
        if package.slots[name].role == "flow" and not scenario.stepped:
            table[:-1, place] = 0.0
            table[outputs[:-1], place] = np.add.reduceat(history[:-1], trace.grid.outputs[:-1])
    v[:] = trace.v
    for name in (name for name in package.states if f"{name}.summit" in package.places):
        v[package.places[f"{name}.summit"].start :][:2] = trace.summit(package, name)
    for wave in waves.small_waves(package, trace, scenario.stepped):
        v[package.places[f"{wave.infected[0]}.wave"]] = 1.0
    row[len(row) - len(once) :] = v[once]
