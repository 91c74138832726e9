"""The bound that any multipliers give on a convex or a geometric program, by weak duality."""

from typing import NamedTuple

import numpy as np

from ..mesh import mesh_for
from ..task import Task
from .classify import convex_program, geometric_program, written
from .epigraph import ConvexEpigraph, Epigraph, convex_epigraph, geometric_epigraph
from .units import Units, natural_units

Array = np.ndarray
CANCELLED = 1e-12  # of the terms that add up to a slope: what is left below this is taken for rounding
_REACH = 10.0  # times a variable's size: how far such a slope is still charged for
_ROUNDING = float(np.finfo(float).eps)
_LAST_DIGITS = 1e-12  # of a variable's size: how exactly a solver can place it
_CANCELLING = 1e-8  # of the objective's constant: the solvers' error in the terms that must cancel it


class Duals(NamedTuple):
    """What a method offers as proof of its answer, for the task's program in epigraph form."""

    multipliers: Array  # of each row, in the spec's units
    point: Array  # every variable; it only says how large they are
    geometric: bool = False
    refinement: int = 1  # of the mesh


class Convex(NamedTuple):
    program: ConvexEpigraph
    units: Units  # its natural ones


class Slopes(NamedTuple):
    """Of the Lagrangian, along each variable."""

    net: Array
    gross: Array  # the sum of the magnitudes of its terms


def convex_form(task: Task, refinement: int = 1) -> Convex:
    def lifted() -> Convex:
        form = written(task, convex_program) if refinement == 1 else convex_program(mesh_for(task, refinement))
        program = convex_epigraph(form, task.unknowns)
        with np.errstate(all="ignore"):
            return Convex(program, natural_units(program))

    return task.memo.get((convex_form, refinement), lifted)


def geometric_form(task: Task) -> Epigraph:
    return task.memo.get(geometric_form, lambda: geometric_epigraph(written(task, geometric_program)))


@np.errstate(all="ignore")
def proven_bound(task: Task, duals: Duals) -> float:
    """A value that the task's signed objective cannot go below."""
    if not duals.geometric:
        program, units = convex_form(task, duals.refinement)
        return _dual_value(program, duals, units.variables)
    form = written(task, geometric_program)
    goal = _dual_value(geometric_form(task), duals, 1.0)
    bound = float(form.constant + form.sign * np.exp(form.sign * goal))
    return bound if np.isfinite(bound) else -np.inf


@np.errstate(all="ignore")
def negligible_gap(task: Task, duals: Duals, z: Array) -> float:
    """A gap that counts as none. It is for an optimum of 0, of which no share can be met."""
    if duals.geometric:
        return _CANCELLING * abs(written(task, geometric_program).constant)
    program, units = convex_form(task, duals.refinement)
    x = program.completed(z)
    blur, objective = _blur(program, x, units), program.cost @ x + program.constant
    return max(blur if abs(objective) <= blur < np.inf else 0.0, _CANCELLING * abs(program.constant))


def _blur(program: ConvexEpigraph, x: Array, units: Units) -> float:
    """How far the objective moves with the last digits of the unknowns and the states."""
    errors = _LAST_DIGITS * np.maximum(np.abs(x), units.variables)
    errors[program.unknowns + program.states :] = 0.0
    pieces, rows = np.flatnonzero(program.defines >= 0), program.matrix @ x + program.vector
    maxima = program.defines[pieces]
    for _ in range(program.depth):
        moves = program.magnitudes @ errors
        np.maximum.at(errors, maxima, moves[pieces] - errors[maxima] + np.minimum(rows[pieces], 0.0))
        for curve in program.curves:
            s, move = rows[curve.rows], moves[curve.rows]
            errors[curve.columns] = np.abs(curve.value(s + np.copysign(move, s)) - curve.value(s))
    return float(np.abs(program.cost) @ errors)


def slopes(program: Epigraph, multipliers: Array) -> Slopes:
    gross = np.abs(program.cost) + np.abs(multipliers) @ program.magnitudes
    return Slopes(program.cost + multipliers @ program.matrix, gross)


def _dual_value(program: Epigraph, duals: Duals, sizes: Array | float) -> float:
    """The least of the Lagrangian over the ranges, less an allowance for rounding."""
    if duals.multipliers.shape != program.vector.shape or duals.point.shape != program.cost.shape:
        return -np.inf
    multipliers = np.where(program.unequal, np.maximum(duals.multipliers, 0.0), duals.multipliers)
    net, gross = slopes(program, multipliers)
    nearest = np.abs(np.clip(0.0, program.low, program.high))
    reach = _REACH * np.maximum(np.maximum(np.abs(duals.point), sizes), nearest)
    reach[np.abs(net) > CANCELLED * gross] = np.inf
    ends = np.maximum(program.low, -reach), np.minimum(program.high, reach)
    along = np.minimum(*(net * end - _ROUNDING * gross * np.abs(end) for end in ends))
    far = np.where(net > 0, ends[0], ends[1])
    along = np.where(np.isinf(reach), net * far - _ROUNDING * gross * np.abs(far), along)
    parts = [[program.constant], multipliers * program.vector, along[program.plain & (gross != 0)]]
    parts += [curve.least(net[curve.columns], multipliers[curve.rows]) for curve in program.curves]
    terms = np.concatenate(parts)
    value = float(terms.sum() - _ROUNDING * np.log2(2 * len(terms)) * np.abs(terms).sum())
    return value if np.isfinite(value) else -np.inf
