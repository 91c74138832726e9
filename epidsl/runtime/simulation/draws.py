"""What differs between the runs of a set: the draws of each `~`, rows of given values, and all that follows from those.

It is worked out for a batch at a time, as arrays that have the run as their first axis.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ...common.format.description import Assignment
from ...common.format.expressions import Formula, Letter, Reference
from ...common.formulas import BY_RUN, Constants, behind, by_run, out_of_range
from ...common.memo import Recomputed, cached_property
from ...diagnostics import EpidslError, InputError
from .. import engines
from ..engines.plan import SEED
from ..package import faults, overrides, periods
from ..package.overrides import Given, layered
from ..package.package import Starts
from . import inputs
from .scenario import Scenario

Array = np.ndarray
Error = TypeVar("Error", bound=EpidslError)
_NAMED = 6  # the most values that an error gives of its run


class _ByRun:
    """The constants of `count` runs. Those that are `varying` have a row for each, and `rows` gives some of them."""

    def __init__(self, common: Constants, varying: set[str], rows: Given, count: int) -> None:
        self._common, self._varying, self._rows, self._count = common, varying, rows, count
        self._known: Given = {}

    def __getitem__(self, name: str) -> Array:
        if name not in self._varying:
            return self._common[name]
        if name not in self._known:
            definition, nothing = self._common.definitions[name], np.array(np.nan)
            values = self._rows.get(name, nothing)
            values = np.where(np.isnan(values), self._common.given.get(name, nothing), values)
            if name not in self._rows or np.isnan(values).any():
                values = np.where(np.isnan(values), self.evaluate(definition.value, definition.letters), values)
            self._known[name] = values
        return self._known[name]

    def evaluate(self, formula: Formula, letters: Sequence[Letter]) -> Array:
        definitions = self._common.definitions
        read = {name: self[name] for name in behind(formula, definitions) & self._varying}
        constants = Constants(definitions, {**self._common.given, **read})
        return constants.evaluate(by_run(formula, read), [Letter(BY_RUN, self._count), *letters])


class Draws(Recomputed):
    """`given` has a row for each of the `runs`, with NaN where an element is as the scenario has it.

    A row stands in for the draw of a parameter with a `~`, and so a `set` line comes after it. For any other name it
    overrides such a line, as a caller's value does.
    """

    def __init__(self, scenario: Scenario, runs: int, given: Given) -> None:
        self.scenario, self.package, self.runs, self.given = scenario, scenario.package, runs, given
        package, settings = self.package, scenario.settings
        self._uncertain = list(package.description.randomness.groups)
        self._before = layered(settings.background, settings.asked) if settings else scenario.given
        self._set = self._following(settings.rules if settings else [])
        self._rules: list[Assignment] = settings.rules if settings and self._set else []
        if not self._rules:
            self._before = scenario.given
        self.varying = self._resting_on(self._open() | self._set)
        self._require_one_horizon()

    @property
    def only_drawn(self) -> bool:
        """Whether the kernel that draws can do it all."""
        return not (self.given or self._rules)

    @property
    def open_elements(self) -> Given:
        """For each parameter that is drawn at all, which of its elements are."""
        names = (name for name in self._uncertain if not _is_whole(self._before, name))
        return {name: np.isnan(self._before.get(name, np.array(np.nan))) for name in names}

    def evaluate(self, formula: Formula, letters: Sequence[Letter], rows: Given, count: int) -> Array:
        """A formula of constants in each of some runs, whose `rows` are from `of`."""
        return _ByRun(self.scenario.constants, self.varying, rows, count).evaluate(formula, letters)

    def _open(self) -> set[str]:
        """What is drawn, or given by rows."""
        return {name for name in self._uncertain if not _is_whole(self._before, name)} | set(self.given)

    def _following(self, rules: list[Assignment]) -> set[str]:
        """What these `set` lines make differ between the runs, or must set again in each."""
        found = {rule.target.name for rule in rules}.intersection(self.given, self._uncertain)
        for rule in rules:
            if self._reads([rule.value], self._resting_on(self._open() | found)):
                found.add(rule.target.name)
        return found

    def _resting_on(self, sources: set[str]) -> set[str]:
        """Those names, and the constants that follow from them unless they are given."""
        definitions, given, found = self.package.description.constants, self._before, set(sources)
        fixed = {name for name in given if _is_whole(given, name)} | set(periods.by_period(self.package, given))
        open_ended = {name: own for name, own in definitions.items() if name not in fixed}
        return found | {name for name, own in open_ended.items() if found and behind(own.value, open_ended) & found}

    def _reads(self, formulas: Iterable[Formula | None], names: set[str]) -> bool:
        return any(behind(formula, self.package.description.constants) & names for formula in formulas)

    def _require_one_horizon(self) -> None:
        formulas: list[Formula | None] = [Reference("horizon", [])]
        if self.scenario.settings:
            problem = self.scenario.settings.problem
            formulas = [*(problem.horizon or formulas), problem.since, problem.given_at]
        for name in (name for name in self.given if self._reads(formulas, {name})):
            message = f"`{name}` moves the start or the end of the run, which all the runs of a set share"
            raise InputError.of(message, "Vary it in a sweep.", "E402")

    @cached_property
    def controls(self) -> list[str]:
        """Those that differ between the runs, unless they are decided. A control's own default knows of no draw."""
        package, named = self.package, self._set.union(self.given)
        names = [name for name in package.controls if name not in package.flags or name in named]
        return [name for name in names if name in (self.varying if name in package.periodic else self._chosen)]

    @cached_property
    def _chosen(self) -> set[str]:
        """What follows from the rows and the `set` lines."""
        return self._resting_on(self._set.union(self.given))

    def move_times(self, drawn_too: bool = True) -> bool:
        """Whether they move something that is worked out before a run, such as a time that it must stop at."""
        package, description, stepped = self.package, self.package.description, self.scenario.stepped
        varying, events = self.varying if drawn_too else self._chosen, description.events.values()
        formulas = [formula for own in description.adjustable.values() for formula in (own.every, own.since)]
        formulas += [formula for own in description.policies.values() for formula in (own.every, own.since)]
        formulas += [formula for own in events for formula in (own.every, None if stepped else own.at)]
        formulas += [measure.when for measure in description.measures]
        switches = {name for name, own in package.adjustable.items() if own.in_switch and not stepped}
        watched = set() if drawn_too else set(self._uncertain)  # `ssa` looks out for the changes of such a condition
        lagged = {name for name in package.controls if f"{name}.initial" in package.places}
        return bool(varying & {*self.controls, *(switches - watched), *lagged}) or self._reads(formulas, varying)

    @cached_property
    def inherited(self) -> Starts:
        """What each run takes over from an earlier one. There is one row for all, unless those differed."""
        handover = self.package.handover
        if handover.each:
            return handover.each(self.runs, self.scenario.searching)
        offsets = self.package.offsets(list(handover.carried))
        return Starts(offsets, self.scenario.v[offsets][None], [handover.past])

    def of(self, start: Array, first: int, count: int) -> Given:
        """The values that some runs are given, with NaN where an element is as in `start`, their array of values."""
        package, settings = self.package, self.scenario.settings
        rows = {name: own[first : first + count] for name, own in self.given.items()}
        if not self._rules:
            return layered(rows, self._drawn(start, first, count, rows))
        assert settings
        drawn = {name: own for name, own in rows.items() if name in self._uncertain}
        overriding, made = {name: own for name, own in rows.items() if name not in drawn}, dict[str, Array]()
        start, before = start.copy(), package.constants(self._before)
        start[self._unset[0]] = self._unset[1]
        for rule in self._rules:
            name, rows = rule.target.name, layered(drawn, made, overriding)
            rows = layered(rows, self._drawn(start, first, count, rows))
            values = _ByRun(before, self._replayed, rows, count).evaluate(rule.value, rule.letters)
            if np.isnan(values).any() and not _is_whole(settings.asked, name):
                row = int(np.argmax(np.isnan(values).reshape(count, -1).any(axis=1)))
                error = InputError.of(f"`set {name}` is not a number", "Check its formula.", "E207")
                raise self.in_run(error, first + row, _row(rows, row))
            target = np.full((count, *package.shapes[name]), np.nan)
            overrides.assign(target, rule, values, leading=1)
            made = layered(made, {name: np.where(np.isnan(settings.asked.get(name, np.nan)), target, np.nan)})
        rows = layered(drawn, made, overriding)
        rows = layered(rows, self._drawn(start, first, count, rows))
        return {name: own for name, own in rows.items() if name in self.varying}

    @cached_property
    def _replayed(self) -> set[str]:
        """What has a row for each run, as the `set` lines are applied."""
        return self._resting_on(self._open() | {rule.target.name for rule in self._rules})

    @cached_property
    def _unset(self) -> tuple[Array, Array]:
        """The offsets of what the `set` lines write to, and the values there before they do."""
        package, scenario = self.package, self.scenario
        offsets = self._offsets(rule.target.name for rule in self._rules)
        before = inputs.constants(package, package.constants(self._before), scenario.traits, scenario.horizon)
        return offsets, before[offsets]

    def _offsets(self, names: Iterable[str]) -> Array:
        return self.package.offsets([slot for name in names if (slot := self.package.adjustable[name].given)])

    def table(self, start: Array, first: int, count: int, rows: Given) -> tuple[Array, Array]:
        """The offsets at which some runs differ from `start`, and a row of values for each."""
        inherited, names = self.inherited, [name for name in rows if self.package.adjustable[name].given]
        offsets = np.union1d(inherited.offsets, self._offsets(names))
        values = np.tile(start[offsets], (count, 1))
        taken = inherited.values[np.arange(first, first + count) % len(inherited.values)]
        values[:, np.searchsorted(offsets, inherited.offsets)] = taken
        for name in names:
            own, columns = rows[name].reshape(count, -1), np.searchsorted(offsets, self._offsets([name]))
            values[:, columns] = np.where(np.isnan(own), values[:, columns], own)
        return offsets, values

    def _drawn(self, start: Array, first: int, count: int, rows: Given) -> Given:
        """Each parameter with a `~`. Its numbers go by the seed and the run alone, and not by what else is given."""
        package, names = self.package, [name for name in self._uncertain if name in self.varying]
        if not names:
            return {}
        wanted, v, nothing = package.offsets(names), np.empty(package.size), np.empty(0, dtype=np.int64)
        out = np.empty((count, len(wanted)))
        runs = engines.repeated.Runs(
            start, *self.table(start, first, count, rows), nothing, np.zeros(1, dtype=np.bool_)
        )
        setup = int(package.addresses("setup_draw")[0])
        engines.repeated.draw(setup, runs, v, first, wanted, out)
        if not np.isfinite(out).all():
            row = int(np.argmin(np.isfinite(out).all(axis=1)))
            engines.repeated.draw(setup, runs, v, first, wanted, out[: row + 1])
            raise self.in_run(faults.fault(package, v, self.scenario.stepped, self.scenario.atol), first + row, {})
        parts = np.split(out, np.cumsum([len(package.offsets([name])) for name in names])[:-1], axis=1)
        return {name: part.reshape(count, *package.shapes[name]) for name, part in zip(names, parts, strict=True)}

    @cached_property
    def _ranged(self) -> list[str]:
        """Those whose values or ranges differ between the runs."""
        entries = {name: own for name, own in self.package.adjustable.items() if name not in self.package.flags}
        return [name for name, own in entries.items() if name in self.varying or self._reads(own.bounds, self.varying)]

    def check(self, first: int, count: int, rows: Given) -> None:
        """Refuses the first of some runs that has a value out of its range."""
        constants = _ByRun(self.scenario.constants, self.varying, rows, count)
        for name in self._ranged:
            entry, letters = self.package.adjustable[name], self.package.description.constants[name].letters
            low, high = (own if isinstance(own, float) else constants.evaluate(own, letters) for own in entry.bounds)
            if name in periods.by_period(self.package, self.scenario.given) and name not in rows:
                continue  # such a parameter is not read by run
            if out_of_range(name, self.package.axes(name), constants[name], low, high, entry.choices):
                for row in range(count):
                    self.alone(first + row, _row(rows, row))

    def alone(self, run: int, values: Given) -> Scenario:
        """The scenario of one run, which was given those values."""
        scenario, inherited = self.scenario, self.inherited
        try:
            scenario = scenario.changed(
                {name: own for name, own in layered(scenario.given, values).items() if name in values}
            )
        except InputError as error:
            raise self.in_run(error, run, values) from None
        offsets, table = self.table(scenario.v, run, 1, {name: own[None] for name, own in values.items()})
        scenario.v[offsets], scenario.past = table[0], inherited.pasts[run % len(inherited.pasts)]
        return scenario

    def controls_of(self, alone: Scenario, controls: Array) -> Array:
        """The flat controls of the set, for one run. Only what is at its declared value can follow that run's."""
        ours, theirs = self.scenario.timetable, alone.timetable
        moved = [name for name, shape in ours.shapes.items() if name in self.controls or shape != theirs.shapes[name]]
        if not moved:
            return controls
        declared, found = self.scenario.controls(), alone.controls()
        for name, place in ours.places.items():
            if name in moved and np.array_equal(controls[place], declared[place]):
                continue
            if ours.shapes[name] != theirs.shapes[name]:
                message = f"`{name}` has a value for each period, but the runs differ in how many periods they have"
                raise InputError.of(message, "Give its `every` and `from` values that are not drawn.", "E402")
            found[theirs.places[name]] = controls[place]
        return found

    def in_run(self, error: Error, run: int, values: Given) -> Error:
        """The same error, which now says what run it is of."""
        known = (
            f"{self.package.element(name, i)} = {value:.6g}"
            for name, own in values.items()
            for i, value in enumerate(own.ravel()[: _NAMED + 1])
            if not np.isnan(value)
        )
        listed = list(known)
        where = f", where {', '.join(listed[:_NAMED])}{', ...' if len(listed) > _NAMED else ''}" if listed else ""
        first, *rest = error.diagnostics
        return type(error)(replace(first, message=f"{first.message} (in run {run + 1:,}{where})"), *rest)


def seeded(scenario: Scenario) -> Array:
    """Its array of values, with the seed of its random numbers."""
    start, digest = scenario.v.copy(), hashlib.sha256(f"{scenario.seed} {scenario.searching}".encode()).digest()
    start[SEED] = int.from_bytes(digest[:6], "little")
    return start


def _is_whole(given: Given, name: str) -> bool:
    return name in given and not np.isnan(given[name]).any()


def _row(rows: Given, row: int) -> Given:
    return {name: own[row, ...] for name, own in rows.items()}
