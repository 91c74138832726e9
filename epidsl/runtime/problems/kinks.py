"""The `abs`, `min` and `max` in a problem that may be written as smooth constraints."""

from ...common.format.description import Kink
from .task import Task


def kinks_of(task: Task) -> list[Kink]:
    """Those that can move with the unknowns, and that no dynamics, equality or condition reads. Inner ones first."""
    return [kink for kink in task.package.description.kinks if task.name in kink.problems]


def has_kinks(task: Task) -> bool:
    """Whether the objective or an inequality holds such a term, whatever its sign. This runs no kernel."""
    return bool(kinks_of(task))
