"""The figure of a run or a solution: which panels it has, and how they are laid out and saved."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from ...common.display import titled
from ...common.files import PathLike
from ..policies.policy import Policy
from ..results.run import Run
from ..results.solution import Solution
from . import panels, policy_panels, summary
from .drawing import Panel
from .figures import Target, arranged

_APART = 12  # compartments whose peaks differ by more than this factor get panels of their own


def figure(run: Run, solution: Solution | None, names: list[str] | None, path: Target) -> Figure:
    drawn = _overview(run, solution) if names is None else _named(run, names)
    title = summary.title(run) + (f": {solution.problem}, {solution.status}" if solution else "")
    return arranged(
        drawn, title + (f" (mean of {run.runs:,} runs; bands hold 50% and 90%)" if run.runs > 1 else ""), path
    )


def of_policy(policy: Policy, at: Mapping[str, float] | None, path: PathLike | None) -> Figure:
    description = policy._description
    title = f"{titled(description.model, description.synthetic)}: the policy for {description.problem}"
    return arranged(policy_panels.of_policy(policy, at), title, path)


def _named(run: Run, names: list[str]) -> list[Panel]:
    known = run._outputs()
    chosen = [run._package.choose("output", name, known) for name in ([names] if isinstance(names, str) else names)]
    return [panel for name in chosen or known[:1] for panel in panels.of_quantity(run, name)]


def _overview(run: Run, solution: Solution | None) -> list[Panel]:
    package = run._package
    if solution and solution.fit and solution.fit._comparisons:
        fits = [panel for comparison in solution.fit._comparisons for panel in panels.of_comparison(run, comparison)]
        found = [name for name in package.periodic if name in package.problems[solution.problem].unknowns]
        return fits + [panel for name in found for panel in panels.of_quantity(run, name)]
    totals = {name: run[name].reshape(len(run.time), -1).sum(axis=1) for name in package.named("compartment")}
    bands = panels.bands(run, list(totals), summed=True)
    drawn: list[Panel] = [partial(panels.compartments, run, totals, bands, group) for group in _by_size(totals)]
    drawn += [panel for name in _wave(run, totals) for panel in panels.of_quantity(run, name)]
    problem = package.problems[solution.problem] if solution else None
    for name in (*package.named("state", "control"), *package.periodic):
        if name not in package.controls or np.ptp(run[name]) > 0 or (problem and name in problem.unknowns):
            drawn += panels.of_quantity(run, name)
    for name in problem.constraints if problem else package.constraints:
        if package.constraints[name].always:
            drawn.append(partial(panels.limit, run, name))
    drawn += policy_panels.of_policy(solution.policy) if solution and solution.policy else []
    if solution and len(solution.terms) > 1:
        drawn.append(partial(panels.costs, run, "objective by term", solution.terms))
    elif len(costs := solution._relevant_costs if solution else run.costs) > 1:
        drawn.append(partial(panels.costs, run, "costs", costs))
    return drawn


def _wave(run: Run, totals: dict[str, np.ndarray]) -> list[str]:
    """Sums hide who is hit and when, so the indexed compartment that rises and falls the most is shown by label."""
    swings = {
        name: total.max() - max(total[0], total[-1])
        for name, total in totals.items()
        if run[name].ndim == 2 and run[name].shape[1] > 1 and total.max() > 2 * max(total[0], total[-1])
    }
    return sorted(swings, key=lambda name: -swings[name])[:1]


def _by_size(totals: dict[str, np.ndarray]) -> list[list[str]]:
    """Up to three groups of like size. Compartments that stay empty are left out, unless all do."""
    peaks = {name: values.max() for name, values in totals.items()}
    groups: list[list[str]] = []
    for name in sorted((n for n in peaks if peaks[n] > 0 or not any(peaks.values())), key=lambda n: -peaks[n]):
        if not groups or (peaks[name] * _APART < peaks[groups[-1][0]] and len(groups) < 3):
            groups.append([])
        groups[-1].append(name)
    return [[name for name in totals if name in group] for group in groups]
