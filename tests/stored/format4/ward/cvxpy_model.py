"""Convex and geometric programs in CVXPY, written by `epidsl build`. It needs only CVXPY.

Which terms a problem has depends on its parameter values, so its matrices come from the package's `cvxpy(problem)`.
`blocks` lists the name and shape of each variable; the matrices act on all of them, flattened and joined.
Each function returns the problem, that joined vector, and the constraints that have a price.
"""

import cvxpy as cp


def geometric(blocks, low, high, exponents, logarithms, summing, goal, objective=None):
    """The variables are logarithms. Each row of `summing` adds up the terms of one posynomial, which is at most 1.

    `objective` turns the logarithm at `goal` into the problem's own objective. Without it, that is minimised as it is.
    """
    y, bounds = _variables(blocks, low, high)
    rows = summing @ cp.exp(exponents @ y + logarithms) <= 1
    if objective is None:
        return cp.Problem(cp.Minimize(y[goal]), [rows, *bounds]), y, [rows]
    return cp.Problem(_aim(objective["constant"] + cp.exp(y[goal]), objective["maximize"]), [rows, *bounds]), y, [rows]


def convex(blocks, low, high, objective, maximize, dynamics, limits):
    x, bounds = _variables(blocks, low, high)
    rows = [_function(excess, x) == 0 if equal else _function(excess, x) <= 0 for equal, excess in limits]
    moves = [_function(dynamics, x) == 0] if len(dynamics["vector"]) else []
    return cp.Problem(_aim(cp.sum(_function(objective, x)), maximize), [*rows, *moves, *bounds]), x, rows


def _aim(cost, maximize):
    return cp.Maximize(-cost) if maximize else cp.Minimize(cost)


def _variables(blocks, low, high):
    x = cp.hstack([cp.vec(cp.Variable(shape, name=name), order="C") for name, shape in blocks])
    below, above = low > -float("inf"), high < float("inf")
    return x, [x[below] >= low[below]] * int(below.any()) + [x[above] <= high[above]] * int(above.any())


def _function(function, x):
    total = function["matrix"] @ x + function["vector"]
    for atom in function["atoms"]:
        total = total + atom["weights"] @ _atom(atom, [_function(argument, x) for argument in atom["arguments"]])
    return total


def _atom(atom, arguments):
    name, power, first = atom["function"], atom["power"], arguments[0]
    if name == "peak":
        return cp.reshape(cp.max(first), (1,), order="C")
    if (name == "abs" or power > 1) and (power % 2 == 1 or not first.is_affine()):
        first = cp.pos(first)  # it is known to be positive, but CVXPY cannot see that
    if name == "^":
        return cp.power(first, power)
    functions = {"exp": cp.exp, "log": cp.log, "abs": cp.abs, "min": cp.minimum, "max": cp.maximum}
    return functions[name](first, *arguments[1:])
