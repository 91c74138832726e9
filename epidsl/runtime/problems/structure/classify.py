"""Says which class a problem is in, and why it is not in another."""

from collections.abc import Callable
from typing import Any

from ....diagnostics import Diagnostic
from ..mesh import Mesh, mesh_for
from ..task import Task
from .algebra import Unsuited
from .convex import convex_program
from .geometric import geometric_program

WRITERS: dict[str, Callable[[Mesh], Any]] = {"convex": convex_program, "gp": geometric_program}
CLASSES = {"convex": "a convex program", "gp": "a geometric program"}


def written(task: Task, method: str) -> Any:
    """The task's program for one of the certifying methods, or why there is none."""
    if method not in task.memo:
        try:
            if task.scenario.random or task.choices or task.package.about["events"]:
                raise Unsuited("it has random runs, events or a finite set of values", None)
            task.memo[method] = WRITERS[method](mesh_for(task))
        except Unsuited as reason:
            task.memo[method] = reason
    return task.memo[method]


def certifier(task: Task) -> str | None:
    """The method that can certify a global optimum, if one can."""
    return next((method for method in WRITERS if not isinstance(written(task, method), Unsuited)), None)


def blame(task: Task, method: str, instead: Callable[[], str]) -> Diagnostic | None:
    reason = written(task, method)
    if not isinstance(reason, Unsuited):
        return None
    message = f"`{task.name}` is not {CLASSES[method]}: {reason.reason}"
    return Diagnostic("E404", message, reason.span or task.package.span(task.problem), f"Use the method `{instead()}`.")
