"""The method `ipopt`: sparse multiple shooting or collocation, with the exact Hessian, through cyipopt."""

from functools import partial
from typing import Any

import numpy as np

from ...diagnostics import Diagnostic
from ..problems.mesh import Mesh, full_space_refusal, until_confirmed
from ..problems.task import Task
from . import reduced
from .base import INFEASIBLE, OPTIMAL, STOPPED, Answer
from .transcription import Transcription

OPTIMALITY = "local"
KERNELS = [f"{phase}_{kind}" for kind in ("adjoint", "second") for phase in ("hold", "step", "total")]
OPTIONS: dict[str, Any] = {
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
    "mu_init": 1e-2,
    "bound_push": 1e-3,  # these keep the first iterate near the guess, which selects among local optima
    "bound_frac": 1e-3,
    "bound_relax_factor": 0.0,  # outside its range a control may make the model undefined
}
_EXPLODED = 1e13  # times what is tolerated: ten million times a constraint's limit
VERDICTS = {0: OPTIMAL, 1: OPTIMAL, 2: INFEASIBLE}


def refusal(task: Task) -> Diagnostic | None:
    return full_space_refusal(task, "ipopt")


def default_starts(task: Task) -> int:
    return 4


def solve(task: Task, start: np.ndarray) -> Answer:
    """A start whose run explodes gives useless scales, so `reduced` brings it near the constraints first."""
    if task.parts and not task.problem["guesses"] and _EXPLODED < Answer(task, start, "").rank[0] < np.inf:
        start = reduced.solve(task, start).z
    return until_confirmed(task, start, partial(_attempt, logarithms=True))


def _attempt(mesh: Mesh, start: np.ndarray, logarithms: bool) -> tuple[Answer, float, float]:
    transcription = Transcription(mesh, start, logarithms)
    x, info = run_ipopt(transcription.program)
    verdict = VERDICTS.get(info["status"], STOPPED)
    if verdict == STOPPED and transcription.curved:
        return _attempt(mesh, start, logarithms=False)
    z, horizon = transcription.unknowns(x if np.isfinite(x).all() else transcription.program.start)
    message = "" if verdict == OPTIMAL else f"Ipopt: {info['status_msg'].decode().split('.')[0]}"
    answer = Answer(mesh.task, z, verdict, message, transcription.multipliers(info["mult_g"]), horizon)
    return answer, info["obj_val"] / transcription.weight, transcription.scale


def run_ipopt(program: Any, options: dict[str, Any] | None = None) -> tuple[np.ndarray, dict[str, Any]]:
    """`program` has cyipopt's callbacks, a `start`, and the `bounds` and `limits` of its variables and rows."""
    import cyipopt

    sides = (*program.bounds.T, *program.limits.T)
    solver = cyipopt.Problem(len(program.start), len(program.limits), program, *sides)
    for name, value in (OPTIONS | (options or {})).items():
        solver.add_option(name, value)
    with np.errstate(all="ignore"):
        return solver.solve(program.start)
