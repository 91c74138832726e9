"""Plans over time, with optima from closed forms or from SciPy on an integrator written here."""

import math
from functools import cache

import numpy as np
from scipy.optimize import minimize

from .disguise import Family, declared, problems

DAYS = 60
PERIODS = 3
SEEDED = 0.01  # the share of the population that is infected at the start
RECOVERY = 0.2
SUBSTEPS = 2  # Runge-Kutta steps a day, which give the objective to about seven digits


def clock(kind, day, days=DAYS):
    """The time line of a spec in which a day lasts `day` units."""
    return f"time {kind} for {days * day:g} step {day:g}\nparam day = 1, people = 1\n"


def _linear(day):
    return (
        clock("discrete", day)
        + "param r = 0.2, price = 1"
        + declared("control", "u", every=f"{10 * day:g}")
        + """
state I = people, H = people
next I = (1 + r) * I - people * U
next H = H + people * (r - U)
constraint sane: always I >= 0
"""
        + problems(
            growth=("minimize", "integral(I / people + price * U) / day", "subject to sane"),
            crest=("minimize", "peak(H) / people + price * integral(U ^ 2) / day", "over u"),
        )
    )


def growth(disguise):
    """A removal saves more the sooner it is made, so the first period's removals just empty I."""
    spec, r, price = _linear(disguise.time_unit()), disguise.uniform(0.05, 0.3), disguise.uniform(1, 10)
    disguise.unit("people")
    disguise.unknown("u", 1)
    removals = r / (1 - (1 + r) ** -10)

    def path(plan):
        infected = [1.0]
        for removed in np.repeat(plan, 10):
            infected.append((1 + r) * infected[-1] - removed)
        return np.array(infected)

    def violation(solution):
        return -path(disguise.natural(solution, "u")).min()

    best = disguise.optimum(path([removals])[:10].sum() + 10 * price * removals)
    return disguise.case(spec, "growth", dict(r=r, price=price), best, violation=violation)


def peak(disguise):
    """Discharges are level. They either just match the arrivals `r`, on a kink, or leave a peak at the end."""
    spec, r = _linear(disguise.time_unit()), disguise.uniform(0.05, 0.3)
    disguise.unit("people")
    disguise.unknown("u", 1)
    price = 1 / (2 * r * disguise.uniform(0.3, 2))
    level = min(r, 1 / (2 * price))
    best = disguise.optimum(1 + DAYS * (r - level + price * level**2))
    return disguise.case(spec, "crest", dict(r=r, price=price), best)


def _sir(day, periods, engine):
    return (
        clock("continuous", day)
        + "param beta = 0.4, price = 1, cap = 1"
        + declared("control", "u", every=f"{DAYS // periods * day:g}")
        + f"""
compartment S = people - I, I = {SEEDED} * people
flow infection: S -> I rate beta / day / (1 + U) * I / people
flow I -> rate {RECOVERY} / day
constraint beds: always I <= cap * people
"""
        + problems(
            plan=("minimize", "integral(infection / people + price * U ^ 2 / horizon)", f"engine {engine}"),
            mildest=("minimize", "integral(U) / horizon", f"subject to beds; engine {engine}"),
        )
    )


def sir_objective(plan, beta, price, engine):
    """The objective of the problem `plan`. The state is S + iI, since plain numbers are quicker than small arrays."""

    def slope(state, contact):
        infection = contact * state.real * state.imag
        return complex(-infection, infection - RECOVERY * state.imag)

    state, h = complex(1 - SEEDED, SEEDED), 1 / SUBSTEPS
    for contact in np.repeat(beta / (1 + plan), DAYS // PERIODS).tolist():
        if engine == "euler":
            state += slope(state, contact)
            continue
        for _ in range(SUBSTEPS):
            k1 = slope(state, contact)
            k2 = slope(state + h / 2 * k1, contact)
            k3 = slope(state + h / 2 * k2, contact)
            state += h / 6 * (k1 + 2 * k2 + 2 * k3 + slope(state + h * k3, contact))
    return 1 - SEEDED - state.real + price * np.mean(plan**2)


@cache
def sir_optimum(beta, price, engine, start=(0.5,) * PERIODS):
    bounds, options = [(0, None)] * PERIODS, {"ftol": 1e-14, "gtol": 1e-8}
    return minimize(sir_objective, start, (beta, price, engine), "L-BFGS-B", bounds=bounds, options=options).fun


SIR_SETTINGS = [(beta, price) for beta in (0.25, 0.3, 0.35) for price in (0.1, 0.3, 1.0)]  # each has one optimum


def _sir_plan(disguise, engine):
    spec, (beta, price) = _sir(disguise.time_unit(), PERIODS, engine), disguise.pick(SIR_SETTINGS)
    disguise.unit("people")
    disguise.unknown("u", 5)
    best = disguise.optimum(sir_optimum(beta, price, engine))
    return disguise.case(spec, "plan", dict(beta=beta, price=price), best)


def sir_ode(disguise):
    return _sir_plan(disguise, "ode")


def sir_stepped(disguise):
    return _sir_plan(disguise, "euler")


def sir_beds(disguise):
    """The least constant effort that keeps the peak, which has a closed form and comes by day 30, to a cap."""
    spec, effort = _sir(disguise.time_unit(), 1, "ode"), disguise.uniform(0.5, 2)
    beta = disguise.uniform(0.4, 0.6) * (1 + effort)
    disguise.unit("people")
    disguise.unknown("u", 5)

    def highest(level):
        threshold = min(RECOVERY * (1 + level) / beta, 1 - SEEDED)
        return 1 - threshold * (1 + math.log((1 - SEEDED) / threshold))

    def violation(solution):
        return highest(disguise.natural(solution, "u").item()) / highest(effort) - 1

    values = dict(beta=beta, cap=highest(effort))
    return disguise.case(spec, "mildest", values, disguise.optimum(effort), violation=violation)


def _timed(day, rules, effort):
    return (
        clock("continuous", day)
        + "param r = 0.05, price = 1"
        + declared("param", "moment")
        + f"state I = people\n{rules}\n"
        + problems(timing=("minimize", f"final(I) / people + price * ({effort}) ^ 2", "over moment"))
    )


def switching_time(disguise):
    """Growth turns to decline at a share `best` of the horizon. The price makes the convex objective level there."""
    day, best, r = disguise.time_unit(), disguise.uniform(0.2, 0.8), disguise.uniform(0.01, 0.04)
    spec = _timed(day, "der I = (-r if t >= moment else r) / day * I", "1 - moment / horizon")
    disguise.unit("people")
    disguise.unknown("moment", 1, unit=DAYS * day)
    final = math.exp(r * DAYS * (2 * best - 1))
    price = r * DAYS * final / (1 - best)
    return disguise.case(spec, "timing", dict(r=r, price=price), disguise.optimum(final + price * (1 - best) ** 2))


def event_time(disguise):
    """As `switching_time`, for an importation that is costly to put off. Past the horizon it would not happen."""
    day, best, r = disguise.time_unit(), disguise.uniform(0.2, 0.8), disguise.uniform(0.01, 0.04)
    rules = "der I = r / day * I\nevent arrival at moment { I = I + 5 * people }"
    spec = _timed(day, rules, "moment / horizon")
    disguise.unit("people")
    disguise.unknown("moment", 0.95, unit=DAYS * day, widen=False)
    imported = 5 * math.exp(r * DAYS * (1 - best))
    price = r * DAYS * imported / (2 * best)
    optimum = disguise.optimum(math.exp(r * DAYS) + imported + price * best**2)
    return disguise.case(spec, "timing", dict(r=r, price=price), optimum)


_PLANS = ("default", "ipopt", "reduced", "pyomo", "cma")


def _supplied(day):
    return (
        clock("discrete", day, days=4)
        + "param a = 1, b = 1, c = 1"
        + "".join(declared("control", name, every=f"{4 * day:g}") for name in "xyw")
        + """
state stock = 0, A = 0, B = 0, killed = 0
next stock = stock + people * (X - Y - W)
next A = A + people * Y
next B = B + people * W
next killed = killed + people * max(X - a, 0)
constraint stocked: always stock >= 0
constraint covered: final(A) >= a * people and final(B) >= b * people
constraint cured: final(killed) >= b * people
"""
        + problems(
            supply=("minimize", "integral(X + c * X ^ 2 + Y + 2 * W) / day", "subject to stocked, covered"),
            threshold=("minimize", "integral(X) / day", "over x; subject to cured"),
        )
    )


def supply(disguise):
    """Doing nothing costs nothing, and no control alone can meet the limits. Just enough is made and given."""
    spec, (a, b, c) = _supplied(disguise.time_unit()), disguise.uniform(0.5, 3, 3)
    disguise.unit("people")
    for name in "xyw":
        disguise.unknown(name, 5)

    def violation(solution):
        x, y, w = (disguise.natural(solution, name)[0] for name in "xyw")
        return max(y + w - x, 1 - 4 * y / a, 1 - 4 * w / b)

    best = disguise.optimum(2 * a + 3 * b + c * (a + b) ** 2 / 4)
    return disguise.case(spec, "supply", dict(a=a, b=b, c=c), best, violation=violation)


def threshold(disguise):
    """A dose does nothing up to `a`, so the shortfall is flat there."""
    spec, (a, b) = _supplied(disguise.time_unit()), disguise.uniform(0.5, 3, 2)
    disguise.unit("people")
    disguise.unknown("x", 5)

    def violation(solution):
        return 1 - 4 * (disguise.natural(solution, "x")[0] - a) / b

    return disguise.case(spec, "threshold", dict(a=a, b=b), disguise.optimum(4 * a + b), violation=violation)


FAMILIES = [
    Family(supply, ("default", "convex", "ipopt", "reduced", "pyomo", "rold", "cma")),
    Family(threshold, ("default", "ipopt", "reduced", "pyomo", "cma", "grid")),
    Family(growth, (*_PLANS, "convex", "rold")),
    Family(peak, (*_PLANS, "convex", "rold")),
    Family(sir_ode, _PLANS),
    Family(sir_stepped, (*_PLANS, "rold")),
    Family(sir_beds, (*_PLANS, "grid")),
    Family(switching_time, ("default", "ipopt", "reduced", "cma", "grid")),
    Family(event_time, ("default", "reduced", "cma", "grid")),
]
