"""The values of the parameters that have a `~`, at chosen quantiles of their distributions."""

import graphlib
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...common.cuts import NUMBERED, POISSON
from ...common.format.expressions import Formula, Letter
from ...common.formulas import BY_RUN, Constants, behind, by_run
from ...common.laws import INFLATED
from ...diagnostics import Diagnostic, RunError
from .scenario import Scenario

Array = np.ndarray


class Uncertainty:
    """A scenario's uncertain parameters. An element that the scenario gives a value keeps it."""

    def __init__(self, scenario: Scenario) -> None:
        self._package, self._constants = scenario.package, scenario.constants
        self._laws = self._package.description.randomness.laws
        self.drawn = [name for name in self._laws if np.isnan(self._given(name)).any()]

    def _given(self, name: str) -> Array:
        return self._constants.given.get(name, np.array(np.nan))

    def _formulas(self, name: str) -> list[Formula]:
        if name in self._laws:
            return [*self._package.adjustable[name].bounds, *self._laws[name].arguments]
        return [self._constants.definitions[name].value]

    def _order(self) -> list[str]:
        """Those that are drawn and the constants that their distributions read, each after all that it rests on."""
        sources: dict[str, set[str]] = {}
        pending = list(self.drawn)
        while pending:
            if (name := pending.pop()) not in sources:
                formulas = self._formulas(name) if np.isnan(self._given(name)).any() else []
                sources[name] = {own for formula in formulas for own in behind(formula, self._constants.definitions)}
                pending += sources[name]
        varied: list[str] = []
        for name in graphlib.TopologicalSorter(sources).static_order():
            varied += [name] if name in self.drawn or sources[name].intersection(varied) else []
        return varied

    def at(self, shares: Mapping[str, Array]) -> dict[str, Array]:
        """Each array has a row for each run, and then the parameter's own axes.

        A share is one of the parameter's distribution given all that this reads, so independent shares make a draw.
        """
        definitions, found = self._constants.definitions, dict[str, Array]()
        for name in self._order():
            constants = Constants(definitions, {**self._constants.given, **found})
            letters = [Letter(BY_RUN, len(shares[self.drawn[0]])), *definitions[name].letters]
            values = [constants.evaluate(by_run(formula, found), letters) for formula in self._formulas(name)]
            own = quantiles(self._laws[name].kind, shares[name], *values) if name in self._laws else values[0]
            found[name] = np.where(np.isnan(self._given(name)), own, self._given(name))
            if name in self._laws and not np.isfinite(found[name]).all():
                message = f"`{name}` cannot be drawn: an argument of its law is out of range, or not a number"
                raise RunError(Diagnostic("E503", message, self._package.span(self._package.adjustable[name])))
        return {name: found[name] for name in self.drawn}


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
