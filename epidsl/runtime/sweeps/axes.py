"""The values that one name takes in a sweep: a list, or a distribution to draw from."""

import math
import re
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from ...common.arguments import typed_value
from ...diagnostics import InputError
from ..package import overrides
from ..package.package import Package

MOST_INSTANCES = 10_000_000
_CALL = re.compile(r"(\w+)\s*\((.*)\)")
_WHOLE_RANGE = re.compile(r"(-?\d{1,15})\s*\.\.\s*(-?\d{1,15})")
_SPACINGS = {"linspace": np.linspace, "geomspace": np.geomspace}
_DISTRIBUTIONS = {"uniform": (2,), "loguniform": (2,), "normal": (2, 4)}  # how many arguments each may have
_FORMS = (
    "Write a list such as 0,10,50, a range such as 1..5, linspace(first,last,count) or geomspace(first,last,count), "
    "or one of uniform(low,high), loguniform(low,high), normal(mean,sd) and normal(mean,sd,low,high)."
)


@dataclass(frozen=True)
class Distribution:
    kind: str
    arguments: tuple[float, ...]

    def draw(self, name: str, seed: int, number: int) -> float:
        """A draw follows from its name, the seed and its number, so other names and further draws leave it alone."""
        share = np.random.default_rng([seed, number, zlib.crc32(name.encode())]).uniform()
        first, second, *ends = self.arguments
        if self.kind == "uniform":
            return first + share * (second - first)
        if self.kind == "loguniform":
            return first * (second / first) ** share
        normal, (low, high) = NormalDist(first, second), ends or (-math.inf, math.inf)
        level = normal.cdf(low) + share * (normal.cdf(high) - normal.cdf(low))
        return min(max(normal.inv_cdf(min(max(level, 1e-300), 1 - 1e-16)), low), high)


def axis(package: Package, name: str, given: object) -> list[object] | Distribution:
    """`given` is a text as after `--vary`, or some values, or one."""
    if isinstance(given, str):
        found = _parsed(package, name, given)
    else:
        single = isinstance(given, Mapping) or getattr(given, "shape", None) == ()
        found = list(given) if isinstance(given, Iterable) and not single else [given]
    if isinstance(found, Distribution):
        checked(package, name, found.draw(name, 0, 0))
        return found
    if not found:
        raise InputError.of(f"`{name}` is varied over no values", _FORMS)
    return [checked(package, name, value) for value in found]


def checked(package: Package, name: str, value: object) -> object:
    """A value of the right kind and shape, as JSON can hold it. One that is out of range fails its own instance."""
    if name == "horizon":
        if overrides.numbers(value, name).ndim:
            raise InputError.of(f"`horizon` takes one number at a time, not {value}", _FORMS)
        return float(overrides.numbers(value, name))
    overrides.read_params(package, {name: value})
    value = overrides.in_order(package, name, value)
    return value if _holds_label(package, name) and isinstance(value, str) else overrides.numbers(value, name).tolist()


def value_of(package: Package, name: str, text: str) -> object:
    return text.strip().strip("\"'") if _holds_label(package, name) else typed_value(name, text)


def _holds_label(package: Package, name: str) -> bool:
    return name in package.adjustable and bool(package.adjustable[name].among)


def split(text: str) -> list[str]:
    """At each comma that is outside all brackets."""
    parts, depth = [""], 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts]


def _parsed(package: Package, name: str, text: str) -> list[object] | Distribution:
    values: list[object] = []
    parts = split(text)
    for part in parts:
        if span := _WHOLE_RANGE.fullmatch(part):
            first, last = map(int, span.groups())
            values += _spaced(name, part, "linspace", first, last, abs(last - first) + 1)
        elif call := _CALL.fullmatch(part):
            kind, numbers = call[1], [_number(name, part, argument) for argument in split(call[2])]
            if kind in _SPACINGS and len(numbers) == 3:
                values += _spaced(name, part, kind, *numbers)
            elif len(numbers) in _DISTRIBUTIONS.get(kind, ()) and len(parts) == 1:
                return _distribution(name, part, kind, numbers)
            else:
                raise _unreadable(name, part)
        elif _holds_label(package, name):
            values.append(value_of(package, name, part))
        elif re.match(r"0\d", part):
            raise _unreadable(name, text, "a comma separates values, and not thousands or decimals")
        else:
            values.append(_plain(name, part))
    return values


def _unreadable(name: str, part: str, reason: str = "") -> InputError:
    return InputError.of(f"cannot vary `{name}` over `{part}`{reason and ': '}{reason}", _FORMS)


def _plain(name: str, part: str) -> object:
    try:
        return typed_value(name, part)
    except InputError:
        raise _unreadable(name, part) from None


def _number(name: str, part: str, text: str) -> float:
    value = _plain(name, text)
    if not isinstance(value, float) or math.isnan(value):
        raise _unreadable(name, part, f"`{text}` is not a number")
    return value


def _spaced(name: str, part: str, kind: str, first: float, last: float, count: float) -> list[float]:
    if not (1 <= count <= MOST_INSTANCES and count == int(count)):
        raise _unreadable(name, part, f"the count must be a whole number from 1 to {MOST_INSTANCES:,}")
    if not math.isfinite(last - first) or (kind == "geomspace" and min(first, last) <= 0):
        raise _unreadable(name, part, "the ends must be finite" + (" and above 0" if kind == "geomspace" else ""))
    return [float(f"{value:.15g}") for value in _SPACINGS[kind](first, last, int(count))]  # type: ignore[operator]


def _distribution(name: str, part: str, kind: str, numbers: list[float]) -> Distribution:
    first, second, *ends = numbers
    if not math.isfinite(second - first):
        raise _unreadable(name, part, "its first two numbers must be finite")
    if kind == "normal" and not (second > 0 and (not ends or ends[0] < ends[1])):
        raise _unreadable(name, part, "sd must be above 0, and low below high")
    if kind != "normal" and not (first < second and (kind == "uniform" or first > 0)):
        raise _unreadable(name, part, "low must be below high" + (", and above 0" if kind == "loguniform" else ""))
    return Distribution(kind, tuple(numbers))
