"""The values of a parameter with `every`, and what a control with `from` was before it is decided.

A parameter's values have an axis of periods first, or else stand for every period. Those of a problem that goes on from
another by `at` or `until` count from the start of the first, so that one array serves the whole chain.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from ...common.formulas import Constants, behind
from ...common.tables.series import value_at
from ...diagnostics import InputError
from . import faults
from .package import Package
from .timetable import CLOSE, Timetable, count_periods

Array = np.ndarray
_JUST_BEFORE = 1000 * CLOSE  # as a share of a step: too long to be taken for rounding


def by_period(package: Package, given: Mapping[str, Array]) -> dict[str, Array]:
    """Those of the values that have an axis of periods."""
    return {name: given[name] for name in package.periodic if np.ndim(given.get(name, 0)) > len(package.shapes[name])}


def over_the_run(values: Array, shape: tuple[int, ...]) -> Array:
    """A parameter's values for a run of this shape. Past the last of them, that one holds."""
    if values.ndim < len(shape):
        return np.broadcast_to(values, shape)
    return values[np.minimum(np.arange(shape[0]), len(values) - 1)]


def require_periods(table: Timetable, given: Mapping[str, Array]) -> None:
    """A caller gives a value for each period of this run, or of some problem's, as its solution does."""
    package, constants = table.package, table.package.constants(given)
    for name, values in by_period(package, given).items():
        every, count = table.every[name], table.shapes[name][0]
        problems = package.problems.values()
        ends = [constants.number(own.horizon[-1]) if own.horizon else float(constants["horizon"]) for own in problems]
        if len(values) not in (count, *(count_periods(end, every) for end in ends if np.isfinite(end))):
            message = f"`{name}` takes a value for each of {count} periods of {every:g}, not for {len(values)}"
            raise InputError.of(message, "Give one for each period, or one for all of them.")


def held_on(table: Timetable, given: Mapping[str, Array]) -> Iterator[str]:
    """A sentence for each parameter whose values end before the run does."""
    for name, values in by_period(table.package, given).items():
        if len(values) < table.shapes[name][0]:
            end = faults.when(table.package, table.beginnings(name)[len(values)])
            yield f"`{name}` has values until {end}, and keeps the last of them from then on."


def last_followed(package: Package, constants: Constants, name: str, time: float) -> Array:
    """The value of a control with `from`, as it comes to its first decision at `time`."""
    definition, series = constants.definitions[name], package.description.series
    read, before = behind(definition.value, constants.definitions), max(0.0, time - _JUST_BEFORE * package.step)
    rows = {own: value_at(before, series[own]) for own in read if own in series}
    then = package.constants({**constants.given, **rows})
    values = then.evaluate(definition.value, definition.letters, np.array([max(0.0, time)]))[0]
    given = constants.given.get(name, values)
    return np.where(np.isnan(given), values, given)


def element(table: Timetable, name: str, flat: int) -> str:
    """The name of an element of a parameter, with the start of its period if it has one for each."""
    package = table.package
    if name not in package.periodic:
        return package.element(name, flat)
    period, within = divmod(flat, len(package.offsets([name])))
    return f"{package.element(name, within)} from {faults.when(package, table.beginnings(name)[period])}"
