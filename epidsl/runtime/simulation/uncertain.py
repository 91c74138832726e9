"""The values of the parameters that have a `~`, at chosen quantiles of their distributions."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...common.cuts import NUMBERED, POISSON
from ...common.formulas import behind
from ...common.laws import INFLATED
from ...common.memo import Memo
from ...diagnostics import Diagnostic, InputError, RunError
from ..package.overrides import Given
from .draws import Draws, seeded
from .scenario import Scenario

Array = np.ndarray


class Uncertainty:
    """A scenario's uncertain parameters. Those that it gives a value are not `drawn`."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._package, package = scenario, scenario.package, scenario.package
        self._laws, self._plain = package.description.randomness.laws, Draws(scenario, 1, {})
        self.drawn, self._memo = self._plain.open_elements, Memo()
        self._formulas = {name: [*package.adjustable[name].bounds, *self._laws[name].arguments] for name in self.drawn}
        self._dependent = [
            name
            for name, formulas in self._formulas.items()
            if any(behind(own, package.description.constants) & self._plain.varying for own in formulas)
        ]

    def at(self, shares: Mapping[str, Array]) -> Given:
        """Rows to stand in for the draws of a set of runs. The shares too have the run as their first axis.

        A share is one of the parameter's distribution given all that this reads, so independent shares make a draw.
        Each pass settles at least one more of the distributions that read others.
        """
        found = {name: self._alone(name, shares[name]) for name in self.drawn if name not in self._dependent}
        if not self._dependent:
            return found
        count, start = len(shares[self._dependent[0]]), seeded(self._scenario)
        for _ in range(len(self._dependent) + 1):
            rows = Draws(self._scenario, count, found).of(start, 0, count)
            later = {name: self._at(name, shares[name], rows) for name in self._dependent}
            moved = [n for n, own in later.items() if n not in found or not np.array_equal(own, found[n], True)]
            if not moved:
                return found
            found = found | later
        message = f"a `set` line makes the distribution of `{moved[0]}` depend on its own draw"
        raise InputError.of(
            message, "Set another parameter.", "E402", self._package.span(self._package.slots[moved[0]])
        )

    def _alone(self, name: str, shares: Array) -> Array:
        """Sobol's design asks for the same shares many times."""
        return self._memo.get((name, shares.tobytes()), lambda: self._at(name, shares, {}))

    def _at(self, name: str, shares: Array, rows: Given) -> Array:
        package, letters = self._package, self._package.description.constants[name].letters
        operands = (self._plain.evaluate(own, letters, rows, len(shares)) for own in self._formulas[name])
        values = quantiles(self._laws[name].kind, shares, *operands)
        if (self.drawn[name] & ~np.isfinite(values)).any():
            message = f"`{name}` cannot be drawn: an argument of its law is out of range, or not a number"
            raise RunError(Diagnostic("E503", message, package.span(package.adjustable[name])))
        return np.where(self.drawn[name], values, np.nan)


def quantiles(kind: str, shares: Array, low: Array, high: Array, *arguments: Array) -> Array:
    """As `cut_quantile`, for whole arrays. A distribution with no spread gives its one value."""
    zeros, law = (arguments[0], kind.removeprefix(f"{INFLATED}_")) if INFLATED in kind else (0.0, kind)
    high = np.where(high > 1e300, math.inf, high)
    first = np.ceil(low) - 1 if NUMBERED.index(kind) >= POISSON else low
    with np.errstate(all="ignore"):
        plain = _in_scipy(law, *arguments[INFLATED in kind :])
        before, after = (zeros * (end >= 0) + (1 - zeros) * plain.cdf(end) for end in (first, high))
        level = np.maximum((before + shares * (after - before) - zeros) / (1 - zeros), 1e-300)
        beyond, past = plain.sf(first), plain.sf(high)  # the upper tail keeps its digits from this side
        upper = before > 0.999
        values = plain.ppf(level)
        if upper.any():
            values = np.where(upper, plain.isf(beyond + shares * (past - beyond)), values)
        values = np.where(np.where(upper, beyond > past, after > before), np.clip(values, low, high), math.nan)
    only = _only_value(law, *arguments[INFLATED in kind :])
    return np.where((low <= only) & (only <= high), only, values)


def _only_value(kind: str, a: Array, b: Array | float = 0.0, c: Array | float = 0.0) -> Array:
    """NaN unless the distribution has no spread, which SciPy refuses."""
    flat, value = {
        "normal": (b == 0, a), "student": (c == 0, b), "uniform": (a == b, a), "triangular": ((a == b) & (b == c), a),
        "gamma": ((a == 0) | (b == 0), 0.0), "lognormal": (b == 0, np.exp(np.minimum(a, 700))),
        "weibull": (b == 0, 0.0), "beta": (False, 0.0), "binomial": (False, 0.0),
        "beta_binomial": ((b == 0) | (b == 1), a * b),
    }.get(kind, (a == 0, 0.0))  # fmt: skip
    return np.where(flat, value, math.nan)


def _in_scipy(kind: str, a: Array, b: Array | float = 0.0, c: Array | float = 0.0) -> Any:
    from scipy import stats

    return {
        "normal": lambda: stats.norm(a, b),
        "student": lambda: stats.t(a, b, c),
        "uniform": lambda: stats.uniform(a, b - a),
        "triangular": lambda: stats.triang((b - a) / (c - a), a, c - a),
        "beta": lambda: stats.beta(a, b),
        "gamma": lambda: stats.gamma(a, scale=b),
        "exponential": lambda: stats.expon(scale=a),
        "lognormal": lambda: stats.lognorm(b, scale=np.exp(a)),
        "weibull": lambda: stats.weibull_min(a, scale=b),
        "poisson": lambda: stats.poisson(a),
        "negbin": lambda: stats.nbinom(b, b / (a + b)),
        "binomial": lambda: stats.binom(a, b),
        "beta_binomial": lambda: stats.betabinom(a, b * c, (1 - b) * c),
    }[kind]()
