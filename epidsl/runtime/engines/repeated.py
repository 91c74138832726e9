"""Many runs of a deterministic engine in one call, each with its own values, and each recorded as a row."""

import math
from typing import NamedTuple

from ..native.intrinsics import call, copy, lanes_of, listen, one_lane
from . import ode, stepped
from .base import finish
from .compiling import compiled, helper
from .flow_means import Means, average, load_node
from .history import History
from .plan import DONE, FAULT, RUN, STALLED, STEP, SUMMITS, Array, Outbreaks, Plan
from .runge_kutta import Newton, Scheme
from .troughs import note_waves
from .watching import Watch


class Runs(NamedTuple):
    """Each run starts from the array `start`, with its own row of `values` at the `offsets`.

    An offset past the end of that array counts on into the run's data.
    """

    start: Array
    offsets: Array
    values: Array
    outcomes: Array  # of each run
    stop: Array  # another thread may set its one element, to abandon the runs


class Reading(NamedTuple):
    """A run's row has some `columns` for each of the `nodes`, and then the values at `once`.

    Each of the five tables has rows of a column, and the place on the tape or in the holds that it is read from.
    """

    nodes: Array
    columns: int
    moving: Array  # read at the node
    held: Array
    summed: Array  # flows under `ode`: at a node that is reported, their integral up to the next such, and elsewhere 0
    highest: Array  # the highest since the node before. A third entry is 1 to ignore the sign.
    afresh: Array  # computed again, at these offsets, since the tape has only that highest
    ends: Array  # for each of the nodes, the one at which a flow's integral ends
    once: Array
    states: Array  # the offsets that must end finite


@compiled
def draw(setup: int, runs: Runs, v: Array, first: int, wanted: Array, out: Array) -> None:
    """Fills each row of `out` with the values at `wanted`, once the kernel `setup` has drawn that run's."""
    copy(v, 0, runs.start, 0, len(v))
    for row in range(len(out)):
        v[RUN] = first + row
        for i in range(len(runs.offsets)):
            v[runs.offsets[i]] = runs.values[row, i]
        call(setup, (v,))
        for i in range(len(wanted)):
            out[row, i] = v[wanted[i]]


@helper
def _own_values(runs: Runs, v: Array, data: Array, row: int) -> None:
    for i in range(len(runs.offsets)):
        if runs.offsets[i] < len(v):
            v[runs.offsets[i]] = runs.values[row, i]
        else:
            data[runs.offsets[i] - len(v)] = runs.values[row, i]


@helper
def _note(plan: Plan, outbreaks: Outbreaks, v: Array, tape: Array) -> None:
    """Notes the small waves, and the peak of each total as `Recording.summit` gives it."""
    note_waves(outbreaks, v, tape)
    first = plan.at.states - plan.at.t
    for stock in range(len(plan.totals)):
        best, time = -math.inf, 0.0
        for k in range(len(tape)):
            total = 0.0
            for i in range(first + plan.totals[stock, 0], first + plan.totals[stock, 1]):
                total += tape[k, i]
            best, time = total if total > best else best, plan.times[k] if total > best else time
        place = plan.at.notes + SUMMITS + 2 * stock
        kept = v[place] >= best - 1e-12 * abs(best)
        v[place], v[place + 1] = v[place] if kept else best, v[place + 1] if kept else time


@helper
def _record(plan: Plan, reading: Reading, v: Array, holds: Array, tape: Array, out: Array, row: int) -> int:
    """Writes a run that has ended into its row. FAULT if its states are not finite."""
    moving, held, summed, highest = reading.moving, reading.held, reading.summed, reading.highest
    for k in range(len(reading.nodes)):
        node, first = reading.nodes[k], k * reading.columns
        for i in range(len(moving)):
            out[row, first + moving[i, 0]] = tape[node, moving[i, 1]]
        for i in range(len(held)):
            out[row, first + held[i, 0]] = holds[plan.epochs[node], held[i, 1]]
        for i in range(len(summed)):
            total = 0.0
            for j in range(node, reading.ends[k]):
                total += tape[j, summed[i, 1]]
            out[row, first + summed[i, 0]] = total
        for i in range(len(highest)):
            most = tape[node, highest[i, 1]]
            for j in range(reading.nodes[k - 1] + 1 if k else 0, node):
                value = tape[j, highest[i, 1]]
                if (abs(value) > abs(most) if highest[i, 2] else value > most) or value != value:
                    most = value
            out[row, first + highest[i, 0]] = most
    for i in range(len(reading.once)):
        out[row, out.shape[1] - len(reading.once) + i] = v[reading.once[i]]
    for i in range(len(reading.states)):
        if not abs(v[reading.states[i]]) < math.inf:
            return FAULT
    return DONE


@helper
def _record_afresh(plan: Plan, reading: Reading, v: Array, holds: Array, tape: Array, out: Array, row: int) -> None:
    for k in range(len(reading.nodes) if len(reading.afresh) else 0):
        load_node(plan, v, holds, tape, reading.nodes[k])
        call(plan.kernels[STEP], (v,))
        for i in range(len(reading.afresh)):
            out[row, k * reading.columns + reading.afresh[i, 0]] = v[reading.afresh[i, 1]]


@compiled
def in_steps(
    plan: Plan, runs: Runs, rows: Array, reading: Reading, outbreaks: Outbreaks, v: Array, data: Array, holds: Array,
    tape: Array, out: Array,
) -> None:  # fmt: skip
    """Makes the runs of some `rows`, as many at a time as the arrays have lanes. A fault in one is a fault in those."""
    unheard, lanes = 0, lanes_of(v)
    for first in range(0, len(rows), lanes):
        unheard = listen(unheard + tape.size)
        if runs.stop[0]:
            return
        for i in range(len(v)):
            v[i] = runs.start[i]
        for lane in range(lanes):
            _own_values(runs, one_lane(v, lane), one_lane(data, lane), rows[min(first + lane, len(rows) - 1)])
        outcome = stepped.forward(plan, v, data, holds, tape)
        if outcome == DONE:
            _note(plan, outbreaks, v, tape)
        for lane in range(min(lanes, len(rows) - first)):
            row = rows[first + lane]
            runs.outcomes[row] = outcome
            if outcome == DONE:
                values, held, taped = one_lane(v, lane), one_lane(holds, lane), one_lane(tape, lane)
                runs.outcomes[row] = _record(plan, reading, values, held, taped, out, row)


@compiled
def integrated(
    plan: Plan, runs: Runs, rows: Array, reading: Reading, outbreaks: Outbreaks, v: Array, data: Array, holds: Array,
    tape: Array, scheme: Scheme, newton: Newton | None, past: History | None, watch: Watch | None, means: Means | None,
    extremes: Array, log: Array, timed: bool, out: Array,
) -> None:  # fmt: skip
    """Makes the runs of some `rows`, under `ode`. It ends at one that stalls, since each of those takes long."""
    unheard = 0
    for row in rows:
        unheard = listen(unheard + 6 * tape.size)
        if runs.stop[0]:
            return
        copy(v, 0, runs.start, 0, len(v))
        _own_values(runs, v, data, row)
        outcome, _ = ode.forward(plan, v, data, holds, tape, scheme, newton, past, watch, extremes, log, timed)
        if outcome == DONE:
            if means is not None:
                average(plan, means, v, holds, tape)
                finish(plan, v, tape)
            _note(plan, outbreaks, v, tape)
            _record_afresh(plan, reading, v, holds, tape, out, row)
            outcome = _record(plan, reading, v, holds, tape, out, row)
        runs.outcomes[row] = outcome
        if outcome == STALLED:
            return
