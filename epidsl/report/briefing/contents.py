"""What stands on a briefing's page, in the order of its template."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...runtime.package.overrides import Given
from ...runtime.results.solution import Solution
from ...runtime.views import comparison_sections, sections
from ...runtime.views.captions import timed
from ...runtime.views.choice import Show
from ...runtime.views.markup import Heading, Paragraph, Part, Table
from . import certainty, pictures
from .findings import Findings
from .gains import Gains, capital, spoken, words
from .reproduction import reproduction


class Chapter(NamedTuple):
    title: str
    parts: list[Part]
    gallery: pictures.Gallery


def contents(found: Findings, show: Show, given: Given) -> dict[str, object]:
    """`given` holds the caller's own values."""
    comparison, gains = found.comparison, Gains(found, show)
    plans = [option.solution for option in comparison.options.values() if option.solution]
    numbers = reproduction(found)
    return {
        "synthetic": comparison.synthetic,
        "setting": _setting(found),
        "alerts": certainty.alerts(found, given),
        "lead": gains.lead(),
        "head": gains.head(),
        "rows": list(gains.rows()),
        "key": gains.key(),
        "counted": certainty.counted(found),
        "doubts": [*certainty.not_counted(found, numbers), *certainty.cautions(found, given)],
        "economics": list(map(_in_words, comparison_sections.economics_parts(comparison))),
        "plane": pictures.economics(found),
        "curves": pictures.curves(found, show, gains.limits),
        "plans": [_plan(found, solution) for solution in plans],
        "fits": [_fit(found, solution) for solution in found.fits],
        "reproduction": pictures.reproduction(found, numbers),
        "details": list(_details(found)),
    }


def _setting(found: Findings) -> str:
    comparison = found.comparison
    spans = {option._setting.span for option in comparison.options.values()}
    many = f" Each option was simulated {found.draws:,} times, since the future is uncertain." if found.spreads else ""
    if len(spans) > 1:
        return f"These are results of a model.{many}"
    span = spans.pop()
    span = timed(comparison._package, span.replace("t =", "time")) if span.startswith("t =") else spoken(span)
    return f"These are results of a model, from {span}.{many}"


def _in_words(part: Part) -> Part:
    if isinstance(part, Table):
        return replace(part, head=list(map(words, part.head)), rows=[list(map(words, row)) for row in part.rows])
    return replace(part, text=words(part.text)) if isinstance(part, Paragraph) else part


def _plan(found: Findings, solution: Solution) -> Chapter:
    parts = list(map(_in_words, sections.decisions(solution)))
    return Chapter(f"What “{words(solution.problem)}” does", parts, pictures.plan(found, solution))


def _fit(found: Findings, solution: Solution) -> Chapter:
    title = "How well the model fits the data" + (f": {words(solution.problem)}" if len(found.fits) > 1 else "")
    warnings = solution.fit.warnings if solution.fit else []
    texts = [certainty.of_fit(solution), "The fit has warnings, which stand among the details." if warnings else ""]
    return Chapter(title, [Paragraph(" ".join(texts).strip())], pictures.fit(found, solution))


def _details(found: Findings) -> Iterator[Part]:
    comparison = found.comparison
    yield Paragraph(f"{capital(comparison_sections.setting(comparison))}.")
    yield from comparison_sections.solver_parts(comparison)
    yield from (Paragraph(f"{own.problem}: {own.message}.") for own in found.solutions if own.message)
    if limits := comparison_sections.constraint_parts(comparison):
        yield Heading("Every constraint, whether or not an option is held to it")
        yield from (replace(own, folded="Where each is broken") if isinstance(own, Table) else own for own in limits)
    for solution in found.fits:
        yield from (Heading(f"The estimates of {solution.problem}"), *sections.fit_parts(solution))
    for solution in filter(None, (option.solution for option in comparison.options.values())):
        yield from (
            Heading(f"The controls of {solution.problem}"),
            *sections.control_parts(solution.trajectory, solution, False),
        )
