"""The stretch of time that each row of totals covers."""

from datetime import date
from typing import Literal, NamedTuple

import numpy as np

from .calendars import DAYS_IN, MONTHS_IN, Unit, month_times, months_of
from .request import Request

Totals = Literal["ending", "starting", "cumulative"]

_DIGITS = 9  # gaps that agree to so many decimals are one gap, whatever the rounding of their times
_SLACK = 0.05  # a gap may exceed the usual one by this share, as months, leap years and rounded decimals do


class Periods(NamedTuple):
    """Totals over periods of model time, in order. Periods never overlap, but there may be gaps between them."""

    starts: np.ndarray
    ends: np.ndarray
    values: np.ndarray  # with time first, and NaN where there is none


def periods(
    times: np.ndarray, values: np.ndarray, unit: Unit, kind: Totals, start: date | None, request: Request
) -> Periods:
    """The periods of rows at some times, which count from `start`."""
    if (ends := _own_ends(times, unit, start)) is not None:
        return _differenced(ends, values, request) if kind == "cumulative" else Periods(times, ends, values)
    first_day = start if unit == Unit.DATE and (times % 1 == 0).all() else None
    edges = times + 1 if first_day and kind != "starting" else times  # a period includes its last day
    if kind == "cumulative":
        return _differenced(edges, values, request)
    if len(times) < 2:
        raise request.error("E303", f"{request.name} has one row, so its period has no length", "Add a second row.")
    if kind == "starting":
        return Periods(edges, _reach(edges, np.append(edges[1:], np.inf), 1, first_day), values)
    return Periods(_reach(edges, np.insert(edges[:-1], 0, -np.inf), -1, first_day), edges, values)


def usual_gap(times: np.ndarray) -> float:
    """The commonest gap between times, and the shortest of those that are as common."""
    gaps = np.diff(times)
    _, first, counts = np.unique(gaps.round(_DIGITS), return_index=True, return_counts=True)
    return float(gaps[first[counts.argmax()]])


def _own_ends(times: np.ndarray, unit: Unit, start: date | None) -> np.ndarray | None:
    """Where each week, month or year ends. Other times have no length of their own."""
    if unit in MONTHS_IN and start and (months := months_of(times, start)) is not None:
        return month_times(months + MONTHS_IN[unit], start)
    return times + DAYS_IN[unit] if unit in DAYS_IN else None


def _differenced(ends: np.ndarray, values: np.ndarray, request: Request) -> Periods:
    """What running totals gain from row to row. The first row only sets the level, since its start is unknown."""
    known = ~np.isnan(values).reshape(len(ends), -1).all(axis=1)
    ends, values = ends[known], values[known]
    if len(ends) < 2:
        raise request.error("E303", f"{request.name} has one running total, so no difference", "Add a second row.")
    return Periods(ends[:-1], ends[1:], np.diff(values, axis=0))


def _reach(edges: np.ndarray, neighbours: np.ndarray, direction: int, first_day: date | None) -> np.ndarray:
    """The other edge of each period: the usual gap away, or at the neighbouring row if that is about as near.

    Between firsts of months the gap is a number of months, whose lengths vary.
    """
    if first_day and (months := months_of(edges, first_day)) is not None:
        moved = month_times(months + direction * round(usual_gap(months)), first_day)
    else:
        moved = edges + direction * usual_gap(edges)
    return np.where(np.abs(neighbours - edges) <= (1 + _SLACK) * np.abs(moved - edges), neighbours, moved)
