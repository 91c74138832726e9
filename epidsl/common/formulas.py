"""Evaluates constants with NumPy: parameters, initial values, bounds, and the lines of a problem."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..limits import allow_chains
from .cuts import plain_cut_mean
from .format.description import Constant
from .format.expressions import Formula, Letter, Operation, Position, Reduction, Reference, Subscript

Array = np.ndarray
BY_RUN = "run."  # a letter that no spec can have
TAILS = ("gamma", "lognormal", "weibull", "beta")
ELEMENTARY = ("exp", "log", "sin", "cos", "tanh")
"""Smooth functions of one number, which have the same name in NumPy, `math`, SymPy and Pyomo."""


def _tail(law: Array, x: Array, a: Array, b: Array, order: Array) -> Array:
    """As `tail` in the kernels."""
    from scipy import special

    x = np.maximum(x, 0.0)
    tails = {
        "gamma": lambda: special.gammaincc(a, x / b), "lognormal": lambda: special.ndtr((a - np.log(x)) / b),
        "weibull": lambda: np.exp(-((x / b) ** a)), "beta": lambda: special.betaincc(a, b, np.minimum(x, 1.0)),
    }  # fmt: skip
    name = TAILS[int(law)]
    return np.where((b > 0) & ((a > 0) | (name == "lognormal")), tails[name](), np.nan)


def _cut_mean(*operands: float) -> float:
    try:
        return plain_cut_mean(*map(float, operands))
    except (ArithmeticError, ValueError):  # where a kernel would go on with NaN or infinity
        return math.nan


def _stirling_error(x: float) -> float:
    """As in the kernels, but without their care for the last digits at large values."""
    return math.lgamma(x) - (x - 0.5) * math.log(x) + x - 0.5 * math.log(2 * math.pi) if x > 0 else math.nan


def spectral_radius(matrices: Array, axis: tuple[int, ...]) -> Array:
    """Of each matrix along two axes. It is NaN where an entry is not finite."""
    stacked = np.moveaxis(matrices, axis, (-2, -1))
    finite = np.isfinite(stacked)
    radii = np.abs(np.linalg.eigvals(np.where(finite, stacked, 0.0))).max(axis=-1)
    return np.where(finite.all(axis=(-2, -1)), radii, np.nan)


OPERATORS: dict[str, Callable[..., Array]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power, "neg": np.negative,
    "<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal, "==": np.equal, "!=": np.not_equal,
    "and": np.logical_and, "or": np.logical_or, "not": np.logical_not, "if": np.where,
    **{name: getattr(np, name) for name in ELEMENTARY},
    "sqrt": np.sqrt, "abs": np.abs, "floor": np.floor, "min": np.minimum, "max": np.maximum,
    "sigmoid": lambda x: 1 / (1 + np.exp(-x)), "logit": lambda x: np.log(np.divide(x, 1 - x)), "tail": _tail,
    "remainder": lambda rest, divisor: np.where(rest * np.sign(divisor) < 0, 0.0, rest),
    "cut_mean": lambda *operands: np.vectorize(_cut_mean, otypes=[float])(*operands[:-1]),
    "stirling_error": lambda x, order: np.vectorize(_stirling_error, otypes=[float])(x),
}  # fmt: skip
_REDUCTIONS: dict[str, Callable[..., Array]] = {
    "sum": np.sum, "prod": np.prod, "mean": np.mean, "min": np.min, "max": np.max, "spectral_radius": spectral_radius,
}  # fmt: skip


class _Scope(NamedTuple):
    """The position of each index, the times, and the names that have been worked out for those times."""

    letters: dict[str, Array]
    times: Array | None
    timed: dict[str, Array]


class Constants:
    """Values by name, computed on demand. `given` holds overrides, with NaN where an element keeps its formula."""

    def __init__(self, definitions: Mapping[str, Constant], given: Mapping[str, Array]) -> None:
        self.definitions, self.given = definitions, given
        allow_chains()
        self._known: dict[str, Array] = {}

    def __getitem__(self, name: str) -> Array:
        if name not in self._known:
            given = self.given.get(name)
            if given is None or np.isnan(given).any():
                definition = self.definitions[name]
                own = self.evaluate(definition.value, definition.letters)
                given = own if given is None else np.where(np.isnan(given), own, given)
            self._known[name] = given
        return self._known[name]

    def number(self, formula: Formula) -> float:
        """The value of a formula that has no index."""
        return float(self.evaluate(formula, []))

    def evaluate(
        self,
        formula: Formula,
        letters: Sequence[Letter],
        times: Array | None = None,
        timed: dict[str, Array] | None = None,
    ) -> Array:
        """The formula for each combination of letters, after an axis of `times` if those are given.

        `timed` holds the names that have been worked out for those times.
        """
        if isinstance(formula, np.ndarray):
            return formula
        if isinstance(formula, float) and not letters and times is None:
            return np.array(formula)
        shape = ([] if times is None else [len(times)]) + [size for _, size in letters]
        clock = None if times is None else times.reshape([-1] + [1] * len(letters))
        scope = _Scope(_axes(letters, 0), clock, {} if timed is None else timed)
        with np.errstate(all="ignore"):
            return np.broadcast_to(self._value(formula, scope, len(shape)), shape).astype(float)

    def _value(self, formula: Formula, scope: _Scope, depth: int) -> Array:
        match formula:
            case Reference():
                return self._element(formula.name, [subscripted(s, scope.letters) for s in formula.subscripts], scope)
            case Operation(operator="initial"):
                return self._value(formula.operands[0], scope._replace(times=None), depth)
            case Operation():
                operands = (self._value(operand, scope, depth) for operand in formula.operands)
                return np.asarray(OPERATORS[formula.operator](*operands), dtype=float)
            case Position():
                return np.asarray(subscripted(formula.subscript, scope.letters), dtype=float)
            case Reduction(letters=letters):
                inner = scope._replace(letters=scope.letters | _axes(letters, depth))
                values = self._value(formula.body, inner, depth + len(letters))
                shape = np.broadcast_shapes(np.shape(values), [size for _, size in letters] + [1] * depth)
                return _REDUCTIONS[formula.operator](np.broadcast_to(values, shape), axis=tuple(range(len(letters))))
        return np.asarray(formula, dtype=float)

    def _element(self, name: str, at: list[int | Array], scope: _Scope) -> Array:
        times, known = scope.times, scope.timed
        if name == "t":
            return np.zeros(()) if times is None else times
        definition = self.definitions[name]
        if definition.timed and times is not None:
            if name not in known:
                known[name] = self.evaluate(definition.value, definition.letters, times.ravel(), known)
            return known[name][(np.arange(times.size).reshape(times.shape), *at)]
        return self[name][tuple(at)]


def _axes(letters: Sequence[Letter], depth: int) -> dict[str, Array]:
    """Gives each letter an axis to the left of the `depth` axes in use."""
    axes = enumerate(reversed(letters), depth)
    return {letter: np.arange(size).reshape([-1] + [1] * axis) for axis, (letter, size) in axes}


def subscripted(subscript: int | Subscript, letters: Mapping[str, Array]) -> int | Array:
    """The positions that a subscript stands for, given those of each letter within its own set."""
    if isinstance(subscript, int):
        return subscript
    letter, positions = subscript
    return np.asarray(letters[letter] if positions is None else np.array(positions)[letters[letter]])


def behind(formula: Formula | None, definitions: Mapping[str, Constant]) -> set[str]:
    """The names of the constants that a formula rests on."""
    found: set[str] = set()
    pending = [formula]
    while pending:
        match pending.pop():
            case Reference(name=name) if name in definitions and name not in found:
                found.add(name)
                pending.append(definitions[name].value)
            case Operation(operands=operands):
                pending += operands
            case Reduction(body=body):
                pending.append(body)
    return found


def by_run(formula: Formula, varied: Collection[str]) -> Formula:
    """The formula, where those names have the run as a further first index, which is the letter BY_RUN."""
    match formula:
        case Reference(name=name) if name in varied:
            return Reference(name, [Subscript(BY_RUN, None), *formula.subscripts])
        case Operation():
            return replace(formula, operands=[by_run(operand, varied) for operand in formula.operands])
        case Reduction():
            return replace(formula, body=by_run(formula.body, varied))
    return formula


def element_name(name: str, axes: list[list[str]], flat: int) -> str:
    """`name["label", ...]` for the element at a flat position."""
    at = np.unravel_index(flat, [len(labels) for labels in axes]) if axes else ()
    inside = ", ".join(f'"{labels[i]}"' for labels, i in zip(axes, at, strict=True))
    return f"{name}[{inside}]" if axes else name


def out_of_range(
    name: str,
    axes: list[list[str]],
    value: np.ndarray,
    low: Array | float,
    high: Array | float,
    choices: Sequence[float] | None = None,
) -> str | None:
    """Words the first element that is not a number or lies outside its bounds."""
    inside = np.asarray((value >= low) & (value <= high))
    if choices:
        inside = np.asarray(np.isclose(np.asarray(value)[..., None], choices, rtol=1e-12, atol=0).any(axis=-1))
    if inside.all():
        return None
    at = int(np.argmin(inside))
    found, lowest, highest = (np.broadcast_to(x, inside.shape).flat[at] for x in (value, low, high))
    element = element_name(name, axes, at % max(1, int(np.prod([len(labels) for labels in axes]))))
    if np.isnan(found):
        return f"`{element}` is not a number"
    if choices:
        return f"`{element}` is {found:.10g}, not one of {{{', '.join(f'{choice:g}' for choice in choices)}}}"
    return f"`{element}` is {found:.10g}, outside [{lowest:g}, {highest:g}]"
