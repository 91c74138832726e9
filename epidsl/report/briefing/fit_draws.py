"""Carries the uncertainty of a fit into the options that rest on it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...common.display import Progress
from ...diagnostics import InputError, RunError
from ...runtime.comparisons.settings import Asked, Setting
from ...runtime.package import overrides
from ...runtime.problems.chain import Chain
from ...runtime.results.ensemble import outcome
from ...runtime.results.run import Run
from ...runtime.results.solution import Solution

_FEWEST = 2  # draws
_STREAKY = 0.3  # the correlation of one residual with the next, from which it matters


class Spread(NamedTuple):
    """Of one option: each cost in each draw, and the share of the draws that break each constraint."""

    costs: dict[str, np.ndarray]
    chances: dict[str, float]


def over_the_fit(
    chain: Chain, options: Sequence[Setting], asked: Asked, count: int, progress: Progress
) -> dict[str, Spread]:
    """Every option is run again for each draw of the fitted values, with its plan held.

    It is empty unless all rest on one likelihood and on no other problem, and every draw can be run.
    """
    package, earlier = chain.package, list(options[0].earlier.values())
    if count < _FEWEST or len(earlier) != 1 or not (fit := earlier[0].fit) or earlier[0].status != "optimal":
        return {}
    problems = {name: own for option in options for name, own in option.scenario.package.problems.items()}
    if any(list(own.earlier) != [earlier[0].problem] or problems[own.name].optima for own in options):
        return {}
    progress("drawing from the fit")
    draws = fit._draws(count, chain.seed) or []
    costs, broken = np.empty((len(options), count, len(package.named("cost")))), []
    try:
        for number, values in enumerate(draws):
            progress(f"draw {number + 1:,} of {count:,} from the fit")
            given = overrides.layered(chain.asked, overrides.read_params(package, values))
            again = Chain(package, given, chain.solve, chain.seed)
            runs = [
                _held(again, own, own.name if own.name in package.problems else options[-1].name, asked)
                for own in options
            ]
            costs[:, number] = [list(run.costs.values()) for run in runs]
            broken.append([[not report["holds"] for report in run.constraints.values()] for run in runs])
    except (InputError, RunError):
        return {}
    return {
        own.name: Spread(
            dict(zip(package.named("cost"), costs[place].T, strict=True)),
            dict(zip(package.constraints, np.mean(broken, axis=0)[place].tolist(), strict=True)),
        )
        for place, own in enumerate(options if draws else ())
    }


def _held(chain: Chain, option: Setting, problem: str, asked: Asked) -> Run:
    """An option in the setting that its `problem` has in this chain."""
    task, solution, own = (
        chain.task(problem, asked.engine, asked.horizon, asked.controls),
        option.solution,
        option.scenario,
    )
    tuned = {name: np.asarray(solution.params[name]) for name in task.estimates} if solution else {}
    scenario = task.scenario.changed(tuned, own.horizon, policy=own.policy, runs=1, searching=False)
    plan = {name: values for name, values in task.chosen.items() if name not in task.problem.unknowns}
    if solution:
        plan = {name: values for name, values in solution.controls.items() if name in task.problem.unknowns} | plan
    plan = {name: values for name, values in plan.items() if name not in scenario.timetable.ruled}
    return outcome(scenario, scenario.controls(plan, checked=False))


def strays(solution: Solution) -> bool:
    """Whether the data stay on one side of a fit for longer than independent errors would."""
    for comparison in solution.fit._comparisons if solution.fit else ():
        for data, model in zip(comparison.data.T, comparison.model.T, strict=True):
            kept = ~np.isnan(data) & ~comparison.held_out
            sizes = np.abs(model[kept])
            errors = (data - model)[kept] / np.sqrt(sizes + 0.01 * sizes.max(initial=0.0) + 1e-300)
            if errors[1:] @ errors[:-1] > max(_STREAKY, 2 / np.sqrt(len(errors) or 1)) * (errors @ errors):
                return True
    return False
