"""The checked model: one frozen record per declaration."""

from dataclasses import dataclass, field
from datetime import date
from typing import TypeVar

import numpy as np

from ..diagnostics import Diagnostic, Span
from ..syntax.tree import Caption
from .expr import Expr, Letter, Op, Ref


@dataclass(frozen=True)
class Time:
    discrete: bool
    start: date | None
    horizon: Expr
    step: float
    span: Span | None
    delay: Expr | None = None  # of t = 0, after the start date
    unit: str = ""


@dataclass(frozen=True)
class Set:
    name: str
    labels: tuple[str, ...]
    parent: str | None = None


@dataclass(frozen=True, eq=False)
class Declared:
    """A named quantity over index letters. The compiler's own names hold a dot, which a user's cannot."""

    name: str
    letters: tuple[Letter, ...]
    span: Span
    description: str

    @property
    def ref(self) -> Ref:
        return Ref(self.name, self.letters)


@dataclass(frozen=True, eq=False)
class Valued(Declared):
    """A quantity with a constant value that a run may replace: plain numbers, or a formula of other constants."""

    value: Expr | np.ndarray
    bounds: tuple[Expr, Expr] | None
    choices: tuple[float, ...] = field(default=(), kw_only=True)  # the only values allowed, if any are listed


@dataclass(frozen=True, eq=False)
class Param(Valued):
    """One that holds a label of the set `among` has the label's position in the outermost set as its value."""

    among: str | None = field(default=None, kw_only=True)


@dataclass(frozen=True, eq=False)
class Uncertain(Param):
    """Its `law` is drawn from once for each `group` of runs. As the `value`, unless one is declared, it is its mean."""

    group: Expr
    law: Op


@dataclass(frozen=True, eq=False)
class Compartment(Valued):
    """`value` is the initial one."""


@dataclass(frozen=True, eq=False)
class State(Valued):
    """`value` is the initial one. `rule` is `next` or `der`, and `update` is written in `update_letters`."""

    rule: str
    update: Expr
    update_letters: tuple[Letter, ...]
    update_span: Span


@dataclass(frozen=True, eq=False)
class Control(Valued):
    """`value` is used when nothing decides the control, and before the time `since`.

    A parameter with `every` is held for periods just as a control is, and so is one of these.
    """

    every: Expr | None
    since: Expr | None = field(default=None, kw_only=True)
    is_parameter: bool = field(default=False, kw_only=True)
    lasting: Expr | None = field(default=None, kw_only=True)  # the least time for which a new value is kept


def followed_name(control: str) -> str:
    """The `let` that formulas read in place of a control with `from`."""
    return f"{control}.followed"


def decided_name(control: str) -> str:
    """The control that is 1 if anything decides a control with `from`."""
    return f"{control}.decided"


@dataclass(frozen=True, eq=False)
class Series(Declared):
    """`values` has time first, and NaN where the table has no value. Totals are over periods from `times` to `ends`."""

    times: np.ndarray
    values: np.ndarray
    linear: bool
    ends: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Let(Declared):
    value: Expr


@dataclass(frozen=True, eq=False)
class Random(Let):
    """`value` is a law, which is drawn from at each step."""


@dataclass(frozen=True, eq=False)
class Cost(Declared):
    value: Expr


@dataclass(frozen=True, eq=False)
class Likelihood(Cost):
    """An `observe`: a cost that is a negative log-likelihood."""

    law: str = ""


@dataclass(frozen=True, eq=False)
class Flow(Declared):
    """The `value` of an `after` is its branch's probability, unless it takes the `remainder`.

    Its `stay` is the chance of staying for longer than `ELAPSED`, and `longest` the time that it must keep track of.
    """

    source: Ref | None
    target: Ref | None
    kind: str
    value: Expr
    stay: Expr | None = None
    longest: Expr | None = None
    remainder: bool = False


@dataclass(frozen=True)
class Relation:
    """`left <= right`, or `left == right`."""

    left: Expr
    right: Expr
    equal: bool


@dataclass(frozen=True, eq=False)
class Constraint(Declared):
    always: bool
    relations: tuple[Relation, ...]


@dataclass(frozen=True)
class Assignment:
    target: Ref
    value: Expr
    span: Span


@dataclass(frozen=True, eq=False)
class Event(Declared):
    """`trigger` is a time if the event is `timed`, and otherwise a condition."""

    timed: bool
    trigger: Expr
    rules: tuple[Assignment, ...]
    every: Expr | None = None


@dataclass(frozen=True)
class Policy:
    name: str
    span: Span
    description: str
    every: Expr | None
    rules: tuple[Assignment, ...]
    since: Expr | None = None  # the time of its first decision


@dataclass(frozen=True)
class Equilibrium:
    """A start from the state that the model settles into under `settings`, or from its cycle of the period `every`."""

    span: Span
    every: Expr | None
    settings: tuple[Assignment, ...]


@dataclass(frozen=True)
class Problem:
    """`horizon` holds no expression (the model's), one (fixed) or two (the range of a free end time)."""

    name: str
    span: Span
    description: str
    objective: Expr
    maximize: bool
    constraints: tuple[str, ...]
    unknowns: tuple[str, ...]
    ties: tuple[tuple[str, str], ...]
    horizon: tuple[Expr, ...]
    settings: tuple[Assignment, ...]
    guesses: tuple[Assignment, ...]
    policy: str | None
    engine: str | None
    method: str | None
    starts: int | None
    points: int | None
    holdout: Expr | None
    given: str | None
    given_at: Expr | None
    optima: tuple[str, ...]
    runs: int | None
    rounds: int
    updates: tuple[Assignment, ...]  # between two rounds
    since: Expr | None = None  # the problem's own start
    passes: int | None = None
    layers: tuple[int, ...] = ()
    shared: bool = False  # whether one network makes every decision
    until: bool = False  # whether the clock runs on from `given_at`
    scenario: bool = False  # then it has no unknowns, and its objective is 0
    equilibrium: Equilibrium | None = None


Kind = TypeVar("Kind", bound=Declared)


@dataclass(frozen=True)
class Model:
    time: Time
    sets: dict[str, Set]
    quantities: dict[str, Declared]
    policies: dict[str, Policy]
    problems: dict[str, Problem]
    warnings: tuple[Diagnostic, ...] = field(default=())
    cohorts: dict[str, int] = field(default_factory=dict)  # how many steps of a stay each compartment tells apart
    reaches: dict[Expr, int] = field(default_factory=dict)  # how many steps `delayed` looks back, by its distribution

    @property
    def has_equilibria(self) -> bool:
        return any(problem.equilibrium for problem in self.problems.values())

    captions: dict[str, Caption] = field(default_factory=dict)  # by the key of each quantity that has one

    def size(self, set_name: str) -> int:
        return len(self.sets[set_name].labels)

    def shape(self, letters: tuple[Letter, ...]) -> tuple[int, ...]:
        return tuple(self.size(letter.set) for letter in letters)

    def positions(self, subset: str, within: str) -> list[int]:
        """Where each label of `subset` stands in `within`."""
        where = {label: i for i, label in enumerate(self.sets[within].labels)}
        return [where[label] for label in self.sets[subset].labels]

    def subscripted(self, letter: Letter, within: str) -> list[int]:
        """For each label of a letter, the position in `within` that it picks as a subscript."""
        own = self.positions(letter.set, within)
        return [own[min(max(i + letter.offset, 0), len(own) - 1)] + letter.shift for i in range(len(own))]

    def all(self, kind: type[Kind]) -> list[Kind]:
        return [quantity for quantity in self.quantities.values() if isinstance(quantity, kind)]
