"""Rescales a convex program for CVXPY, whose solvers misjudge variables far from 1."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ..unknowns import Unknowns
from .convex import ConvexProgram, Function, Nonlinear

Array = np.ndarray
_FAR = 1e5  # sizes: a bound this distant upsets a solver


class _Sized(NamedTuple):
    function: Function
    size: float


def guessed_sizes(form: ConvexProgram, unknowns: Unknowns) -> Array:
    """Sizes for the variables: those of the first guess's run or, where that is 0, those at the ends of the ranges."""
    start, width = unknowns.start, unknowns.high - unknowns.low
    width = np.where((width > 0) & (width < np.inf), width, unknowns.scale)
    matrix, vector, count = form.dynamics["matrix"], form.dynamics["vector"], len(start)

    def magnitudes(z: Array) -> Array:
        states = spsolve(matrix[:, count:].tocsc(), -vector - matrix[:, :count] @ z) if len(vector) else vector
        return group_sizes(form, unknowns, np.append(z, states))

    ends = [np.clip(start + side * width, unknowns.low, unknowns.high) for side in (-1, 1)]
    modest, wide = magnitudes(start), np.maximum(*map(magnitudes, ends))
    wide = np.where((wide > 0) & (wide < np.inf), wide, 1.0)
    modest = np.where((modest > 0) & (modest < np.inf), modest, wide)
    effects = np.zeros(len(modest))
    entries = matrix[:, :count].tocoo()
    np.maximum.at(effects, entries.col, np.abs(entries.data) / modest[count + entries.row])
    effects = group_sizes(form, unknowns, effects)[:count]
    with np.errstate(divide="ignore"):  # an unknown is no larger than what would change a state by its own size
        reach = np.minimum(1 / effects, np.maximum(np.abs(unknowns.low), np.abs(unknowns.high)))
    modest[:count] = np.where((reach > 0) & (reach < np.inf), reach, wide[:count])
    return modest


def group_sizes(form: ConvexProgram, unknowns: Unknowns, x: Array) -> Array:
    """For each variable, the largest magnitude of its unknown or state."""
    sizes = np.abs(x)
    for own in (*unknowns.index.values(), *form.columns.values()):
        sizes[own] = sizes[own].max()
    return sizes


def scaled(form: ConvexProgram, sizes: Array) -> ConvexProgram:
    """The program in the variables `x / sizes`."""
    limits = [limit._replace(excess=_divided(*_in_units(limit.excess, sizes))) for limit in form.limits]
    dynamics = _divided(_in_units(form.dynamics, sizes).function, sizes[len(sizes) - len(form.dynamics["vector"]) :])
    cost = _in_units(form.objective, sizes).function
    low, high = form.low / sizes, form.high / sizes
    low, high = np.where(low < -_FAR, -np.inf, low), np.where(high > _FAR, np.inf, high)
    return replace(form, objective=cost, dynamics=dynamics, limits=limits, low=low, high=high)


def _divided(function: Function, by: Array | float) -> Function:
    rows = sparse.diags(np.broadcast_to(1 / by, len(function["vector"])), shape=(len(function["vector"]),) * 2)
    atoms: list[Nonlinear] = [atom | {"weights": rows @ atom["weights"]} for atom in function["atoms"]]
    return {"matrix": rows @ function["matrix"], "vector": function["vector"] / by, "atoms": atoms}


def _in_units(function: Function, sizes: Array) -> _Sized:
    """The same function of `x / sizes`, with the arguments of its atoms near 1, and how large its terms are."""
    matrix, vector = function["matrix"] @ sparse.diags(sizes), function["vector"]
    atoms: list[Nonlinear] = []
    typical = abs(matrix) @ np.ones(len(sizes)) + np.abs(vector)
    for atom in function["atoms"]:
        arguments, own = zip(*(_in_units(argument, sizes) for argument in atom["arguments"]), strict=True)
        unit = 1.0 if atom["function"] == "exp" else max(own)
        weights = atom["weights"] * unit ** {"^": atom["power"], "log": 0.0}.get(atom["function"], 1.0)
        if atom["function"] == "log":
            vector = vector + weights @ np.full(weights.shape[1], np.log(unit))
        atoms.append(atom | {"weights": weights, "arguments": [_divided(argument, unit) for argument in arguments]})
        typical = typical + abs(weights) @ np.ones(weights.shape[1])
    return _Sized(Function(matrix=matrix, vector=vector, atoms=atoms), float(typical.max(initial=0.0)) or 1.0)
