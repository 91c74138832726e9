"""The method `gp`: a geometric program in logarithms, by Clarabel, or by Ipopt on the same form."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...diagnostics import Diagnostic
from ..problems.structure.classify import blame, geometric_program, written
from ..problems.structure.duality import Duals, geometric_form
from ..problems.structure.log_space import GeometricProgram, summing_matrix
from ..problems.structure.units import Units
from ..problems.task import Task
from . import conic
from .base import BLOCKED, CONVERGED, FAILED, UNFINISHED, Answer, summed_multipliers, zero_multipliers
from .cones import by_clarabel
from .ipopt import run_ipopt
from .libraries import SOLVER
from .proof import CLOSED, NARROW, Proof, by_tangents, proof_from
from .proposal import Proposal

Array = np.ndarray
_SHORT = 40  # terms; the logarithm of a longer sum would fill the Hessian
_FLOORS = (1e-9, 1e-24, 1e-60)  # of its first guess: the least values tried for an unknown that may be 0
_NEAR_FLOOR = 7.0  # in logarithms: an interior-point method stops within a factor of 1,000 of a floor that hardly pulls
_HAIR = 1e-8  # in logarithms: it stops this far inside a bound that does pull


def refusal(task: Task) -> Diagnostic | None:
    return blame(task, "gp")


def default_starts(task: Task) -> int:
    return 1


def cvxpy_problem(task: Task) -> conic.Conic:
    form = _floored(task, task.unknowns.start, _FLOORS[0])
    blocks, order = conic.named_blocks(task, form.columns, len(form.low), "log_")
    objective = {"constant": form.constant, "maximize": task.sign < 0} if form.sign > 0 else None
    arguments = (form.exponents[:, order], form.logarithms, summing_matrix(form.rows))
    goal = int(np.flatnonzero(order == form.goal)[0])
    build = task.package.module("cvxpy_model").geometric
    with SOLVER.taken():
        problem, y, _ = build(blocks, form.low[order], form.high[order], *arguments, goal, objective)
    return conic.Conic(problem, y)


def _floored(task: Task, start: Array, share: float) -> GeometricProgram:
    """The program with a least value for each unknown that may be 0, since 0 has no logarithm."""
    form = written(task, geometric_program)
    low, count = form.low.copy(), len(start)
    floor = np.minimum(_logarithms(start), form.high[:count]) + np.log(share)
    low[:count] = np.where(np.isfinite(low[:count]), low[:count], floor)
    return replace(form, low=low)


def _logarithms(start: Array) -> Array:
    return np.log(np.where(start > 0, start, 1.0))


class _Attempt(NamedTuple):
    answer: Answer
    proof: Proof | None = None
    floored: bool = False  # whether a floor may have held an unknown up

    def is_proven(self, share: float) -> bool:
        rank = self.answer.rank
        return self.proof is not None and not rank.violation and self.proof.holds(self.answer, rank.objective, share)


@np.errstate(all="ignore")
def solve(task: Task, start: Array) -> Answer:
    """Clarabel's small errors compound along the horizon. If the bound shows that, Ipopt takes over."""
    best = _Attempt(Answer(task, start, UNFINISHED, "neither Clarabel nor Ipopt solved the program"))
    for share in _FLOORS:
        form, floored = _floored(task, start, share), False
        for solver in (_by_clarabel, _by_ipopt):
            if not task.time_left:
                return best.answer
            found = solver(task, form, start)
            if not len(found.x):
                continue
            attempt = _examined(task, form, found, thorough=solver is _by_ipopt)
            floored |= attempt.floored
            if attempt.is_proven(CLOSED):
                return attempt.answer
            if attempt.answer.rank == FAILED and found.ending != BLOCKED:
                continue
            if best.proof is None or best.answer.rank.violation or attempt.answer.beats(best.answer):
                best = attempt
        if not floored:
            break
    return best.answer


def _plain_units(task: Task) -> Units:
    """Logarithms, and terms that add up to 1, need no other."""
    program = geometric_form(task)
    return Units(np.ones(len(program.cost)), np.ones(len(program.vector)), 1.0)


def _by_clarabel(task: Task, form: GeometricProgram, start: Array) -> Proposal:
    program = geometric_form(task)
    floored = replace(program, low=np.append(form.low, program.low[len(form.low) :]))
    found = by_clarabel(floored, _plain_units(task), task.time_left)
    return found if found.ending == CONVERGED else Proposal(found.ending)


def _by_ipopt(task: Task, form: GeometricProgram, start: Array) -> Proposal:
    program = LogSumExp(form, _logarithms(start))
    options: dict[str, str | float] = {"tol": 1e-10, "constr_viol_tol": 1e-10, "mu_strategy": "adaptive"}
    if np.isfinite(task.time_left):
        options["max_wall_time"] = max(task.time_left, np.finfo(float).tiny)  # Ipopt refuses 0
    found = run_ipopt(program, options)
    terms = np.exp(form.exponents @ found.x + form.logarithms)
    if not np.isfinite(found.x).all():
        return Proposal(found.ending)
    return Proposal(found.ending, np.append(found.x, terms), np.append(found.duals, found.duals[form.rows] * terms))


def _examined(task: Task, form: GeometricProgram, found: Proposal, thorough: bool) -> _Attempt:
    """The answer has converged if a bound confirms it, or if a simulation confirms a solver that no floor held."""
    y, sums, count = found.x[: len(form.low)], found.multipliers[: len(form.defines)], len(task.unknowns.start)
    varying, prices = np.exp(form.sign * y[form.goal]), zero_multipliers(task)
    for divisor in form.divisors:
        sizes = divisor.sizes * np.exp(divisor.exponents @ y)
        prices[divisor.part][0, divisor.element] += varying * np.sum(np.append(sums, 0.0)[divisor.rows] / sizes)
    low, high, own = task.unknowns.low, task.unknowns.high, y[:count]
    z = np.where(own > form.high[:count] - _HAIR, high, np.minimum(np.exp(own), np.finfo(float).max))
    z = np.clip(np.where((own < form.low[:count] + _HAIR) & (low > 0), low, z), low, high)
    answer = Answer(task, z, found.ending, "", summed_multipliers(task, prices))
    floored = (low <= 0) & (own < form.low[:count] + _NEAR_FLOOR)
    if floored.any() and (zeroed := replace(answer, z=np.where(floored, 0.0, z))).rank <= answer.rank:
        answer = zeroed
    program, units, duals = geometric_form(task), _plain_units(task), Duals(found.multipliers, found.x, True)
    attempt = _Attempt(answer, proof := proof_from(task, program, duals, units), bool(floored.any()))
    if thorough and found.ending == CONVERGED and not answer.rank.violation and not attempt.is_proven(NARROW):
        attempt = attempt._replace(proof=(proof := by_tangents(task, program, duals, units, proof)))
    answer.duals = proof.duals
    believed = proof._replace(bound=form.constant + form.sign * varying)
    confirmed = found.ending == CONVERGED and not attempt.floored and attempt._replace(proof=believed).is_proven(CLOSED)
    if attempt.is_proven(NARROW) or confirmed:
        answer.ending = CONVERGED
    elif found.ending == CONVERGED:
        answer.ending, answer.message = UNFINISHED, "no bound confirms the solver's solution"
    else:
        answer.message = "neither Clarabel nor Ipopt solved the program"
    return attempt


class _Terms(NamedTuple):
    sums: Array  # the logarithm of each row's
    weights: Array  # of each term, in its row's gradient


class LogSumExp:
    """The program as cyipopt's callbacks. A short row is `log(sum) <= 0`, and a long one `sum <= 1`."""

    def __init__(self, form: GeometricProgram, first: Array) -> None:
        self.form, self.summing = form, summing_matrix(form.rows)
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
