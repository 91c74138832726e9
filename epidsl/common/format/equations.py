"""The records of `equations.json`, from which a run finds a problem's structure."""

from typing import NamedTuple

from ...diagnostics import Span
from .expressions import Formula, Letter, Subscript
from .storage import record


class Statement(NamedTuple):
    """For each combination of the `loops`, adds `value` to the element of a variable that `target` picks."""

    target: list[int | Subscript]
    loops: list[Letter]
    value: Formula


@record
class Equations:
    statements: dict[str, list[Statement]]
    places: dict[str, int | None]  # the number of each variable's span
    spans: dict[str, Span]  # by number
