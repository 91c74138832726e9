"""What a fit says about its parameters: standard errors, profile-likelihood intervals, and what is not identified."""

from dataclasses import replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ...common.memo import cached_property
from ...common.output import ByName, Json
from ...diagnostics import InputError
from ..methods import reduced
from ..methods.base import Answer
from ..methods.libraries import BLAS
from ..results.residuals import Comparison, Errors, comparisons
from ..simulation.differences import central

Array = np.ndarray
_FLAT = 1e-6  # an eigenvalue of the Hessian, scaled to a unit diagonal, below which the data say nothing
_FEW = 10
_MOST = 500  # unknowns; the Hessian takes two gradients for each


class _Probe(NamedTuple):
    distance: float
    root: float


class _Analysis(NamedTuple):
    """Each has an element per unknown."""

    standard_errors: Array
    on_bound: Array
    unidentified: Array


class Fit:
    """`Solution.fit`. Standard errors and intervals need an objective that is a sum of `observe` costs.

    A value is NaN where it has no meaning: for a parameter on a bound, or one that the data do not identify.
    """

    def __init__(self, answer: Answer) -> None:
        self._answer, self._task, task = answer, answer.task, answer.task
        self._is_likelihood = task.problem.likelihood and not task.parts and not task.scenario.random
        self._intervals: dict[float, dict[str, Array]] = {}

    @cached_property
    def _comparisons(self) -> list[Comparison]:
        return comparisons(self._answer.run, self._task.observations)

    @property
    def errors(self) -> dict[str, Errors]:
        """Per series: the error on the data fitted, on those held out, and of a straight line on the latter."""
        return {comparison.name: comparison.errors() for comparison in self._comparisons}

    def _by_name(self, values: Array) -> ByName:
        return {name: values[self._task.unknowns.index[name]][()] for name in self._task.parameters}

    def _gradient(self, z: Array) -> Array:
        task = self._task
        trace = task.scenario.run(*task.filled(z), logged=True, strict=False)
        return np.full(len(z), np.nan) if trace.failed else task.slopes(trace, task.objective, task.sign)

    def _hessian(self, free: Array) -> Array:
        """By central differences of the exact gradient, or of the objective where a parameter moves a condition."""
        z, unknowns, task = self._answer.z, self._task.unknowns, self._task
        jumps = any(task.package.adjustable[name].in_condition for name in task.parameters)
        steps = (1e-3 if jumps else 1e-5) * np.maximum(np.abs(z), 1e-4 * unknowns.scale)
        steps = np.minimum(steps, 0.4 * np.minimum(z - unknowns.low, unknowns.high - z))
        moves = np.diag(steps)[free]

        def slopes(at: Array) -> Array:
            return (
                central(lambda x: Answer(task, x, "").rank.objective, at, moves) if jumps else self._gradient(at)[free]
            )

        matrix = central(slopes, z, moves).reshape(len(free), len(free))
        return np.nan_to_num((matrix + matrix.T) / 2, posinf=0.0, neginf=0.0)

    def _sensitivity(self, free: Array) -> Array:
        """J'J for the slopes J of the residuals. Unlike a Hessian, it is sound where a loss has corners."""
        z, unknowns = self._answer.z, self._task.unknowns
        steps = np.minimum(1e-4 * unknowns.scale, 0.9 * np.minimum(z - unknowns.low, unknowns.high - z))
        used = [~np.isnan(each.data) & ~each.held_out[:, None] for each in self._comparisons]
        sizes = [np.nanmax(np.abs(each.data), axis=0, initial=1e-300) for each in self._comparisons]

        def fitted(at: Array) -> Array:
            pairs = zip(comparisons(self._task.replay(at), self._task.observations), sizes, used, strict=False)
            return np.concatenate([((each.model - each.data) / size)[kept] for each, size, kept in pairs])

        slopes = central(fitted, z, np.diag(steps)[free])
        return np.nan_to_num(slopes @ slopes.T, posinf=0.0, neginf=0.0)

    @cached_property
    def _analysis(self) -> _Analysis:
        z, unknowns = self._answer.z, self._task.unknowns
        bound = np.minimum(z - unknowns.low, unknowns.high - z) <= 1e-9 * np.abs(z)
        errors, unidentified, free = np.full(len(z), np.nan), np.zeros(len(z), dtype=bool), np.flatnonzero(~bound)
        if not 0 < len(free) <= _MOST or self._task.scenario.random or self._task.choices:
            return _Analysis(errors, bound, unidentified)
        paired = all(measure.pair for measure in self._task.observations)
        hessian = self._sensitivity(free) if paired and not self._is_likelihood else self._hessian(free)
        sizes = np.sqrt(np.abs(np.diag(hessian)))
        # A parameter that does nothing has a row of rounding errors, which scaling would make look like information.
        effects = sizes * np.maximum(np.abs(z), 1e-4 * unknowns.scale)[free]
        sizes = np.where(effects > 1e-7 * effects.max(initial=0.0), sizes, np.inf)
        values, vectors = np.linalg.eigh(hessian / np.outer(sizes, sizes))
        flat = values < _FLAT * max(1.0, values.max(initial=0.0))
        unidentified[free] = (vectors[:, flat] ** 2).sum(axis=1) > 1e-3
        if self._is_likelihood:
            errors[free] = np.sqrt((vectors[:, ~flat] ** 2 / values[~flat]).sum(axis=1)) / sizes
            unidentified |= errors > np.where(np.isfinite(unknowns.high - unknowns.low), unknowns.scale, np.inf)
        return _Analysis(np.where(unidentified, np.nan, errors), bound, unidentified)

    @property
    def standard_errors(self) -> ByName:
        """By parameter, from the inverse of the likelihood's Hessian."""
        return self._by_name(self._analysis.standard_errors)

    def _names(self, marked: Array) -> list[str]:
        package, found = self._task.package, []
        for name, flags in self._by_name(marked).items():
            elements = [package.element(name, int(i)) for i in np.flatnonzero(flags)]
            whole = [name] if np.all(flags) else [f"{len(elements)} of {name}"]
            found += whole if np.all(flags) or (elements and marked.sum() > 6) else elements
        return found

    @property
    def unidentified(self) -> list[str]:
        """The parameters that could be changed, alone or together, with no loss of fit."""
        return [name for name, flags in self._by_name(self._analysis.unidentified).items() if np.any(flags)]

    @property
    def warnings(self) -> list[str]:
        """A sentence on the parameters that are not identified, and one on those at the end of their range."""
        _, bound, unidentified = self._analysis
        found = []
        if unidentified.any():
            found.append(f"the data do not identify {', '.join(self._names(unidentified))}: other values fit as well")
        if names := self._names(bound):
            found.append(f"at the end of the declared range: {', '.join(names)}")
        return found

    def intervals(self, level: float = 0.95) -> dict[str, Array]:
        """Profile-likelihood intervals. An end that the data do not fix is that of the declared range.

        Args:
            level: The confidence, between 0 and 1.

        Returns:
            For each parameter, an array with the two ends on its last axis.

        Raises:
            InputError: If the level is out of range, or the problem does not minimise a likelihood without constraints.
        """
        if not self._is_likelihood:
            message = f"`{self._task.name}` does not minimise a likelihood without constraints, so it has no intervals"
            raise InputError.of(message, "Minimise a sum of `observe` costs.", "E402")
        if not 0 < level < 1:
            raise InputError.of(f"the level must lie between 0 and 1, not {level}", "Use 0.95 for 95%.")
        if level not in self._intervals:
            target, count = NormalDist().inv_cdf((1 + level) / 2), len(self._answer.z)
            with BLAS.on_one_thread("reduced"):  # as in a search: on a busy machine, BLAS threads slow it severalfold
                ends = [[self._profile_end(i, side, target) for side in (-1, 1)] for i in range(count)]
            self._intervals[level] = self._by_name(np.array(ends))
        return {name: ends.copy() for name, ends in self._intervals[level].items()}

    def _profile_end(self, i: int, side: int, target: float) -> float:
        """Walks out until the root of twice the rise in the profile, which is nearly linear, passes `target`."""
        best, unknowns = self._answer, self._task.unknowns
        end = (unknowns.high if side > 0 else unknowns.low)[i]
        limit = abs(end - best.z[i])

        def at(distance: float) -> float:
            return end if distance == limit else best.z[i] + side * distance

        distance = np.nan_to_num(target * self._analysis.standard_errors[i]) or 0.1 * (
            abs(best.z[i]) or unknowns.scale[i]
        )
        inside, outside, start = _Probe(0.0, 0.0), None, best.z
        for _ in range(25):
            distance = min(distance, limit)
            answer = self._pinned(start, i, at(distance))
            root = np.sqrt(2 * max(0.0, answer.rank.objective - best.rank.objective))
            if abs(root - target) < 1e-3 or (distance == limit and root < target):
                return at(distance)
            if root < target:
                inside, start = _Probe(distance, root), answer.z
            else:
                outside = _Probe(distance, root)
            if outside is None:
                distance *= min(3.0, 1.02 * target / max(root, 1e-9))
            else:
                share = np.clip((target - inside.root) / (outside.root - inside.root) or 0.5, 0.02, 0.98)
                distance = inside.distance + share * (outside.distance - inside.distance)
        return at(limit if outside is None else distance)

    def _pinned(self, start: Array, i: int, value: float) -> Answer:
        """The best fit with one unknown held."""
        unknowns = self._task.unknowns
        low, high, start = (
            np.where(np.arange(len(start)) == i, value, x) for x in (unknowns.low, unknowns.high, start)
        )
        task = self._task.restricted(replace(unknowns, low=low, high=high, start=start))
        here = Answer(task, start, "")
        return here if len(start) == 1 or here.rank.objective == np.inf else reduced.solve(task, start)

    def _prepare(self, profile: bool) -> None:
        """Computes the intervals for a report, if they are asked for or cost little."""
        if profile or (self._is_likelihood and len(self._answer.z) <= _FEW):
            self.intervals()

    def to_dict(self) -> Json:
        """Returns the attributes that apply, with the 95% intervals once `intervals()` has computed them."""
        known = {"intervals": self._intervals[0.95]} if 0.95 in self._intervals else {}
        errors = {"standard_errors": self.standard_errors} if self._is_likelihood else {}
        return {"errors": self.errors, "unidentified": self.unidentified, "warnings": self.warnings} | errors | known
