"""Solves and runs all that a briefing rests on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...common.display import Progress
from ...common.output import Json
from ...diagnostics import InputError
from ...runtime.comparisons.compare import Pricing, compared, option_names
from ...runtime.comparisons.outcomes import ENDS
from ...runtime.comparisons.result import Comparison
from ...runtime.comparisons.settings import Asked, Machines, Setting, settings
from ...runtime.package.package import Package
from ...runtime.problems.chain import Chain
from ...runtime.results.solution import Solution
from ...runtime.simulation.draws import Draws
from .fit_draws import Spread, over_the_fit

NO_ACTION = "no action"  # which no name of a spec can be
_RUNS, _FIT_DRAWS = 400, 200


class Commission(NamedTuple):
    """What a caller asks of a briefing."""

    names: Sequence[str]
    against: str | None
    asked: Asked
    pricing: Pricing | None
    machines: Machines


@dataclass(frozen=True)
class Findings:
    comparison: Comparison
    fits: list[Solution]
    drawn: list[str]  # the parameters whose `~` was drawn from
    carried: Solution | None  # the fit whose uncertainty the spreads are of
    spreads: dict[str, Spread]  # by option. It is empty if nothing is drawn.

    @property
    def solutions(self) -> list[Solution]:
        plans = (option.solution for option in self.comparison.options.values())
        return [*self.comparison.earlier.values(), *filter(None, plans)]

    @property
    def draws(self) -> int:
        """How many the spreads are of."""
        costs = self.spreads[self.comparison.baseline].costs if self.spreads else {}
        return max(map(len, costs.values()), default=self.comparison._draws)

    def gaps(self, option: str, cost: str) -> np.ndarray:
        """In each draw, a cost less the baseline's."""
        return self.spreads[option].costs[cost] - self.spreads[self.comparison.baseline].costs[cost]

    @np.errstate(invalid="ignore")  # a likelihood may be infinite
    def _document(self) -> Json:
        found = self.comparison._document()
        for name, option in found["options"].items() if self.carried else ():
            option["fit_intervals"] = {
                cost: np.quantile(self.gaps(name, cost), ENDS) for cost in self.spreads[name].costs
            }
        return found

    def _summary(self, show: str | Sequence[str] | None = None) -> str:
        more = f"\n\nThe page adds ranges for the uncertainty of {self.carried.problem}." if self.carried else ""
        return self.comparison._summary(show) + more

    def plot(self, path: str, show: str | Sequence[str] | None = None) -> object:
        return self.comparison.plot(path, show)


def findings(chain: Chain, commission: Commission, progress: Progress) -> Findings:
    package, against, asked = chain.package, commission.against, commission.asked
    names = option_names(package, commission.names, against)
    named_fits = [name for name in names if _is_fit(package, name) and name != against]
    if not (options := [name for name in names if name not in named_fits]):
        raise InputError.of("a briefing needs an option, and these are all fits", "Name a scenario or a plan too.")
    commission.machines.check()
    solved = {}
    for name in named_fits:
        progress(name)
        solved[name] = chain.answer(name)
    ready = settings(chain, options, asked, progress)
    if len(ready) == 1 and ready[0].solution:
        ready.insert(0, _no_action(chain, ready[0], asked))
    drawn = list(dict.fromkeys(name for own in ready for name in Draws(own.scenario, 1, {}).open_elements))
    random = bool(drawn) or any(own.scenario.stochastic or own.scenario.package.handover.each for own in ready)
    declared = any(package.problems[name].runs for name in options)
    runs = 1 if not random else ready[0].scenario.runs if asked.runs or declared else max(_RUNS, ready[0].scenario.runs)
    ready = [own._replace(scenario=own.scenario.changed(runs=runs)) for own in ready]
    comparison = compared(ready, against, chain.asked, commission.pricing, commission.machines, progress)
    before = {name: own for fit in solved.values() for name, own in fit.earlier.items()}
    comparison = replace(comparison, earlier=before | solved | comparison.earlier)
    fits = [solution for solution in comparison.earlier.values() if solution.fit]
    if random:
        return Findings(comparison, fits, drawn, None, _over_the_runs(comparison))
    spreads = over_the_fit(chain, ready, asked, asked.runs or _FIT_DRAWS, progress)
    return Findings(comparison, fits, [], next(iter(ready[0].earlier.values())) if spreads else None, spreads)


def _is_fit(package: Package, name: str) -> bool:
    problem = package.problems[name]
    return problem.fits and not problem.scenario and not set(problem.unknowns) & set(package.named("control"))


def _no_action(chain: Chain, plan: Setting, asked: Asked) -> Setting:
    """A baseline for a plan that has none: a scenario like its problem, with no policy, and nothing decided."""
    task, own = chain.task(plan.name, asked.engine, asked.horizon, asked.controls), plan.scenario
    scenario = task.scenario.changed(horizon=own.horizon, policy=None, runs=own.runs, searching=False)
    scenario.package = package = scenario.package.twin()
    idle = replace(task.problem, description="every control stays as the model declares it", scenario=True)
    package.problems = package.problems | {NO_ACTION: idle}
    kept = {name: values for name, values in task.chosen.items() if name not in task.problem.unknowns}
    return Setting(NO_ACTION, scenario, scenario.controls(kept), None, plan.earlier)


def _over_the_runs(comparison: Comparison) -> dict[str, Spread]:
    return {
        name: Spread(own.draws, {limit: r.get("chance", 1.0 - r["holds"]) for limit, r in own.constraints.items()})
        for name, own in comparison.options.items()
        if comparison._draws > 1
    }
