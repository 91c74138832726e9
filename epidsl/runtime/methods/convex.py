"""The method `convex`: CVXPY and Clarabel. Should that fail, any local optimum is global, so Ipopt serves as well."""

from typing import Any

import numpy as np

from ...diagnostics import Diagnostic
from ..structure.classify import blame, written
from ..structure.convex import ConvexProgram, Function, convex_program
from ..task import Task
from . import conic, ipopt
from .base import OPTIMAL, Answer, objective_scale, summed_multipliers
from .mesh import Mesh, until_confirmed
from .selection import suited

Array = np.ndarray
OPTIMALITY = "global"


def refusal(task: Task) -> Diagnostic | None:
    return blame(task, "convex", lambda: suited(task)[0])


def default_starts(task: Task) -> int:
    return 1


def cvxpy_problem(task: Task, form: ConvexProgram | None = None) -> tuple[Any, Any, list[Any], Array]:
    """The problem, its joined variables, its priced constraints, and the order of the variables."""
    form = form or written(task, "convex")
    assert form
    blocks, order = conic.named_blocks(task, form.columns, len(form.low), "")

    def ordered(function: Function) -> Function:
        atoms = [atom | {"arguments": list(map(ordered, atom["arguments"]))} for atom in function["atoms"]]
        return function | {"matrix": function["matrix"].tocsr()[:, order], "atoms": atoms}

    limits = [(equal, ordered(excess)) for _, _, equal, excess in form.limits]
    functions = (ordered(form.objective), task.sign < 0, ordered(form.dynamics), limits)
    problem, x, rows = task.package.module("cvxpy_model").convex(blocks, form.low[order], form.high[order], *functions)
    return problem, x, rows, order


def solve(task: Task, start: Array) -> Answer:
    answer = until_confirmed(task, start, _attempt)
    return answer if answer.verdict == OPTIMAL else ipopt.solve(task, start)


def _attempt(mesh: Mesh, start: Array) -> tuple[Answer, float, float]:
    task, form = mesh.task, convex_program(mesh)
    problem, x, rows, order = cvxpy_problem(task, form)
    if (verdict := conic.run_clarabel(problem)) != OPTIMAL:
        return Answer(task, start, verdict), 0.0, 1.0
    prices = [np.zeros((1, len(task.package.offsets([part["excess"]])))) for _, part in task.parts]
    for (part, element, _, _), row in zip(form.limits, rows, strict=True):
        prices[part][0, element] = np.sum(row.dual_value)
    z = task.unknowns.snapped(x.value[np.argsort(order)][: len(start)], 1e-8)
    return Answer(task, z, OPTIMAL, "", summed_multipliers(task, prices)), problem.value, objective_scale(task, start)
