"""Theorem 5.4 of Hayhoe et al. as it is usually written in CVXPY: day by day, with `gp=True`."""

from collections.abc import Mapping
from typing import Any

import cvxpy as cp
import numpy as np


def least_cost(p: Mapping[str, Any], start: list[float], days: int) -> float:
    """`p` holds one county's parameters, and `start` its E, I, A and H."""
    lowest = p["lowest"]
    weeks = [cp.Variable(len(lowest), pos=True) for _ in range(-(-days // 7))]
    rules = [rule for u in weeks for rule in (u >= lowest, u <= 1)]
    prices, (E, I, A, H), spent = p["weight"] / (1 / lowest - 1), start, []
    for day in range(days):
        u = weeks[day // 7]
        beta = _total([*(theta * u[k] ** p["alpha"][k] for k, theta in enumerate(p["theta"])), p["b"]])
        ahead = [
            [(1 - p["rho_EI"] - p["rho_EA"]) * E, beta * _total([p["gamma_A"] * A, I])],
            [(1 - p["rho_IR"] - p["rho_IH"]) * I, p["rho_EI"] * E],
            [(1 - p["rho_AR"]) * A, p["rho_EA"] * E],
            [(1 - p["rho_HR"]) * H, p["rho_IH"] * I],
        ]
        E, I, A, H = state = [cp.Variable(pos=True) for _ in ahead]
        rules += [*(_total(terms) <= x for terms, x in zip(ahead, state, strict=True)), p["beds"] >= H]
        spent.append(cp.sum(prices / u))
    return cp.Problem(cp.Minimize(_total(spent)), rules).solve(cp.CLARABEL, gp=True) - days * np.sum(prices)


def _total(terms: list[Any]) -> Any:
    """A geometric program has no place for a 0."""
    first, *rest = (term for term in terms if isinstance(term, cp.Expression) or term > 0)
    return sum(rest, first)
