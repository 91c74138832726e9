"""One call of `compare`, from its arguments to its result."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common.display import Progress
from ...diagnostics import InputError
from ..package import overrides
from ..package.overrides import Given
from ..package.package import Package
from ..problems.chain import Chain
from ..results import doubts
from . import economics
from .information import partial_information
from .outcomes import ENDS, Outcome, outcomes, uncertain_parameters
from .result import Comparison, Option
from .settings import Asked, Machines, Setting, listed, mismatches, overridden, settings

_FEW = 100  # draws, below which intervals and values of information are rough
_DRAWS_PER_ELEMENT = 10  # that a regression needs


class Pricing(NamedTuple):
    """Two costs of which less is better, and how much of the first it is worth to avert one unit of the second."""

    cost: str
    burden: str
    threshold: float | None


def pricing_of(package: Package, cost: str | None, burden: str | None, threshold: float | None) -> Pricing | None:
    if cost is None and burden is None and threshold is None:
        return None
    known = package.named("cost")
    if cost is None or burden is None:
        remedy = f"Name the money with --cost, and the ill health with --burden. The costs are: {', '.join(known)}."
        raise InputError.of("cost-effectiveness needs both a cost and a burden", remedy)
    if package.choose("cost", cost, known) == package.choose("cost", burden, known):
        raise InputError.of(f"`{cost}` is both the cost and the burden", "Name two different costs.")
    if threshold is None:
        return Pricing(cost, burden, None)
    if (worth := overrides.numbers(threshold, "threshold")).ndim or not 0 <= worth < math.inf:
        remedy = f"Give the most `{cost}` that it is worth to avert one unit of `{burden}`."
        raise InputError.of(f"`threshold` must be a number from 0, not {threshold}", remedy)
    return Pricing(cost, burden, float(worth))


def option_names(package: Package, names: Sequence[str], against: str | None) -> list[str]:
    """A baseline that is not among them comes first."""
    if not names:
        remedy = (
            f"Choose from: {', '.join(package.problems)}." if package.problems else "Declare a `scenario` for each."
        )
        raise InputError.of("no option is named to compare", remedy)
    found = [package.problem_or_scenario(name) for name in names]
    for name in (name for name in found if found.count(name) > 1):
        raise InputError.of(f"`{name}` is named twice", "Name each option once.")
    return found if against is None or against in found else [package.problem_or_scenario(against), *found]


def compare(
    chain: Chain, names: Sequence[str], against: str | None, asked: Asked, pricing: Pricing | None,
    machines: Machines, progress: Progress | None = None,
) -> Comparison:  # fmt: skip
    names = option_names(chain.package, names, against)
    machines.check()
    return compared(settings(chain, names, asked, progress), against, chain.asked, pricing, machines, progress)


def compared(
    ready: Sequence[Setting], against: str | None, given: Given, pricing: Pricing | None, machines: Machines,
    progress: Progress | None = None,
) -> Comparison:  # fmt: skip
    """`given` holds the caller's own values."""
    names, found = [own.name for own in ready], outcomes(ready, machines, progress)
    baseline, scenario = against or names[0], ready[0].scenario
    options = [_option(own, outcome, found[names.index(baseline)]) for own, outcome in zip(ready, found, strict=True)]
    warnings = [*_failures(ready), *mismatches(ready), *overridden(ready, given), *_of_runs(ready, found)]
    result = Comparison(
        options={option.name: option for option in options},
        baseline=baseline,
        runs=scenario.runs if any(own.scenario.random for own in ready) else 1,
        seed=scenario.seed,
        earlier={name: solution for own in ready for name, solution in own.earlier.items() if name not in names},
        _doubts=warnings,
    )
    if pricing is None:
        return result
    result = _ranked(result, pricing)
    return _valued(result, uncertain_parameters(ready, found)) if pricing.threshold is not None else result


@np.errstate(invalid="ignore")  # a likelihood may be infinite
def _option(setting: Setting, outcome: Outcome, baseline: Outcome) -> Option:
    gaps = {name: values - baseline.costs[name] for name, values in outcome.costs.items()}
    spread = {name: values for name, values in gaps.items() if len(values) > 1}
    ends = {name: np.quantile(values, ENDS).tolist() for name, values in spread.items()}
    return Option(
        name=setting.name,
        status=setting.solution.status if setting.solution else None,
        solution=setting.solution,
        costs={name: float(values.mean()) for name, values in outcome.costs.items()},
        differences={name: float(values.mean()) for name, values in gaps.items()},
        constraints=outcome.constraints,
        intervals={name: (low, high) for name, (low, high) in ends.items()},
        standard_errors={name: float(economics.standard_error(values)) for name, values in spread.items()},
        chance_lower={name: economics.chance_lower(outcome.costs[name], baseline.costs[name]) for name in spread},
        draws={name: outcome.costs[name] for name in spread},
        _setting=setting,
    )


def _ranked(result: Comparison, pricing: Pricing) -> Comparison:
    names, options = list(result.options), list(result.options.values())
    costs, burdens = ([option.costs[name] for option in options] for name in pricing[:2])
    if not np.isfinite([costs, burdens]).all():
        raise InputError.of(f"`{pricing.cost}` or `{pricing.burden}` is not finite", "Choose costs that are no fit's.")
    ranked = {
        option.name: replace(
            option,
            dominated=own.dominance is not None,
            dominance=own.dominance,
            dominated_by=[names[k] for k in own.beaten_by],
            icer=own.icer,
            icer_on=None if own.icer_on is None else names[own.icer_on],
        )
        for option, own in zip(options, economics.standings(costs, burdens), strict=True)
    }
    return replace(result, options=ranked, _doubts=[*result._doubts, *_of_luck(result)], **pricing._asdict())


def _valued(result: Comparison, parameters: dict[str, np.ndarray]) -> Comparison:
    """Adds all that rests on the threshold."""
    assert result.cost and result.burden and result.threshold is not None
    cost, burden, worth = result.cost, result.burden, result.threshold
    losses = result._table(cost) + worth * result._table(burden)
    chances = economics.chances_of_being_best(losses).tolist() if len(losses) > 1 else [None] * losses.shape[1]
    options = {
        name: replace(own, net_benefit=0.0 - own.differences[cost] - worth * own.differences[burden], chance_best=share)
        for (name, own), share in zip(result.options.items(), chances, strict=True)
    }
    best = list(options)[economics.best_on_average(losses, result._table(burden))]
    result = replace(result, options=options, best=best)
    if len(losses) == 1:
        return result
    whole = economics.perfect_information(losses)
    parts = {name: partial_information(losses, values) for name, values in parameters.items()}
    return replace(
        result,
        evpi=whole.value,
        evpi_standard_error=whole.standard_error,
        evppi={name: own.value for name, own in parts.items()},
        evppi_standard_errors={name: own.standard_error for name, own in parts.items()},
        _doubts=[*result._doubts, *_of_elements(parameters)],
    )


def _failures(options: Sequence[Setting]) -> Iterator[str]:
    for solution in (own.solution for own in options if own.solution and own.solution.status != "optimal"):
        reason = f" ({solution.message})" if solution.message else ""
        yield f"`{solution.problem}` is {solution.status}{reason}, so its figures are not those of a best plan."


def _of_runs(options: Sequence[Setting], found: Sequence[Outcome]) -> Iterator[str]:
    """Those of the options' runs and of what was solved first. One that several share is given once."""
    sources: dict[str, list[str]] = {}
    for option, outcome in zip(options, found, strict=True):
        imposed = option.scenario.package.problems[option.name].constraints if option.scenario.runs > 1 else []
        reports = [(name, outcome.constraints[name]) for name in imposed if "chance" in outcome.constraints[name]]
        averaged = [text for name, own in reports for text in doubts.of_mean(name, own, option.draws)]
        for text in [*option.remarks, *outcome.warnings, *averaged]:
            sources.setdefault(text, []).append(option.name)
        for solution in filter(None, (*option.earlier.values(), option.solution)):
            own = [] if solution is option.solution else [t for t in solution._doubts if not t.startswith("in `")]
            for text in [*own, *(solution.fit.warnings if solution.fit else ())]:
                sources.setdefault(text, []).append(solution.problem)
    yield from (f"in {listed(list(dict.fromkeys(names)))}, {text}" for text, names in sources.items())
    if random := [own for own in options if own.scenario.random]:
        if (draws := random[0].draws) == 1:
            yield "there is only one random draw, so the differences may be mere chance. Give more `runs`."
        elif draws < _FEW:
            yield f"{draws} draws are too few to place the ends of an interval well. Give more `runs`."


def _of_luck(result: Comparison) -> Iterator[str]:
    if 1 < result._draws == result.runs and any(own._setting.scenario.stochastic for own in result.options.values()):
        text = "each run has its own luck, which no study could foretell, but the EVPI and the chance of being best"
        remedy = " To average it out, draw the parameters `per 50 runs`."
        yield f"{text} count it as if one could.{remedy if result._package.description.randomness.groups else ''}"


def _of_elements(parameters: dict[str, np.ndarray]) -> Iterator[str]:
    for name, values in parameters.items():
        if values.shape[1] > 1 and len(values) < _DRAWS_PER_ELEMENT * values.shape[1]:
            needed = f"{_DRAWS_PER_ELEMENT * values.shape[1]:,} draws or more"
            yield f"the EVPPI of `{name}` is likely too low: its {values.shape[1]:,} elements need {needed}."
