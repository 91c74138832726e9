"""A bound on the objective of a convex or a geometric program. It rests on the task's own program, not the solver's."""

import math

from ..methods.base import Answer, Branched


def lower_bound(answer: Answer) -> float:
    """A value that the signed objective cannot go below, or minus infinity if none is known."""
    if answer.duals is None:
        return -math.inf
    if isinstance(answer.duals, Branched):
        return answer.duals.bound
    from ..problems.structure.duality import Duals, proven_bound

    return proven_bound(answer.task, answer.duals) if isinstance(answer.duals, Duals) else -math.inf


def gap_floor(answer: Answer) -> float:
    """A gap this small counts as none, in the objective's units. An optimum of 0 can be certified only so."""
    if answer.duals is None:
        return 0.0
    from ..problems.structure.duality import Duals, negligible_gap

    return negligible_gap(answer.task, answer.duals, answer.z) if isinstance(answer.duals, Duals) else 0.0
