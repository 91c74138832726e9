"""The method `convex`: CVXPY and Clarabel. Should that fail, any local optimum is global, so Ipopt serves as well."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...diagnostics import Diagnostic
from ..problems.mesh import Mesh, until_confirmed
from ..problems.structure.classify import blame, written
from ..problems.structure.convex import ConvexProgram, Function, convex_program
from ..problems.structure.scaling import group_sizes, guessed_sizes, objective_size, scaled
from ..problems.task import Task
from . import conic, ipopt
from .base import INFEASIBLE, OPTIMAL, STOPPED, Answer, objective_scale, summed_multipliers, zero_multipliers
from .selection import suited

Array = np.ndarray
OPTIMALITY = "global"
_RESCALINGS = 4


def refusal(task: Task) -> Diagnostic | None:
    return blame(task, "convex", lambda: suited(task)[0])


def default_starts(task: Task) -> int:
    return 1


def cvxpy_problem(task: Task) -> tuple[Any, Any, list[Any], Array]:
    """Solvers misjudge variables far from 1, so those are counted in a power of ten, and named as in `doses/1e4`."""
    form = written(task, "convex")
    powers = np.round(np.log10(next(guessed_sizes(form, task.unknowns, task.unknowns.start))))
    powers[np.abs(powers) < 3] = 0
    return _built(task, scaled(form, 10**powers, 1.0)[0], powers)


def _built(task: Task, form: ConvexProgram, powers: Array) -> tuple[Any, Any, list[Any], Array]:
    """The problem, its joined variables, its priced constraints, and the order of the variables."""
    blocks, order = conic.named_blocks(task, form.columns, len(form.low), "")
    firsts = order[np.cumsum([0, *(np.prod(shape) for _, shape in blocks[:-1])])]
    units = [f"/1e{power:.0f}" if power else "" for power in powers[firsts]]
    blocks = [(name + unit, shape) for (name, shape), unit in zip(blocks, units, strict=True)]

    def ordered(function: Function) -> Function:
        atoms = [atom | {"arguments": list(map(ordered, atom["arguments"]))} for atom in function["atoms"]]
        return function | {"matrix": function["matrix"].tocsr()[:, order], "atoms": atoms}

    limits = [(equal, ordered(excess)) for _, _, equal, excess in form.limits]
    functions = (ordered(form.objective), task.sign < 0, ordered(form.dynamics), limits)
    problem, x, rows = task.package.module("cvxpy_model").convex(blocks, form.low[order], form.high[order], *functions)
    return problem, x, rows, order


def solve(task: Task, start: Array) -> Answer:
    """Where Clarabel finds no feasible point, Ipopt's search says which constraints fall short."""
    answer = until_confirmed(task, start, _attempt)
    if answer.verdict == OPTIMAL:
        return answer
    other = ipopt.solve(task, start)
    return replace(other, verdict=INFEASIBLE) if answer.verdict == INFEASIBLE and other.rank[0] else other


def _attempt(mesh: Mesh, start: Array) -> tuple[Answer, float, float]:
    task, form = mesh.task, convex_program(mesh)
    for sizes in guessed_sizes(form, task.unknowns, start):
        answer, value = _refined(task, form, start, sizes)
        if answer.verdict == OPTIMAL:
            break
    return answer, value, objective_scale(task, start)


def _refined(task: Task, form: ConvexProgram, start: Array, sizes: Array) -> tuple[Answer, float]:
    """An objective far below its unit has few true digits, so the solution then gives new units."""
    unit = objective_size(form, sizes)
    answer, value, x = _in_units(task, form, start, sizes, unit)
    for _ in range(_RESCALINGS):
        if answer.verdict != OPTIMAL or abs(value) > 1e-2 * unit:
            break
        rough = 1e-8 < abs(value) / unit < 1e-3  # below that, it is 0 for all that the solver can tell
        sizes, unit = np.maximum(group_sizes(form, task.unknowns, x), 1e-3 * sizes), max(abs(value), 1e-6 * unit)
        again = _in_units(task, form, start, sizes, unit)
        if again[0].verdict != OPTIMAL:
            return (replace(answer, verdict=STOPPED) if rough else answer), value
        answer, value, x = again
    return answer, value


def _in_units(task: Task, form: ConvexProgram, start: Array, sizes: Array, unit: float) -> tuple[Answer, float, Array]:
    """The answer, its objective, and all of its variables."""
    own, divisors = scaled(form, sizes, unit)
    problem, variables, rows, order = _built(task, own, np.zeros(len(sizes)))
    if (verdict := conic.run_clarabel(problem)) != OPTIMAL:
        return Answer(task, start, verdict), 0.0, sizes
    prices = zero_multipliers(task)
    for (part, element, _, _), row, divisor in zip(form.limits, rows, divisors, strict=True):
        prices[part][0, element] = np.sum(row.dual_value) * unit / divisor
    x, hair = variables.value[np.argsort(order)] * sizes, 1e-8 * sizes
    x = np.where(x < form.low + hair, form.low, np.where(x > form.high - hair, form.high, x))
    return Answer(task, x[: len(start)], OPTIMAL, "", summed_multipliers(task, prices)), problem.value * unit, x
