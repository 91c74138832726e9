"""The method `ipopt`: sparse multiple shooting or collocation, with the exact Hessian, through cyipopt."""

from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from ...diagnostics import Diagnostic
from ..problems.mesh import Mesh
from ..problems.task import Task
from .base import BLOCKED, CONVERGED, UNFINISHED, Answer
from .full_space import Attempt, full_space_refusal, until_confirmed
from .libraries import BLAS, SOLVER, ipopt_problem
from .transcription import Transcription
from .watched_times import is_costly, is_large

KERNELS = [f"{phase}_{kind}" for kind in ("adjoint", "second") for phase in ("hold", "step", "total")]
OPTIONS: dict[str, str | float] = {
    "print_level": 0,
    "sb": "yes",
    "option_file_name": "",  # an ipopt.opt in the working folder must not change the answer
    "max_iter": 500,
    "tol": 1e-8,
    "constr_viol_tol": 1e-8,
    "acceptable_constr_viol_tol": 1e-8,
    "nlp_scaling_method": "none",  # the transcription has scaled the problem already
    "mumps_pivot_order": 0,  # AMD; the default ordering fills in badly around the dense row of an integral
    "mumps_permuting_scaling": 0,
    "min_refinement_steps": 0,  # a solution is still refined if its residual is large
    "mu_init": 1e-2,
    "bound_push": 1e-3,  # these keep the first iterate near the guess, which selects among local optima
    "bound_frac": 1e-3,
    "bound_relax_factor": 0.0,  # outside its range a control may make the model undefined
}
_FAR = 1e8  # scales: a bound this distant only upsets the barrier. An answer beyond it is put back on it.
_EXPLODED = 1e13  # times what is tolerated: ten million times a constraint's limit
_DRIFT, _LEAST_DRIFT = 0.01, 20.0  # how far the rows may be broken on the way: each on average, and all in sum
_ENDINGS = {0: CONVERGED, 1: CONVERGED, 2: BLOCKED}


class Callbacks(Protocol):
    """Has cyipopt's callbacks too. `bounds` and `limits` give both ends of each variable and each row."""

    start: np.ndarray
    bounds: np.ndarray
    limits: np.ndarray


class Solved(NamedTuple):
    x: np.ndarray
    objective: float
    duals: np.ndarray
    ending: str
    message: str


def refusal(task: Task) -> Diagnostic | None:
    return full_space_refusal(task, "ipopt")


def default_starts(task: Task) -> int:
    return 1 if is_costly(task) else 4


def solve(task: Task, start: np.ndarray) -> Answer:
    """A start whose run explodes gives useless scales, so `reduced` brings it near the constraints first."""
    if task.parts and not task.problem.guesses and _EXPLODED < Answer(task, start, "").rank.violation < np.inf:
        from . import reduced

        with BLAS.on_one_thread("reduced"):
            start = reduced.solve(task, start).z
    return until_confirmed(task, start, partial(_attempt, logarithms=True))


def _attempt(mesh: Mesh, start: np.ndarray, logarithms: bool, lifting: bool = True) -> Attempt:
    transcription = Transcription(mesh, start, logarithms, lifting)
    found = run_ipopt(transcription.program, within(mesh.task) | _near_the_dynamics(transcription))
    if found.ending == UNFINISHED and transcription.curved and mesh.task.time_left:
        return _attempt(mesh, start, False, lifting)
    if found.ending != CONVERGED and transcription.lifted and mesh.task.time_left:  # a sign may have changed
        return _attempt(mesh, start, logarithms, lifting=False)
    z, horizon = transcription.unknowns(found.x if np.isfinite(found.x).all() else transcription.program.start)
    message = "" if found.ending == CONVERGED else f"Ipopt: {found.message}"
    answer = Answer(mesh.task, z, found.ending, message, transcription.multipliers(found.duals), horizon)
    answer.imposed = None if mesh.task.scenario.stepped else mesh.times
    if found.ending == CONVERGED and is_large(mesh.task):
        answer.prices = transcription.each_price(found.duals)
    return Attempt(answer, found.objective / transcription.weight, transcription.scale)


def _near_the_dynamics(transcription: Transcription) -> dict[str, str | float]:
    """In logarithms, a step that breaks each equation a little can gain a whole epidemic, and never finds its way back.

    By default Ipopt lets the violations add up to 10,000.
    """
    most = max(_LEAST_DRIFT, _DRIFT * len(transcription.program.limits))
    return {"theta_max_fact": most} if transcription.curved else {}


def within(task: Task) -> dict[str, str | float]:
    """The option that ends a search at the task's deadline."""
    return {"max_wall_time": max(task.time_left, 1e-3)} if task.deadline < np.inf else {}


def run_ipopt(program: Callbacks, options: dict[str, str | float] | None = None) -> Solved:
    low, high = program.bounds.T
    far = _FAR * (1 + np.abs(program.start))
    sides = (np.where(low < -far, -np.inf, low), np.where(high > far, np.inf, high), *program.limits.T)
    with SOLVER.taken(), np.errstate(all="ignore"):
        solver = ipopt_problem()(len(program.start), len(program.limits), program, *sides)
        try:
            for name, value in (OPTIONS | (options or {})).items():
                solver.add_option(name, value)
            x, info = solver.solve(program.start)
        finally:
            solver.close()
    ending = _ENDINGS.get(info["status"], UNFINISHED)
    return Solved(x, info["obj_val"], info["mult_g"], ending, info["status_msg"].decode().split(".")[0])
