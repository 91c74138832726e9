"""Problems of one step, whose optima have closed forms or meet the KKT conditions by construction."""

import math

import numpy as np

from .disguise import Family, declared, problems

LOCAL = ("default", "ipopt", "reduced", "pyomo", "cma", "rold")
SMALL = (*LOCAL, "grid")
CONVEX = (*SMALL, "convex")

_STEP = "time discrete for 1\nstate clock = 0\nnext clock = clock + 1\n"
_PAIR = (
    _STEP
    + "param a = 1, b = 1, c = 1, d = 1, e = 1, f = 1, row = 1"
    + declared("control", "x")
    + declared("control", "y")
)

FREE = _PAIR + problems(
    quadratic=("minimize", "integral((X - a) ^ 2 + c * (Y - b) ^ 2 + d * (X - a - Y + b) ^ 2 + e * X)", "over x, y"),
    exponential=("minimize", "integral(exp(-X) + c * X)", "over x"),
    posynomial=("minimize", "integral(X * Y + a / X + b / Y)", "over x, y"),
    absolute=("minimize", "integral(c * abs(X - a - Y + b) + (X + Y - a - b) ^ 2)", "over x, y"),
    planes=("minimize", "integral(max(c * (X - a), d * (Y - b), a + b - X - Y))", "over x, y"),
    weakest=("maximize", "integral(min(X / a, Y / b) - c * (X ^ 2 + Y ^ 2))", "over x, y"),
    hill=("maximize", "integral((X - a) ^ 2)", "over x"),
    saddle=("minimize", "integral((X ^ 2 - a ^ 2) ^ 2 + c * Y ^ 2)", "over x, y"),
    plateau=("minimize", "integral(1 - 2 * (X / a) ^ 4 / (1 + (X / a) ^ 8))", "over x"),
    logarithm=("maximize", "integral(log(X))", "over x"),
    root=("maximize", "integral(sqrt(X))", "over x"),
)

LIMITED = (
    _PAIR
    + """
constraint first: integral(row * (X + c * Y)) >= row * e
constraint second: integral(row * (d * X + Y)) >= row * f
constraint below: integral(row * (X - c * Y)) <= 0
constraint balance: integral(row * (X - c * Y)) == 0
constraint spent: integral(row * (X + c * Y)) == row * e
constraint disc: integral(row * (X ^ 2 + Y ^ 2)) <= row * f ^ 2
constraint area: integral(row * X * Y) <= row * e
constraint budget: integral(row * (X + Y)) <= row * f
"""
    + problems(
        linear=("minimize", "integral(a * X + b * Y)", "subject to first, second"),
        geometric=("minimize", "integral(a / X + b / Y)", "subject to area"),
        ball=("maximize", "integral(a * X + b * Y)", "subject to disc"),
        **{
            f"nearest_{name}": ("minimize", "integral((X - a) ^ 2 + (Y - b) ^ 2)", f"subject to {name}")
            for name in ("below", "balance", "spent")
        },
        over_budget=("minimize", "integral(a * X + b * Y)", "subject to first, budget"),
        off_disc=("minimize", "integral(a * X + b * Y)", "subject to first, disc"),
        ray=("maximize", "integral(a * X - b * Y)", "subject to below"),
    )
)

LABELS = 4
INDEXED = (
    _STEP
    + f"set group = 1..{LABELS}\nindex g in group\nparam a[g] = 1, w[g] = 1, c = 1, supply = 1, row = 1"
    + declared("control", "z", "[g]")
    + "constraint stock: integral(row * sum(g, Z[g])) <= row * supply\n"
    + problems(
        targets=("minimize", "integral(sum(g, w[g] * (Z[g] - a[g]) ^ 2))", "over z"),
        allocation=("minimize", "integral(sum(g, w[g] * exp(-Z[g])))", "subject to stock"),
        worst=("minimize", "integral(max(g, 1 - Z[g] / a[g]) + c * sum(g, Z[g] ^ 2))", "over z"),
    )
)


def _pair(disguise, low=0.0):
    """Declares `x` and `y`, and gives a point well inside their ranges."""
    for name in "xy":
        disguise.unknown(name, 10, low)
    return disguise.uniform(0.5, 3, 2)


def _limited(disguise, excess):
    """The `violation` of a case, from a function of X and Y in natural units."""
    disguise.unit("row")
    return lambda solution: excess(*(disguise.natural(solution, name).item() for name in "xy"))


def quadratic(disguise):
    a, b = _pair(disguise, disguise.pick([0, -10]))
    values = dict(a=a, b=b, c=disguise.uniform(0.2, 5), d=disguise.uniform(0, 5), e=0)
    return disguise.case(FREE, "quadratic", values, disguise.optimum(0, size=1))


def on_bound(disguise):
    """With `a` at 0, the slope `e` holds X on its lower bound."""
    _, b = _pair(disguise)
    values = dict(a=0, b=b, c=disguise.uniform(0.2, 5), d=disguise.uniform(0, 5), e=disguise.uniform(0.5, 2))
    return disguise.case(FREE, "quadratic", values, disguise.optimum(0, size=1))


def exponential(disguise):
    disguise.unknown("x", 10)
    c = 10 ** disguise.uniform(-3, -0.3)
    return disguise.case(FREE, "exponential", dict(c=c), disguise.optimum(c * (1 - math.log(c))))


def posynomial(disguise):
    a, b = _pair(disguise, 0.1)
    return disguise.case(FREE, "posynomial", dict(a=a, b=b), disguise.optimum(3 * (a * b) ** (1 / 3)))


def kink(disguise):
    a, b = _pair(disguise)
    values = dict(a=a, b=b, c=disguise.uniform(0.5, 10), d=disguise.uniform(0.5, 2))
    return disguise.case(FREE, disguise.pick(["absolute", "planes"]), values, disguise.optimum(0, size=1))


def weakest(disguise):
    """On the ridge X / a = Y / b = s, the objective is a parabola in s, with its top at `top`."""
    (a, b), top = _pair(disguise), disguise.uniform(0.5, 2)
    values = dict(a=a, b=b, c=1 / (2 * top * (a * a + b * b)))
    return disguise.case(FREE, "weakest", values, disguise.optimum(top / 2), maximize=True)


def hill(disguise):
    """It starts at the worst point, and each end of the range is a local optimum."""
    a, disguise.finite = disguise.uniform(0.5, 3), True
    disguise.unknown("x", 10, guess=a)
    near = disguise.optimum(a * a)
    far = disguise.optimum((disguise.params["x_high"] / disguise.params["x_unit"] - a) ** 2)
    return disguise.case(FREE, "hill", dict(a=a), far, near, maximize=True)


def saddle(disguise):
    """It starts on the saddle between two equal wells, or on the ridge that leads down to it."""
    disguise.unknown("x", 10, -10, guess=0.0)
    disguise.unknown("y", 10, -10, guess=disguise.pick([0.0, 1.0]))
    a = disguise.uniform(0.7, 2)
    return disguise.case(FREE, "saddle", dict(a=a, c=disguise.uniform(0.5, 2)), disguise.optimum(0, size=a**4))


def plateau(disguise):
    """The objective falls all the way to X = a from either side, but is flat to the last digit far from it."""
    disguise.unknown("x", 10)
    return disguise.case(FREE, "plateau", dict(a=disguise.uniform(1, 4)), disguise.optimum(0, size=1))


def linear(disguise):
    """The costs are a positive combination of the two constraints, which meet at the optimum."""
    (x, y), (c, d), (p, q) = _pair(disguise), disguise.uniform(0.1, 0.7, 2), disguise.uniform(0.5, 2, 2)
    a, b, e, f = p + q * d, p * c + q, x + c * y, d * x + y
    violation = _limited(disguise, lambda X, Y: max(1 - (X + c * Y) / e, 1 - (d * X + Y) / f))
    values = dict(a=a, b=b, c=c, d=d, e=e, f=f)
    return disguise.case(LIMITED, "linear", values, disguise.optimum(a * x + b * y), violation=violation)


def geometric(disguise):
    (a, b), e = _pair(disguise, 0.1), disguise.uniform(0.5, 3)
    violation, best = _limited(disguise, lambda X, Y: X * Y / e - 1), disguise.optimum(2 * math.sqrt(a * b / e))
    return disguise.case(LIMITED, "geometric", dict(a=a, b=b, e=e), best, violation=violation)


def ball(disguise):
    (a, b), f = _pair(disguise, disguise.pick([0, -10])), disguise.uniform(1, 5)
    violation, best = _limited(disguise, lambda X, Y: math.hypot(X, Y) / f - 1), disguise.optimum(f * math.hypot(a, b))
    return disguise.case(LIMITED, "ball", dict(a=a, b=b, f=f), best, violation=violation, maximize=True)


def _nearest(disguise, constraint):
    """The target (a, b) lies off the optimum, along the normal of the constraint."""
    (_, y), c, away = _pair(disguise), disguise.uniform(0.5, 2), disguise.uniform(0.5, 2)
    x = c * y
    normal, excess = {
        "below": (-c, lambda X, Y: (X - c * Y) / x),
        "balance": (-c, lambda X, Y: abs(X - c * Y) / x),
        "spent": (c, lambda X, Y: abs(X + c * Y - 2 * x) / (2 * x)),
    }[constraint]
    values = dict(a=x + away, b=y + away * normal, c=c, e=2 * x)
    violation, best = _limited(disguise, excess), disguise.optimum(away**2 * (1 + c * c))
    return disguise.case(LIMITED, f"nearest_{constraint}", values, best, violation=violation)


def zero_limit(disguise):
    return _nearest(disguise, "below")


def equality(disguise):
    return _nearest(disguise, disguise.pick(["balance", "spent"]))


def infeasible(disguise):
    """Within the budget or the disc, X + c Y is at most f * hypot(1, c), and more than that is asked for."""
    (a, b), c, f = _pair(disguise), disguise.uniform(0.2, 1), disguise.uniform(1, 3)
    disguise.unit("row")
    disguise.unit("weight")
    values = dict(a=a, b=b, c=c, f=f, e=f * math.hypot(1, c) * disguise.uniform(1.05, 2))
    return disguise.case(LIMITED, disguise.pick(["over_budget", "off_disc"]), values, status="infeasible")


def unbounded(disguise):
    """A logarithm or a root grows without end, and so does a X - b Y along the ray X = c Y."""
    spec, problem, low = disguise.pick([(FREE, "logarithm", 1), (FREE, "root", 1), (LIMITED, "ray", 0)])
    for name in "xy":
        disguise.unknown(name, math.inf, low, widen=False)
    disguise.unit("row")
    disguise.unit("weight")
    values = dict(a=disguise.uniform(1.5, 3), b=1, c=disguise.uniform(1, 2))
    return disguise.case(spec, problem, values, status="unbounded", maximize=True)


def _labelled(disguise):
    disguise.unknown("z", 10, count=LABELS)
    return disguise.uniform(0.5, 3, LABELS)


def targets(disguise):
    values = dict(a=_labelled(disguise), w=disguise.uniform(0.5, 2, LABELS))
    return disguise.case(INDEXED, "targets", values, disguise.optimum(0, size=1))


def allocation(disguise):
    """At the optimum, each group gains 1 from a further unit of the stock."""
    best = _labelled(disguise)
    disguise.unit("row")

    def violation(solution):
        return disguise.natural(solution, "z").sum() / best.sum() - 1

    values = dict(w=np.exp(best), supply=best.sum())
    return disguise.case(INDEXED, "allocation", values, disguise.optimum(LABELS), violation=violation)


def worst_group(disguise):
    """As `weakest`, over a set."""
    a, top = _labelled(disguise), disguise.uniform(0.5, 1.5)
    return disguise.case(INDEXED, "worst", dict(a=a, c=1 / (2 * top * (a @ a))), disguise.optimum(1 - top / 2))


FAMILIES = [
    *(Family(draw, CONVEX) for draw in (quadratic, on_bound, exponential, kink, weakest)),
    *(Family(draw, CONVEX) for draw in (linear, ball, zero_limit, equality, infeasible)),
    *(Family(draw, SMALL) for draw in (hill, saddle, plateau)),
    *(Family(draw, (*SMALL, "gp")) for draw in (posynomial, geometric)),
    *(Family(draw, (*LOCAL, "convex")) for draw in (unbounded, targets, allocation, worst_group)),
]
