"""Carries the weights on a run's initial values back through its equilibrium, by the implicit function theorem.

At an equilibrium the residual r(x, p) is 0. With A = -dr/dx, weights w on x become weights m on r, where A'm = w.
A conserved total makes A singular. What is then left of w belongs to the declared initial values, which fix that total.
"""

from collections.abc import Callable

import numpy as np

from ..engines.base import run_adjoint
from ..engines.fixed_points import SHIFT
from ..engines.relaxation import MEMORY, PEOPLE, is_map
from .equilibrium import Equilibrium
from .found import Found

Array = np.ndarray
Sweep = Callable[[Array], tuple[Array, Array]]
"""From weights on the states after a period, or on their slopes, to those on the controls and the array of values."""
_REFINEMENTS, _REFINED = 8, 1e-7


def is_regular(equilibrium: Equilibrium, found: Found) -> bool:
    """Whether the theorem gives the gradient. It cannot where the answer depends on the way to it."""
    search, course = found.search, found.search.course
    if equilibrium.settling.reads_start or (equilibrium.kinds == MEMORY).any() or (course.cyclic and course.jumps):
        return False
    reached = search.matrices.reached != 0
    states = course.settled[reached]
    neutral = np.linalg.matrix_power(search.matrices.figures[SHIFT] * _shifted_inverse(found, reached), 8)
    moved = (search.point[states] - search.first[states]) / search.scale[states]
    # Only a total of people is sure to be conserved in the same way at other values of the parameters.
    others = neutral[:, equilibrium.kinds[states] != PEOPLE]
    return max(_largest(neutral @ moved), _largest(others)) < 1e-6


def backward(
    equilibrium: Equilibrium, found: Found, sweep: Sweep, setup_adjoint: int, a: Array, gradient: Array
) -> None:
    """Replaces the weights on the initial values in `a`, and adds to the others and to those on the controls."""
    search, package = found.search, equilibrium.package
    count, settled, setup = len(search.point), search.course.settled, package.stretch("setup")
    on_start, declared = np.zeros((2, len(a)))
    declared[:count] = a[:count]
    on_data, on_values, on_start[settled] = _solved(found, sweep, a[settled])
    for weights in (a, on_values):
        weights[:count], weights[equilibrium.slots] = 0.0, 0.0
    run_adjoint(setup_adjoint, search.first, on_start)
    on_values[setup] += on_start[setup]

    # What `with` set has its weight on its formula, and what only accumulates is as the run declares it.
    to_values, to_data, from_data = equilibrium.links
    declared[settled] = 0.0
    np.add.at(declared, to_values[:, 0], on_values[to_values[:, 1]])
    np.add.at(declared, to_data[:, 0], on_data[to_data[:, 1]])
    np.add.at(gradient, from_data[:, 0], on_data[from_data[:, 1]])
    for name in {rule.target.name for rule in equilibrium.rules} - set(package.controls):
        given, value = (package.offsets([getattr(package.adjustable[name], slot)]) for slot in ("given", "value"))
        replaced = np.isin(given, to_values[:, 1])
        on_values[given[replaced]] = on_values[value[replaced]] = 0.0
    run_adjoint(setup_adjoint, found.declared, declared)
    a[setup] += on_values[setup] + declared[setup]


def _solved(found: Found, sweep: Sweep, weights: Array) -> tuple[Array, Array, Array]:
    """What the sweep makes of m, and what is left of w. The search's matrix is only near A, but the sweep is exact."""
    search, settled = found.search, found.search.course.settled
    scale, inverse = search.scale[settled], _shifted_inverse(found, np.ones(len(settled), dtype=bool))
    inverse -= search.matrices.figures[SHIFT] * inverse @ inverse
    on_residual, change = np.zeros(len(search.point)), (scale * weights) @ inverse
    for _ in range(_REFINEMENTS):
        on_residual[settled] += change / scale
        on_data, on_values = sweep(on_residual)
        left = weights + on_values[settled] - is_map(search.course) * on_residual[settled]
        change = (scale * left) @ inverse
        if _largest(change @ search.matrices.matrix) <= _REFINED * _largest(scale * weights):
            break
    return on_data, on_values, left


def _shifted_inverse(found: Found, among: Array) -> Array:
    matrices = found.search.matrices
    return np.linalg.inv(matrices.matrix[np.ix_(among, among)] + matrices.figures[SHIFT] * np.eye(among.sum()))


def _largest(values: Array) -> float:
    return float(np.abs(values).max(initial=0.0))
