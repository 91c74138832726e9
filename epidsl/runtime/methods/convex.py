"""The method `convex`: CVXPY and Clarabel. Should that fail, any local optimum is global, so Ipopt serves as well."""

from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from ...diagnostics import Diagnostic
from ..problems.mesh import Mesh
from ..problems.structure.classify import blame, convex_program, written
from ..problems.structure.convex import ConvexProgram, Function, Nonlinear
from ..problems.structure.scaling import group_sizes, guessed_sizes, objective_size, scaled
from ..problems.task import Task
from . import conic, ipopt
from .base import BLOCKED, CONVERGED, UNFINISHED, Answer, objective_scale, summed_multipliers, zero_multipliers
from .full_space import Attempt, until_confirmed
from .libraries import SOLVER

Array = np.ndarray
_RESCALINGS = 4


class _Solved(NamedTuple):
    answer: Answer
    objective: float
    variables: Array


def refusal(task: Task) -> Diagnostic | None:
    return blame(task, "convex")


def default_starts(task: Task) -> int:
    return 1


def cvxpy_problem(task: Task) -> conic.Conic:
    """Solvers misjudge variables far from 1, so those are counted in a power of ten, and named as in `doses/1e4`."""
    form = written(task, convex_program)
    powers = np.round(np.log10(next(guessed_sizes(form, task.unknowns, task.unknowns.start))))
    powers[np.abs(powers) < 3] = 0
    return _built(task, scaled(form, 10**powers, 1.0).program, powers)


def _built(task: Task, form: ConvexProgram, powers: Array) -> conic.Conic:
    blocks, order = conic.named_blocks(task, form.columns, len(form.low), "")
    firsts = order[np.cumsum([0, *(np.prod(shape) for _, shape in blocks[:-1])])]
    units = [f"/1e{power:.0f}" if power else "" for power in powers[firsts]]
    blocks = [(name + unit, shape) for (name, shape), unit in zip(blocks, units, strict=True)]

    def ordered(function: Function) -> Function:
        atoms: list[Nonlinear] = [
            atom | {"arguments": list(map(ordered, atom["arguments"]))} for atom in function["atoms"]
        ]
        return function | {"matrix": function["matrix"].tocsr()[:, order], "atoms": atoms}

    limits = [(limit.equal, ordered(limit.excess)) for limit in form.limits]
    functions = (ordered(form.objective), task.sign < 0, ordered(form.dynamics), limits)
    with SOLVER.taken():
        problem, x, rows = task.package.module("cvxpy_model").convex(
            blocks, form.low[order], form.high[order], *functions
        )
    return conic.Conic(problem, x, rows, order)


def solve(task: Task, start: Array) -> Answer:
    """Where Clarabel finds no feasible point, Ipopt's search says which constraints fall short."""
    answer = until_confirmed(task, start, _attempt)
    if answer.ending == CONVERGED:
        return answer
    other = ipopt.solve(task, start)
    return replace(other, ending=BLOCKED) if answer.ending == BLOCKED and other.rank.violation else other


def _attempt(mesh: Mesh, start: Array) -> Attempt:
    task, form = mesh.task, convex_program(mesh)
    for sizes in guessed_sizes(form, task.unknowns, start):
        answer, value = _refined(task, form, start, sizes)
        if answer.ending == CONVERGED:
            break
    return Attempt(answer, value, objective_scale(task, start))


def _refined(task: Task, form: ConvexProgram, start: Array, sizes: Array) -> tuple[Answer, float]:
    """An objective far below its unit has few true digits, so the solution then gives new units."""
    unit = objective_size(form, sizes)
    answer, value, x = _in_units(task, form, start, sizes, unit)
    for _ in range(_RESCALINGS):
        if answer.ending != CONVERGED or abs(value) > 1e-2 * unit:
            break
        rough = 1e-8 < abs(value) / unit < 1e-3  # below that, it is 0 for all that the solver can tell
        sizes, unit = np.maximum(group_sizes(form, task.unknowns, x), 1e-3 * sizes), max(abs(value), 1e-6 * unit)
        again = _in_units(task, form, start, sizes, unit)
        if again.answer.ending != CONVERGED:
            return (replace(answer, ending=UNFINISHED) if rough else answer), value
        answer, value, x = again
    return answer, value


def _in_units(task: Task, form: ConvexProgram, start: Array, sizes: Array, unit: float) -> _Solved:
    own, divisors = scaled(form, sizes, unit)
    built = _built(task, own, np.zeros(len(sizes)))
    if (ending := conic.run_clarabel(built.problem)) != CONVERGED:
        return _Solved(Answer(task, start, ending), 0.0, sizes)
    prices = zero_multipliers(task)
    for limit, row, divisor in zip(form.limits, built.rows, divisors, strict=True):
        prices[limit.part][0, limit.element] = np.sum(row.dual_value) * unit / divisor
    x, hair = built.solution() * sizes, 1e-8 * sizes
    x = np.where(x < form.low + hair, form.low, np.where(x > form.high - hair, form.high, x))
    answer = Answer(task, x[: len(start)], CONVERGED, "", summed_multipliers(task, prices))
    return _Solved(answer, cast(float, built.problem.value) * unit, x)
