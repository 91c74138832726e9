"""Checks that a model repeats as its `equilibrium` says: with the given period or, without one, at every moment."""

import numpy as np

from ...common.format.description import Event
from ...common.formulas import Constants
from ...diagnostics import InputError, Span
from ..engines.equilibrium import changes_at
from ..package.package import Package
from .trace import Planned

Array = np.ndarray
_PROBES = 1000
_LATER = 1e5  # runs, by when all that happens only once is over, and a trend is too slow to see
_SAME = 1e-4  # of a state's largest change
_SAMPLES, _WAVES = 1024, 4  # in a period


class Probe:
    """Tries a model at one state, in which no compartment is empty."""

    def __init__(
        self, package: Package, planned: Planned, v: Array, controls: Array, settled: Array, stepped: bool
    ) -> None:
        self.package, self.plan, self.v, self.settled, self.stepped = package, planned.plan, v, settled, stepped
        self.data = np.concatenate([controls, planned.grid.series])
        slopes = package.offsets([name for name in package.having("series") if name.endswith(".slope")])
        self.data[planned.grid.sources[0, slopes - package.at.inputs]] = 0.0
        self.people = len(package.offsets(package.named("compartment")))

    def changes(self, times: Array, event: str = "") -> Array:
        """By time and state that settles: what the equations do there or, if one is named, what an event does."""
        package, v, kernels = self.package, self.v.copy(), self.plan.kernels.copy()
        v[package.offsets([f"{name}.idle" for name in package.description.events if name != event])] = 1.0
        kernels[:] = package.addresses("setup", "hold", "step", "", "", "events" if event else "", "", "")
        out = np.zeros((len(times), len(self.settled)))
        changes_at(self.plan._replace(kernels=kernels), v, self.data, self.people, self.stepped, times, out)
        return out[:, self.settled]


def require_repetition(probe: Probe, constants: Constants, period: float, span: Span | None) -> list[str]:
    """Returns the events that belong to the cycle. Raises InputError if something would be left out of it."""
    package, cycling = probe.package, []
    for name, event in package.description.events.items():
        if event.every is None:
            continue
        firsts, gaps = _schedule(constants, event)
        turns = period / gaps
        if period and (np.abs(turns - turns.round()) < 1e-9 * turns).all() and (firsts < gaps).all():
            cycling.append(name)
        elif probe.changes(np.array([max(firsts.max(), 0.0) + gaps.max()]), name).any():
            message = f"the event `{name.removesuffix('.event')}` repeats every {gaps.max():g}"
            message += f", and not alike in each period of {period:g}" if period else ", so the model does not settle"
            remedy = (
                f"If it has always done so, write `equilibrium every {gaps.max():g}`, and let it first fire before "
                f"{gaps.max():g}. If it is new, turn it off after `with`, by a parameter that it reads."
            )
            raise InputError.of(message, remedy, "E508", span)
    assert package.description.settling
    if period and not _repeats(probe, period):
        message = f"the model's rates do not repeat every {period:g}, so it does not settle into such a cycle"
        remedy = "Give the period of its seasons after `every`, and turn off any other change after `with`."
        raise InputError.of(message, remedy, "E508", span)
    if not period and package.description.settling.seasonal:
        length = max(np.ceil(float(constants["horizon"]) / package.step), 400) * package.step
        changes = probe.changes(_LATER * length + _times(probe, length))
        if not _alike(changes, changes[:1]):
            remedy = "Give their period, as in `equilibrium every 365`, or turn them off after `with`."
            raise InputError.of("the model's rates have seasons, so it does not settle", remedy, "E508", span)
    return cycling


def is_gentle(probe: Probe, period: float) -> bool:
    """Whether the seasons are a few smooth waves, with no pulse that a long step could pass over."""
    changes = probe.changes(period * np.arange(_SAMPLES) / _SAMPLES)
    waves = np.abs(np.fft.rfft(changes, axis=0))
    return bool((waves[_WAVES + 1 :] <= 1e-9 * waves.max(axis=0)).all() and (waves[1:] > 1e-6 * waves[0]).any())


def event_times(package: Package, constants: Constants, period: float) -> Array:
    """Those at which an event that repeats may fire, within the first period."""
    found = [np.empty(0)]
    for event in (event for event in package.description.events.values() if event.every is not None):
        firsts, gaps = _schedule(constants, event)
        found += [np.arange(first % gap, period, gap) for first, gap in set(zip(firsts, gaps, strict=True))]
    return np.concatenate(found)


def _schedule(constants: Constants, event: Event) -> tuple[Array, Array]:
    assert event.at is not None and event.every is not None
    return constants.evaluate(event.at, event.letters).ravel(), constants.evaluate(event.every, event.letters).ravel()


def _times(probe: Probe, length: float) -> Array:
    """Spread evenly, but in step with no period."""
    times = length * (np.arange(1, _PROBES + 1) * (5**0.5 - 1) / 2 % 1)
    return np.floor(times / probe.package.step) * probe.package.step if probe.stepped else times


def _repeats(probe: Probe, period: float) -> bool:
    """The first period must be like the one before or, since a formula may mean nothing before the start, the next."""
    times = _times(probe, period)
    first = probe.changes(times)
    return any(_alike(first, probe.changes(times + shift)) for shift in (-period, period))


def _alike(changes: Array, others: Array) -> bool:
    """Where the changes are not numbers, the search will say why."""
    with np.errstate(invalid="ignore"):
        return bool((~np.isfinite(changes) | (np.abs(changes - others) <= _SAME * np.abs(changes).max(axis=0))).all())
