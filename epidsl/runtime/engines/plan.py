"""What an engine is given for one run, and what it answers."""

from typing import NamedTuple

import numpy as np

Array = np.ndarray
SETUP, HOLD, STEP, TOTAL, POLICY, EVENTS, TRIGGERS, ROUND = range(8)
DONE, FAULT, STALLED, STIFF, LOG_FULL, TOO_MANY = range(6)
SEED, RUN, KEY, FIRED = range(-4, 0)  # the signals that end the array of values
# The notes: the offset of a switch that flips without end, the jumps that were crossed, and the counter of random
# rounding. Then each total's peak, with its time.
SLIDING, CROSSINGS, ROUNDING, SUMMITS = range(4)
INTEGRAL, PEAK, GIVEN, CHANGED = -1, -2, -3, -4
# The header of a learned policy's table: whether it decides after each jump, whether it reads more than the states,
# and three counts.
AT_JUMPS, DERIVED, INPUTS, TERMS, CONTROLS, HEADER = range(6)
PEOPLE = 100.0 * (1 + 1e-6)  # a population no larger is taken to be in shares, or in thousands or millions
ON_EARTH = 1e10  # then one person is at least this share of it
WAVE, FEW = 10.0, 0.01  # people


class Places(NamedTuple):
    """Offsets into the array of values, in order. `t` opens the step's stretch, and the span follows it."""

    inputs: int
    held_paths: int
    held_values: int
    t: int
    states: int
    ahead: int
    flows: int
    integrands: int
    samples: int
    step_values: int
    total: int
    notes: int


class Plan(NamedTuple):
    """One run. An epoch is a stretch of nodes over which controls and series stay as they are."""

    at: Places
    kernels: Array  # addresses, by SETUP to ROUND; 0 where there is nothing to do
    times: Array
    epochs: Array  # of each node
    sources: Array  # per epoch and input, its place in the data, or -1 where a policy decides it
    decides: Array  # per epoch, whether the policy runs
    fresh: Array  # per epoch, false where only series that no held value reads have changed
    measures: Array  # rows of: the result's offset, the source's offset, and a node, INTEGRAL, PEAK, GIVEN or CHANGED
    checked: Array  # offsets whose values must lie in `limits`: those of the step, then those of the epoch
    limits: Array
    step_checks: int
    highs: Array  # rows of: a sample or path, where its highest since the last node is, and 1 to ignore its sign
    totals: Array  # rows of: the first of some states whose total has its peak noted, and the end of them
    rounds: int  # the most firings of events at one instant
    blur: float  # added to a time, the size that its rounding errors go by
    network: Array = np.zeros(1, dtype=np.int64)  # what ROUND is called with, after the values
    table: Array = np.zeros(HEADER, dtype=np.int64)  # what a learned policy is called with, after the values
    numbers: Array = np.zeros(1)
    idle: Array = np.zeros(0, dtype=np.int64)  # the offsets of the derivatives and integrands that `ode` takes as 0
    # Rows of: the offset of an input that is 1 where a period begins, and a state of a `count`, which is cleared there.
    counts: Array = np.zeros((0, 2), dtype=np.int64)
    # If it has rows, each node's receives the states and then the events' memory, as they are before any event fires.
    arrivals: Array = np.zeros((0, 0))
    lean: bool | None = None  # True if the step is one of `lean.py`. None leaves that case out of the compiled loop.


class Outbreaks(NamedTuple):
    """Where to look for waves that grow from less than one person.

    `columns` are those of the tape. The first of them hold `everyone`.
    """

    # A row for each outbreak and each label that stands apart: the offset of its note, whether it is seeded, and where
    # its three stretches of `columns` begin and end.
    parts: Array
    columns: Array
    everyone: int
    step: float  # of a stepped engine, or 0
    infected: Array  # scratch space, for each node
