"""What `lasting` asks of a control: once changed, a value is kept for so long, or to the end."""

import math

import numpy as np

from ...common.formulas import Constants
from ...diagnostics import InputError
from . import faults, periods
from .timetable import CLOSE, Timetable

Array = np.ndarray
UNCOUNTED = "uncounted"
"""The kind of the measure `changes` in a relaxed problem, where it is 0."""


def least_time(table: Timetable, constants: Constants, name: str) -> float:
    """A stepped engine can change a control only as a step begins, so there it is a whole number of steps."""
    package, entry = table.package, table.package.adjustable[name]
    if entry.lasting is None:
        return 0.0
    if not (time := constants.number(entry.lasting)) >= 0:
        message = f"`{name}` lasts for {time:g}, but that must be 0 or more"
        raise InputError.of(message, "Give a length of time.", "E207", package.span(entry))
    time = min(time, table.horizon)
    return math.ceil(time / package.step - CLOSE) * package.step if table.stepped else time


def least_periods(table: Timetable, constants: Constants, name: str) -> int:
    return max(1, math.ceil(least_time(table, constants, name) / table.every[name] - CLOSE))


def before(table: Timetable, constants: Constants, name: str) -> Array:
    """For each label, the value from which a first decision is a change."""
    package = table.package
    if name in package.flags:
        return np.ravel(periods.last_followed(package, constants, name, table.first[name]))
    return np.ravel(constants[name])[: math.prod(package.shapes[name])]


def too_soon(values: Array, first: Array | float, least: int) -> Array:
    """Whether each period, along the last axis, changes a value that has not yet lasted for `least` periods."""
    changed = values != np.concatenate([np.broadcast_to(first, values.shape[:-1])[..., None], values[..., :-1]], -1)
    at = np.arange(values.shape[-1])
    latest = np.maximum.accumulate(np.where(changed, at, -least), axis=-1)
    changed[..., 1:] &= at[1:] - latest[..., :-1] < least
    changed[..., 0] = False
    return changed


def require_kept(table: Timetable, constants: Constants, name: str, flat: Array) -> None:
    """Raises InputError if a caller's plan for a control changes it too soon."""
    if (least := least_periods(table, constants, name)) == 1:
        return
    package, values = table.package, flat.reshape(table.shapes[name][0], -1).T
    for period, label in np.argwhere(too_soon(values, before(table, constants, name), least).T)[:1]:
        when, time = faults.when(package, table.beginnings(name)[period]), least_time(table, constants, name)
        message = f"`{package.element(name, label)}` changes again at {when}, before its value has lasted for {time:g}"
        remedy = f"Keep each new value for {least} periods. A first value other than the declared one is a change."
        raise InputError.of(message, remedy, "E207", package.span(package.adjustable[name]))


def require_slow_policy(table: Timetable, constants: Constants) -> None:
    """A policy does not know when it last changed a control, so it must not decide more often than that may change."""
    for name in table.ruled:
        assert table.policy
        if (time := least_time(table, constants, name)) > table.policy.every * (1 + CLOSE):
            message = f"`{name}` must last for {time:g}, but the policy decides it every {table.policy.every:g}"
            remedy = f"Let the policy decide `every {time:g}`, or remove `lasting`."
            raise InputError.of(message, remedy, "E207", table.package.span(table.package.adjustable[name]))
