"""Sets up the Runge-Kutta steps of one run under `ode`."""

import numpy as np

from ..engines.runge_kutta import TABLEAUS, Newton, Scheme
from ..package.package import Package


def prepared(package: Package, implicit: bool, rtol: float, atol: float) -> tuple[Scheme, Newton | None]:
    """A scheme with its scratch space, and what Newton's method needs if it is implicit."""
    at, tableau = package.at, TABLEAUS[implicit]
    count, width, stages = at.ahead - at.states, at.samples - at.ahead, len(tableau.nodes)
    longest = package.step / 8 if package.description.smooth_in_time else package.step
    scratch = (np.zeros(width), np.zeros(width), np.empty((stages, count)), np.empty((stages, width)))
    scheme = Scheme(*tableau, rtol, atol, longest, *scratch)
    if not implicit:
        return scheme, None
    matrices = (np.empty((width, count)), np.empty((count, count)), np.empty(count, np.int64), np.empty(count))
    return scheme, Newton(package.addresses("step_tangent")[0], np.zeros(package.size), *matrices)
