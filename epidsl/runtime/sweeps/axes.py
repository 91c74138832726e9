"""The values that one name takes in a sweep: a list, or a distribution to draw from."""

import math
import re
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ...common.arguments import typed_value
from ...common.cuts import NUMBERED, cut_quantile, has_valid_arguments
from ...common.laws import ARGUMENTS, INFLATED, SYNONYMS, WRITTEN
from ...diagnostics import InputError
from ..package import overrides
from ..package.package import Package

MOST_INSTANCES = 10_000_000
_CALL = re.compile(r"(\w+)\s*\((.*)\)")
_WHOLE_RANGE = re.compile(r"(-?\d{1,15})\s*\.\.\s*(-?\d{1,15})")
_SPACINGS = {"linspace": np.linspace, "geomspace": np.geomspace}
_CUT = re.compile(r"(.*\))\s*in\s*\[(.*)\]")
_ARGUMENTS = ARGUMENTS | {"loguniform": ("low", "high")}
_FORMS = (
    "Write a list such as 0,10,50, a range such as 1..5, linspace(first,last,count) or geomspace(first,last,count), "
    f"or one distribution, such as normal(0,1) in [0,inf], from: {', '.join(WRITTEN)}, loguniform."
)


@dataclass(frozen=True)
class Distribution:
    """Any `arguments` beyond those of its `kind` are the ends of the range that cuts it."""

    kind: str
    arguments: tuple[float, ...]

    def draw(self, name: str, seed: int, number: int) -> float:
        """A draw follows from its name, the seed and its number, so other names and further draws leave it alone."""
        share = np.random.default_rng([seed, number, zlib.crc32(name.encode())]).uniform()
        return self.quantile(float(share))

    def quantile(self, share: float) -> float:
        """NaN if the range has no chance."""
        count = len(_ARGUMENTS[self.kind])
        own, (low, high) = self.arguments[:count], self.arguments[count:] or (-math.inf, math.inf)
        if self.kind in ("uniform", "loguniform"):
            low, high = max(low, own[0]), min(high, own[1])
            if not low < high:
                return math.nan
            return low + share * (high - low) if self.kind == "uniform" else low * (high / low) ** share
        a, b, c = (*own, 0.0, 0.0)[:3]
        return cut_quantile(share, NUMBERED.index(self.kind), low, high, a, b, c)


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
        elif (call := _CALL.fullmatch(part)) and call[1] in _SPACINGS:
            if len(numbers := _numbers(name, part, call[2])) != 3:
                raise _unreadable(name, part)
            values += _spaced(name, part, call[1], *numbers)
        elif call or _CUT.fullmatch(part):
            if len(parts) > 1:
                raise _unreadable(name, part, "a distribution cannot stand in a list")
            return _distribution(name, part)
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


def _numbers(name: str, part: str, text: str) -> list[float]:
    return [_number(name, part, argument) for argument in split(text)]


def _number(name: str, part: str, text: str) -> float:
    """It may be a logarithm, as the `mu` of a lognormal often is."""
    if (call := _CALL.fullmatch(text)) and call[1] == "log" and (inner := _number(name, part, call[2])) > 0:
        return math.log(inner)
    if call:
        raise _unreadable(name, part, f"`{text}` is not a number")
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


def _distribution(name: str, part: str) -> Distribution:
    cut = _CUT.fullmatch(part)
    kind, numbers = _law(name, part, cut[1] if cut else part)
    wanted, ends = _ARGUMENTS[kind], _numbers(name, part, cut[2]) if cut else []
    if kind == "normal" and len(numbers) == 4 and not cut:
        numbers, ends = numbers[:2], numbers[2:]
    if len(numbers) != len(wanted):
        raise _unreadable(name, part, f"its arguments are {', '.join(wanted)}")
    if not math.isfinite(sum(map(abs, numbers))):
        raise _unreadable(name, part, "its arguments must be finite")
    if ends and not (len(ends) == 2 and ends[0] < ends[1]):
        raise _unreadable(name, part, "a range has two ends, and low must be below high")
    if kind in ("uniform", "loguniform"):
        if not (numbers[0] < numbers[1] and (kind == "uniform" or numbers[0] > 0)):
            raise _unreadable(name, part, "low must be below high" + (", and above 0" if kind == "loguniform" else ""))
    elif not has_valid_arguments(NUMBERED.index(kind), *(*numbers, 0.0, 0.0)[:3]):
        given = ", ".join(f"{argument} = {value:g}" for argument, value in zip(wanted, numbers, strict=True))
        raise _unreadable(name, part, f"there is no such distribution with {given}")
    found = Distribution(kind, (*numbers, *ends))
    if math.isnan(found.quantile(0.5)):
        raise _unreadable(name, part, "the distribution does not reach into that range")
    return found


def _law(name: str, part: str, text: str) -> tuple[str, list[float]]:
    """The kind of a distribution, and its arguments."""
    call = _CALL.fullmatch(text)
    if not call or call[1] not in (*WRITTEN, "loguniform"):
        raise _unreadable(name, part)
    if call[1] != INFLATED:
        return SYNONYMS.get(call[1], call[1]), _numbers(name, part, call[2])
    share, *inner = split(call[2])
    kind, numbers = _law(name, part, ",".join(inner))
    if f"{INFLATED}_{kind}" not in ARGUMENTS:
        raise _unreadable(name, part, f"`{INFLATED}` takes `poisson` or `negbin`")
    return f"{INFLATED}_{kind}", [_number(name, part, share), *numbers]
