"""Reads the values that a caller gives for parameters, initial values and controls, and checks their ranges."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...common.format.description import Assignment
from ...common.format.expressions import Computed
from ...common.formulas import Constants, out_of_range
from ...common.tables.frames import is_frame
from ...diagnostics import InputError, suggest
from ...limits import MAX_COUNTS
from .labelled import Labelled, arranged
from .package import Package

Values = Mapping[str, Any]
"""What a caller gives by name: numbers, arrays, mappings by label and, for a control, functions of time."""
Given = dict[str, np.ndarray]
"""Overrides by name. NaN marks an element that keeps the spec's value."""

_SUBSCRIPTED = re.compile(r"\s*([^\[\]\s]+)\s*(?:\[(.*)\])?\s*")


class Range(NamedTuple):
    low: np.ndarray
    high: np.ndarray


def read_params(package: Package, params: Values | None) -> Given:
    """Keys are names, or elements such as `beta[old]`. Values are numbers, arrays, or mappings by label."""
    given: Given = {}
    for key, value in mapping(params, "params").items():
        match = _SUBSCRIPTED.fullmatch(str(key))
        name, inside = match.groups() if match else (str(key), None)
        if name not in package.adjustable:
            kind = package.description.kinds.get(name)
            message = f"`{name}` is a {kind}, which cannot be set" if kind else f"unknown parameter `{name}`"
            raise InputError.of(message, suggest(name, package.adjustable, "Set a parameter or an initial value."))
        value = in_order(package, key, value)
        for label in reversed(inside.split(",") if inside is not None else []):
            value = {label.strip().strip("\"'"): value}
        if package.adjustable[name].among:
            value = _position(package, name, value)
        if name in package.periodic:
            given = layered(given, {name: _by_period(package, name, value)})
            continue
        target = given.setdefault(name, np.full(package.shapes[name], np.nan))
        _fill(target, value, package.axes(name), name)
    return given


def in_order(package: Package, key: str, value: Any) -> Any:
    """A value with its pandas and xarray objects as lists in the order of the labels, with None for any left out."""
    match = _SUBSCRIPTED.fullmatch(str(key))
    if not match or match[1] not in package.adjustable:
        return value
    return _listed(package, match[1], value, 0 if match[2] is None else match[2].count(",") + 1)


def _listed(package: Package, name: str, value: Any, skipped: int) -> Any:
    holds_lists = getattr(value, "dtype", None) == np.dtype(object) and hasattr(value, "items")
    if is_frame(value) and not holds_lists:
        values = arranged(package, name, value, skipped).values
        return np.where(np.isnan(values), np.array(None), values).tolist()
    if hasattr(value, "items"):
        return {label: _listed(package, name, inner, skipped + 1) for label, inner in value.items()}
    return value


def control(package: Package, name: str, value: object) -> np.ndarray | Labelled:
    """A copy of a control's values that holds none of the caller's classes."""
    if isinstance(value, Labelled):
        return value
    if is_frame(value):
        return arranged(package, package.choose("control", name, package.controls), value, timed=True)
    return numbers(value, name).copy()


def _by_period(package: Package, name: str, value: Any) -> np.ndarray:
    """A parameter with `every` also takes an array that has an axis of periods first."""
    shape = package.shapes[name]
    by_label = isinstance(value, Mapping) or (shape and hasattr(value, "items"))
    has_gaps = isinstance(value, list) and "None" in repr(value)
    if not (by_label or has_gaps) and (values := numbers(value, name)).ndim and values.shape != shape:
        if values.shape[1:] != shape or not len(values):
            axes = ", ".join(["periods", *package.sets(name)])
            raise InputError.of(f"`{name}` cannot take the shape {values.shape}", f"Its axes: {axes}.")
        return values.copy()
    _fill(target := np.full(shape, np.nan), value, package.axes(name), name)
    return target


def _outermost(package: Package, name: str) -> list[str]:
    own = package.adjustable[name].among
    assert own
    while parent := package.description.sets[own].parent:
        own = parent
    return package.labels[own]


def _position(package: Package, name: str, value: object) -> int:
    label = str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)
    labels = package.labels[package.adjustable[name].among or ""]
    if label not in labels:
        remedy = suggest(label, labels, f"Its labels are: {', '.join(labels[:12])}.")
        raise InputError.of(f'`{name}` holds a label, and "{label}" is not one', remedy)
    return _outermost(package, name).index(label)


def shown(package: Package, name: str, values: np.ndarray) -> str | float | np.ndarray:
    """A constant as a caller would give it: a number, an array, or a label."""
    return _outermost(package, name)[int(values)] if package.adjustable[name].among else values.copy()[()]


def mapping(value: object, what: str) -> Values:
    if value is not None and not isinstance(value, Mapping):
        raise InputError.of(f"`{what}` must map names to values", f'Write {what}={{"name": value}}.')
    return value or {}


def _fill(target: np.ndarray, value: Any, axes: list[list[str]], name: str) -> None:
    if isinstance(value, list) and axes and len(value) == len(axes[0]) and "None" in repr(value):
        # A saved list has null where an element keeps the spec's value.
        value = {label: part for label, part in zip(axes[0], value, strict=True) if part is not None}
    if not hasattr(value, "items"):
        values = numbers(value, name)
        if values.ndim and values.shape != target.shape:
            wanted = f"the shape {target.shape}" if axes else "one number"
            raise InputError.of(f"`{name}` takes {wanted}, not the shape {values.shape}", "Give a value per label.")
        target[...] = values
        return
    for label, inner in value.items():
        if not axes:
            raise InputError.of(f'`{name}` has no further index for the label "{label}"', "Leave the label out.")
        if str(label) not in axes[0]:
            remedy = suggest(str(label), axes[0], f"Its labels are: {', '.join(axes[0][:12])}.")
            raise InputError.of(f'`{name}` has no label "{label}"', remedy)
        _fill(target[axes[0].index(str(label)), ...], inner, axes[1:], name)


def numbers(value: object, name: str) -> np.ndarray:
    try:
        values = np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        values = np.array(np.nan)
    if math.isnan(values) if values.ndim == 0 else np.isnan(values).any():
        raise InputError.of(f"`{name}` takes numbers, not {repr(value)[:60]}", "Give a number, or a list of them.")
    return values


def positive(value: object, name: str) -> float:
    number = numbers(value, name)
    if number.ndim or not 0 < number < math.inf:
        raise InputError.of(f"`{name}` must be a number above 0, not {value}", "Give a positive number.")
    return float(number)


def whole(value: object, name: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise InputError.of(f"`{name}` must be a whole number from {least}, not {value}", "Give a whole number.")
    if name in MAX_COUNTS and value > MAX_COUNTS[name]:
        raise InputError.of(f"`{name}` can be at most {MAX_COUNTS[name]:,}", "Use fewer.", "E004")
    return int(value)


def assign(target: np.ndarray, rule: Assignment, values: np.ndarray, leading: int = 0) -> None:
    """Writes the values of a `set` or `start` line into the elements that it names, after `leading` axes of time."""
    letters = [letter for letter, _ in rule.letters]
    grid = np.indices([size for _, size in rule.letters], sparse=True)
    at: list[slice | int | np.ndarray] = [slice(None)] * leading
    for subscript in rule.target.subscripts:
        if isinstance(subscript, int):
            at.append(subscript)
        else:
            index = grid[letters.index(subscript.letter)]
            at.append(index if subscript.positions is None else np.array(subscript.positions)[index])
    target[tuple(at)] = values


def layered(*layers: Given) -> Given:
    """Each layer's elements replace those of the layers before it."""
    merged: Given = {}
    for name, values in (item for layer in layers for item in layer.items()):
        gaps = name in merged and np.isnan(values).any()  # without any, the number of periods may differ
        merged[name] = np.where(np.isnan(values), merged[name], values) if gaps else values
    return merged


def with_settings(package: Package, given: Given, settings: list[Assignment], background: Given) -> Given:
    """Applies a problem's `set` lines in order. They see the `background`, and what the caller gave overrides them."""
    made: Given = {}
    for rule in settings:
        name, target = rule.target.name, np.full(package.shapes[rule.target.name], np.nan)
        values = package.constants(layered(background, made, given)).evaluate(rule.value, rule.letters)
        assign(target, rule, values)
        if np.isnan(values).any() and np.isnan(given.get(name, target)).any():
            raise InputError.of(f"`set {name}` is not a number", "Check its formula.", "E207")
        made = layered(made, {name: target})
    return layered(made, given)


def bounds(package: Package, constants: Constants, name: str) -> Range:
    letters = constants.definitions[name].letters
    return Range(*(constants.evaluate(bound, letters) for bound in package.adjustable[name].bounds))


def check_ranges(package: Package, constants: Constants) -> None:
    """Checks what was given, and whatever could follow from it. The rest was checked when the package was built."""
    for name, entry in package.adjustable.items():
        formulas = (constants.definitions[name].value, *entry.bounds)
        if name in package.flags:  # the range is for its decisions, and not for the past that it follows
            low, high = bounds(package, constants, name)
            given = constants.given.get(name, np.array(np.nan))
            check_range(package, name, np.where(np.isnan(given), np.minimum(low, high), given), constants)
        elif name in constants.given or any(isinstance(formula, Computed) for formula in formulas):
            check_range(package, name, constants[name], constants)


def check_range(package: Package, name: str, values: np.ndarray, constants: Constants, slack: float = 0.0) -> None:
    low, high = bounds(package, constants, name)
    inside = np.clip(values, low, high) if slack else values
    seen = np.where(np.abs(values - inside) <= slack, inside, values) if slack else values
    if problem := out_of_range(name, package.axes(name), seen, low, high, package.adjustable[name].choices):
        raise InputError.of(problem, code="E207", span=package.span(package.adjustable[name]))
