"""A sweep's row, which is plain data so that a journal can hold it."""

from typing import NamedTuple, NotRequired, TypedDict

from ...common.output import ByName

FAILED, DONE = "failed", "done"


class Case(NamedTuple):
    """A problem to solve, or a policy to simulate, or with neither the controls as they stand."""

    problem: str | None = None
    policy: str | None = None


class Row(TypedDict):
    instance: int
    problem: str | None
    policy: str | None
    params: ByName  # what was varied
    status: str
    objective: float | None
    standard_error: float | None
    costs: dict[str, float]
    horizon: float | None
    unmet: list[str]  # the constraints that do not hold
    method: str | None
    warm: bool  # whether a neighbour's answer led to this one
    message: str
    found: ByName  # the unknowns that are parameters
    controls: ByName
    warnings: list[str]  # other than the spec's own
    samples: NotRequired[ByName]  # for a tree


def case_name(row: Row) -> str:
    """A policy is marked, since a problem may have the same name."""
    return row["problem"] or (f"policy {row['policy']}" if row["policy"] else "simulation")


def succeeded(row: Row) -> bool:
    return row["status"] in ("optimal", DONE)
