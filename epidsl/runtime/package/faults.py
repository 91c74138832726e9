"""What a run checks as it goes, and the error that names the flow, labels and time when a check fails."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ...diagnostics import Diagnostic, RunError
from ..engines.plan import FIRED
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
    return f"t = {round(time, 9):g}{day}"


def fault(package: Package, v: np.ndarray, stepped: bool, atol: float) -> RunError:
    """The error for the values in `v`. With nothing wrong in them, the integrator gave up."""
    time = when(package, v[package.at.t])

    def first(name: str, wrong: np.ndarray, shown_as: str) -> tuple[str, float]:
        at = int(np.argmax(wrong))
        return f"`{package.element(name, at, shown_as)}`", v[package.places[name]][at]

    def error(code: str, message: str, slot: str) -> RunError:
        return RunError(Diagnostic(code, message, package.span(package.slots[slot])))

    if package.description.events and v[FIRED] not in (0, 1):
        name = next(name for name in package.description.events if v[package.places[f"{name}.fires"]].any())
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
            return error("E503", f"the {noun} of the flow {element} is {_word(value)} at {time}", name)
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
            return error("E503", f"the change in {element} is {_word(value)} at {time}", name)
    return _stalled(package, v, time)


def _stalled(package: Package, v: np.ndarray, time: str) -> RunError:
    fastest = max(package.states, key=lambda name: np.abs(v[package.places[f"{name}.ahead"]]).max())
    message = f"the integration cannot pass {time}, where `{fastest}` changes fastest"
    return RunError(Diagnostic("E504", message, package.span(package.slots[fastest])))


def unfinished(package: Package, v: np.ndarray, tape: np.ndarray, times: np.ndarray, name: str) -> RunError:
    """The error for a result that is not finite, with the first time at which anything that it could read was not."""
    slot, shown, place = package.slots[name], name.split(".")[0], package.places[name]
    message = f"`{shown}` is {_word(v[place].sum())}"
    for source in (*package.having("integrand"), *package.having("sample"), *package.states):
        place = package.places[source]
        wrong = np.argwhere(~np.isfinite(tape[:, place.start - package.at.t : place.stop - package.at.t]))
        if len(wrong):
            element = package.element(source, wrong[0, 1], source.split(".")[0])
            message += f": a term of `{element}` is not finite at {when(package, times[wrong[0, 0]])}"
            break
    return RunError(Diagnostic("E503", message, package.span(slot)))


def _word(value: float) -> str:
    return "NaN" if np.isnan(value) else "infinite"
