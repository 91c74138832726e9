"""Dates, ramps and regions in CasADi's Opti: multiple shooting by the classical Runge-Kutta method, solved by Ipopt."""

from collections.abc import Callable

import casadi as ca
import numpy as np

Field = Callable[[ca.SX, ca.SX], tuple[list[ca.SX], ca.SX | float]]  # from states and controls to slopes and a cost


def runge_kutta(field: Field, states: int, controls: int, steps: int = 1) -> ca.Function:
    """From a state, the controls and a length of time, to the state at its end and the cost on the way."""
    start, u, length = ca.SX.sym("x", states), ca.SX.sym("u", controls), ca.SX.sym("length")

    def slope(y: ca.SX) -> ca.SX:
        slopes, cost = field(y[:-1], u)
        return ca.vertcat(*slopes, cost)

    y, h = ca.vertcat(start, 0), length / steps
    for _ in range(steps):
        k1 = slope(y)
        k2 = slope(y + h / 2 * k1)
        k3 = slope(y + h / 2 * k2)
        y = y + h / 6 * (k1 + 2 * k2 + 2 * k3 + slope(y + h * k3))
    return ca.Function("interval", [start, u, length], [y[:-1], y[-1]])


def _daily(
    field: Field, start: np.ndarray, scale: np.ndarray, controls: int, highest: float, days: int, hold: int = 1
) -> tuple[ca.Opti, ca.MX, ca.MX, ca.MX]:
    """The program, its states and controls by day, and its cost. It starts from a run with no control."""
    day, opti = runge_kutta(field, len(start), controls), ca.Opti()
    scaled, levels = opti.variable(len(start), days + 1), opti.variable(controls, days // hold)
    x, u = ca.diag(scale) @ scaled, levels[:, [k // hold for k in range(days)]]
    reached, costs = day.map(days)(x[:, :-1], u, 1)
    opti.subject_to(ca.vec(scaled[:, 1:] - ca.diag(1 / scale) @ reached) == 0)
    opti.subject_to(scaled[:, 0] == start / scale)
    opti.subject_to(opti.bounded(0, ca.vec(levels), highest))
    path = day.mapaccum(days)(start, np.zeros(controls), 1)[0]
    opti.set_initial(scaled, ca.diag(1 / scale) @ ca.horzcat(start, path))
    return opti, x, u, ca.sum2(costs)


def _least(opti: ca.Opti, cost: ca.MX) -> float:
    opti.minimize(cost)
    opti.solver("ipopt", {"print_time": False, "detect_simple_bounds": True}, {"print_level": 0, "sb": "yes"})
    return float(opti.solve().value(cost))


def metapop(regions: int = 20) -> float:
    """The caps hold at whole days only."""
    i = np.arange(1, regions + 1)
    beta, beds, size = 0.3 + 0.05 * np.sin(i), 0.004 + 0.001 * np.cos(2 * i), 1 + 0.5 * np.cos(i)
    mixing = ca.sparsify(ca.DM(0.9 * np.eye(regions) + 0.05 * (np.eye(regions, k=1) + np.eye(regions, k=-1))))

    def field(x: ca.SX, u: ca.SX) -> tuple[list[ca.SX], ca.SX]:
        S, I, H = ca.vertsplit(x, regions)
        infected = beta * (1 - u) * (mixing @ I) * S
        return [-infected, infected - 0.125 * I, 0.005 * I - 0.1 * H], ca.dot(size, u**2)

    start, scale = np.r_[1 - 0.005 / i, 0.005 / i, 0 * i], np.repeat([1, 0.1, 0.004], regions)
    opti, x, _, cost = _daily(field, start, scale, regions, 0.8, 140, hold=7)
    opti.subject_to(ca.vec(ca.diag(1 / beds) @ x[2 * regions :, 1:]) <= 1)
    return _least(opti, cost)


def ramped() -> float:
    def field(x: ca.SX, u: ca.SX) -> tuple[list[ca.SX], ca.SX]:
        infected = 0.3 * (1 - u) * x[0] * x[1]
        return [-infected, infected - 0.1 * x[1]], u

    opti, x, u, cost = _daily(field, np.array([0.999, 0.001]), np.array([1, 0.02]), 1, 1, 400)
    opti.subject_to(opti.bounded(0, x[1, :], 0.02))
    opti.subject_to(x[0, -1] <= 1 / 3)
    opti.subject_to(opti.bounded(-0.05, ca.diff(ca.horzcat(0, u), 1, 1), 0.05))
    return _least(opti, cost)


def _lowest_peak(length: float, levels: int) -> float:
    """Three phases, of which the first has a free length. The second is the intervention, with 1 level or 28."""
    interval = runge_kutta(lambda x, u: ([-3 / 14 * u * x[0] * x[1], (3 * u * x[0] - 1) * x[1] / 14], 0), 2, 1, 4)
    opti = ca.Opti()
    begin, peak, strength = opti.variable(), opti.variable(), opti.variable(1, levels)
    opti.subject_to(opti.bounded(0, begin, 200))
    opti.subject_to(opti.bounded(0, strength, 1))
    for unknown, guess in ((begin, 50), (strength, 0.5), (peak, 0.3)):
        opti.set_initial(unknown, guess)
    last = guessed = ca.DM([1 - 1e-6, 1e-6])
    for count, days, u in ((40, begin, ca.MX(1)), (28, ca.MX(length), strength), (400, ca.MX(200), ca.MX(1))):
        x = opti.variable(2, count)
        opti.subject_to(ca.vec(x - interval.map(count)(ca.horzcat(last, x[:, :-1]), u, days / count)[0]) == 0)
        opti.subject_to(opti.bounded(0, ca.vec(x), 1))
        opti.subject_to(x[1, :] <= peak)
        first_u, first_days = (opti.value(value, opti.initial()) for value in (u[0], days))
        path = interval.mapaccum(count)(guessed, first_u, first_days / count)[0]
        opti.set_initial(x, path)
        last, guessed = x[:, -1], path[:, -1]
    return _least(opti, peak)


def morris() -> float:
    return _lowest_peak(27.651685393258425, 1)


def profile() -> float:
    """The 28 levels are timed from the start of the intervention."""
    return _lowest_peak(28, 28)
