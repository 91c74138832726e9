"""Evaluates constants with NumPy: parameters, initial values, bounds, and the lines of a problem.

Formulas are plain data, so that editing one recompiles nothing. A formula is a number, or a list:

    ["ref", name, subscript...]        a subscript is a position, or [letter, positions or null]
    ["position", letter, positions]
    ["reduce", operator, [[letter, size]...], body]
    [operator, operand...]
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..limits import allow_chains

Formula = Any
Letters = list[tuple[str, int]]
TAILS = ("gamma", "lognormal", "weibull", "beta")
ELEMENTARY = ("exp", "log", "sin", "cos", "tanh")
"""Smooth functions of one number, which have the same name in NumPy, `math`, SymPy and Pyomo."""


def _tail(law: Any, x: Any, a: Any, b: Any, order: Any) -> Any:
    """As `tail` in the kernels."""
    from scipy import special

    x = np.maximum(x, 0.0)
    tails = {
        "gamma": lambda: special.gammaincc(a, x / b), "lognormal": lambda: special.ndtr((a - np.log(x)) / b),
        "weibull": lambda: np.exp(-((x / b) ** a)), "beta": lambda: special.betaincc(a, b, np.minimum(x, 1.0)),
    }  # fmt: skip
    name = TAILS[int(law)]
    return np.where((b > 0) & ((a > 0) | (name == "lognormal")), tails[name](), np.nan)


OPERATORS: dict[str, Callable[..., Any]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power, "neg": np.negative,
    "<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal, "==": np.equal, "!=": np.not_equal,
    "and": np.logical_and, "or": np.logical_or, "not": np.logical_not, "if": np.where,
    **{name: getattr(np, name) for name in ELEMENTARY},
    "sqrt": np.sqrt, "abs": np.abs, "floor": np.floor, "min": np.minimum, "max": np.maximum,
    "sigmoid": lambda x: 1 / (1 + np.exp(-x)), "logit": lambda x: np.log(np.divide(x, 1 - x)), "tail": _tail,
    # Outside a random run, a law stands for its mean.
    "~normal": lambda mean, sd: mean, "~uniform": lambda low, high: (low + high) / 2, "~poisson": lambda mean: mean,
    "~binomial": np.multiply, "~gamma": np.multiply, "~beta": lambda a, b: a / (a + b),
}  # fmt: skip
_REDUCTIONS: dict[str, Callable[..., Any]] = {
    "sum": np.sum, "prod": np.prod, "mean": np.mean, "min": np.min, "max": np.max
}  # fmt: skip


class Constants:
    """Values by name, computed on demand. `given` holds overrides, with NaN where an element keeps its formula."""

    def __init__(self, definitions: Mapping[str, dict[str, Any]], given: Mapping[str, np.ndarray]) -> None:
        self.definitions, self.given = definitions, given
        allow_chains()
        self._known: dict[str, np.ndarray] = {}

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self._known:
            given = self.given.get(name)
            if given is None or np.isnan(given).any():
                definition = self.definitions[name]
                own = self.evaluate(definition["value"], definition["letters"])
                given = own if given is None else np.where(np.isnan(given), own, given)
            self._known[name] = given
        return self._known[name]

    def evaluate(
        self,
        formula: Formula,
        letters: Letters,
        times: np.ndarray | None = None,
        timed: dict[str, np.ndarray] | None = None,
    ) -> np.ndarray:
        """The formula for each combination of letters, after an axis of `times` if those are given.

        `timed` holds the names that have been worked out for those times.
        """
        if isinstance(formula, np.ndarray):
            return formula
        if isinstance(formula, float) and not letters and times is None:
            return np.array(formula)
        shape = ([] if times is None else [len(times)]) + [size for _, size in letters]
        scope = self._bind({}, letters, 0)
        scope["t"] = 0.0 if times is None else times.reshape([-1] + [1] * len(letters))
        scope["t.known"] = {} if timed is None else timed
        with np.errstate(all="ignore"):
            return np.broadcast_to(self._value(formula, scope, len(shape)), shape).astype(float)

    @staticmethod
    def _bind(scope: dict[str, Any], letters: Letters, depth: int) -> dict[str, Any]:
        """Gives each letter an axis to the left of the `depth` axes in use."""
        axes = enumerate(reversed(letters), depth)
        return scope | {letter: np.arange(size).reshape([-1] + [1] * axis) for axis, (letter, size) in axes}

    def _value(self, formula: Formula, scope: dict[str, Any], depth: int) -> Any:
        if not isinstance(formula, list):
            return np.float64(formula)
        head, *rest = formula
        if head == "ref":
            return self._element(rest[0], [subscripted(s, scope) for s in rest[1:]], scope)
        if head == "position":
            return subscripted(rest, scope).astype(float)
        if head == "initial":
            return self._value(rest[0], scope | {"t": 0.0}, depth)
        if head == "reduce":
            name, letters, body = rest
            values = self._value(body, self._bind(scope, letters, depth), depth + len(letters))
            shape = np.broadcast_shapes(np.shape(values), [size for _, size in letters] + [1] * depth)
            return _REDUCTIONS[name](np.broadcast_to(values, shape), axis=tuple(range(len(letters))))
        return np.asarray(OPERATORS[head](*(self._value(part, scope, depth) for part in rest)), dtype=float)

    def _element(self, name: str, at: list[Any], scope: dict[str, Any]) -> Any:
        if name == "t":
            return scope["t"]
        definition, times, known = self.definitions[name], scope["t"], scope["t.known"]
        if definition.get("timed") and np.ndim(times):
            if name not in known:
                known[name] = self.evaluate(definition["value"], definition["letters"], times.ravel(), known)
            return known[name][(np.arange(times.size).reshape(times.shape), *at)]
        return self[name][tuple(at)]


def subscripted(subscript: Any, letters: Mapping[str, Any]) -> Any:
    """The positions that a subscript stands for, given those of each letter within its own set."""
    if isinstance(subscript, int):
        return subscript
    letter, positions = subscript
    return np.asarray(letters[letter] if positions is None else np.array(positions)[letters[letter]])


def behind(formula: Formula, definitions: Mapping[str, dict[str, Any]]) -> set[str]:
    """The names of the constants that a formula rests on."""
    found: set[str] = set()
    pending = [formula]
    while pending:
        part = pending.pop()
        if not isinstance(part, list) or not part:
            continue
        if part[0] != "ref" or part[1] not in definitions:
            pending += part[1:]
        elif part[1] not in found:
            found.add(part[1])
            pending.append(definitions[part[1]]["value"])
    return found


def element_name(name: str, axes: list[list[str]], flat: int) -> str:
    """`name["label", ...]` for the element at a flat position."""
    at = np.unravel_index(flat, [len(labels) for labels in axes]) if axes else ()
    inside = ", ".join(f'"{labels[i]}"' for labels, i in zip(axes, at, strict=True))
    return f"{name}[{inside}]" if axes else name


def out_of_range(
    name: str, axes: list[list[str]], value: np.ndarray, low: Any, high: Any, choices: Sequence[float] = ()
) -> str | None:
    """Words the first element that is not a number or lies outside its bounds."""
    inside = (value >= low) & (value <= high)
    if choices:
        inside = np.isclose(np.asarray(value)[..., None], choices, rtol=1e-12, atol=0).any(axis=-1)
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
