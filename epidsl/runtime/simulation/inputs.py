"""What a scenario hands to an engine, as flat arrays: its constants, and its controls."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.tables import value_at
from ...diagnostics import InputError
from ..package import overrides

if TYPE_CHECKING:
    from .scenario import Scenario

Array = np.ndarray
_DRAIN = 1e-5  # of a step: under `ode`, a `total` empties the last of its source within about this time
_REPLAY = " To replay a tuned policy, give the solution as the parameters, and name the policy."


def constants(scenario: Scenario) -> Array:
    """The array of values with the constants filled in. NaN tells a kernel to follow the spec's formula."""
    package, step, definitions = scenario.package, scenario.package.step, scenario.constants.definitions
    if "defaults" not in package.memo:
        package.memo["defaults"] = defaults = np.zeros(package.size)
        for name, entry in package.adjustable.items():
            if "given" in entry:
                value = definitions[name]["value"]
                defaults[package.places[entry["given"]]] = value.ravel() if isinstance(value, Array) else np.nan
        for name in (name for name in package.slots if ".earlier." in name):
            series, times = (
                package.about["series"][name.split(".")[0]],
                -step * np.arange(1, package.shapes[name][0] + 1),
            )
            defaults[package.places[name]] = np.ravel([value_at(time, **series) for time in times])
        for name, values in package.carried.items():
            defaults[package.places[name]] = values
    v, places = package.memo["defaults"].copy(), package.places
    for name, values in scenario.given.items():
        if slot := package.adjustable[name].get("given"):
            np.copyto(v[places[slot]], values.ravel(), where=~np.isnan(values.ravel()))
    for name in (*package.controls, *package.about["series"]):
        if f"{name}.initial" in places:
            v[places[f"{name}.initial"]] = scenario.constants[name].ravel()
    engine = (1.0, step, step) if scenario.stepped else (0.0, 1.0, _DRAIN * step)
    names = ("engine.keep", "engine.span", "engine.drain", "engine.compete", "dt", "horizon", "time.origin")
    numbers = (
        *engine,
        scenario.engine in ("mean", "binomial"),
        step,
        scenario.horizon,
        definitions["time.origin"]["value"],
    )
    for name, value in zip(names, numbers, strict=True):
        v[places[name].start] = value
    return v


def controls(scenario: Scenario, chosen: Mapping[str, Any] | None, checked: bool) -> Array:
    """Every control's values by period, as one flat array. A function is called with the start of each period."""
    package, table = scenario.package, scenario.timetable
    flat = np.empty(table.size)
    chosen = overrides.mapping(chosen, "controls")
    for name in chosen:
        if package.choose("control", name, package.controls) in table.ruled:
            raise InputError.of(f"`{name}` is decided by the policy `{scenario.policy}`", "Leave one of them out.")
    for name, shape in table.shapes.items():
        values = chosen[name] if name in chosen else scenario.constants[name]
        if name in chosen:
            if callable(values):
                values = [np.broadcast_to(values(k * table.every[name]), shape[1:]) for k in range(shape[0])]
            values = overrides.numbers(values, name)
            if values.shape not in (shape, shape[1:], ()):
                axes = ", ".join([f"{shape[0]} periods of {table.every[name]:g}", *package.sets(name)])
                remedy = f"Its axes: {axes}." + (_REPLAY if package.about["policies"] else "")
                raise InputError.of(f"`{name}` takes the shape {shape}, not {values.shape}", remedy)
            if checked:
                overrides.check_range(package, name, values, scenario.constants, slack=1e-5)
        flat[table.places[name]].reshape(shape)[...] = values
    return flat
