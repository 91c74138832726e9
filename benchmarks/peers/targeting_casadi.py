"""The confinement model in CasADi: single shooting, the ICU limit as a constraint, and limited-memory Ipopt."""

import casadi as ca
import numpy as np

from ..region import (
    ACTIVITIES,
    ALPHA,
    COMPARTMENTS,
    HOLD,
    NU_FIXED,
    NU_OUTINGS,
    NU_WORK,
    PRICES,
    RATES,
    Region,
)

ICU_BEDS = 2900


def one_day(region: Region) -> ca.Function:
    """From the state and the levels, each with a row per group, to the next state and the day's earnings."""
    count, (wage, schooling, _) = len(region.groups), map(ca.DM, region.columns(PRICES))
    beta, sigma, mu, p_ward, p_icu, ward_r, ward_d, icu_r, icu_d = map(ca.DM, region.columns(RATES))
    state, level = ca.SX.sym("state", count, len(COMPARTMENTS)), ca.SX.sym("level", count, ACTIVITIES)
    S, E, I, R, Rq, H, ICU, _ = ca.horzsplit(state)
    free, roots = S + E + I + R, [1, *ca.horzsplit(level**ALPHA)]
    ill = I / (free + Rq)
    met = sum(root * (ca.DM(matrix) @ (root * ill)) for root, matrix in zip(roots, region.contacts, strict=True))
    infected, onset, leaving = beta * S * met, sigma * E, mu * I
    changes = ca.horzcat(
        -infected,
        infected - onset,
        onset - leaving,
        (1 - p_ward - p_icu) * leaving,
        ward_r * H + icu_r * ICU,
        p_ward * leaving - (ward_r + ward_d) * H,
        p_icu * leaving - (icu_r + icu_d) * ICU,
        ward_d * H + icu_d * ICU,
    )
    outings = ca.sum1(ca.vec(level[:, 2:])) / (3 * count)
    value = wage * (NU_WORK * level[:, 0] + NU_OUTINGS * outings + NU_FIXED) + schooling * level[:, 1]
    return ca.Function("day", [state, level], [state + changes, ca.dot(value, free) + ca.dot(wage + schooling, Rq)])


def outcome(region: Region, plan: list[ca.MX] | np.ndarray, days: int) -> tuple[ca.MX, ca.MX]:
    """The loss in euros, and the ICU's occupancy after each day."""
    start, (wage, schooling, death) = region.columns(COMPARTMENTS), region.columns(PRICES)
    day, state, occupied = one_day(region), ca.DM(start.T), []
    loss = float(days * (wage + schooling) @ start[:-1].sum(axis=0) - death @ start[-1])
    for t in range(days):
        state, earned = day(state, plan[t // HOLD])
        loss -= earned
        occupied.append(ca.sum1(state[:, COMPARTMENTS.index("ICU")]))
    return loss + ca.dot(death, state[:, -1]), ca.vertcat(*occupied)


def best_plan(region: Region, days: int) -> np.ndarray:
    """Builds the problem, and returns the levels after at most 500 iterations from 0.5."""
    plan = [ca.MX.sym(f"level_{k}", len(region.groups), ACTIVITIES) for k in range(-(-days // HOLD))]
    loss, occupied = outcome(region, plan, days)
    ipopt = {"hessian_approximation": "limited-memory", "max_iter": 500, "tol": 1e-6, "bound_relax_factor": 0}
    options = {"print_time": False, "ipopt": ipopt | {"print_level": 0, "sb": "yes"}}
    solver = ca.nlpsol("by_both", "ipopt", {"x": ca.veccat(*plan), "f": loss / 1e9, "g": occupied / ICU_BEDS}, options)
    return solver(x0=0.5, lbx=1e-8, ubx=1, ubg=1)["x"].full().reshape(len(plan), ACTIVITIES, -1).transpose(0, 2, 1)
