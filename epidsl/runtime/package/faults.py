"""What a run checks as it goes, and the error that names the flow, labels and time when a check fails."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ...common.format.description import Measure
from ...diagnostics import Diagnostic, RunError
from ..engines.plan import FIRED, SLIDING
from .causes import origin, trail
from .observations import observed
from .package import Package

_LARGEST = float(np.finfo(float).max)
_SHARE = 1 + 1e-9
_NOUNS = {"prob": "share", "after": "probability"}


class Checks(NamedTuple):
    """The offsets to check, their limits, and how many of them (the first) change at every step."""

    offsets: np.ndarray
    limits: np.ndarray
    each_step: int


def _lowest(kind: str, stepped: bool, atol: float) -> float:
    """Rounding leaves an emptied compartment slightly below 0, and a flow that it drives likewise."""
    return -1e-10 if stepped and kind != "total" else -max(1e-7, 100 * atol)


def checks(package: Package, stepped: bool, atol: float) -> Checks:
    limits = {
        flow.written: (_lowest(flow.kind, stepped, atol), _LARGEST) for flow in package.description.flows.values()
    }
    if stepped:
        limits |= {name: (-_LARGEST, _SHARE) for name in package.slots if name.endswith(".share")}
    limits |= {f"{name}.ahead": (-_LARGEST, _LARGEST) for name in package.named("state")}
    limits |= {guard.slot: (guard.low, guard.high) for guard in package.description.guards}
    names = sorted(limits, key=lambda name: package.slots[name].phase != "step")
    rows = [limits[name] for name in names for _ in package.offsets([name])]
    often = sum(len(package.offsets([name])) for name in names if package.slots[name].phase == "step")
    return Checks(package.offsets(names), np.array(rows, dtype=float).reshape(-1, 2), often)


def when(package: Package, time: float) -> str:
    start = package.description.time.start
    day = f" ({date.fromisoformat(start) + timedelta(days=int(time + 1e-9))})" if start and time < 1e6 else ""
    return f"t = {round(time + package.begun, 9):g}{day}"


def fault(package: Package, v: np.ndarray, stepped: bool, atol: float) -> RunError:
    """The error for the values in `v`. With nothing wrong in them, the integrator gave up."""
    time = when(package, v[package.at.t])

    def first(name: str, wrong: np.ndarray, shown_as: str) -> tuple[str, float]:
        at = int(np.argmax(wrong))
        return f"`{package.element(name, at, shown_as)}`", v[package.places[name]][at]

    def error(code: str, message: str, slot: str) -> RunError:
        return RunError(Diagnostic(code, message, package.span(package.slots[slot])))

    def undefined(what: str, value: float, slot: str, owner: str) -> RunError:
        cause = origin(package, trail(package, slot, lambda own: not np.isfinite(v[package.places[own]]).all()))
        if cause is None:
            return error("E503", f"{what} is {_word(value)} at {time}", owner)
        element, own = first(cause, ~np.isfinite(v[package.places[cause]]), cause)
        return error("E503", f"{what} is {_word(value)} at {time}, because {element} is {_word(own)}", cause)

    if package.description.events and v[FIRED] not in (0, 1):
        name = max(package.description.events, key=lambda name: v[package.places[f"{name}.fires"]].any())
        trouble = (
            "leaves a compartment negative, or a value not finite," if v[FIRED] < 0 else "and others never stop firing"
        )
        return error("E506", f"the event `{name.removesuffix('.event')}` {trouble} at {time}", f"{name}.fires")
    for guard in package.description.guards:
        values = v[package.places[guard.slot]]
        if (wrong := ~((values >= guard.low) & (values <= guard.high))).any():
            element, value = first(guard.slot, wrong, guard.shown_as)
            return error(guard.code, f"at {time}, {element} {guard.complaint.format(value=value)}", guard.slot)
    if not stepped and np.abs(v[package.at.states : package.at.ahead]).max() > 1e100:
        return _stalled(package, v, time)
    for name, flow in package.description.flows.items():
        values, noun = v[package.places[flow.written]], _NOUNS.get(flow.kind, flow.kind)
        if (wrong := ~np.isfinite(values)).any():
            element, value = first(flow.written, wrong, name)
            return undefined(f"the {noun} of the flow {element}", value, flow.written, name)
        if (wrong := values < _lowest(flow.kind, stepped, atol)).any():
            element, value = first(flow.written, wrong, name)
            return error("E501", f"the {noun} of the flow {element} is negative ({value:.6g}) at {time}", name)
    for name in package.named("compartment") if stepped else ():
        if f"{name}.share" in package.slots and (wrong := v[package.places[f"{name}.share"]] > _SHARE).any():
            element, value = first(f"{name}.share", wrong, name)
            flows = package.description.flows.items()
            leaving = [n for n, f in flows if f.kind in ("rate", "prob") and f.source and f.source.name == name]
            shares = f"the shares of {', '.join(f'`{n}`' for n in leaving)} out of {element}"
            return error("E502", f"{shares} add up to {value:.6g}, above 1, at {time}", leaving[0])
    for name in package.having("ahead"):
        if (wrong := ~np.isfinite(v[package.places[name]])).any():
            element, value = first(name, wrong, name.split(".")[0])
            return undefined(f"the change in {element}", value, name, name)
    return _stalled(package, v, time)


def _stalled(package: Package, v: np.ndarray, time: str) -> RunError:
    if offset := int(v[package.at.notes + SLIDING]):
        message = f"the integration cannot pass {time}: the solution slides along this condition, flipping it"
        remedy = "Use two events with different thresholds, a policy with `every`, or a smooth switch with `sigmoid`."
        return RunError(Diagnostic("E504", message, package.span(package.slots[package.slot_at(offset)]), remedy))
    fastest = max(
        package.named("compartment", "state"), key=lambda name: np.abs(v[package.places[f"{name}.ahead"]]).max()
    )
    message = f"the integration cannot pass {time}, where `{fastest}` changes fastest"
    return RunError(Diagnostic("E504", message, package.span(package.slots[fastest])))


def unfinished(package: Package, over_time: Callable[[str], np.ndarray], times: np.ndarray, name: str) -> RunError:
    """The error for a result that is not finite, with the first time at which a term behind it was not."""
    with np.errstate(invalid="ignore"):
        message = f"`{name.split('.')[0]}` is {_word(over_time(name)[0].sum())}"
    behind = trail(package, name, lambda own: not np.isfinite(over_time(own)).all())
    cause = origin(package, behind) or name
    for measure in (own for own in package.measures if own.kind == "observed" and own.name in behind):
        if blamed := _blamed_row(package, over_time, times, measure, behind):
            return RunError(replace(blamed, message=f"{message}: {blamed.message}"))
    if timed := [own for own in behind if package.slots[own].phase in ("hold", "step")]:
        node, element = np.argwhere(~np.isfinite(over_time(timed[-1])))[0]
        what = f"`{package.element(timed[-1], element, timed[-1].split('.')[0])}`"
        message += (
            f": {what if timed[-1] == cause else f'a term of {what}'} is not finite at {when(package, times[node])}"
        )
    return RunError(Diagnostic("E503", message, package.span(package.slots[cause])))


def _blamed_row(
    package: Package, over_time: Callable[[str], np.ndarray], times: np.ndarray, measure: Measure, behind: list[str]
) -> Diagnostic | None:
    """The first row of data whose term of a loss is not finite. What the term is between the rows does not count."""
    rows = observed(package, measure, times)
    wrong = ~np.isfinite(over_time(measure.source)[rows.nodes, rows.elements])
    if not wrong.any():
        return None
    node, element = rows.nodes[wrong][0], int(rows.elements[wrong][0])
    time, loss = when(package, times[node]), origin(package, behind[: behind.index(measure.name)]) or measure.name
    cause = origin(package, trail(package, measure.source, lambda own: not np.isfinite(over_time(own)[node]).all()))
    span = package.span(package.slots[cause or loss])
    if cause or loss not in package.description.likelihoods:
        what = f"`{cause}`" if cause else f"a term of `{loss.split('.')[0]}`"
        return Diagnostic("E503", f"{what} is not finite at {time}, where `{measure.series[0]}` has a value", span)
    value, mean = (float(over_time(slot)[node, element]) for slot in measure.pair)
    data = package.element(measure.pair[0], element, measure.shown_as or measure.series[0])
    fault, remedy = _impossible(value, mean, measure)
    return Diagnostic("E503", f"`{data}` is {value:.6g} at {time}, {fault}", span, remedy)


def _impossible(value: float, mean: float, measure: Measure) -> tuple[str, str]:
    """Why a value has no likelihood, and the remedy. If its mean is sound, the law's other argument is not."""
    if not np.isfinite(value):
        return "which no law allows", "Empty the cells at which the formula of the data is undefined."
    if not np.isfinite(mean):
        return f"where the model's mean is {_word(mean)}", ""
    if measure.normal:
        return "where the `sd` is 0, negative or undefined", "Keep the `sd` above 0, as in `1 + 0.1 * I`."
    if mean != 0 and measure.law and not measure.law.startswith(("poisson", "negbin")):
        fault = f"which {measure.law} cannot give with the model's arguments there, whose mean is {mean:.6g}"
        return fault, f"It is for {measure.support}. Keep its arguments in their ranges, or empty that cell."
    if mean == 0:
        remedy = "Add a small background to the mean, as in `0.01 + ...`, start the model earlier, or drop that row."
        return "where the model's mean is 0, so that this count cannot occur", remedy
    if mean < 0:
        return f"where the model's mean is negative ({mean:.6g})", "Keep the mean above 0, as in `max(..., 0.01)`."
    if value < 0:
        return "but this law is for counts", "Empty that cell, or use `normal`."
    return "where the `size` is 0, negative or undefined", "Keep the `size` above 0, as with a range `in [0.1, 1000]`."


def _word(value: float) -> str:
    return "NaN" if np.isnan(value) else "infinite"
