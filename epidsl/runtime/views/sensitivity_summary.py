"""Sobol's indices as text, and as a table in a notebook."""

from ...common.display import titled
from ...common.output import number, rounded, text_table
from ..results import doubts
from ..sensitivity.result import Sensitivity
from .captions import captioned, heading, unit_of
from .choice import Show, chosen_parameters, left_out
from .markup import Heading, Paragraph, Table, fragment
from .summary import warning_lines


def title(result: Sensitivity) -> str:
    package = result._package
    return f"{titled(package.name, package.description.synthetic)}: what {subject(result)} depends on"


def subject(result: Sensitivity) -> str:
    cost = heading(result._package, result.of)
    if result.against:
        return f"the difference in {cost} ({result.name or 'as declared'} less {result.against})"
    return f"{cost} in {result.name}" if result.name else cost


def ranked(result: Sensitivity, show: Show = None) -> list[str]:
    """The parameters that were drawn, or those of them that are asked for, the weightiest first."""
    asked = [name for name in chosen_parameters(result._package, show, result.of) if name in result.swings]
    return sorted(asked or result.swings, key=lambda name: -result.total[name])


def remarks(result: Sensitivity) -> list[str]:
    """What the indices leave out."""
    found = [f"Not drawn, since each is given a value: {', '.join(result.fixed)}."] if result.fixed else []
    found += [f"The plan of {name} is held as it was found." for name in result.statuses]
    if result.noise:
        found.append(f"Chance in the epidemic itself makes up {result.noise:.0%} of the variance.")
    return found


def _spread(result: Sensitivity) -> str:
    unit = f" {unit}" if (unit := unit_of(result._package, result.of)) else ""
    runs = f"{result.simulations:,} runs on {result.runs:,} draws, seed {result.seed}"
    return f"Its mean is {rounded(result.mean, 4)}{unit}, with a standard deviation of {rounded(result.sd)} ({runs})."


def _table(result: Sensitivity, show: Show = None) -> list[list[str]]:
    rows = [["parameter", "first order", "95% interval", "total", "95% interval", "mean if low", "mean if high"]]
    for name in ranked(result, show):
        row = [captioned(result._package, name)]
        for kind, values in (("first_order", result.first_order), ("total", result.total)):
            row += [f"{values[name]:.3f}", "{:.3f} to {:.3f}".format(*result.intervals[kind][name])]
        rows.append([*row, *map(number, result.swings[name])])
    return rows


_KEY = [
    "First order is the share of the variance that a parameter explains alone. Total adds its interactions.",
    "Low and high are the lowest and the highest tenth of its draws.",
]


def text(result: Sensitivity, show: Show) -> str:
    lines = [title(result), _spread(result), *text_table(_table(result, show)), "", *_KEY, *remarks(result)]
    lines += filter(None, [left_out("parameters", result.swings, ranked(result, show))])
    of_spec = set(doubts.of_spec(result._package))  # which a command has printed already
    return "\n".join([*lines, *warning_lines([text for text in result.warnings if text not in of_spec])])


def notebook(result: Sensitivity) -> str:
    head, *rows = _table(result)
    return fragment(
        [
            Heading(title(result)),
            *(Paragraph(f"Warning: {warning}", alert=True) for warning in result.warnings),
            Paragraph(_spread(result)),
            Table([text.capitalize() for text in head], rows, "lrrrrrr"),
            Paragraph(" ".join([*_KEY, *remarks(result)])),
        ]
    )
