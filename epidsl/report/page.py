"""Gathers what a page shows, and hands it to a template."""

import re
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from ..codegen.diagram.graph import graph
from ..codegen.diagram.svg import svg
from ..codegen.listing import Listing
from ..codegen.typeset import mathml
from ..codegen.typeset.sheet import Section, Sheet
from ..common.files import decode
from ..diagnostics import InputError
from ..runtime.package.overrides import Given
from ..runtime.results.run import Run
from ..runtime.results.solution import Solution
from ..runtime.views import markup
from ..runtime.views.choice import Show
from ..runtime.views.sections import ruler, sections
from ..version import __version__
from .briefing.contents import contents
from .briefing.findings import Findings
from .inputs import Inputs, Request


@cache
def _environment() -> Environment:
    loader = FileSystemLoader(Path(__file__).with_name("templates"))
    environment = Environment(
        loader=loader,
        undefined=StrictUndefined,
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["math"] = lambda box: Markup(mathml.formula(box))
    environment.filters["html"] = lambda part, level=2: Markup(markup.html(part, level))
    environment.filters["quoted"] = lambda text: Markup(re.sub(r"`([^`]*)`", r"<code>\1</code>", str(escape(text))))
    return environment


def _model(listing: Listing, equations: list[Section]) -> dict[str, object]:
    flows = graph(listing)
    notes = ["A label is what acts on each person in the source, or else the name of a flow in the equations."]
    if any(arrow.controlled for arrow in flows.arrows):
        notes.append("Controls act on the blue flows.")
    try:
        diagram = Markup(svg(flows)) if flows.nodes else None
    except InputError:
        diagram, notes = Markup("<p>The diagram is too large to draw here.</p>"), []
    return {
        "diagram": diagram,
        "caption": " ".join(notes) if flows.arrows else "",
        "sections": [section for section in equations if section.equations],
    }


def of_model(listing: Listing) -> str:
    """A fragment for a notebook."""
    values = _model(listing, Sheet(listing).whole())
    return _environment().get_template("model.html.jinja").render(name=listing.name, **values)


def of_result(listing: Listing, result: Run | Solution, request: Request, title: str | None, show: Show) -> str:
    run, solution = (result.trajectory, result) if isinstance(result, Solution) else (result, None)
    sheet, policy = Sheet(listing, run.engine), run._scenario.policy
    period = run.horizon, run._package.description.time.start
    problems = [*solution.earlier, solution.problem] if solution else []
    subject = solution.problem if solution else f"simulation under {ruler(run)}" if policy else "simulation"
    rules = [sheet.policy(policy)] if isinstance(policy, str) else []
    return _environment().get_template("report.html.jinja").render(
        title=title or f"{listing.name}: {subject}",
        synthetic=run.synthetic,
        findings=sections(result, show=show),
        inputs=list(Inputs(listing, result, request).parts()),
        commands=request.commands,
        specs={key: decode(content) for key, content in listing.specs.items()},
        version=__version__,
        **_model(listing, [*sheet.model(period), sheet.derived(), *rules, *map(sheet.problem, problems)]),
    )  # fmt: skip


def of_findings(listing: Listing, found: Findings, given: Given, command: str, title: str | None, show: Show) -> str:
    return _environment().get_template("briefing.html.jinja").render(
        title=title or f"{listing.name}: the options compared",
        alert_style=markup.ALERT,
        command=command,
        specs={key: decode(content) for key, content in listing.specs.items()},
        version=__version__,
        **contents(found, show, given),
        **_model(listing, []),
    )  # fmt: skip
