"""A sweep's row, which is plain data so that a journal can hold it."""

from typing import Any

Row = dict[str, Any]
FAILED, DONE = "failed", "done"


def case_name(row: Row) -> str:
    """A policy is marked, since a problem may have the same name."""
    return row["problem"] or (f"policy {row['policy']}" if row["policy"] else "simulation")


def succeeded(row: Row) -> bool:
    return row["status"] in ("optimal", DONE)
