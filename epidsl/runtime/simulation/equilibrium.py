"""Starts a run from its model's equilibrium: sets up the compiled search, and runs it.

The search sees the model as it is at the start. No policy decides, controls keep their values, and only events that
repeat fire. Without a period the clock is stopped. With one, the first period is run again and again.
"""

from __future__ import annotations

import pickle
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common.format.description import Assignment
from ...common.format.expressions import Reference
from ...common.formulas import Constants, behind
from ...common.memo import cached_property
from ...common.traits import EngineTraits
from ...diagnostics import InputError, RunError
from ...limits import MAX_NUMBERS
from ..engines import equilibrium as engine
from ..engines.base import run_kernel
from ..engines.fixed_points import Matrices
from ..engines.plan import DONE, SEED, STIFF, Plan
from ..engines.relaxation import COHORT, DECLARED, MEMORY, PEOPLE, REGISTER, STATE, Course
from ..package import overrides
from ..package.timetable import CLOSE, Grid, Timetable
from . import inputs, repetition, schemes
from .continuous import switching
from .focus import Focus
from .found import Found
from .trace import Planned

Array = np.ndarray
# A model is taken never to settle after so many steps of `ode`, or so many values computed in a range of whole steps.
_ADAPTED, _WORK, _STEPPED = 5e5, 2e9, (2e6, 2e7)
_MATRICES = 20  # of a cycle, whose runs are allowed on top of that
_STEPS = 64  # the fewest of `ode` in a period, unless the run's own steps are longer
_GENTLE_STEPS = 24  # the same, where the seasons are smooth


class Setting(NamedTuple):
    """What the search takes from the run that it is for."""

    focus: Focus
    constants: Constants
    traits: EngineTraits
    timetable: Timetable
    rtol: float
    atol: float
    plan: Callable[[Grid, Array, Array], Plan]  # for a grid, some kernels and some measures


class Rows(NamedTuple):
    """Some runs: the array of values that they start from, their numbers, and the values that each has at `offsets`."""

    start: Array
    runs: Array
    offsets: Array
    values: Array


class Equilibrium:
    """That of its package's problem. With `own_settings` it ignores `with`, and takes the run's first controls."""

    def __init__(self, setting: Setting, own_settings: bool = False) -> None:
        self.setting, self.package, self.own_settings = setting, setting.focus.package, own_settings
        package, self.stepped = self.package, setting.traits.stepped
        assert package.settles_as and package.description.settling
        declared = package.problems[package.settles_as].equilibrium
        assert declared
        self.name, self.settling, self.span = package.settles_as, package.description.settling, package.span(declared)
        self.rules = [] if own_settings else declared.settings
        given = dict(setting.constants.given)
        self.constants = package.constants(
            overrides.layered(given, overrides.with_settings(package, {}, self.rules, given))
        )
        if self.rules:
            overrides.check_ranges(package, self.constants)
        every = declared.every
        self.period = 0.0 if every is None else overrides.positive(setting.constants.number(every), "every")
        self._require_suited()

    def _require_suited(self) -> None:
        step = self.package.step
        if self.stepped and abs(self.period / step - round(self.period / step)) > 1e-6:
            message = f"the period {self.period:g} is not a whole number of steps of {step:g}"
            raise InputError.of(message, "Change the one or the other, or use the engine `ode`.", "E207", self.span)
        if not self.stepped and self.settling.fed_back:
            message = "`ode` cannot find an equilibrium where the model's course depends on its past"
            remedy = f"Add `engine mean` to `{self.name}`, or write the delay as a chain of compartments."
            raise InputError.of(message, remedy, "E402", self.span)
        if 4 * len(self.package.offsets(self.settling.states)) ** 2 > MAX_NUMBERS:
            message = (
                f"an equilibrium of {len(self.package.offsets(self.settling.states)):,} states is too large to find"
            )
            raise InputError.of(message, "Use fewer labels, or a longer `step` beside `after`.", "E004", self.span)

    @cached_property
    def kinds(self) -> Array:
        """Of each state, as in `engines/relaxation.py`."""
        package, registers = self.package, [delay.register for delay in self.package.description.delays]
        kinds = np.full(package.at.ahead - package.at.states, DECLARED, dtype=np.int64)
        for name in self.setting.focus.among(self.settling.states):
            kind = {"compartment": PEOPLE, "state": STATE}.get(package.description.kinds.get(name, ""), REGISTER)
            kind = COHORT if name.endswith(".older") else MEMORY if name in registers and not self.stepped else kind
            kinds[package.offsets([name]) - package.at.states] = kind
        return kinds

    @cached_property
    def _slots(self) -> Array:
        """As `Search.slots`."""
        package, slots = self.package, np.full(len(self.kinds), -1, dtype=np.int64)
        for name in package.states:
            own = package.adjustable[name].given if name in package.adjustable else f"{name}.carried"
            slots[package.offsets([name]) - package.at.states] = package.offsets([own])
        return np.append(slots, package.places["engine.settled"].start)

    @cached_property
    def slots(self) -> Array:
        """The offsets that make a run start from its equilibrium."""
        return self._slots[self._slots >= 0]

    def as_values(self, state: Array) -> Array:
        """The values for `slots` that make a run start from a state."""
        return np.append(state, 1.0)[self._slots >= 0]

    @cached_property
    def _timetable(self) -> Timetable:
        package, own, length = self.package, self.setting.timetable, self.period or self.package.step
        every = {name: own.every[name] if name in package.periodic else length for name in package.controls}
        first = {name: own.first[name] for name in package.periodic}
        return Timetable(package, self.stepped, length, every, None, own.unread, first)

    @cached_property
    def controls(self) -> Array:
        """Flat, before the links are followed."""
        return inputs.controls(self.package, self.constants, self._timetable, None, None, False)

    @cached_property
    def _values(self) -> Array:
        return inputs.constants(self.package, self.constants, self.setting.traits, self.setting.timetable.horizon)

    @cached_property
    def planned(self) -> Planned:
        """Of one period or, without one, of the first node alone."""
        package, table = self.package, self._timetable
        kernels = package.addresses("setup", "hold", "step", "", "", "events" if self.period else "", "", "")
        grid, nothing = table.plain, np.empty((0, 3), dtype=np.int64)
        if not self.period:
            once = {name: getattr(grid, name)[:1] for name in ("sources", "decides", "fresh")}
            grid = replace(grid, times=np.zeros(2), epochs=np.zeros(2, dtype=grid.epochs.dtype), **once)
        elif not self.stepped:
            stops = [repetition.event_times(package, self.constants, self.period), self._past_times()]
            if self.setting.focus.switches:
                data, plan = np.concatenate([self.controls, grid.series]), self.setting.plan(grid, kernels, nothing)
                stops.append(switching(self.setting.focus, plan, self._values, data).times)
            grid = _only_at(table.grid(np.concatenate(stops)), np.concatenate(stops), CLOSE * package.step)
        return Planned(grid, self.setting.plan(grid, kernels, nothing))

    def _past_times(self) -> Array:
        """Where in the cycle the middle of each step before the start lies, for as far back as `ode` looks."""
        delays = [delay for delay in self.setting.focus.delays if delay.register in self.settling.states]
        ago = (np.arange(max((delay.steps for delay in delays), default=0)) + 0.5) * self.package.step
        return -ago % self.period if self.period else 0 * ago

    @cached_property
    def _registers(self) -> Array:
        package, rows = self.package, list[tuple[int, int, int]]()
        nodes = np.minimum(self.planned.grid.node(self._past_times(), package.step), len(self.planned.grid.times) - 2)
        for delay in self.setting.focus.delays if not self.stepped else ():
            if delay.register in self.settling.states:
                states = package.offsets([delay.register]).reshape(delay.steps, -1) - package.at.states
                values = package.offsets([f"{delay.gained}.ahead"])
                rows += [(state, nodes[ago], values[label]) for (ago, label), state in np.ndenumerate(states)]
        return np.array(rows, dtype=np.int64).reshape(-1, 3)

    @cached_property
    def links(self) -> tuple[Array, Array, Array]:
        """As `to_values`, `to_data` and `from_data` of a `Search`. None leads to a place that a later one does."""
        package, table, own = self.package, self._timetable, self.setting.timetable
        values, data, kept = dict[int, int](), dict[int, int](), dict[int, int]()
        for number, rule in enumerate(self.rules):
            name = rule.target.name
            for element, source in _sources(package.shapes[name], rule, package.offsets([f"{self.name}.with{number}"])):
                if name in package.controls:
                    data |= dict.fromkeys(_by_period(table, name)[:, element].tolist(), source)
                else:
                    values[package.places[package.adjustable[name].given].start + element] = source
        for name in package.controls if self.own_settings else package.periodic:
            if self.own_settings or np.array_equal(self.constants[name], self.setting.constants[name]):
                ours, theirs = _by_period(table, name), _by_period(own, name)
                theirs = theirs[np.minimum(np.arange(len(ours)), len(theirs) - 1)]
                kept |= {to: source for source, to in zip(theirs.flat, ours.flat, strict=True) if to not in data}
        return _pairs(values), _pairs(data), _pairs(kept)

    @cached_property
    def _probe(self) -> repetition.Probe:
        settled = self.kinds > MEMORY
        return repetition.Probe(self.package, self.planned, self._values, self.controls, settled, self.stepped)

    @cached_property
    def _fewest_steps(self) -> int:
        gentle = not (self.stepped or self.setting.focus.watches) and repetition.is_gentle(self._probe, self.period)
        return _GENTLE_STEPS if gentle else _STEPS

    @cached_property
    def _idle(self) -> Array:
        """Raises InputError if the model changes over time in a way that the equilibrium would pass over."""
        package, events = self.package, self.package.description.events
        cycling = repetition.require_repetition(self._probe, self.constants, self.period, self.span)
        return package.offsets([f"{name}.idle" for name in events if name not in cycling])

    def _search(self, setup: str, implicit: bool, whole: bool) -> engine.Search:
        """With scratch space of its own."""
        package, setting, (grid, plan), count = self.package, self.setting, self.planned, len(self.kinds)
        settled, registers = np.flatnonzero(self.kinds > MEMORY), self._registers
        scheme, newton = schemes.prepared(setting.focus, implicit, self._values, max(setting.rtol, 1e-10), setting.atol)
        longest = float(max(scheme.longest, self.period / self._fewest_steps) if self.period else 1e30 * package.step)
        budget = float(np.clip(_WORK / (plan.at.total - plan.at.t), *_STEPPED) if self.stepped else _ADAPTED)
        budget += _MATRICES * len(settled) * max(len(plan.times), _STEPS) if self.period else 0
        jumps = not self.stepped and any(name not in package.description.corners for name in setting.focus.watches)
        size, low, high, top, state, point, image, shifted, scale = np.zeros((9, count))
        w, first, tangents = np.zeros((3, package.size))
        course = Course(
            plan, True if self.period else None, jumps, None if self.stepped else scheme, newton, longest, budget,
            package.stretch("aside.memory").start, self.kinds, settled, registers if len(registers) else None, w,
            np.concatenate([self.controls, grid.series]), size, low, high, top, np.zeros(4), np.zeros(1, np.int64),
        )  # fmt: skip
        matrix, factors, power, square = np.zeros((4, len(settled), len(settled)))
        (reached, weights, vector, spare), pivots = np.zeros((4, len(settled))), np.zeros_like(settled)
        matrices = Matrices(matrix, factors, power, square, pivots, reached, weights, np.zeros(2), vector, spare)
        kernels = package.addresses(setup, "" if self.period else "step_tangent").tolist()
        return engine.Search(
            course, matrices, kernels[0], kernels[1], float(setting.rtol), self._slots, self._idle, *self.links,
            self.settling.reads_start or None, whole, first, tangents, state, point, image, shifted, scale,
        )  # fmt: skip

    def _settled(self, rows: Rows, controls: Array, setup: str, whole: bool) -> tuple[Found, Array, int]:
        """The last search, the values for `slots` by run, and the row that failed or -1."""
        out, v = np.zeros((len(rows.runs), len(self.slots))), np.empty(len(rows.start))
        runs, offsets = (np.ascontiguousarray(own, dtype=np.int64) for own in (rows.runs, rows.offsets))
        values, outcomes = np.ascontiguousarray(rows.values, dtype=float), np.full(len(runs), STIFF)
        for implicit in (False, True):
            search = self._search(setup, implicit, whole)
            row = engine.settle_each(search, rows.start, runs, offsets, values, controls, v, self.slots, outcomes, out)
            if row >= 0 or (outcomes == DONE).all():
                break
        declared = rows.start.copy()
        run_kernel(search.setup, declared)
        return Found(self.package, search, int(outcomes[row]), declared, self.slots, out[row]), out, row

    def found(self, v: Array, controls: Array) -> Found:
        """For one run. The last is kept, since a search for a plan makes many runs from the same start."""
        rows = Rows(v, np.zeros(1), np.empty(0), np.empty((1, 0)))
        return self.package.memo.latest(
            "equilibrium", self._key(v, controls), lambda: self._settled(rows, controls, "setup", True)[0]
        )

    def _key(self, v: Array, controls: Array) -> Hashable:
        setting, grid = self.setting, self.planned.grid
        arrays = (
            v[self.package.stretch("setup")],
            controls[self.links[2][:, 0]],
            self.controls,
            grid.times,
            grid.series,
        )
        engine = (self.stepped, setting.rtol, setting.atol, self.own_settings)
        return engine, self.kinds.tobytes(), *(array.tobytes() for array in arrays)

    def key(self, rows: Rows, controls: Array) -> Hashable:
        """Is equal for options of one model whose equilibria are, as where they differ only in what `with` sets."""
        start, fixed = rows.start.copy(), all(isinstance(rule.value, float) for rule in self.rules)
        hidden = self.links[0][:, 1] if fixed and self._accumulators_ignore_with() else np.empty(0, dtype=np.int64)
        start[hidden], kept = 0.0, ~np.isin(rows.offsets, hidden)
        runs = (rows.runs, rows.offsets[kept], rows.values[:, kept], start[SEED], self._values[self.links[0][:, 1]])
        rules = [(rule.target, rule.letters, pickle.dumps(rule.value)) for rule in self.rules]
        return repr(rules), self._key(start, controls), *(array.tobytes() for array in runs)

    def _accumulators_ignore_with(self) -> bool:
        """Whether no state that starts as declared reads what `with` sets, as the run has it."""
        package = self.package
        kept = [name for name in package.states if name not in self.settling.states]
        definitions, targets = self.constants.definitions, {rule.target.name for rule in self.rules}
        return all(name in definitions and not targets & behind(Reference(name, []), definitions) for name in kept)

    def states(self, rows: Rows, controls: Array, blame: Callable[[RunError, int], RunError] | None = None) -> Array:
        """For each run, the values for `slots`. A parameter with a `~` that has no value is drawn.

        Raises RunError for the first run that does not settle. `blame` may add to that, given the run's row.
        """
        setup = "setup_draw" if self.package.description.randomness.groups else "setup"
        last, out, row = self._settled(rows, controls, setup, False)
        if row >= 0:
            error = last.failure()
            raise blame(error, row) if blame else error
        return out


def _only_at(grid: Grid, stops: Array, close: float) -> Grid:
    """A grid without the nodes at which nothing changes, so that steps may be longer than the model's."""
    kept = np.append(True, np.diff(grid.epochs) != 0)
    kept[[*(np.searchsorted(grid.times, stops + close, side="right") - 1).clip(0), -1]] = True
    kept |= np.isin(grid.times, stops)
    return replace(grid, times=grid.times[kept], epochs=grid.epochs[kept], outputs=np.array([0, kept.sum() - 1]))


def _sources(shape: tuple[int, ...], rule: Assignment, offsets: Array) -> list[tuple[int, int]]:
    """Each element that a rule sets, with the one of `offsets` that holds its value."""
    sources = np.full(shape, -1)
    overrides.assign(sources, rule, offsets.reshape([size for _, size in rule.letters]))
    return [(element, int(source)) for element, source in enumerate(sources.flat) if source >= 0]


def _by_period(table: Timetable, name: str) -> Array:
    return np.r_[table.places[name]].reshape(table.shapes[name][0], -1)


def _pairs(sources: dict[int, int]) -> Array:
    return np.array([(source, to) for to, source in sources.items()], dtype=np.int64).reshape(-1, 2)
