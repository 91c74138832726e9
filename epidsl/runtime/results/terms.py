"""The size of the terms that a value is the sum of. Unlike the value, it does not vanish where they cancel."""

import numpy as np

from ..package.package import Package
from ..simulation.trace import Recording

Array = np.ndarray
_ALONE = 1.5  # times the value: terms that add up to less do not cancel each other


@np.errstate(all="ignore")
def term_size(package: Package, trace: Recording, slot: str, element: int, node: int) -> float:
    """The sum, over what an element is computed from, of its slope times its size. `node` is for a value over time."""
    at = package.places[slot].start + element
    if package.slots[slot].phase != "total":
        return _at_a_moment(package, trace, at, node)
    v, slopes = trace.v.copy(), np.zeros_like(trace.v)
    slopes[at] = 1.0
    package.kernels.call("total_sensitivity", v, slopes)
    inputs = np.append(np.arange(package.at.inputs), package.offsets([m.name for m in package.measures]))
    size = _weighted(slopes[inputs], v[inputs])
    measured = [(m, np.abs(slopes[package.places[m.name]])) for m in package.measures]
    if sum(_weighted(own, v[package.places[m.name]]) for m, own in measured) > _ALONE * abs(v[at]):
        return size
    for measure, own in measured:  # a lone `final(x)` is as exact as the run that it ends
        if own.any():
            history, most = np.abs(trace.over_time(package, measure.source)), int(own.argmax())
            summed = measure.kind in ("integral", "observed")
            source, node = package.places[measure.source].start + most, int(history[:, most].argmax())
            size += _weighted(own, history.sum(axis=0) if summed else history.max(axis=0))
            size += own[most] * _at_a_moment(package, trace, source, node)
    return size


def _at_a_moment(package: Package, trace: Recording, at: int, node: int) -> float:
    places, v, slopes = package.at, trace.v.copy(), np.zeros_like(trace.v)
    v[places.inputs : places.t], v[places.t : places.total] = trace.holds[trace.grid.epochs[node]], trace.tape[node]
    slopes[at] = 1.0
    package.kernels.call("step", v)
    for phase in ("step", "hold"):
        package.kernels.call(f"{phase}_sensitivity", v, slopes)
    for name in (*package.controls, *package.states):  # each is as exact as its largest value, at any time
        v[package.places[name]] = np.abs(trace.over_time(package, name)).max(axis=0)
    inputs = np.r_[: places.held_paths, places.states : places.ahead]
    return _weighted(slopes[inputs], v[inputs])


def _weighted(slopes: Array, values: Array) -> float:
    terms = np.abs(slopes * values)
    return float(terms[np.isfinite(terms)].sum())


def measured_size(package: Package, trace: Recording, slot: str) -> float:
    """The size of a total's terms that are measures of the run. A constant that is added to them has no part in it."""
    v, slopes = trace.v.copy(), np.zeros_like(trace.v)
    slopes[package.places[slot]] = 1.0
    package.kernels.call("total_adjoint", v, slopes)
    measures = package.offsets([measure.name for measure in package.measures])
    return _weighted(slopes[measures], v[measures])
