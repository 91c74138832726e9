"""What a fit says about its parameters: standard errors, profile-likelihood intervals, and what is not identified."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ...common.memo import cached_property
from ...common.output import ByName, Json
from ...diagnostics import InputError
from ..methods.base import Answer
from ..methods.libraries import BLAS
from ..package import periods
from ..problems.evaluator import Evaluator
from ..results.residuals import Comparison, Errors, comparisons
from ..simulation.differences import central
from .plausible import plausible
from .profile import Profile

Array = np.ndarray
_FLAT = 1e-6  # an eigenvalue of the Hessian, scaled to a unit diagonal, below which the data say nothing
_FEW = 10
_STEP, _JUMP_STEP = 1e-5, 1e-3  # of the Hessian's differences, and where the gradient is itself a difference
_TWO_SIDED = NormalDist().inv_cdf(0.975)
_MISSED = 0.01  # in the log-likelihood: a profile that gains more has found another optimum
_MOST = 500  # unknowns; the Hessian takes two gradients for each


class _Analysis(NamedTuple):
    """Each has an element per unknown."""

    standard_errors: Array
    on_bound: Array
    unidentified: Array
    root: Array | None = None  # of a likelihood's covariance, with a row per unknown


class Fit:
    """`Solution.fit`. Standard errors and intervals need an objective that is a sum of `observe` costs.

    A value is NaN where it has no meaning: for a parameter on a bound, or one that the data do not identify.
    """

    def __init__(self, answer: Answer) -> None:
        self._answer, self._task, task = answer, answer.task, answer.task
        self._is_likelihood = task.problem.likelihood and not task.parts and not task.scenario.random
        self._intervals: dict[float, dict[str, Array]] = {}
        self._profile = Profile(answer)

    @cached_property
    def _comparisons(self) -> list[Comparison]:
        return comparisons(self._answer.run, self._task.observations)

    @property
    def errors(self) -> dict[str, Errors]:
        """Per series: the error on the data fitted, on those held out, and of a straight line on the latter."""
        return {comparison.name: comparison.errors() for comparison in self._comparisons}

    def _by_name(self, values: Array) -> ByName:
        return {name: values[self._task.unknowns.index[name]][()] for name in self._task.estimates}

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self._task, self._answer.z, lifted=False)

    def _gradient(self, z: Array) -> Array:
        point = self._evaluator.at(z)
        return self._evaluator.gradient(point) if point.run else np.full(len(z), np.nan)

    @cached_property
    def _scales(self) -> Array:
        """The unknowns' scales, unless an estimate that cannot be negative is far smaller than that."""
        z, unknowns = self._answer.z, self._task.unknowns
        return np.where(unknowns.low >= 0, np.minimum(unknowns.scale, 100 * z), unknowns.scale)

    @cached_property
    def _sizes(self) -> Array:
        return np.maximum(np.minimum(np.abs(self._answer.z), self._task.unknowns.width), 1e-4 * self._scales)

    @cached_property
    def _jumps(self) -> bool:
        return any(map(self._task.scenario.focused(self._task.name).focus.in_condition, self._task.parameters))

    def _hessian(self, free: Array, share: float) -> Array:
        """By central differences of the gradient, with steps of this share of each estimate."""
        z, unknowns = self._answer.z, self._task.unknowns
        steps = np.minimum(share * self._sizes, 0.4 * np.minimum(z - unknowns.low, unknowns.high - z))
        matrix = central(lambda at: self._gradient(at)[free], z, np.diag(steps)[free]).reshape(len(free), len(free))
        return np.nan_to_num((matrix + matrix.T) / 2, posinf=0.0, neginf=0.0)

    def _on_a_corner(self, free: Array, hessian: Array) -> bool:
        """A likelihood has one wherever a switch passes the time of a row. Its curvature then depends on the step."""
        if not self._jumps:
            return False
        sizes = np.outer(self._sizes[free], self._sizes[free])
        variances = [np.diag(np.linalg.pinv(own * sizes)) for own in (hessian, self._hessian(free, 3 * _JUMP_STEP))]
        return not np.allclose(variances[0], variances[1], rtol=0.05, atol=0)

    def _sensitivity(self, free: Array) -> Array:
        """J'J for the slopes J of the residuals. Unlike a Hessian, it is sound where a loss has corners."""
        z, unknowns = self._answer.z, self._task.unknowns
        steps = np.minimum(1e-4 * self._scales, 0.9 * np.minimum(z - unknowns.low, unknowns.high - z))
        used = [~np.isnan(each.data) & ~each.held_out[:, None] for each in self._comparisons]
        sizes = [np.nanmax(np.abs(each.data), axis=0, initial=1e-300) for each in self._comparisons]

        def fitted(at: Array) -> Array:
            pairs = zip(comparisons(self._task.replay(at), self._task.observations), sizes, used, strict=False)
            return np.concatenate([((each.model - each.data) / size)[kept] for each, size, kept in pairs])

        slopes = central(fitted, z, np.diag(steps)[free])
        return np.nan_to_num(slopes @ slopes.T, posinf=0.0, neginf=0.0)

    @cached_property
    @np.errstate(all="ignore")
    def _analysis(self) -> _Analysis:
        z, unknowns = self._answer.z, self._task.unknowns
        bound = np.minimum(z - unknowns.low, unknowns.high - z) <= 1e-9 * np.abs(z)
        errors, unidentified, free = np.full(len(z), np.nan), np.zeros(len(z), dtype=bool), np.flatnonzero(~bound)
        if not 0 < len(free) <= _MOST or self._task.scenario.random or self._task.choices:
            return _Analysis(errors, bound, unidentified)
        paired = all(measure.pair for measure in self._task.observations)
        share = _JUMP_STEP if self._jumps else _STEP
        hessian = self._sensitivity(free) if paired and not self._is_likelihood else self._hessian(free, share)
        sizes = np.sqrt(np.abs(np.diag(hessian)))
        # A parameter that does nothing has a row of rounding errors, which scaling would make look like information.
        effects = sizes * self._sizes[free]
        sizes = np.where(effects > 1e-7 * effects.max(initial=0.0), sizes, np.inf)
        values, vectors = np.linalg.eigh(hessian / np.outer(sizes, sizes))
        flat = values < _FLAT * max(1.0, values.max(initial=0.0))
        unidentified[free] = (vectors[:, flat] ** 2).sum(axis=1) > 1e-3
        root = None
        if self._is_likelihood:
            root = np.zeros((len(z), int((~flat).sum())))
            root[free] = vectors[:, ~flat] / np.sqrt(values[~flat]) / sizes[:, None]
            errors[free] = np.sqrt((vectors[:, ~flat] ** 2 / values[~flat]).sum(axis=1)) / sizes
            if self._on_a_corner(free, hessian):
                errors[free] = np.diff(self._ends(free, _TWO_SIDED, errors))[:, 0] / (2 * _TWO_SIDED)
                unidentified[free] = False
            unidentified |= ~(errors < unknowns.width) & ~bound
        return _Analysis(np.where(unidentified, np.nan, errors), bound, unidentified, root)

    @property
    def standard_errors(self) -> ByName:
        """By parameter, from the inverse of the likelihood's Hessian."""
        return self._by_name(self._analysis.standard_errors)

    def _names(self, marked: Array) -> list[str]:
        table, found = self._task.scenario.timetable, []
        for name, flags in self._by_name(marked).items():
            elements = [periods.element(table, name, int(i)) for i in np.flatnonzero(flags)]
            whole = [name] if np.all(flags) else [f"{len(elements)} of {name}"]
            found += whole if np.all(flags) or (elements and marked.sum() > 6) else elements
        return found

    @property
    def unidentified(self) -> list[str]:
        """The parameters that could be changed, alone or together, with no loss of fit."""
        return [name for name, flags in self._by_name(self._analysis.unidentified).items() if np.any(flags)]

    @property
    def warnings(self) -> list[str]:
        """Sentences on parameters that are not identified or at the end of their range, and on a missed optimum."""
        unidentified, found = self._analysis.unidentified, []
        if unidentified.any():
            found.append(f"the data do not identify {', '.join(self._names(unidentified))}: other values fit as well")
        if names := self._on_a_bound:
            found.append(f"at the end of the declared range: {', '.join(names)}")
        if self._profile.lowest < self._answer.rank.objective - _MISSED:
            found.append(f"profiling met a better fit, with a loss of {self._profile.lowest:.6g}: try more `starts`")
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
            target, every = NormalDist().inv_cdf((1 + level) / 2), np.arange(len(self._answer.z))
            self._intervals[level] = self._by_name(self._ends(every, target, self._analysis.standard_errors))
        return {name: ends.copy() for name, ends in self._intervals[level].items()}

    @np.errstate(all="ignore")  # as in a search
    def _ends(self, elements: Array, target: float, errors: Array) -> Array:
        with BLAS.on_one_thread("reduced"):  # on a busy machine, BLAS threads slow a search severalfold
            return np.array([[self._profile.end(i, side, target, errors[i]) for side in (-1, 1)] for i in elements])

    @property
    def _on_a_bound(self) -> list[str]:
        return self._names(self._analysis.on_bound & (self._task.unknowns.width > 0))

    def _draws(self, count: int, seed: int) -> list[ByName] | None:
        """Values that the data allow, with any on a bound held there. None unless the others are all pinned down."""
        analysis, unknowns = self._analysis, self._task.unknowns
        if analysis.root is None or not analysis.root.size or analysis.unidentified.any():
            return None

        def loss(z: Array) -> float:
            return self._evaluator.at(z).value

        rows = plausible(loss, self._answer.z, analysis.root, unknowns.low, unknowns.high, count, seed)
        return None if rows is None else list(map(self._by_name, rows))

    def _prepare(self, profile: bool) -> None:
        """Computes the intervals for a report, if they are asked for or cost little."""
        if profile or (self._is_likelihood and len(self._answer.z) <= _FEW):
            self.intervals()

    def to_dict(self) -> Json:
        """Returns the attributes that apply, with the 95% intervals once `intervals()` has computed them."""
        known = {"intervals": self._intervals[0.95]} if 0.95 in self._intervals else {}
        errors = {"standard_errors": self.standard_errors} if self._is_likelihood else {}
        return {"errors": self.errors, "unidentified": self.unidentified, "warnings": self.warnings} | errors | known
