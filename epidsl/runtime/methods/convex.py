"""The method `convex`: HiGHS for a linear program and Clarabel for any other, rescaled until a bound meets the answer.

Should they fail, any local optimum is global, so Ipopt serves as well.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse.linalg import spsolve

from ...diagnostics import Diagnostic
from ..problems.structure.classify import blame, convex_program, written
from ..problems.structure.convex import ConvexProgram, Function, Nonlinear
from ..problems.structure.duality import Duals, convex_form, proven_bound
from ..problems.structure.polishing import polished_unknowns
from ..problems.structure.scaling import guessed_sizes, scaled
from ..problems.structure.units import Units, units_at
from ..problems.task import Task
from . import conic, ipopt
from .base import BLOCKED, CONVERGED, FAILED, UNFINISHED, Answer, Rank, summed_multipliers, zero_multipliers
from .cones import by_clarabel
from .libraries import SOLVER
from .linear import by_highs
from .proof import CLOSED, NARROW, Proof, by_tangents, proof_from, strongest
from .proposal import UNBOUNDED, Proposal

Array = np.ndarray
_RESCALINGS = 8  # each can move a unit by a factor of 1e4 or more
_REFINEMENTS = (1, 2, 4, 8)  # of the mesh, in continuous time
_MESH_ERROR = 1e-5  # of the objective: how far a simulation may be from the mesh
_NUDGES = np.finfo(float).eps * 4.0 ** np.arange(10)  # shares of an unknown, from its last digit to a solver's error


def refusal(task: Task) -> Diagnostic | None:
    return blame(task, "convex")


def default_starts(task: Task) -> int:
    return 1


def cvxpy_problem(task: Task) -> conic.Conic:
    """Solvers misjudge variables far from 1, so those are counted in a power of ten, and named as in `doses/1e4`."""
    form = written(task, convex_program)
    powers = np.round(np.log10(guessed_sizes(form, task.unknowns)))
    powers[np.abs(powers) < 3] = 0
    return _built(task, scaled(form, 10**powers), powers)


def _built(task: Task, form: ConvexProgram, powers: Array) -> conic.Conic:
    blocks, order = conic.named_blocks(task, form.columns, len(form.low), "")
    firsts = order[np.cumsum([0, *(np.prod(shape) for _, shape in blocks[:-1])])]
    units = [f"/1e{power:.0f}" if power else "" for power in powers[firsts]]
    blocks = [(name + unit, shape) for (name, shape), unit in zip(blocks, units, strict=True)]

    def ordered(function: Function) -> Function:
        atoms: list[Nonlinear] = [
            atom | {"arguments": list(map(ordered, atom["arguments"]))} for atom in function["atoms"]
        ]
        return function | {"matrix": function["matrix"].tocsr()[:, order], "atoms": atoms}

    limits = [(limit.equal, ordered(limit.excess)) for limit in form.limits]
    functions = (ordered(form.objective), task.sign < 0, ordered(form.dynamics), limits)
    with SOLVER.taken():
        problem, x, _ = task.package.module("cvxpy_model").convex(blocks, form.low[order], form.high[order], *functions)
    return conic.Conic(problem, x)


@np.errstate(all="ignore")
def solve(task: Task, start: Array) -> Answer:
    """In continuous time, the mesh is refined until a simulation agrees with it."""
    for refinement in _REFINEMENTS:
        search = _Search(task, start, refinement)
        answer = search.run()
        if task.scenario.stepped or answer.ending != CONVERGED or search.is_confirmed():
            return answer
        if not task.time_left:
            break
        start = answer.z
    return replace(answer, ending=UNFINISHED, message="a simulation does not confirm the solver's solution")


class _Search:
    """The best answer and the best bound so far, on one mesh."""

    def __init__(self, task: Task, start: Array, refinement: int) -> None:
        self.task, self.start = task, start
        self.program, self.natural = convex_form(task, refinement)
        self.solver = by_clarabel if self.program.curves else by_highs
        duals = Duals(np.zeros(len(self.program.vector)), np.zeros(len(self.program.cost)), refinement=refinement)
        self.proof = Proof(duals, proven_bound(task, duals))
        self.best, self.rank = Answer(task, start, UNFINISHED), FAILED
        self.settled = False  # whether the solver found the same optimum in two sets of units
        self.blocked = self.endless = False

    def run(self) -> Answer:
        """Where no feasible point is found, Ipopt's search says which constraints fall short."""
        self._rescaling(self.natural)
        if self._is_proven(NARROW) or self.settled or self.endless or not self.task.time_left:
            return self._result()
        other = ipopt.solve(self.task, self.start)
        if other.rank.violation:
            if self.rank.violation:
                return replace(other, ending=BLOCKED) if self.blocked else other
            return self._result()
        x = self.program.completed(other.z)
        units = self._units_at(x)
        self._offer(other, other.ending == CONVERGED)
        self.proof = by_tangents(self.task, self.program, self.proof.duals._replace(point=x), units, self.proof)
        if not self._is_proven(CLOSED):
            self._rescaling(units)
        return self._result()

    def is_confirmed(self) -> bool:
        simulated, on_mesh = self.best.rank, self.proof._replace(bound=self.rank.objective)
        return not simulated.violation and on_mesh.holds(self.best, simulated.objective, _MESH_ERROR)

    def _is_proven(self, share: float) -> bool:
        return not self.rank.violation and self.proof.holds(self.best, self.rank.objective, share)

    def _result(self) -> Answer:
        answer, converged = self.best, self._is_proven(NARROW) or self.settled
        answer.ending, answer.duals = CONVERGED if converged else UNFINISHED, self.proof.duals
        answer.message = "" if converged else "no bound confirms the solver's solution"
        return answer

    def _units_at(self, x: Array) -> Units:
        return units_at(self.program, x, self.natural)

    def _rescaling(self, units: Units) -> None:
        """Solves in units taken by turns from the solver's states and from those that its unknowns really lead to."""
        program, last, restarted = self.program, np.inf, False
        for attempt in range(_RESCALINGS):
            if not self.task.time_left:
                return
            found = self.solver(program, units, self.task.time_left)
            self.blocked, self.endless = found.ending == BLOCKED, found.ending == UNBOUNDED
            if self.endless:
                found = self.solver(program, units, self.task.time_left, program.unknowns)
            if not len(found.x):
                if restarted:
                    return
                units, restarted = self._units_at(program.completed(self.best.z)), True
                continue
            rank = self._examine(found, units)
            if self._is_proven(CLOSED):
                return
            solved = found.ending == CONVERGED and not self.endless and not rank.violation
            if solved and abs(rank.objective - last) <= CLOSED * abs(rank.objective):
                self.settled = rank.objective <= self.rank.objective + CLOSED * abs(rank.objective)
            if attempt and found.ending == CONVERGED and not self.endless:
                self._zoom(found.x, units)
            if self._is_proven(NARROW if self.settled else CLOSED):
                return
            last = rank.objective if solved else np.inf
            x = program.completed(found.x[: program.unknowns]) if attempt % 2 else found.x
            units = units_at(program, x, units)

    def _zoom(self, x: Array, units: Units) -> None:
        """Solves for the change from a point, in finer units, where small differences of large numbers matter."""
        centre = np.where(self.program.plain, x, 0.0)
        if self.task.time_left:
            program = self.program.centred(centre)
            units = units_at(program, x - centre, units)
            found = self.solver(program, units, self.task.time_left)
            if found.ending == CONVERGED:
                self._examine(found._replace(x=centre + found.x), units)

    def _examine(self, found: Proposal, units: Units) -> Rank:
        task, program = self.task, self.program
        prices = zero_multipliers(task)
        for limit in program.limits:
            prices[limit.part][0, limit.element] = found.multipliers[limit.rows].sum()
        z = polished_unknowns(program, found.x, units)
        answer = Answer(task, z, UNFINISHED, "", summed_multipliers(task, prices))
        if task.scenario.stepped and 0 < answer.rank.violation < np.inf:
            answer = self._nudged(answer, found.x, units)
        duals = self.proof.duals._replace(multipliers=found.multipliers, point=found.x)
        self.proof = strongest(self.proof, proof_from(task, program, duals, units))
        rank = self._offer(answer, found.ending == CONVERGED)
        if program.curves and found.ending == CONVERGED and not self.endless and not self._is_proven(CLOSED):
            self.proof = by_tangents(task, program, duals, units, self.proof)
        return rank

    def _offer(self, answer: Answer, solved: bool) -> Rank:
        """Keeps the better answer. In continuous time, a finer mesh will mend what only a simulation sees."""
        rank = answer.rank
        if not self.task.scenario.stepped and rank != FAILED:
            objective = float(self.program.cost @ self.program.completed(answer.z)) + self.program.constant
            rank = Rank(0.0 if solved else rank.violation, objective)
        proven = not rank.violation and self.proof.holds(answer, rank.objective, CLOSED)
        if proven or rank < self.rank:
            self.best, self.rank = answer, rank
        return rank

    def _nudged(self, answer: Answer, x: Array, units: Units) -> Answer:
        """Fast growth carries the last digit of an unknown past a limit. This rounds it the other way."""
        program, count, last = self.program, self.program.unknowns, self.program.unknowns + self.program.states
        met = program.unequal & (program.matrix @ x + program.vector > -CLOSED * units.rows) & (program.defines < 0)
        slope = (met / units.rows) @ program.matrix
        if program.states:
            dynamics = program.matrix[: program.states]
            slope -= np.atleast_1d(spsolve(dynamics[:, count:last].T, slope[count:last])) @ dynamics
        low, high = program.low[:count], program.high[:count]
        inward = -np.sign(np.nan_to_num(slope[:count])) * np.abs(answer.z)
        for share in _NUDGES:
            nudged = replace(answer, z=np.clip(answer.z + share * inward, low, high))
            if not nudged.rank.violation:
                return nudged
        return answer
