"""How far a briefing's figures can be trusted: what is counted in their ranges, and what is not."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...common.output import rounded
from ...runtime.comparisons.settings import mismatches, overridden
from ...runtime.package.overrides import Given
from ...runtime.results import doubts
from ...runtime.results.solution import Solution
from ...runtime.views.captions import heading, unit_of
from ...runtime.views.comparison_sections import joined
from ...runtime.views.sections import MADE_UP
from .findings import Findings
from .fit_draws import strays
from .gains import capital, lowered, words
from .reproduction import Reproduction

_GROWING = 1.02  # a reproduction number that is clearly above 1
_FAILURES = {
    "infeasible": "nothing was found that meets its limits",
    "unbounded": "its objective has no best value",
    "stopped": "the search ended before it converged",
}


def alerts(found: Findings, given: Given) -> list[str]:
    """What a reader must know before any figure."""
    comparison, ready = found.comparison, [option._setting for option in found.comparison.options.values()]
    texts = [MADE_UP] if comparison.synthetic else []
    for solution in (own for own in found.solutions if own.status != "optimal"):
        reason = f"{_FAILURES[solution.status]} (its status is {solution.status})"
        texts.append(f"No solution for “{words(solution.problem)}”: {reason}. What is shown for it is not an optimum.")
    used = {name for own in ready for name in own.earlier}
    for solution in (own for own in found.fits if own.problem not in used):
        remedy = f"To use it, add `given {solution.problem}` to each."
        texts.append(f"The options do not rest on the fit “{words(solution.problem)}”. {remedy}")
    return texts + [capital(text) for text in (*mismatches(ready), *overridden(ready, given))]


def cautions(found: Findings, given: Given) -> list[str]:
    """The comparison's warnings, but for those that the page gives in its own words or beside a fit."""
    comparison, said = found.comparison, alerts(found, given)
    elsewhere = [text for own in found.fits if own.fit for text in own.fit.warnings]
    for option in comparison.options.values() if found.spreads else ():
        reports = [(name, own) for name, own in option.constraints.items() if "chance" in own]
        elsewhere += [text for name, own in reports for text in doubts.of_mean(name, own, comparison._draws)]
    failures = tuple(f"`{name}` is " for name in comparison.failed)
    texts = (text for text in comparison._doubts if not (text.endswith(tuple(elsewhere)) or text.startswith(failures)))
    return [capital(text) for text in texts if capital(text) not in said]


def counted(found: Findings) -> str:
    comparison = found.comparison
    if not found.spreads:
        return "Each figure comes from one simulation, so there are no ranges. That does not make it certain."
    names = [lowered(words(heading(comparison._package, name))) for name in found.drawn]
    sources = [f"the uncertainty in {joined(names)}"] if names else []
    if any(option._setting.scenario.stochastic for option in comparison.options.values()):
        sources.append("chance in who is infected when")
    sources += ["the uncertainty in the values that were fitted to the data"] if found.carried else []
    grouped = not found.carried and comparison._draws < comparison.runs
    count = f"{found.draws:,} {'groups of ' * grouped}simulations"
    figures = "Figures and curves are those of the best fit" if found.carried else "Figures are means over those"
    return (
        f"Every option faced the same {count}, which allow for {joined(sources or ['the state at the start'])}. "
        f"{figures}. Each change is worked out within one simulation, so that like is compared with like."
    )


def not_counted(found: Findings, numbers: Reproduction) -> Iterator[str]:
    yield from _of_fits(found)
    if found.drawn and not found.spreads:
        yield f"The uncertainty in {joined(list(map(words, found.drawn)))} is left out, as there was one draw."
    yield (
        f"Every {'other ' * bool(found.spreads or found.fits)}input is taken as known, and so is the form of the "
        "model. If those are wrong, the truth may lie far from these figures."
    )
    rising = [f"“{words(own.name)}”" for own in numbers.options if _GROWING < _at_the_end(own.values) < np.inf]
    later = f" Under {joined(rising)}, the epidemic is still growing then." if rising else ""
    yield f"Nothing after the end of this period is counted.{later}"
    for name, option in found.comparison.options.items():
        texts = []
        if option.solution and found.spreads and option.solution.trajectory.runs == 1:
            texts.append("was chosen for the central values of the inputs, and is not chosen again if they are wrong")
        if option.solution and option.solution.optimality != "global":
            texts.append("is the best that the search found, and a better one may exist")
        if texts and option.status == "optimal":
            yield f"“{capital(words(name))}” {'. It '.join(texts)}."


def _at_the_end(values: np.ndarray) -> float:
    """The least of the last tenth, so that a policy which switches to and fro does not count as growth."""
    return float(values[-max(1, len(values) // 10) :].min())


def _of_fits(found: Findings) -> Iterator[str]:
    used = {name for option in found.comparison.options.values() for name in option._setting.earlier}
    for solution in (own for own in found.fits if own is not found.carried and own.problem in used):
        whose = f" ({words(solution.problem)})" if len(found.fits) > 1 else ""
        yield f"The uncertainty in the values that were fitted to the data{whose} is not counted."
    if found.carried and strays(found.carried):
        yield "The ranges are likely too narrow: the data stay above or below the fit for longer than it allows for."
    if found.carried and found.carried.fit and (held := found.carried.fit._on_a_bound):
        yield f"The fit put {joined(list(map(words, held)))} at the end of the range allowed, and no draw moves that."


def of_fit(solution: Solution) -> str:
    """How close a fit comes, in the units of its data."""
    package, misses = solution.trajectory._package, []
    for comparison in solution.fit._comparisons if solution.fit else ():
        series, errors = comparison.name.partition(" ")[0], comparison.errors()
        text = f"{rounded(errors['fitted']['mae'], 2)} {unit_of(package, series)}".strip()
        text += f" for “{words(heading(package, series))}”"
        if np.isfinite(later := errors.get("held_out", {}).get("mae", np.nan)):
            text += f" (and by {rounded(later, 2)} where the data were held out)"
        misses.append(text)
    return f"On average the model misses the data by {joined(misses)}." if misses else ""
