"""Many random runs as one result: their means, spread and quantiles, and their paths on request."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...common.display import Progress
from ...common.memo import cached_property
from ...common.output import Json
from ...diagnostics import Diagnostic, InputError, RunError
from ...limits import MAX_NUMBERS
from ..package import overrides
from ..simulation.batches import Batch, Batches
from ..simulation.scenario import Scenario
from . import chances, doubts, export
from .constraints import ConstraintReport
from .run import Run
from .run_sets import LEVELS

Array = np.ndarray
Batching = Callable[[Scenario, Array], Batches]
_KEPT = 2_000_000  # numbers; the rows of a larger ensemble are made again when they are needed


class Ensemble(Run):
    """The runs of a stochastic engine, or of uncertain parameters. Values, costs and constraints are their means.

    Where runs share their uncertain parameters, the spread, quantiles and paths are those of the groups' means.

    Attributes:
        runs: How many were made.
        seed: The seed that they follow from.
    """

    def __init__(self, batches: Batches, progress: Progress | None = None) -> None:
        self._batches, scenario = batches, batches.scenario
        self._kept: list[Batch] | None = [] if batches.rows * batches.width <= _KEPT else None
        count, mean, squares, constants = 0, np.zeros(batches.width), np.zeros(batches.width), batches.start
        with np.errstate(invalid="ignore"):
            for batch, own_mean, own_squares in batches.each(batches.sums if self._kept is None else batches.moments):
                rows, v = batch
                gap = np.where(own_mean == mean, 0.0, own_mean - mean)
                squares += own_squares + (gap * gap * count * len(rows) / (count + len(rows)) if count else 0.0)
                count, constants = count + len(rows), v
                mean += gap * (len(rows) / count)
                if self._kept is not None:
                    self._kept.append(batch._replace(v=np.empty(0)))
                if progress:
                    progress(f"run {count * batches.group:,} of {scenario.runs:,}")
        self._spread = batches.read(np.sqrt(squares / (count - 1 or np.nan)), np.zeros_like(constants))
        super().__init__(scenario, batches.read(mean, constants))
        self.runs, self.seed = scenario.runs, scenario.seed
        for name in self._package.named("compartment"):
            if name in batches.places and np.isnan(self._trace.over_time(self._package, name)[-1]).any():
                message = f"`{name}` or a flow into it passes 1e18 people, which is too many to draw from"
                span = self._package.span(self._package.slots[name])
                raise RunError(Diagnostic("E503", message, span, "Use a deterministic engine."))

    @cached_property
    def sd(self) -> dict[str, Array]:
        """The standard deviation over the runs, for each of `values`."""
        return {name: self._read(name, self._spread) for name in self._outputs()}

    @cached_property
    def standard_errors(self) -> dict[str, float]:
        """Of each cost's mean. NaN for a single run."""
        return {name: self._standard_error(name) for name in self.costs}

    @cached_property
    def constraints(self) -> dict[str, ConstraintReport]:
        """As a run's, for the mean of the runs, and with the share of the runs that break each as its `chance`."""
        reports = {name: self._constraint(name).report for name in self._package.constraints}
        for name, count in chances.breaches(self._batches, self._kept, self._trace).items():
            reports[name]["chance"] = count / self.runs
        return reports

    def _own_doubts(self) -> Iterator[str]:
        """Only a constraint that is imposed is warned of: by the run's problem or, if it has none, by any."""
        yield from super()._own_doubts()
        problems = [own for name, own in self._package.problems.items() if self._setting in ("", name)]
        for name in dict.fromkeys(name for problem in problems for name in problem.constraints):
            yield from doubts.of_mean(name, self.constraints[name], self.runs)

    def _standard_error(self, name: str) -> float:
        return float(self._spread.v[self._package.places[name].start] / np.sqrt(self._batches.rows))

    def _noise(self, slot: str) -> Array:
        errors = self._spread.over_time(self._package, slot) / np.sqrt(self._batches.rows)
        return self._leeway * np.nan_to_num(errors)

    def _result(self, name: str) -> float:
        value = float(self._trace.v[self._package.places[name].start])
        if not np.isfinite(value):
            message = f"`{name.split('.')[0]}` is not finite in at least one run"
            raise RunError(Diagnostic("E503", message, self._package.span(self._package.slots[name])))
        return value

    def paths(self, name: str) -> Array:
        """A value in each run. The runs of a large ensemble are made again for this.

        Args:
            name: A value or a cost.

        Returns:
            An array like `ensemble[name]`, with the run as a further first axis.

        Raises:
            KeyError: If the spec has no such name.
            InputError: If the array would be too large.
        """
        shape = self[name].shape
        require_room_for_paths(self._batches.rows * math.prod(shape))
        return np.concatenate(list(self._values([name], summed=False))).reshape(-1, *shape)

    def quantiles(self, levels: Sequence[float] = LEVELS, names: Sequence[str] | None = None) -> dict[str, Array]:
        """Quantiles over the runs. Those of a large ensemble are approximate, since they are counted into bins.

        Args:
            levels: Numbers from 0 to 1.
            names: Values or costs. By default, all of `values`.

        Returns:
            For each name, an array like `ensemble[name]`, with the level as a further first axis.

        Raises:
            KeyError: If the spec has no such name.
            InputError: If a level is not from 0 to 1.
        """
        shares = overrides.numbers(levels, "levels")
        if shares.ndim != 1 or not ((shares >= 0) & (shares <= 1)).all():
            raise InputError.of(f"the levels must be a list of numbers from 0 to 1, not {levels}", "Use [0.05, 0.95].")
        return self._quantiles(
            shares, self._outputs() if names is None else [names] if isinstance(names, str) else list(names)
        )

    def _quantiles(self, levels: ArrayLike, names: list[str], summed: bool = False) -> dict[str, Array]:
        """If `summed`, those of each value's total over its labels."""
        from .quantiles import quantiles

        shapes = {name: self[name].shape[:1] if summed else self[name].shape for name in names}
        size = int(sum(map(np.prod, shapes.values())))
        return self._split(
            quantiles(lambda: self._values(names, summed), self._batches.rows, size, np.asarray(levels)), shapes
        )

    @staticmethod
    def _split(table: Array, shapes: dict[str, tuple[int, ...]]) -> dict[str, Array]:
        parts = np.split(table, np.cumsum([int(np.prod(shape)) for shape in shapes.values()])[:-1], axis=1)
        return {
            name: part.reshape(len(table), *shape) for (name, shape), part in zip(shapes.items(), parts, strict=True)
        }

    def _values(self, names: list[str], summed: bool) -> Iterator[Array]:
        """For each batch, a row per run with the named values side by side."""
        batches = self._batches

        def pick(batch: Batch) -> Array:
            parts = (batches.values(batch.rows, name, self._trace.v) for name in names)
            tables = [own.sum(axis=2) if summed else own for own in parts]
            return np.concatenate([own.reshape(len(own), -1) for own in tables], axis=1)

        return batches.each(pick) if self._kept is None else map(pick, self._kept)

    def _columns(self) -> dict[str, Array]:
        spread = export.columns(self._package, self.sd) if self._batches.rows > 1 else {}
        return super()._columns() | {f"sd({name})": column for name, column in spread.items()}

    def _document(self) -> Json:
        found: Json = {"seed": self.seed}
        if self._batches.rows > 1:
            found |= {"sd": self.sd, "standard_errors": self.standard_errors}
            found |= {"levels": LEVELS, "quantiles": self._quantiles(LEVELS, self._outputs())}
        return super()._document() | found

    def __repr__(self) -> str:
        return f"<Ensemble of {self._package.name}: {self.engine}, {self.runs} runs to t = {self.time[-1]:g}>"


def require_room_for_paths(numbers: int) -> None:
    if numbers > MAX_NUMBERS:
        message = f"these paths would hold more than {MAX_NUMBERS:,} numbers"
        raise InputError.of(message, "Use fewer runs, or ask for quantiles.", "E004")


def outcome(scenario: Scenario, controls: Array, progress: Progress | None = None, batches: Batching = Batches) -> Run:
    """One run or, where the scenario is random, all of them, as `batches` makes them."""
    if scenario.random:
        return Ensemble(batches(scenario, controls), progress)
    return Run(scenario, scenario.settle(controls).recording())
