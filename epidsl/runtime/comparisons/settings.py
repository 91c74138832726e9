"""Options made ready to run: problems are solved and their answers held, and all are given the same runs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...common.display import Progress
from ...diagnostics import InputError
from ..package import overrides
from ..package.overrides import Given, Values
from ..problems.chain import Chain
from ..results import export
from ..results.solution import Solution
from ..simulation.batches import group_size
from ..simulation.scenario import Scenario


class Asked(NamedTuple):
    """What the caller asks of every option."""

    runs: int | None = None
    engine: str | None = None
    horizon: float | None = None
    controls: Values | None = None


class Machines(NamedTuple):
    """Where random runs are made."""

    workers: int | None = None
    scheduler: str | None = None

    def check(self) -> None:
        """Refuses now what the runs would refuse once the problems had been solved."""
        if self.workers is not None and self.scheduler is not None:
            raise InputError.of("`workers` counts local cores, which a scheduler does not use", "Leave one out.")
        if self.workers is not None:
            overrides.whole(self.workers, "workers", 1)


class Setting(NamedTuple):
    """An option with nothing left to decide."""

    name: str
    scenario: Scenario
    controls: np.ndarray  # flat
    solution: Solution | None  # None for a scenario
    earlier: dict[str, Solution]
    remarks: tuple[str, ...] = ()

    @property
    def start(self) -> float:
        """On the model's own clock."""
        return float(self.scenario.constants["time.origin"])

    @property
    def draws(self) -> int:
        """Runs that share their uncertain parameters make one draw."""
        return self.scenario.runs // group_size(self.scenario) if self.scenario.random else 1

    @property
    def span(self) -> str:
        """The time that it covers, in words."""
        package, horizon = self.scenario.package, self.scenario.horizon
        if (days := export.dates(package, package.begun + np.array([0.0, horizon]))) is not None:
            return " to ".join(str(day).removesuffix("T00:00:00").replace("T", " ") for day in days)
        return f"t = {self.start:g} to {self.start + horizon:g}"


def settings(chain: Chain, names: Sequence[str], asked: Asked, progress: Progress | None = None) -> list[Setting]:
    """A problem is solved as `solve` would, on runs of its own. Unless `asked`, all get the most runs that any has."""
    runs = None if asked.runs is None else overrides.whole(asked.runs, "runs", 1)
    found = []
    for name in names:
        if progress:
            progress(name)
        found.append((_scenario if name in chain.package.scenarios else _solved)(chain, name, asked))
    runs = runs or max(own.scenario.runs for own in found)
    return [own._replace(scenario=own.scenario.changed(runs=runs, searching=False)) for own in found]


def _scenario(chain: Chain, name: str, asked: Asked) -> Setting:
    task = chain.task(name, asked.engine, asked.horizon, asked.controls)
    return Setting(name, task.scenario, task.fixed_controls, None, dict(task.earlier), task.remarks)


def _solved(chain: Chain, name: str, asked: Asked) -> Setting:
    chain.task(name, asked.engine, asked.horizon, asked.controls)  # which checks the caller's values
    solution = chain.answer(name, asked.engine, asked.horizon, asked.controls)
    run = solution.trajectory
    plan = {own: values for own, values in solution.controls.items() if own not in run._scenario.timetable.ruled}
    controls = run._scenario.controls(plan, checked=False)
    return Setting(name, run._scenario, controls, solution, solution.earlier, tuple(run._remarks))


def mismatches(options: Sequence[Setting]) -> Iterator[str]:
    """Ways in which options differ that are seldom meant, and that their differences would then include."""

    def unlike(trait: Callable[[Setting], Hashable], words: Callable[[Setting], str]) -> str:
        groups: dict[Hashable, list[Setting]] = {}
        for option in options:
            groups.setdefault(trait(option), []).append(option)
        told = (f"{words(group[0])} for {listed([own.name for own in group])}" for group in groups.values())
        return "; ".join(told) if len(groups) > 1 else ""

    if text := unlike(_times, lambda own: own.span):
        remedy = "Give them the same start and `horizon`, unless that is meant."
        yield f"the options do not cover the same time, so their costs are not like for like: {text}. {remedy}"
    if text := unlike(_fits, _fits):
        yield f"the options do not rest on the same fit: {text}. Give them the same `given`, unless that is meant."
    if text := unlike(_origin, _origin):
        yield f"the options do not start alike: {text}. Give them the same `equilibrium`, unless that is meant."
    if text := unlike(lambda own: own.scenario.engine, lambda own: f"`{own.scenario.engine}`"):
        yield f"the options run on different engines, which adds to their differences: {text}. Choose one engine."


def _times(option: Setting) -> tuple[float, float]:
    step = option.scenario.package.step
    return round(option.start / step, 6), round(option.scenario.horizon / step, 6)


def _origin(option: Setting) -> str:
    """A run that goes on from another has that one's origin."""
    problems = option.scenario.package.problems
    problem = problems[option.name]
    while not problem.equilibrium and problem.given and problem.given_at is not None:
        problem = problems[problem.given]
    return "an equilibrium" if problem.equilibrium else "the initial values"


def _fits(option: Setting) -> str:
    problems = option.scenario.package.problems
    names, name = list[str](), option.name if problems[option.name].fits else problems[option.name].given
    while name:
        names += [name] if problems[name].fits and not problems[name].scenario else []
        name = problems[name].given
    return listed(names) or "no fit"


def overridden(options: Sequence[Setting], asked: Given) -> Iterator[str]:
    """The caller's values replace `set` lines, and so may take away what tells the options apart."""
    problems = options[0].scenario.package.problems
    for name in asked:
        rules = {
            own.name: [rule for rule in problems[own.name].settings if rule.target.name == name] for own in options
        }
        if len({repr(own) for own in rules.values()}) > 1:
            setters = listed([option for option, own in rules.items() if own])
            yield f"the value given for `{name}` holds in every option, in place of the `set` line of {setters}."


def listed(names: Sequence[str]) -> str:
    quoted = [f"`{name}`" for name in names]
    return " and ".join(filter(None, (", ".join(quoted[:-1]), *quoted[-1:])))
