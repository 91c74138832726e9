"""Many random runs as one result: their means, spread and quantiles, and their paths on request."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...diagnostics import Diagnostic, InputError, RunError
from ...limits import MAX_NUMBERS
from ..package import overrides
from ..package.package import Package
from ..package.timetable import Grid
from . import export
from .run import Run

if TYPE_CHECKING:
    from ..simulation.batches import Batches

Array = np.ndarray
LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
_KEPT = 2_000_000  # numbers; the rows of a larger ensemble are made again when they are needed


@dataclass
class Statistic:
    """One number for each recorded value, read as a trace is."""

    grid: Grid
    v: Array
    table: Array
    places: dict[str, slice]

    def over_time(self, package: Package, name: str) -> Array:
        if name in self.places:
            return self.table[:, self.places[name]]
        return np.broadcast_to(self.v[package.places[name]], (len(self.table), len(self.v[package.places[name]])))


class Ensemble(Run):
    """The runs of a stochastic engine, or of uncertain parameters. Values, costs and constraints are their means.

    Where runs share their uncertain parameters, the spread, quantiles and paths are those of the groups' means.
    """

    def __init__(self, batches: Batches, progress: Callable[[str], None] | None = None) -> None:
        self._batches, scenario = batches, batches.scenario
        self._kept: list[Array] | None = [] if batches.rows * batches.width <= _KEPT else None
        count, mean, squares, constants = 0, np.zeros(batches.width), np.zeros(batches.width), batches.start
        with np.errstate(invalid="ignore"):
            for rows, v, own_mean, own_squares in batches.each(batches.sums if self._kept is None else batches.moments):
                gap = np.where(own_mean == mean, 0.0, own_mean - mean)
                squares += own_squares + (gap * gap * count * len(rows) / (count + len(rows)) if count else 0.0)
                count, constants = count + len(rows), v
                mean += gap * (len(rows) / count)
                if self._kept is not None:
                    self._kept.append(rows)
                if progress:
                    progress(f"run {count * batches.group:,} of {scenario.runs:,}")
        self._spread = self._statistic(np.sqrt(squares / (count - 1 or np.nan)), np.zeros_like(constants))
        super().__init__(scenario, self._statistic(mean, constants))  # type: ignore[arg-type]
        self.runs, self.seed = scenario.runs, scenario.seed
        for name in self._package.named("compartment"):
            if name in batches.places and np.isnan(self._trace.over_time(self._package, name)[-1]).any():
                message = f"`{name}` or a flow into it passes 1e18 people, which is too many to draw from"
                span = self._package.span(self._package.slots[name])
                raise RunError(Diagnostic("E503", message, span, "Use a deterministic engine."))

    def _statistic(self, row: Array, v: Array) -> Statistic:
        batches, v = self._batches, v.copy()
        end = len(row) - len(batches.once)
        v[batches.once] = row[end:]
        return Statistic(batches.grid, v, row[:end].reshape(len(batches.grid.times), -1), batches.places)

    @cached_property
    def sd(self) -> dict[str, Array]:
        """The standard deviation over the runs, for each of `values`."""
        return {name: self._read(name, self._spread) for name in self._outputs()}

    @cached_property
    def standard_errors(self) -> dict[str, float]:
        """Of each cost's mean. NaN for a single run."""
        return {name: self._standard_error(name) for name in self.costs}

    def _standard_error(self, name: str) -> float:
        return float(self._spread.v[self._package.places[name].start] / np.sqrt(self._batches.rows))

    def _noise(self, slot: str) -> Any:
        errors = self._spread.over_time(self._package, slot) / np.sqrt(self._batches.rows)
        return self._leeway * np.nan_to_num(errors)

    def _result(self, name: str) -> float:
        value = float(self._trace.v[self._package.places[name].start])
        if not np.isfinite(value):
            message = f"`{name.split('.')[0]}` is not finite in at least one run"
            raise RunError(Diagnostic("E503", message, self._package.span(self._package.slots[name])))
        return value

    def paths(self, name: str) -> Array:
        """A value or a cost in each run, with the run as a further first axis."""
        return self._paths([name])[name]

    def _paths(self, names: list[str]) -> dict[str, Array]:
        shapes = {name: self[name].shape for name in names}
        if self._batches.rows * sum(map(np.prod, shapes.values())) > MAX_NUMBERS:
            message = f"these paths would hold more than {MAX_NUMBERS:,} numbers"
            raise InputError.of(message, "Use fewer runs, or ask for quantiles.", "E004")
        return self._split(np.concatenate(list(self._values(names, summed=False))), shapes)

    def quantiles(self, levels: Sequence[float] = LEVELS, names: Sequence[str] | None = None) -> dict[str, Array]:
        """Of `values` or of the values and costs in `names`, with the level as a further first axis."""
        shares = overrides.numbers(levels, "levels")
        if shares.ndim != 1 or not ((shares >= 0) & (shares <= 1)).all():
            raise InputError.of(f"the levels must be a list of numbers from 0 to 1, not {levels}", "Use [0.05, 0.95].")
        return self._quantiles(
            shares, self._outputs() if names is None else [names] if isinstance(names, str) else list(names)
        )

    def _quantiles(self, levels: Any, names: list[str], summed: bool = False) -> dict[str, Array]:
        """If `summed`, those of each value's total over its labels."""
        from .quantiles import quantiles

        shapes = {name: self[name].shape[:1] if summed else self[name].shape for name in names}
        size = int(sum(map(np.prod, shapes.values())))
        return self._split(quantiles(lambda: self._values(names, summed), self._batches.rows, size, levels), shapes)

    @staticmethod
    def _split(table: Array, shapes: dict[str, tuple[int, ...]]) -> dict[str, Array]:
        parts = np.split(table, np.cumsum([int(np.prod(shape)) for shape in shapes.values()])[:-1], axis=1)
        return {
            name: part.reshape(len(table), *shape) for (name, shape), part in zip(shapes.items(), parts, strict=True)
        }

    def _values(self, names: list[str], summed: bool) -> Iterator[Array]:
        """For each batch, a row per run with the named values side by side."""
        batches, package, outputs = self._batches, self._package, self._batches.grid.outputs

        def one(rows: Array, name: str) -> Array:
            if name in batches.places:
                table = rows[:, : batches.width - len(batches.once)].reshape(len(rows), len(batches.grid.times), -1)
                values = table[:, outputs, batches.places[name]]
                if package.slots[name]["role"] == "flow" and not self._scenario.stepped:
                    values[:, :-1] /= np.diff(self.time)[:, None]
                return (values.sum(axis=2) if summed else values).reshape(len(rows), -1)
            place, fixed = package.places[name], self[name]
            values = np.tile(self._trace.v[place], (len(rows), 1))
            own = (batches.once >= place.start) & (batches.once < place.stop)
            values = rows[:, batches.width - len(own) :][:, own] if own.any() else values
            return np.tile(values, fixed.size // values.shape[1])

        def pick(rows: Array, v: Array | None = None) -> Array:
            return np.concatenate([one(rows, name) for name in names], axis=1)

        return batches.each(pick) if self._kept is None else map(pick, self._kept)

    def _columns(self) -> dict[str, Array]:
        spread = export.columns(self, self.sd) if self._batches.rows > 1 else {}
        return super()._columns() | {f"sd({name})": column for name, column in spread.items()}

    def to_dict(self) -> dict[str, Any]:
        found: dict[str, Any] = {"seed": self.seed}
        if self._batches.rows > 1:
            found |= {"sd": self.sd, "standard_errors": self.standard_errors}
            found |= {"levels": LEVELS, "quantiles": self._quantiles(LEVELS, self._outputs())}
        return super().to_dict() | export.plain(found)

    def __repr__(self) -> str:
        return f"<Ensemble of {self._package.name}: {self.engine}, {self.runs} runs to t = {self.horizon:g}>"


class Paths:
    """What `simulate --paths` prints and saves."""

    def __init__(self, ensemble: Ensemble) -> None:
        self.ensemble, self.plot = ensemble, ensemble.plot
        self.paths = ensemble._paths([*ensemble._outputs(), *ensemble.costs])

    def to_dict(self) -> dict[str, Any]:
        return self.ensemble.to_dict() | {"paths": export.plain(self.paths)}

    def save(self, path: str) -> None:
        """A CSV file has the runs one below another."""
        run = self.ensemble
        stacked = {name: np.concatenate(self.paths[name]) for name in run._outputs()}
        numbers = np.arange(run._batches.rows).repeat(len(run.time))
        export.save(self, run, path, {"run number" if "run" in run else "run": numbers} | export.columns(run, stacked))

    def __str__(self) -> str:
        return str(self.ensemble)
