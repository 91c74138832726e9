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
_REFINEMENTS = 6


def is_regular(equilibrium: Equilibrium, found: Found) -> bool:
    """Whether the theorem gives the gradient. It cannot where the answer depends on the way to it."""
    search = found.search
    if equilibrium.settling.reads_start or (equilibrium.kinds == MEMORY).any():
        return False
    if search.course.cyclic and search.course.jumps:
        return False
    settled, reached = search.course.settled, search.matrices.reached != 0
    shifted = _shifted(found, reached)
    neutral = np.linalg.matrix_power(search.matrices.figures[SHIFT] * np.linalg.inv(shifted), 8)
    moved = ((search.point - search.first[: len(search.point)]) / np.where(search.scale, search.scale, 1))[settled]
    # Only a total of people is sure to be conserved in the same way at other values of the parameters.
    others = (equilibrium.kinds[settled] != PEOPLE)[reached]
    return bool(np.abs(np.append(neutral @ moved[reached], neutral[:, others])).max(initial=0.0) < 1e-6)


def _shifted(found: Found, among: Array) -> Array:
    matrices = found.search.matrices
    return matrices.matrix[np.ix_(among, among)] + matrices.figures[SHIFT] * np.eye(among.sum())


def backward(
    equilibrium: Equilibrium, found: Found, sweep: Sweep, setup_adjoint: int, a: Array, gradient: Array
) -> None:
    """Replaces the weights on the initial values in `a`, and adds to the others and to those on the controls."""
    search, package = found.search, equilibrium.package
    count, settled, setup = len(search.point), search.course.settled, package.stretch("setup")
    scale, weights = search.scale[settled], a[:count].copy()
    a[:count], a[equilibrium.slots] = 0.0, 0.0
    inverse = np.linalg.inv(_shifted(found, np.ones(len(settled), dtype=bool)))
    inverse -= search.matrices.figures[SHIFT] * inverse @ inverse
    on_residual, left = np.zeros(count), weights[settled]
    for _ in range(_REFINEMENTS):  # the matrix is only near A, but the sweep multiplies by A itself
        change = (scale * left) @ inverse
        on_residual[settled] += change / scale
        on_data, on_values = sweep(on_residual)
        left = (weights + on_values[:count] - is_map(search.course) * on_residual)[settled]
        if np.abs((scale * left) @ inverse).max(initial=0.0) <= 1e-10 * np.abs(on_residual[settled] * scale).max(
            initial=0.0
        ):
            break
    on_values[:count], on_values[equilibrium.slots] = 0.0, 0.0
    on_start = np.zeros(len(a))
    on_start[settled] = left
    run_adjoint(setup_adjoint, search.first, on_start)
    on_values[setup] += on_start[setup]

    # What `with` set has its weight on its formula, and what only accumulates is as the run declares it.
    to_values, to_data, from_data = equilibrium.links
    own = np.zeros(len(a))
    own[:count], own[settled] = weights, 0.0
    np.add.at(own, to_values[:, 0], on_values[to_values[:, 1]])
    np.add.at(own, to_data[:, 0], on_data[to_data[:, 1]])
    np.add.at(gradient, from_data[:, 0], on_data[from_data[:, 1]])
    for name in {rule.target.name for rule in equilibrium.rules} - set(package.controls):
        given, value = (
            package.offsets([slot]) for slot in (package.adjustable[name].given, package.adjustable[name].value)
        )
        on_values[np.append(given, value)[np.tile(np.isin(given, to_values[:, 1]), 2)]] = 0.0
    run_adjoint(setup_adjoint, found.declared, own)
    a[setup] += on_values[setup] + own[setup]
