"""The method `gp`: a geometric program in logarithms, by CVXPY and Clarabel, or by Ipopt on the same form."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...diagnostics import Diagnostic
from ..problems.structure.classify import blame, geometric_program, written
from ..problems.structure.log_space import GeometricProgram
from ..problems.task import Task
from . import conic
from .base import CONVERGED, UNFINISHED, Answer, summed_multipliers, zero_multipliers
from .ipopt import run_ipopt
from .libraries import SOLVER

Array = np.ndarray
_SHORT = 40  # terms; the logarithm of a longer sum would fill the Hessian


def refusal(task: Task) -> Diagnostic | None:
    return blame(task, "gp")


def default_starts(task: Task) -> int:
    return 1


def cvxpy_problem(task: Task, own_objective: bool = True) -> conic.Conic:
    form = written(task, geometric_program)
    blocks, order = conic.named_blocks(task, form.columns, len(form.low), "log_")
    objective = {"constant": form.constant, "maximize": task.sign < 0} if own_objective and form.sign > 0 else None
    arguments = (form.exponents[:, order], form.logarithms, conic.summing_matrix(form.rows))
    goal = int(np.flatnonzero(order == form.goal)[0])
    build = task.package.module("cvxpy_model").geometric
    with SOLVER.taken():
        problem, y, rows = build(blocks, form.low[order], form.high[order], *arguments, goal, objective)
    return conic.Conic(problem, y, rows, order)


def solve(task: Task, start: Array) -> Answer:
    """The conic solver's small errors compound along the horizon. If a simulation shows that, Ipopt takes over."""
    form = written(task, geometric_program)
    built = cvxpy_problem(task, own_objective=False)
    if conic.run_clarabel(built.problem) == CONVERGED:
        answer = _answer(task, form, built.solution(), built.rows[0].dual_value, CONVERGED)
        if answer.ending == CONVERGED:
            return answer
    return by_ipopt(task, form)


def by_ipopt(task: Task, form: GeometricProgram) -> Answer:
    program = LogSumExp(form, np.log(np.maximum(task.unknowns.start, 1e-300)))
    found = run_ipopt(program, {"tol": 1e-10, "constr_viol_tol": 1e-10, "mu_strategy": "adaptive"})
    return _answer(task, form, found.x, found.duals, found.ending)


def _answer(task: Task, form: GeometricProgram, y: Array, duals: Array, ending: str) -> Answer:
    unknowns, varying = task.unknowns, np.exp(form.sign * y[form.goal])
    prices = zero_multipliers(task)
    for divisor in form.divisors:
        sizes = divisor.sizes * np.exp(divisor.exponents @ y)
        prices[divisor.part][0, divisor.element] += varying * np.sum(np.append(duals, 0.0)[divisor.rows] / sizes)
    z = unknowns.snapped(np.exp(y[: len(unknowns.start)]), 1e-8)
    message = "" if ending == CONVERGED else "neither Clarabel nor Ipopt solved the program"
    answer = Answer(task, z, ending, message, summed_multipliers(task, prices))
    believed = form.constant + form.sign * varying
    if ending == CONVERGED and (
        answer.rank.violation or abs(answer.rank.objective - believed) > 1e-6 * abs(believed) + 2e-8 * varying
    ):
        answer.ending, answer.message = UNFINISHED, "a simulation does not confirm the solver's solution"
    return answer


class _Terms(NamedTuple):
    sums: Array  # the logarithm of each row's
    weights: Array  # of each term, in its row's gradient


class LogSumExp:
    """The program as cyipopt's callbacks. A short row is `log(sum) <= 0`, and a long one `sum <= 1`."""

    def __init__(self, form: GeometricProgram, first: Array) -> None:
        self.form, self.summing = form, conic.summing_matrix(form.rows)
        self.firsts = np.searchsorted(form.rows, np.arange(len(form.defines)))
        self.short = np.bincount(form.rows) <= _SHORT
        self.bounds = np.column_stack([form.low, form.high])
        self.limits = np.tile([-np.inf, 0.0], (len(form.defines), 1))
        reach = abs(form.exponents)
        pattern = self.summing @ reach
        self._jacobian = pattern.nonzero()
        self._hessian = sparse.tril(reach.T @ reach + pattern[self.short].T @ pattern[self.short]).nonzero()
        self.start = self._simulated(first)

    def _simulated(self, first: Array) -> Array:
        """Every relaxed variable just above its rows. Each is defined by earlier ones, so repeating settles them."""
        form, defined = self.form, self.form.defines >= 0
        y = np.clip(np.append(first, np.zeros(len(form.low) - len(first))), form.low, form.high)
        for _ in range(len(y)):
            rise = np.full(len(y), -np.inf)
            np.maximum.at(rise, form.defines[defined], self._terms(y).sums[defined])
            rise[: len(first)] = 0.0
            y = y + rise
            if np.abs(rise).max() < 1e-9:
                break
        return y

    def _terms(self, y: Array) -> _Terms:
        form = self.form
        powers = form.exponents @ y + form.logarithms
        top = np.maximum.reduceat(powers, self.firsts)
        sums = top + np.log(np.add.reduceat(np.exp(powers - top[form.rows]), self.firsts))
        return _Terms(sums, np.exp(np.minimum(powers - np.where(self.short, sums, 0.0)[form.rows], 700)))

    def objective(self, y: Array) -> float:
        return float(y[self.form.goal])

    def gradient(self, y: Array) -> Array:
        return 1.0 * (np.arange(len(y)) == self.form.goal)

    def constraints(self, y: Array) -> Array:
        sums = self._terms(y).sums
        return np.where(self.short, sums, np.expm1(sums))

    def jacobianstructure(self) -> tuple[Array, Array]:
        return self._jacobian

    def jacobian(self, y: Array) -> Array:
        return np.asarray(
            (self.summing @ sparse.diags(self._terms(y).weights) @ self.form.exponents)[self._jacobian]
        ).ravel()

    def hessianstructure(self) -> tuple[Array, Array]:
        return self._hessian

    def hessian(self, y: Array, multipliers: Array, factor: float) -> Array:
        exponents, weights = self.form.exponents, self._terms(y).weights
        slopes = (self.summing @ sparse.diags(weights) @ exponents)[self.short]
        matrix = exponents.T @ sparse.diags(weights * multipliers[self.form.rows]) @ exponents
        return np.asarray(
            (matrix - slopes.T @ sparse.diags(multipliers[self.short]) @ slopes).tocsr()[self._hessian]
        ).ravel()
