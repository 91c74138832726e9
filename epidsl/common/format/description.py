"""The records of `model.json`, which tells the runtime what lies where, and holds every value.

A field's key in the file is its name, unless `stored` gives another. The file of a span is relative to the spec.
"""

from dataclasses import KW_ONLY
from typing import NamedTuple

import numpy as np

from ...diagnostics import Span
from .expressions import Formula, Letter, Target
from .storage import record, stored

FORMAT = 4
"""The version of a package's files. Whatever the version, `model.json` has `format`, `spec` and `sources`."""


@record
class Time:
    discrete: bool
    start: str | None  # a date
    step: float
    delay: Formula | None  # of `from DATE + delay`
    unit: str = ""


@record
class Caption:
    unit: str
    title: str


@record
class Obstacle:
    """A word of the spec that rules out some engines."""

    word: str
    span: Span | None


@record
class Set:
    labels: list[str]
    parent: str | None


class Stretch(NamedTuple):
    start: int
    stop: int


@record
class Slot:
    """A named stretch of the array of values. `analysis/program.py` lists the roles and the phases."""

    at: int
    sets: list[str]
    role: str
    phase: str
    span: Span | None


@record
class Constant:
    """Only a `let` says whether it is `timed`, that is, reads `t`."""

    letters: list[Letter]
    value: Formula
    timed: bool | None = None


class Bounds(NamedTuple):
    low: Formula
    high: Formula


class Exponent(NamedTuple):
    """A power that a control is raised to."""

    value: Formula
    letters: list[Letter]


@record
class Adjustable:
    """What a caller can set: a parameter, an initial value, or a control."""

    sets: list[str]
    span: Span | None
    bounds: Bounds
    natural: Bounds | None = None  # of a compartment or a state, had it declared no range
    choices: list[float] | None = None
    among: str | None = None  # the set that it holds a label of
    # Of a control:
    every: Formula | None = stored(default=None, beside="exponents")
    exponents: list[Exponent] | None = None
    since: Formula | None = stored("from", default=None)
    lasting: Formula | None = None
    # Of the others: the slot that takes an override, the slot of the value in use, and whether a condition reads it.
    given: str = ""
    value: str = ""
    in_condition: bool = stored(default=False, beside="given")
    in_switch: bool = False  # whether a condition on time alone does, whose changes are found before a run


@record
class Series:
    times: np.ndarray
    values: np.ndarray
    linear: bool
    ends: np.ndarray | None = None  # of totals, whose periods start at `times`


@record
class Count:
    """The slot `state` adds up a value from the start of each period, at which the slot `opens` is 1."""

    state: str
    opens: str


@record
class Flow:
    kind: str
    written: str  # the slot of its rate, share or total, as the spec has it
    source: Target | None
    target: Target | None
    letters: list[Letter]


@record
class Event:
    at: Formula | None  # None for one that fires on a condition
    letters: list[Letter]
    span: Span | None
    every: Formula | None = None


@record
class Guard:
    """A run stops with `code` if the variable `slot` leaves its range. The complaint follows the name `shown_as`."""

    slot: str
    shown_as: str
    low: float
    high: float
    code: str
    complaint: str


@record
class Delay:
    """A `lag`, a `window` or a `delayed` that `ode` can run. `analysis/program.py` explains its three slots."""

    register: str
    gained: str
    past: str
    steps: int
    window: bool
    control: str | None  # if it is the plain lag of a whole control
    # Of a `delayed`: the slots of the tables in `analysis/delayed.py`, and the constants that move a fixed delay.
    times: str = ""
    shares: str = ""
    spread: bool = stored(default=False, beside="times")
    moved_by: list[str] = stored(default_factory=list)


@record
class Outbreak:
    """The compartments of the infected, of one disease."""

    infected: list[str]
    apart: list[str]  # the sets whose labels never infect each other
    infections: list[str]  # the flows by which they infect others
    imports: list[str]  # the flows that bring in infected people from outside
    seeded: bool  # whether an event sets one of the compartments


@record
class Law:
    """The distribution after a parameter's `~`, which the parameter's range cuts."""

    kind: str
    arguments: list[Formula]


@record
class Randomness:
    """What the stochastic engines need to know."""

    people: list[str]  # the states that are counts
    populations: list[list[str]]  # the compartments, in groups whose totals rounding must keep
    groups: dict[str, Formula]  # for each parameter with a `~`, how many runs share a draw
    uncertain: list[str]  # the constants that differ between runs
    drifts: bool  # whether a rate changes between jumps
    counts_flows: bool
    laws: dict[str, Law] = stored(default_factory=dict)


@record
class Measure:
    """The slot `name` is the `kind` over time of `source`, which changes with the `inputs`."""

    name: str
    kind: str
    source: str
    letters: list[Letter]
    inputs: list[str]
    # Of an `observed`: its series, where all of them have a value, and the slots of the data and the model's value.
    series: list[str] = stored(default_factory=list)
    present: Formula = stored(default=1.0, beside="series")
    pair: list[str] = stored(default_factory=list, beside="series")
    shown_as: str = ""
    normal: bool = stored(default=False, beside="series")
    law: str = ""  # of an `observe`, with its arguments
    support: str = ""  # the values that this allows, in words
    when: Formula | None = None  # the time of an `at`


@record
class Kink:
    """In the lifted kernels, the slot `name` is the `kind` of its `sides`, unless the slot `given` is a number."""

    name: str
    kind: str  # abs, min or max
    given: str
    sides: list[str]  # each has the kink's own axes, and then any that it is taken over
    phase: str
    inputs: list[str]  # the slots behind it that no formula computes
    problems: list[str]  # that may lift it


@record
class Relation:
    """One comparison of a constraint. It holds where the slot `excess` is at most 0 or, if `equal`, is 0."""

    excess: str
    equal: bool
    inputs: list[str]
    floor: bool  # whether its limit is the lower side
    certain: bool  # whether it is the same in every run
    ramp: bool  # whether it reads the past of controls, and nothing else that changes between two breaks


@record
class Constraint:
    always: bool
    parts: list[Relation]
    span: Span | None


@record
class DeclaredPolicy:
    every: Formula | None
    controls: list[str]
    since: Formula | None = stored("from", default=None)


@record
class Assignment:
    """A `set`, `start` or `repeat` line. `optima` names the problems whose optimum it reads."""

    target: Target
    letters: list[Letter]
    value: Formula
    optima: list[str]


@record
class Equilibrium:
    """The slot `PROBLEM.with0` holds the value of the first of its `settings`, and so on."""

    span: Span | None
    every: Formula | None
    settings: list[Assignment]


@record
class Settling:
    """What holds for every equilibrium of a model."""

    states: list[str]  # that settle. The others start as declared.
    fed_back: bool  # whether one of them reads a `Delay`
    reads_start: bool  # whether one of them reads an initial value
    seasonal: bool  # whether one of them reads a periodic function of `t`


class Tie(NamedTuple):
    unknown: str
    over: str


@record
class Problem:
    _: KW_ONLY
    description: str
    span: Span | None
    maximize: bool
    costs: list[str]  # that the objective names
    dependencies: list[str] = stored("live")  # the states and measures behind the objective and the constraints
    random_dependencies: list[str] = stored("rests_on")  # the states, series and draws that bear on a random run
    fits: bool
    linear_integrals: list[str] = stored("linear")
    constraints: list[str]
    unknowns: list[str]
    ties: list[Tie]
    horizon: list[Formula]  # none (the model's), one (fixed), or the range of a free end time
    settings: list[Assignment]
    guesses: list[Assignment]
    policy: str | None
    engine: str | None
    method: str | None
    starts: int | None
    points: int | None
    runs: int | None
    passes: int | None
    layers: list[int]
    shared: bool
    rounds: int
    updates: list[Assignment]  # between two rounds
    likelihood: bool  # whether the objective is a sum of `observe` costs
    holdout: Formula | None
    since: Formula | None = stored("from")
    given: str | None
    given_at: Formula | None
    until: bool  # whether the clock runs on from `given_at`
    plain_time: Span | None  # if it does not, the first formula that would then mean something else
    averages: bool  # whether the objective or a constraint rests on a flow that is compared with data
    optima: list[str]
    unused: list[str] = stored(default_factory=list)  # the slots and series that its runs can do without
    smooth_in_time: bool = True  # false if only what it does not use makes the model so
    raised: list[str] = stored(default_factory=list)  # the controls that it may take to a power below 1
    compared_elsewhere: list[str] = stored(default_factory=list)  # constants in no condition but unused ones
    in_a_radius: list[str] = stored(default_factory=list)  # its unknowns that a `spectral_radius` rests on
    compared_controls: list[str] = stored(default_factory=list)  # that a condition reads
    scenario: bool = False  # whether it has nothing to decide
    equilibrium: Equilibrium | None = None

    @property
    def moves_start(self) -> bool:
        return self.given_at is not None or self.since is not None


class SpecWarning(NamedTuple):
    code: str
    message: str
    span: Span | None
    remedy: str


@record
class Heading:
    """What `model.json` holds in every format: enough to build the package again."""

    format: int
    spec: str
    sources: dict[str, str]  # for each file that was read, the path of its copy within the package


@record
class Description(Heading):
    _: KW_ONLY
    synthetic: bool
    files: list[str]
    kernels: dict[str, str]  # the function of each kernel that has something to do
    time: Time
    smooth_in_time: bool
    stepped_only: Obstacle | None  # counts in steps, and so rules out `ode` and `ssa`
    memory: Obstacle | None  # reads the past, and so rules out `ssa`
    delays: list[Delay]
    corners: list[str]  # the switches at which a formula only turns, and does not jump
    outbreaks: list[Outbreak]
    sets: dict[str, Set]
    size: int
    stretches: dict[str, Stretch]  # of each phase, such as "step", and of each role within it, such as "step.state"
    slots: dict[str, Slot]
    kinds: dict[str, str]  # the keyword that declares each name
    comments: dict[str, str] = stored("descriptions")
    constants: dict[str, Constant]
    adjustable: dict[str, Adjustable]
    series: dict[str, Series]
    held_series: list[str]
    flows: dict[str, Flow]
    events: dict[str, Event]
    guards: list[Guard]
    randomness: Randomness = stored("chance")
    measures: list[Measure]
    likelihoods: list[str]
    constraints: dict[str, Constraint]
    policies: dict[str, DeclaredPolicy]
    problems: dict[str, Problem]
    warnings: list[SpecWarning]
    kinks: list[Kink] = stored(default_factory=list)
    counts: list[Count] = stored(default_factory=list)
    settling: Settling | None = None  # if some problem has an `equilibrium`
    spreads: bool = False  # whether it has a `delayed`
    captions: dict[str, Caption] = stored(default_factory=dict)  # that of a constraint is under `NAME.constraint`
