"""Palmer et al. in CasADi: multiple shooting, Ipopt with the exact Hessian, and the infected in logarithms."""

import casadi as ca
import numpy as np

PEOPLE = 7.6e6
START = np.array([7_497_705 / PEOPLE, *np.log([7044, 6221, 338])])


def one_day(on_wards: float) -> ca.Function:
    """From the susceptible share, log E, log I, log H and beta, to the next such state and the day's cost."""
    state, beta = ca.SX.sym("state", 4), ca.SX.sym("beta")
    share, (E, I, H) = state[0], ca.vertsplit(ca.exp(state[1:]))
    infected = beta * share * (I + on_wards * H)
    ahead = ca.vertcat(
        (1 - 0.192) * E + infected,
        (1 - 0.008 - 0.209 - 0.000195) * I + 0.192 * E,
        (1 - 0.1 - 0.013) * H + 0.008 * I,
    )
    measures = 100 * (beta / 0.87 - 1 - ca.log(beta / 0.87))
    harm = H * (3500 + 1750 * H / PEOPLE) + 7e6 * (0.000195 * I + 0.013 * H)
    outputs = [ca.vertcat(share - infected / PEOPLE, ca.log(ahead)), measures + harm / PEOPLE]
    return ca.Function("day", [state, beta], outputs)


def first_guess(problem: str, days: int) -> np.ndarray:
    if problem == "suppression":
        return np.full(days, 0.08)
    return np.interp(np.arange(days), [0, 25, 40, 120, 200], [0.87, 0.87, 0.35, 0.45, 0.8])


def least_cost(guess: np.ndarray, on_wards: float = 0) -> float:
    """Builds and solves the problem with the end penalty, over as many days as `guess` has values of beta.

    `on_wards` is how infectious those in hospital are, beside the others.
    """
    days, day = len(guess), one_day(on_wards)
    states, betas = ca.MX.sym("states", 4, days), ca.MX.sym("betas", 1, days)
    reached, costs = day.map(days)(ca.horzcat(START, states[:, :-1]), betas)
    excess = ca.fmax(ca.sum1(ca.exp(states[1:, -1])) - np.exp(-1), 0)
    problem = {"x": ca.veccat(betas, states), "f": ca.sum2(costs) + 50 * excess**2, "g": ca.vec(states - reached)}
    options = {"expand": True, "print_time": False, "ipopt.print_level": 0, "ipopt.sb": "yes", "ipopt.max_iter": 1000}
    solver = ca.nlpsol("seihrd", "ipopt", problem, options | {"show_eval_warnings": False})
    path = day.mapaccum(days)(START, guess[None])[0]
    floor = np.repeat([1e-4, -np.inf], [days, 4 * days])
    return float(solver(x0=ca.veccat(guess, path), lbx=floor, lbg=0, ubg=0)["f"])
