"""Says which class a problem is in, and why it is not in another."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from ....common.traits import METHODS, learns_policy
from ....diagnostics import Diagnostic
from ..dated import dates_of, in_conditions
from ..mesh import Mesh, mesh_for
from ..task import Task
from .algebra import Unsuited
from .dependence import gather, require_affine, require_posynomial
from .expansion import Expansion

if TYPE_CHECKING:
    from .convex import ConvexProgram
    from .log_space import GeometricProgram

Program = TypeVar("Program")


def convex_program(mesh: Mesh) -> ConvexProgram:
    """Raises Unsuited. Most problems are turned away by their dynamics, before SciPy has to be loaded."""
    expansion = Expansion(mesh, multiply_out=False)
    sums = gather(expansion, require_affine)
    from .convex import ConvexWriter

    return ConvexWriter(expansion, sums).program()


def geometric_program(mesh: Mesh) -> GeometricProgram:
    """Likewise."""
    if not mesh.task.scenario.stepped:
        raise Unsuited("its time is continuous", mesh.task.package.span(mesh.task.problem))
    expansion = Expansion(mesh, multiply_out=True)
    sums = gather(expansion, lambda total, name: require_posynomial(total, f"the update of `{name}`"))
    from .geometric import GeometricWriter

    return GeometricWriter(expansion, sums).program()


WRITERS: dict[str, Callable[[Mesh], object]] = {"convex": convex_program, "gp": geometric_program}
"""By the method that certifies them."""


def _attempted(task: Task, writer: Callable[[Mesh], Program]) -> Program | Unsuited:
    def attempt() -> Program | Unsuited:
        if task.scenario.random or task.choices or task.package.description.events:
            return Unsuited("it has random runs, events or a finite set of values", None)
        if task.counts_changes:
            return Unsuited("it counts `changes`", None)
        if task.moves_equilibrium:
            return Unsuited("its equilibrium depends on the unknowns", None)
        if needed := task.needs_history():
            return Unsuited(f"it would have to {needed} in continuous time", None)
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


def lacks_gradient(task: Task) -> bool:
    if task.scenario.policy or task.scenario.random or task.choices:
        return True
    return len(dates_of(task)) < len(in_conditions(task))


def takes_tiers(task: Task) -> bool:
    """Whether it is a plan in levels, for one run of a fixed length."""
    planned = any(tier.name not in task.package.periodic for tier in task.tiers)
    return planned and not (
        task.scenario.policy or task.scenario.random or task.free or task.sets_times(task.parameters)
    )


def problem_class(task: Task) -> str:
    if learns_policy(task.problem.method):
        return f"a search for a feedback policy, by {task.problem.method}"
    if takes_tiers(task):
        return "a search over sets of values"
    if lacks_gradient(task):
        return "a search without gradients"
    method = None if dates_of(task) else certifier(task)
    return f"{METHODS[method].certifies}, with a global optimum" if method else "a nonlinear program, with local optima"
