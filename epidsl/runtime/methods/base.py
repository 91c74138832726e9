"""What a solver method is, and what it proposes. Only the judge gives an answer its status."""

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from ...common.memo import cached_property
from ...common.output import ByName
from ...diagnostics import Diagnostic, RunError
from ..policies.policy import Policy
from ..policies.storage import Labelled, PolicyDescription
from ..problems.prices import Prices
from ..problems.task import Task
from ..results.run import Run

CONVERGED, BLOCKED, UNFINISHED = "converged", "blocked", "unfinished"
"""How a search ended: by its own test, at constraints that it could not meet, or otherwise. None is a status."""


class Rank(NamedTuple):
    """Smaller is better: meeting the constraints comes first, and an answer that cannot be simulated last."""

    violation: float  # 0 within what is tolerated, and otherwise a multiple of that
    objective: float  # signed, so that less is better


FAILED = Rank(np.inf, np.inf)
TOO_SOON = 1e30
"""The violation of a change that `lasting` forbids."""
OUT_OF_TIME = "the time limit was reached"


@dataclass
class Answer:
    """A method's unknowns, and what it believes of them. `run` and what follows from it come from the true model."""

    task: Task
    z: np.ndarray
    ending: str
    message: str = ""
    multipliers: ByName = field(default_factory=dict)
    horizon: float | None = None
    policy: Policy | None = None  # a learned one, which the task's scenario follows
    value: float | None = None  # of the Bellman equation
    open_loop: "Answer | None" = None
    lattice: dict[int, np.ndarray] | None = None  # the only values that each element was allowed
    relaxed: float | None = None  # the objective of the best plan that may lie between its levels
    duals: object = None  # of a convex or a geometric program, from which the judge works out a bound
    prices: Prices | None = None  # the multipliers one by one, which can save the judge from working them out
    imposed: np.ndarray | None = None  # under `ode`, the only times at which its limits were imposed, if it says

    @cached_property
    def run(self) -> Run:
        return self.task.replay(self.z, self.horizon)

    @cached_property
    def objective(self) -> float:
        return self.run._result(f"{self.task.name}.objective")

    @cached_property
    def violation(self) -> float:
        """The worst violation of the problem's constraints, as a multiple of what is tolerated."""
        own = max((self.run._constraint(name).multiple for name in self.task.problem.constraints), default=0.0)
        return max(own, TOO_SOON * self.task.changes_too_soon(self.z))

    @cached_property
    def rank(self) -> Rank:
        try:
            return Rank(self.violation if self.violation > 1 else 0.0, self.task.sign * self.objective)
        except RunError:
            return FAILED

    def beats(self, other: "Answer") -> bool:
        """A converged answer is preferred to one that is better by a hair but did not converge."""
        if self.rank.violation or other.rank.violation or (self.ending == CONVERGED) == (other.ending == CONVERGED):
            return self.rank < other.rank
        margin = 1e-6 * abs(other.rank.objective) * (1 if self.ending == CONVERGED else -1)
        return self.rank.objective <= other.rank.objective + margin


class Branched(NamedTuple):
    """What branch and bound has proved, in place of duals: a value that the signed objective cannot go below."""

    bound: float


class Method(Protocol):
    """A module of this folder. `common/traits.py` says what kind of answer it gives."""

    def refusal(self, task: Task) -> Diagnostic | None:
        """Why the method does not apply, if it does not."""

    def default_starts(self, task: Task) -> int:
        """How many starts a problem gets when it asks for no number and gives no guess."""

    def solve(self, task: Task, start: np.ndarray) -> Answer:
        """Searches from a vector of unknowns. The task's end time is fixed, but for its last step."""


def refuse(task: Task, method: str, reason: str, instead: str) -> Diagnostic:
    message = f"the method `{method}` cannot solve `{task.name}`: {reason}"
    return Diagnostic("E402", message, task.package.span(task.problem), f"Use the method `{instead}`.")


def feedback_obstacle(task: Task) -> str:
    """What keeps any method from answering with a policy, if anything does."""
    reasons = {
        "it follows a policy of the spec": task.scenario.policy,
        "only controls can be its unknowns": task.estimates or not task.problem.unknowns,
        "a control has `from`": task.package.flags,
        "a control has `lasting`": any(tier.least > 1 for tier in task.tiers),
        "it counts `changes`": task.counts_changes,
        "its end time is free": task.free,
        "it starts from an equilibrium": task.problem.equilibrium,
        "it has a `tie`": task.problem.ties,
        "the model has events": task.package.description.events,
    }
    return next((reason for reason, holds in reasons.items() if holds), "")


def described_policy(task: Task, method: str, inputs: Labelled) -> PolicyDescription:
    package = task.package
    controls = {name: package.axes(name) for name in task.problem.unknowns}
    return PolicyDescription(method, package.name, task.name, package.description.synthetic, controls, inputs)


def objective_scale(task: Task, start: np.ndarray) -> float:
    """A typical size of the objective: as the judge found it, or its value at the start, or a far larger change."""
    if task.objective_size:
        return task.objective_size
    here, there = (
        task.scenario.focused(task.name).run(*task.filled(z), strict=False)
        for z in (start, task.unknowns.nearby(start))
    )
    size = 0.0 if here.failed else abs(here.v[task.objective])
    change = 0.0 if there.failed else abs(abs(there.v[task.objective]) - size)
    chosen = change if size < 1e-6 * change < np.inf else size
    return float(chosen) if 0 < chosen < np.inf else 1.0


def zero_multipliers(task: Task) -> list[np.ndarray]:
    """For `summed_multipliers`, where a method adds up each part's over time itself."""
    return [np.zeros((1, len(task.package.offsets([part.excess])))) for _, part in task.parts]


def summed_multipliers(task: Task, by_part: list[np.ndarray]) -> ByName:
    """Per constraint, from the multipliers of its parts, each with time first and then flat elements."""
    found: ByName = {}
    for (name, part), values in zip(task.parts, by_part, strict=True):
        found[name] = found.get(name, 0.0) + values.sum(axis=0).reshape(task.package.shapes[part.excess])[()]
    return found
