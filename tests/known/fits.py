"""Fits to data without noise, so that the values which made the data are the optimum."""

from functools import cache

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import gammaln

from .disguise import Family, declared, problems
from .dynamic import RECOVERY, clock

DAYS = 20
TIMES = np.arange(1, DAYS + 1)
CONTACT = 0.6
DECAY = 0.15
FIRST_CASES = 30
TOWNS = [1e4, 8e8]  # in the second, the rate of infection per pair of people is under 1e-9
MISFIT = 0.1  # the natural size of a sum of squares is that of errors of this share of the data

_DATA = 'series seen = table("data.csv", "seen")\n'


def _table(day, values):
    return "t,seen\n" + "".join(f"{time * day:g},{value:.17g}\n" for time, value in zip(TIMES, values, strict=True))


@cache
def _cases_so_far(town):
    """Each of these rises with the rate of infection, so a loss has no other local optimum in that rate."""

    def slope(_, state):
        cases, infected = state
        infection = CONTACT * (1 - cases / town) * infected
        return [infection, infection - RECOVERY * infected]

    return solve_ivp(slope, (0, DAYS), [FIRST_CASES] * 2, "DOP853", TIMES, rtol=1e-12, atol=1e-12).y[0]


def _outbreak(disguise, problem, optimum):
    day, town = disguise.time_unit(), disguise.pick(TOWNS)
    spec = (
        clock("continuous", day, DAYS)
        + _DATA
        + "param town = 1000"
        + declared("param", "beta")
        + f"""
compartment S = town * people - I, I = {FIRST_CASES} * people, R
flow S -> I rate beta * I
flow I -> R rate {RECOVERY} / day
observe counts: seen ~ poisson((I + R) / people)
problem likeliest {{ minimize counts; over beta }}
"""
        + problems(squares=("minimize", "observed(((I + R) / people - seen) ^ 2)", "over beta"))
    )
    disguise.unknown("beta", 2, unit=1 / (town * disguise.unit("people") * day))
    seen = _cases_so_far(town)
    return disguise.case(spec, problem, dict(town=town), optimum(seen), table=_table(day, seen))


def least_squares(disguise):
    return _outbreak(disguise, "squares", lambda seen: disguise.optimum(0, size=MISFIT**2 * (seen @ seen)))


def poisson(disguise):
    """A log-likelihood has its own units, about one for each row, and so is neither rescaled nor shifted."""
    disguise.params |= dict(weight=1, constant=0)

    def optimum(seen):
        return disguise.optimum(np.sum(seen - seen * np.log(seen) + gammaln(seen + 1)), size=DAYS)

    return _outbreak(disguise, "likeliest", optimum)


def decay(disguise):
    """Two unknowns, an initial number and a rate."""
    day = disguise.time_unit()
    spec = (
        clock("continuous", day, DAYS)
        + _DATA
        + declared("param", "first")
        + declared("param", "gamma")
        + "compartment I = first\nflow I -> rate gamma\n"
        + problems(squares=("minimize", "observed((I / first_unit - seen) ^ 2)", "over first, gamma"))
    )
    disguise.unknown("first", 10)
    disguise.unknown("gamma", 1, unit=1 / day)
    seen = 3 * np.exp(-DECAY * TIMES)
    return disguise.case(spec, "squares", {}, disguise.optimum(0, MISFIT**2 * (seen @ seen)), table=_table(day, seen))


FAMILIES = [
    Family(draw, ("default", "reduced", "ipopt", "pyomo", "cma", "grid")) for draw in (least_squares, poisson, decay)
]
