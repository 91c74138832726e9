"""Gives an answer its status, on the true model and in scales taken at the answer, whatever method proposed it."""

import math
from copy import copy
from dataclasses import replace

from ..methods.base import BLOCKED, CONVERGED, OUT_OF_TIME, Answer
from ..problems.evaluator import OutOfTime
from ..problems.prices import priced_times
from . import rays
from .bound import gap_floor, lower_bound
from .feasibility import judge_broken
from .ground import Ground
from .merit import Merit
from .rivals import challenge
from .verdict import INFEASIBLE, OPTIMAL, STOPPED, UNBOUNDED, Verdict

GAP = 1e-4
"""The share of the objective within which a bound must lie, for the optimum to be `global`."""
_OVERFLOWING = 1e150  # an objective that has gained this much will next pass the largest number
_NOISY = "here the objective changes by over 0.1% with the engine's tolerance, so no optimum can be told"
_BEATEN = "the search kept ending short of a better point"


def judge(answer: Answer) -> Verdict:
    """An answer is `optimal` if it meets the constraints, and a bound proves it or nothing nearby beats it."""
    if answer.rank.violation == math.inf:
        return Verdict(STOPPED, answer.message, rival=answer.task.unknowns.start)
    if answer.policy:
        return of_policy(answer)
    try:
        return judge_broken(answer) if answer.rank.violation else _judge_feasible(answer)
    except OutOfTime:
        return Verdict(STOPPED, OUT_OF_TIME)


def of_policy(answer: Answer) -> Verdict:
    """A learned policy has no unknowns to move. Its runs must meet the constraints, and its learning have settled."""
    if answer.rank.violation:
        return Verdict(INFEASIBLE if answer.ending == BLOCKED else STOPPED, answer.message)
    return Verdict(OPTIMAL, answer.message, "local") if answer.ending == CONVERGED else Verdict(STOPPED, answer.message)


def _judge_feasible(answer: Answer) -> Verdict:
    """A violation that is tolerated, or the error of a mesh, can put the objective a hair below its bound."""
    value, bound = answer.rank.objective, lower_bound(answer)
    certified = Verdict(OPTIMAL, optimality="global", gap=max(0.0, value - bound), stationary=True)
    if (gap := abs(value - bound)) <= GAP * abs(value):
        return certified
    verdict = _challenged(answer)
    # No share of an optimum of 0 can be met. Its gap must be lost in the last digits, and nothing beat it.
    negligible = verdict.status == OPTIMAL and gap < math.inf and gap <= gap_floor(answer)
    return certified if negligible and (gap <= verdict.objective_size or not verdict.objective_size) else verdict


def _challenged(answer: Answer) -> Verdict:
    if answer.rank.objective < -_OVERFLOWING and answer.task.unknowns.width.max(initial=0.0) == math.inf:
        return _unbounded(answer, rays.together_grow(answer.task))
    ground: Ground
    if answer.task.is_smooth and not answer.lattice and len(answer.z):
        ground = Merit(_as_priced(answer))
        rival, endless, stationary, level = challenge(ground)
        if rival is None and ground.coordinates.rooted and (answer.task.parts or not level):
            ground = Merit(answer, roots=False)  # in a root's coordinates, linear terms have no slope at 0
            rival, endless = challenge(ground)[:2]
    elif len(answer.z):
        ground, stationary = Ground(answer), False
        rays.swaps(ground, answer.lattice or answer.task.choices)
        ends = [] if answer.lattice else rays.walks(ground, None)
        endless = next((end.endless for end in ends if end.endless), "")
        rival = ground.lowest[0] if ground.lowest[1] < ground.value - ground.tolerance else None
    else:  # only the end time was free
        return of_policy(answer)
    if endless:
        return _unbounded(answer, endless)
    if rival is not None:
        return Verdict(STOPPED, _BEATEN, rival=ground.unknowns(rival), objective_size=ground.size)
    if ground.is_noisy:
        return Verdict(STOPPED, _NOISY, rival=answer.z)
    if answer.ending != CONVERGED and not stationary:
        return Verdict(STOPPED, answer.message or _BEATEN, rival=answer.z, objective_size=ground.size)
    return Verdict(OPTIMAL, "", "local" if answer.task.is_smooth else "best-found", None, None, ground.size, stationary)


def _as_priced(answer: Answer) -> Answer:
    """Under `ode`, with its limits watched where its method found them to bind. A rival is still simulated in full."""
    if not answer.prices or answer.task.scenario.stepped:
        return answer
    other = copy(answer)  # with its run
    other.task = replace(answer.task, nodes=priced_times(answer.prices))
    return other


def _unbounded(answer: Answer, moving: str) -> Verdict:
    way = "rises" if answer.task.problem.maximize else "falls"
    return Verdict(UNBOUNDED, f"the objective is unbounded: it {way} without end as {moving}. Add a range or a limit")


def on_fresh_runs(answer: Answer, verdict: Verdict) -> Verdict:
    """An answer that was found on random runs must meet its constraints on others too."""
    if verdict.status == OPTIMAL and answer.rank.violation:
        return Verdict(STOPPED, "it met them on the search's own runs only: ask for more `runs`")
    return verdict
