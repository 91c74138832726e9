"""What a scenario hands to an engine, as flat arrays: its constants, and its controls."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial

import numpy as np

from ...common.formulas import Constants
from ...common.tables.series import value_at
from ...common.traits import EngineTraits
from ...diagnostics import InputError
from ..package import lasting, overrides, periods
from ..package.labelled import Labelled, by_period
from ..package.overrides import Values
from ..package.package import Package
from ..package.timetable import Timetable

Array = np.ndarray
# Under `ode`, a `total` empties the last of its source within about the lesser of these shares of a step and the run.
_DRAIN, _DRAIN_OF_THE_RUN = 1e-5, 1e-7
_SETTING = " To replay a plan in the setting of its problem, name the problem."
_REPLAY = " To replay a tuned policy, give the solution as the parameters, and name the policy."


def constants(package: Package, values: Constants, engine: EngineTraits, horizon: float) -> Array:
    """The array of values with the constants filled in. NaN tells a kernel to follow the spec's formula."""
    v, places, step = package.memo.get("defaults", lambda: _defaults(package)).copy(), package.places, package.step
    for name, given in values.given.items():
        if name in package.adjustable and (slot := package.adjustable[name].given):
            np.copyto(v[places[slot]], given.ravel(), where=~np.isnan(given.ravel()))
    for name in (*package.controls, *package.description.series):
        if f"{name}.initial" in places:
            v[places[f"{name}.initial"]] = _before_the_start(package, values, name).ravel()
    settings = {
        "engine.keep": engine.stepped,
        "engine.span": step if engine.stepped else 1.0,
        "engine.drain": step if engine.stepped else min(_DRAIN * step, _DRAIN_OF_THE_RUN * horizon),
        "engine.compete": engine.competing,
        "dt": step,
        "horizon": horizon,
        "time.origin": values.definitions["time.origin"].value,
    }
    for name, value in settings.items():
        v[places[name].start] = value
    return v


def _before_the_start(package: Package, values: Constants, name: str) -> Array:
    """What `lag` sees. For a parameter with `every` that is its declared value, whatever its periods are given."""
    definition = values.definitions[name]
    return values.evaluate(definition.value, definition.letters) if name in package.periodic else values[name]


def _defaults(package: Package) -> Array:
    defaults = np.zeros(package.size)
    for name, entry in package.adjustable.items():
        if entry.given:
            value = package.description.constants[name].value
            defaults[package.places[entry.given]] = value.ravel() if isinstance(value, Array) else np.nan
    for name in (name for name in package.slots if ".earlier." in name):
        series = package.description.series[name.split(".")[0]]
        times = -package.step * np.arange(1, package.shapes[name][0] + 1)
        defaults[package.places[name]] = np.ravel([value_at(time, series) for time in times])
    defaults[package.stretch("step.mean")] = 1.0  # any value will do, until the run is over
    for name in package.having("highest") + [name for name in package.having("note") if name.endswith(".summit")]:
        defaults[package.places[name]] = -np.inf
    if "time.begun" in package.places:
        defaults[package.places["time.begun"]] = package.begun
    for name, values in package.handover.carried.items():
        defaults[package.places[name]] = values
    return defaults


def controls(
    package: Package, declared: Constants, table: Timetable, policy: object, chosen: Values | None, checked: bool,
    unknowns: Collection[str] = (),
) -> Array:  # fmt: skip
    """Every control's values by period, as one flat array. A function is called with the start of each period.

    A control with `from` goes on following its formula, unless something decides it or it is among the `unknowns`.
    """
    flat = np.empty(table.size)
    chosen = overrides.mapping(chosen, "controls")
    for name in chosen:
        if name in package.periodic:
            raise InputError.of(f"`{name}` is a parameter, not a control", "Give its values among the parameters.")
        if package.choose("control", name, package.named("control")) in table.ruled:
            raise InputError.of(f"`{name}` is decided by the policy `{policy}`", "Leave one of them out.")
    for name, shape in table.shapes.items():
        values = chosen[name] if name in chosen else _undecided(package, declared, table, name)
        if name in chosen:
            read = partial(_control, package, name, declared, table)
            if callable(values):
                starts = (package.begun + table.beginnings(name)).tolist()
                values = [np.broadcast_to(read(values(start)), shape[1:]) for start in starts]
            values = read(values)
            if values.shape not in (shape, shape[1:], ()):
                axes = ", ".join([f"{shape[0]} periods of {table.every[name]:g}", *package.sets(name)])
                remedy = f"Its axes: {axes}." + (_SETTING if package.problems else "")
                remedy += _REPLAY if package.description.policies else ""
                raise InputError.of(f"`{name}` takes the shape {shape}, not {values.shape}", remedy)
            if checked:
                overrides.check_range(package, name, values, declared, slack=1e-5)
        flat[table.places[name]].reshape(shape)[...] = values
        if checked and name in chosen and name not in unknowns:
            lasting.require_kept(table, declared, name, flat[table.places[name]])
    for name, flag in package.flags.items():
        whole = name in (*chosen, *table.ruled, *unknowns)
        given = ~np.isnan(declared.given.get(name, np.array(np.nan)))
        flat[table.places[flag]].reshape(table.shapes[flag])[...] = whole | given
    return flat


def _control(package: Package, name: str, declared: Constants, table: Timetable, given: object) -> Array:
    """What a caller gives as an array. A label that a pandas or xarray object leaves out keeps its declared value."""
    values = overrides.control(package, name, given)
    if not isinstance(values, Labelled):
        return values
    found = by_period(package, name, values, table.every[name], table.beginnings(name))
    return np.where(np.isnan(found), declared[name], found)


def _undecided(package: Package, declared: Constants, table: Timetable, name: str) -> Array:
    if name in package.periodic:
        return periods.over_the_run(declared[name], table.shapes[name])
    if name in package.flags:
        return periods.last_followed(package, declared, name, table.first[name])
    return declared[name]
