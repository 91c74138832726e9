"""What a regression tree learns from: a control's decisions, and the features at the moment of each."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common.output import ByName
from ...diagnostics import InputError, suggest
from ..package.package import Package
from ..results.run import OUTPUTS, Run

Array = np.ndarray


@dataclass(frozen=True)
class Sampling:
    """A feature is `t`, one of the control's sets, or a name of the spec over some of those sets."""

    control: str
    features: tuple[str, ...]
    where: str | None

    @classmethod
    def of(cls, package: Package, control: str, features: Sequence[str], where: str | None) -> "Sampling":
        sampling = cls(
            package.choose("control", control, package.named("control")), tuple(dict.fromkeys(features)), where
        )
        usable = [name for name in package.named("param", *OUTPUTS) if name != control]
        known = [*usable, "t", *package.sets(control)]
        for name, among in (*((name, known) for name in features), *([(where, usable)] if where else [])):
            if name not in among:
                remedy = suggest(str(name), among, "Declare it in the spec with `let` or `param`, and give its name.")
                raise InputError.of(f"`{name}` cannot be a feature of `{control}`", remedy)
            if name in usable:
                sampling._picks(package, name)
        return sampling

    def take(self, run: Run) -> ByName:
        """By name, the values at each decision. A constant is kept once."""
        package, table = run._package, run._scenario.timetable
        if self.control in table.ruled:
            grid = run._trace.grid
            times = grid.times[np.searchsorted(grid.epochs, np.flatnonzero(grid.decides))]
        else:
            times = np.maximum(table.beginnings(self.control), 0.0)
        times = times[times < run.horizon]
        rows = np.searchsorted(table.reported, times - 1e-9 * package.step)
        taken = {"t": run.time[rows].tolist()}
        for name in (self.control, *self.features, self.where):
            if name and name in run:
                fixed = package.description.kinds[name] == "param" and name not in package.periodic
                constant = fixed or package.slots[name].phase == "total"
                taken[name] = (run[name][None] if constant else run[name][rows]).tolist()
        return taken

    def columns(self, package: Package, taken: ByName) -> tuple[dict[str, Array], Array]:
        """The features and the decisions, with an entry per decision and label. A set has a feature per label."""
        decisions, sets = np.array(taken[self.control]), package.sets(self.control)

        def spread(name: str) -> Array:
            return np.broadcast_to(np.array(taken[name])[self._picks(package, name)], decisions.shape).ravel()

        at, found = np.indices(decisions.shape).reshape(decisions.ndim, -1), {}
        for name in self.features:
            if name == "t":
                found[name] = np.array(taken["t"])[at[0]]
            elif name in taken:
                found[name] = spread(name)
            else:
                found |= {f"{name}={own}": at[1 + sets.index(name)] == i for i, own in enumerate(package.labels[name])}
        kept = spread(self.where) != 0 if self.where else slice(None)
        return {name: values[kept] for name, values in found.items()}, decisions.ravel()[kept]

    def _picks(self, package: Package, name: str) -> tuple[slice | Array | None, ...]:
        """Subscripts that lay a value, with time first, over the control's sets. Its own sets may be wider."""
        axes, own = package.axes(self.control), package.axes(name)
        for chosen in itertools.permutations(range(len(axes)), len(own)):
            if all(set(axes[i]) <= set(labels) for i, labels in zip(chosen, own, strict=True)):
                grid = np.indices([len(labels) for labels in axes], sparse=True)
                pairs = zip(chosen, own, strict=True)
                picks = [np.array([labels.index(label) for label in axes[i]])[grid[i]] for i, labels in pairs]
                return (slice(None), *picks) if own else (slice(None), *[None] * len(axes))
        message = f"`{name}` is over {', '.join(package.sets(name))}, which does not fit the sets of `{self.control}`"
        raise InputError.of(message, "Sum over the other sets in a `let`, and use that.")
