"""What a run cannot vouch for, in sentences."""

from collections.abc import Iterator

import numpy as np

from ...common.format.description import Problem
from ...diagnostics import Diagnostic, InputError, Span
from ..package import faults, periods
from ..package.package import Package
from ..simulation.scenario import Scenario
from ..simulation.trace import Recording
from ..simulation.waves import small_waves
from .chances import share_in_words
from .constraints import ConstraintReport

_UNUSED_PRIOR = "W103"
_CHANCE = "Real chance would most likely have ended it. Add imported cases, or use the engine `binomial` or `ssa`."


def _at(span: Span | None, text: str) -> str:
    return f"{span}: {text}" if span else text


def general_warnings(package: Package) -> list[Diagnostic]:
    """The spec's warnings, less those that concern one problem alone."""
    return [own for own in package.warnings() if own.code != _UNUSED_PRIOR]


def of_spec(package: Package) -> list[str]:
    return [_at(own.span, own.message) for own in general_warnings(package)]


def of_problem(package: Package, problem: Problem) -> list[str]:
    found = [own for own in package.warnings() if own.code == _UNUSED_PRIOR and own.span == package.span(problem)]
    return [_at(own.span, f"{own.message}. {own.remedy}") for own in found]


def of_mean(name: str, report: ConstraintReport, runs: int) -> Iterator[str]:
    """For a constraint that the mean of the runs keeps, and some of them do not."""
    if report["holds"] and report["chance"]:
        text = f"`{name}` holds only on average, and is broken in {share_in_words(report['chance'], runs)}."
        yield f"{text} To limit that share, constrain a chance, as in `(peak(H) > beds) <= 0.05`."


def of_run(scenario: Scenario, run: Recording, many: bool = False) -> Iterator[str]:
    """`run` is the mean of `many` runs if that is said, or the scenario is random."""
    package, many = scenario.package, many or scenario.random
    description, obstacle = package.description, package.description.stepped_only
    if obstacle and obstacle.word != "after" and not description.time.discrete and scenario.asked_engine is None:
        text = f"this `{obstacle.word}` counts in steps, so the model runs in steps of {package.step:g}."
        yield _at(package.span(obstacle), f"{text} To accept that, name the engine `mean`.")
    yield from package.handover.doubts
    yield from periods.held_on(scenario.timetable, scenario.given)
    if package.handover.each and not many:
        yield "this run starts from the mean of the earlier runs. To let each go on from its own state, give `runs`."
    yield from _between_steps(scenario) if scenario.stepped else _unbounded(scenario, run)
    yield from _waves(scenario, run, many)


def _unbounded(scenario: Scenario, run: Recording) -> Iterator[str]:
    package = scenario.package
    unsure = [name for name in package.having("watch") if run.v[package.places[name]].any()]
    for name in unsure + (scenario.switching.unsure if scenario.switching else []):
        text = "this condition stays too near its threshold to be bounded, so a brief change may have been missed."
        yield _at(package.span(package.slots[name]), text)


def _between_steps(scenario: Scenario) -> Iterator[str]:
    """A model in continuous time may have a pulse that fixed steps miss, or stretch to a whole step."""
    package = scenario.package
    try:
        found = scenario.switching
    except InputError as error:  # they are too many to list
        yield _at(error.diagnostics[0].span, f"{error.diagnostics[0].message}, which fixed steps cannot follow.")
        return
    if found is None:
        return
    times, switches = found.times[found.jumps >= 0], found.jumps[found.jumps >= 0]
    gaps = np.diff(times) / package.step
    for i in np.flatnonzero((gaps > 1e-12 * times[1:] / package.step) & (gaps < 1 - 1e-6))[:1]:
        text = f"conditions on `t` change twice within a step at {faults.when(package, times[i])}, but the engine"
        text += f" `{scenario.engine}` reads them once a step. Shorten `step`, or use the engine `ode` or `ssa`."
        yield _at(package.span(package.slots[package.slot_at(switches[i])]), text)


def _waves(scenario: Scenario, run: Recording, many: bool) -> Iterator[str]:
    package = scenario.package
    for outbreak in package.description.outbreaks if many and not scenario.stochastic else ():
        if share := run.v[package.places[f"{outbreak.infected[0]}.wave"]][0]:
            names = " + ".join(outbreak.infected)
            yield f"in {100 * share:.3g}% of the runs, a wave of `{names}` grows from less than one person. {_CHANCE}"
    for wave in () if many else small_waves(package, run, scenario.stepped):
        names = " + ".join(wave.infected) + (f" [{', '.join(wave.labels)}]" if wave.labels else "")
        unit = "one person" if wave.in_people else "one person in ten billion"
        lowest = f"{wave.lowest:.3g}" if wave.lowest > 1e-270 else "less than numbers can hold, so its timing is lost,"
        when = faults.when(package, wave.time)
        yield f"a wave grows from less than {unit}: `{names}` is {lowest} at {when}. {_CHANCE}"
