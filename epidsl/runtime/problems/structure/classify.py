"""Says which class a problem is in, and why it is not in another."""

from collections.abc import Callable
from typing import TypeVar

from ....common.traits import METHODS
from ....diagnostics import Diagnostic
from ..mesh import Mesh, mesh_for
from ..task import Task
from .algebra import Unsuited
from .convex import convex_program
from .geometric import geometric_program

Program = TypeVar("Program")
WRITERS: dict[str, Callable[[Mesh], object]] = {"convex": convex_program, "gp": geometric_program}
"""By the method that certifies them."""


def _attempted(task: Task, writer: Callable[[Mesh], Program]) -> Program | Unsuited:
    def attempt() -> Program | Unsuited:
        if task.scenario.random or task.choices or task.package.description.events:
            return Unsuited("it has random runs, events or a finite set of values", None)
        try:
            return writer(mesh_for(task))
        except Unsuited as reason:
            return reason

    return task.memo.get(writer, attempt)


def written(task: Task, writer: Callable[[Mesh], Program]) -> Program:
    """The program of a task that is known to be in the writer's class."""
    program = _attempted(task, writer)
    assert not isinstance(program, Unsuited)
    return program


def certifier(task: Task) -> str | None:
    """The method that can certify a global optimum, if one can."""
    return next((method for method in WRITERS if not blame(task, method)), None)


def blame(task: Task, method: str) -> Diagnostic | None:
    """Why a method cannot certify the task, if it cannot. It has no remedy yet."""
    reason = _attempted(task, WRITERS[method])
    if not isinstance(reason, Unsuited):
        return None
    message = f"`{task.name}` is not {METHODS[method].certifies}: {reason.reason}"
    return Diagnostic("E404", message, reason.span or task.package.span(task.problem))
