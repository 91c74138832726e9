"""The same runs under each of some options: a few numbers for each run, and the mean and bands of some curves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.display import Progress
from ...common.memo import Recomputed, cached_property
from ...common.workers import thread_count
from ...diagnostics import Diagnostic, InputError, RunError
from ..package import overrides
from ..package.overrides import Given
from ..package.timetable import as_written
from ..simulation.batches import Batches, Shared, group_size
from ..simulation.draws import Draws, seeded
from ..simulation.scenario import Scenario
from ..simulation.spreading import on_cluster, on_threads
from . import chances, doubts

Array = np.ndarray
LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
_BINS = 512  # the bands of up to twice as many runs are exact


class Option(NamedTuple):
    scenario: Scenario
    controls: Array  # as `Scenario.controls` gives them


@dataclass(frozen=True)
class RunSet:
    """An array with a value for each run has that axis first. A group that shares its draws counts as one run."""

    costs: dict[str, Array]  # each cost, and each of the further `totals` that were asked for
    parameters: dict[str, Array]  # each with a `~` or that was given, as the run had it
    excesses: dict[str, Array]  # each constraint's largest, which is below 0 where there is room to spare
    broken: dict[str, Array]  # whether that is more than is tolerated
    time: Array
    means: dict[str, Array]  # of each curve, by time and label, as `Run` gives it
    bands: dict[str, Array]  # of each curve's total over its labels, by level and time
    warnings: list[str]


class _Digest(NamedTuple):
    """What is kept of one option's batch."""

    each: dict[str, dict[str, Array]]  # by field of `RunSet`
    sums: dict[str, Array]
    totals: Array  # a row for each run, with the curves side by side
    mean: Array  # the array of values, with the sums over the runs of those that differ


class _Work(Recomputed):
    """Makes one batch of each option. It goes to the workers of a cluster."""

    def __init__(self, options: Sequence[Option], given: Given, curves: Sequence[str], totals: Sequence[str]) -> None:
        self.curves, package = curves, options[0].scenario.package
        self.totals = list(dict.fromkeys([*package.named("cost"), *totals]))
        drawn = dict.fromkeys([*package.description.randomness.groups, *given])
        self.parameters = [name for name in drawn if package.description.kinds[name] == "param"]
        self.sets = [Batches(*option, brief=True, shown=curves, given=given).with_worst() for option in options]
        self.rows, size = self.sets[0].rows, min(batches.size for batches in self.sets)
        if any(batches.rows != self.rows for batches in self.sets):
            raise InputError.of("these options make different numbers of draws", "Give each the same `runs` and `per`.")
        self.firsts = range(0, self.rows, size)

    @cached_property
    def _allowances(self) -> list[dict[str, Array]]:
        """What the run at the means is allowed, which every run is."""
        found = []
        for batches in self.sets:
            scenario, package = batches.scenario, batches.package
            slots = [part.excess for own in package.constraints.values() for part in own.parts]
            found.append({slot: np.zeros(len(package.offsets([slot]))) for slot in slots})
            if slots and not scenario.stochastic:
                with suppress(RunError):
                    found[-1] = chances.allowances(package, scenario.settle(batches.controls))
        return found

    def __call__(self, first: int, stop: Array) -> list[_Digest]:
        count, shared = min(self.firsts.step, self.rows - first), Shared()
        return [
            self._digest(batches, *batches.batch(first, stop, count, shared), least)
            for batches, least in zip(self.sets, self._allowances, strict=True)
        ]

    def _digest(self, batches: Batches, rows: Array, v: Array, least: dict[str, Array]) -> _Digest:
        def shaped(name: str) -> Array:
            return batches.values(rows, name, v)[:, 0].reshape(len(rows), *batches.package.shapes[name]).copy()

        excesses = chances.excesses(batches, v, least, rows)
        each = {
            "costs": {name: shaped(name) for name in self.totals},
            "parameters": {name: shaped(name) for name in self.parameters},
            "excesses": {name: own.largest for name, own in excesses.items()},
            "broken": {name: own.broken for name, own in excesses.items()},
        }
        curves = {name: batches.values(rows, name, v) for name in self.curves}
        totals = np.hstack([np.empty((len(rows), 0)), *(own.sum(axis=2) for own in curves.values())])
        v = v.copy()
        v[batches.once] = rows[:, batches.width - len(batches.once) :].sum(axis=0)
        return _Digest(each, {name: own.sum(axis=0) for name, own in curves.items()}, totals, v)


class _Tally:
    """Gathers the digests of one option."""

    def __init__(self, batches: Batches) -> None:
        self.batches, self.count = batches, 0
        self.each: dict[str, dict[str, Array]] = {}
        self.sums: dict[str, Array] = {}
        self.v = np.zeros(batches.package.size)

    def add(self, digest: _Digest) -> None:
        rows, once = slice(self.count, self.count + len(digest.totals)), self.batches.once
        for field, named in digest.each.items():
            kept = self.each.setdefault(field, {})
            for name, own in named.items():
                if name not in kept:
                    kept[name] = np.empty((self.batches.rows, *own.shape[1:]), own.dtype)
                kept[name][rows] = own
        self.sums = {name: self.sums.get(name, 0.0) + own for name, own in digest.sums.items()}
        with np.errstate(invalid="ignore"):
            digest.mean[once] += self.v[once]
        self.v, self.count = digest.mean, rows.stop

    def result(self, bands: Array) -> RunSet:
        scenario, package = self.batches.scenario, self.batches.package
        for name, values in self.each["costs"].items():
            unbounded = name in package.description.likelihoods or ".excess" in name  # a limit may be infinite
            if not unbounded and not np.isfinite(values).all():
                run = int(np.argmin(np.isfinite(values).reshape(len(values), -1).all(axis=1)))
                message = f"`{name.split('.')[0]}` is not finite in run {run + 1:,}"
                raise RunError(Diagnostic("E503", message, package.span(package.slots[name])))
        time = scenario.timetable.reported + package.begun
        time[:-1] = as_written(time[:-1], package.step)
        means = {name: (own / self.count).reshape(-1, *package.shapes[name]) for name, own in self.sums.items()}
        split = dict(zip(means, np.split(bands, len(means) or 1, axis=1), strict=False))
        row = np.zeros(self.batches.width)
        row[len(row) - len(self.batches.once) :] = self.v[self.batches.once] / self.count
        warnings = list(doubts.of_run(scenario, self.batches.read(row, self.v), many=True))
        return RunSet(**self.each, time=time, means=means, bands=split, warnings=warnings)


def run_sets(
    options: Sequence[Option], given: Given | None = None, curves: Sequence[str] = (),
    levels: Sequence[float] = LEVELS, totals: Sequence[str] = (), progress: Progress | None = None,
    workers: int | None = None, scheduler: str | None = None,
) -> list[RunSet]:  # fmt: skip
    """The runs of each option, whose scenarios must have the same `runs` and `seed`.

    `given` holds, by parameter or initial value, a row for each run, with NaN where it is as the scenario has it. The
    rows are then the runs, and what they leave out is drawn as usual. `workers` counts threads.
    """
    from .quantiles import quantiles

    if workers is not None and scheduler is not None:
        raise InputError.of("`workers` counts local threads, which a scheduler does not use", "Leave one out.")
    threads = thread_count() if workers is None else overrides.whole(workers, "workers", 1)
    work = _Work(options, given or {}, list(dict.fromkeys(curves)), totals)
    tallies = [_Tally(batches) for batches in work.sets]

    def tables() -> Iterator[Array]:
        if scheduler is None:
            for batches in work.sets:
                batches.prepare()
            deaf = any(option.scenario.traits.jumps for option in options)
            made = on_threads(work, work.firsts, threads, deaf)
        else:
            made = on_cluster(work, work.firsts, scheduler)
        for digests in made:
            for tally, digest in zip(tallies, digests, strict=True):
                tally.add(digest)
            if progress:
                progress(f"run {tallies[0].count * work.sets[0].group:,} of {work.rows * work.sets[0].group:,}")
            yield np.hstack([digest.totals for digest in digests])

    widths = [len(work.curves) * len(batches.grid.outputs) for batches in work.sets]
    if work.curves and len(levels):
        bands = quantiles(tables, work.rows, sum(widths), np.asarray(levels), _BINS)
    else:
        bands = np.empty((0, sum(widths)))
        for _ in tables():
            pass
    parts = np.split(bands, np.cumsum(widths)[:-1], axis=1)
    return [tally.result(part) for tally, part in zip(tallies, parts, strict=True)]


def draws(scenario: Scenario) -> dict[str, Array]:
    """As `RunSet.parameters`, for those that are drawn, but before any `set` line and without making a run."""
    settings = scenario.settings
    given = overrides.layered(settings.background, settings.asked) if settings else scenario.given
    plain = Scenario(
        scenario.package, given, horizon=scenario.horizon, seed=scenario.seed, searching=scenario.searching
    )
    drawn, group = Draws(plain, scenario.runs, {}).of(seeded(plain), 0, scenario.runs), group_size(scenario)
    return {name: own.reshape(-1, group, *own.shape[1:]).mean(axis=1) for name, own in drawn.items()}
