"""What a run attends to: everything, or only what one problem rests on."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...common.format.description import Delay, Measure
from ...common.memo import Recomputed, cached_property
from ..package.package import Package


@dataclass(frozen=True, eq=False)
class Focus(Recomputed):
    """With no `problem`, a run attends to everything."""

    package: Package
    problem: str | None = None

    @classmethod
    def of(cls, package: Package, problem: str | None = None) -> "Focus":
        return package.memo.get(("focus", problem), lambda: cls(package, problem))

    @cached_property
    def unused(self) -> frozenset[str]:
        """The names of slots and series."""
        return frozenset(self.package.problems[self.problem].unused if self.problem else ())

    def among(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if name not in self.unused]

    @cached_property
    def measures(self) -> list[Measure]:
        return [measure for measure in self.package.measures if measure.name not in self.unused]

    @cached_property
    def delays(self) -> list[Delay]:
        return [delay for delay in self.package.description.delays if delay.register not in self.unused]

    @cached_property
    def switches(self) -> list[str]:
        return self.among(self.package.having("switch"))

    @cached_property
    def watches(self) -> list[str]:
        return self.among(self.package.having("watch"))

    @cached_property
    def means(self) -> list[str]:
        return self.among(self.package.having("mean"))

    @cached_property
    def extremes(self) -> list[str]:
        """The slots whose largest value over time matters."""
        peaks = [measure.source for measure in self.measures if measure.kind == "peak"]
        paths = self.among(self.package.having("path"))
        return [name for name in (*peaks, *paths) if self.package.slots[name].phase == "step"]

    @cached_property
    def states(self) -> np.ndarray:
        """Their offsets."""
        return self.package.offsets(self.among(self.package.having("state")))

    @cached_property
    def idle(self) -> np.ndarray:
        """The offsets of the derivatives and the integrands that nothing reads."""
        package = self.package
        slopes = [f"{name}.ahead" for name in package.having("state") if name in self.unused]
        slopes += [own.source for own in package.measures if own.name in self.unused and own.kind == "integral"]
        return package.offsets(slopes)

    @cached_property
    def counts(self) -> np.ndarray:
        """As `Plan.counts`."""
        package = self.package
        rows = [
            (package.places[count.opens].start, state - package.at.states)
            for count in package.description.counts
            for state in package.offsets([count.state])
        ]
        return np.array(rows, dtype=np.int64).reshape(-1, 2)

    @property
    def smooth_in_time(self) -> bool:
        """Whether `t` reaches a formula other than through a comparison."""
        own = self.package.problems[self.problem].smooth_in_time if self.problem else True
        return own and self.package.description.smooth_in_time

    def in_condition(self, constant: str) -> bool:
        """Whether a condition compares something that changes with this constant."""
        elsewhere = self.package.problems[self.problem].compared_elsewhere if self.problem else ()
        return self.package.adjustable[constant].in_condition and constant not in elsewhere
