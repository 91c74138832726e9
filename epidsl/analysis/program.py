"""A model as loops of scalar statements: the form that is scheduled, differentiated and printed."""

from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property

from ..common.format.description import Guard
from ..diagnostics import Span
from ..ir.expr import Expr, Letter, Ref, refs
from ..ir.model import Declared, Model


class Phase(IntEnum):
    """How often a value is computed. A statement reads only its own phase and earlier ones."""

    SETUP = 0  # once per set of parameters
    HOLD = 1  # whenever a control or a series changes
    STEP = 2  # at every step
    TOTAL = 3  # once, after the run
    ASIDE = 4  # on request: policies, events and the conditions on time


@dataclass(frozen=True)
class Variable:
    """An array over sets. One with no statements is an input. `phase` is the earliest that it may have.

    Its role says how the runtime uses it:

    given, initial          a constant that the run supplies; the first value of a state
    control, series         what is supplied at each break
    clock, state, ahead     `t` and `span`; a state; that state one span later, or its derivative
    flow                    people per unit of time
    integrand, sample       what an integral adds up; what `final`, `peak` and `at` read
    measure                 the result of those
    path, result            how far an `always` constraint is exceeded; a cost, objective or other constraint
    past, mean              what `ode` supplies: a value from its history; a flow over the step that starts now
    delay                   a table by which `ode` reads that history
    setting                 a value of `equilibrium with`
    switch, watch           changes when a condition on time alone does; when any other does
    note, highest           what an engine finds out; the most that a sample or path has been since the last node
    jumps, sum              how often a flow has jumped since the last node; a compartment's total after a jump
    memory, signal          whether an event's condition held; what an engine and a kernel tell each other
    lift, side              what may replace a kink; one of its operands
    lifted                  room for a variable that only the lifted kernels have
    value                   anything else
    """

    name: str
    sets: tuple[str, ...]
    role: str
    phase: Phase
    span: Span | None = None


@dataclass(frozen=True)
class Statement:
    """`target mode value` for each combination of `loops`. The mode is `=`, `+=`, `min` or `max`."""

    target: Ref
    value: Expr
    loops: tuple[Letter, ...]
    mode: str = "="
    span: Span | None = None

    @cached_property
    def operands(self) -> tuple[str, ...]:
        return tuple(ref.name for ref in refs(self.value))


@dataclass(frozen=True)
class Measure:
    """`name` is the `kind` over time of `source`. `when` is the time of an `at`.

    An `observed` counts the times at which `data` has values. `pair` names the data and the model's value for it.
    """

    name: str
    kind: str
    source: str
    letters: tuple[Letter, ...]
    when: Expr | None = None
    data: Expr | None = None
    pair: tuple[str, ...] = ()


@dataclass(frozen=True)
class Switch:
    """`value` changes where a formula `jumps` or, if not, where it turns. Only bounds on it are ever computed."""

    target: Ref
    value: Expr
    jumps: bool
    problems: tuple[str, ...]  # that it bears on


@dataclass(frozen=True)
class Kink:
    """`name` is the `kind`, which is abs, min or max, of its `sides`, unless `given` is a number."""

    name: str
    kind: str
    given: str
    sides: tuple[str, ...]
    problems: tuple[str, ...]  # that may lift it


@dataclass(frozen=True)
class Delay:
    """A `lag`, a `window` or a `delayed` over some `steps`, in a model that `ode` can run.

    A stepped engine keeps the past in the state `register`. Under `ode`, the derivative of the state `gained` is what
    is remembered, and the engine supplies `past` from its history.
    """

    register: str
    gained: str
    past: str
    steps: int
    window: bool
    control: str | None  # if it is the plain lag of a whole control, which is then known before the run
    # Of a `delayed`: the tables that `delayed.py` describes, and the constants that move a fixed delay.
    times: str = ""
    shares: str = ""
    spread: bool = False
    moved_by: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Count:
    """The `state` adds up a value from the start of each period of totals, at which the input `opens` is 1."""

    state: str
    opens: str


@dataclass
class Program:
    """Variables and the statements that define them. All statements of a variable run before anything reads it.

    `actions` are kernels that change inputs: a policy's, and the events'. `variants` replace some variables'
    statements on a stochastic engine. Neither is scheduled, so their formulas hold no reductions.

    Once scheduled, a program with kinks in its problems has a `lifted` twin, which lists them: see `kinks.py`.
    """

    model: Model
    variables: dict[str, Variable] = field(default_factory=dict)
    statements: dict[str, list[Statement]] = field(default_factory=dict)
    measures: list[Measure] = field(default_factory=list)
    actions: dict[str, list[Statement]] = field(default_factory=dict)
    variants: dict[str, dict[str, list[Statement]]] = field(default_factory=lambda: {"draw": {}, "jump": {}})
    guards: list[Guard] = field(default_factory=list)
    switches: list[Switch] = field(default_factory=list)
    delays: list[Delay] = field(default_factory=list)
    counts: list[Count] = field(default_factory=list)
    kinks: list[Kink] = field(default_factory=list)
    lifted: "Program | None" = None

    def fresh(self, stem: str) -> str:
        names = (stem if n == 1 else f"{stem}{n}" for n in range(1, len(self.variables) + 2))
        return next(name for name in names if name not in self.variables)

    def declare(self, name: str, letters: tuple[Letter, ...], role: str, phase: Phase, span: Span | None) -> Ref:
        self.variables[name] = Variable(name, tuple(letter.set for letter in letters), role, phase, span)
        return Ref(name, letters)

    def define(
        self,
        name: str,
        letters: tuple[Letter, ...],
        value: Expr,
        span: Span | None,
        role: str = "value",
        phase: Phase = Phase.SETUP,
    ) -> Ref:
        target = self.declare(name, letters, role, phase, span)
        self.statements[name] = [Statement(target, value, letters, "=", span)]
        return target

    def vary(self, variant: str, quantity: Declared, value: Expr) -> None:
        self.variants[variant][quantity.name] = [Statement(quantity.ref, value, quantity.letters, "=", quantity.span)]

    def having(self, *roles: str) -> list[Variable]:
        return [variable for variable in self.variables.values() if variable.role in roles]

    def operands(self, name: str) -> list[str]:
        return list(dict.fromkeys(operand for s in self.statements.get(name, ()) for operand in s.operands))

    def ordered(self, roots: list[str] | None = None) -> list[str]:
        """The roots (by default all variables) and what they are computed from, each after its operands."""
        done: dict[str, None] = {}
        pending = [(name, False) for name in reversed(list(self.variables) if roots is None else roots)]
        while pending:
            name, ready = pending.pop()
            if ready:
                done[name] = None
            elif name not in done:
                pending += [(name, True), *((operand, False) for operand in reversed(self.operands(name)))]
        return list(done)

    def phases(self) -> dict[str, Phase]:
        found: dict[str, Phase] = {}
        for name in self.ordered():
            found[name] = max([self.variables[name].phase, *(found[operand] for operand in self.operands(name))])
        return found
