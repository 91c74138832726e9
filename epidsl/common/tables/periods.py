"""The stretch of time that each row of totals covers."""

from datetime import date, timedelta
from typing import Literal, NamedTuple

import numpy as np

from .request import Request

Totals = Literal["ending", "starting", "cumulative"]

_DIGITS = 9  # gaps that agree to so many decimals are one gap, whatever the rounding of their times


class Periods(NamedTuple):
    """Totals over periods of model time, in order. Periods never overlap, but there may be gaps between them."""

    starts: np.ndarray
    ends: np.ndarray
    values: np.ndarray  # with time first, and NaN where there is none


def periods(times: np.ndarray, values: np.ndarray, kind: Totals, first_day: date | None, request: Request) -> Periods:
    """The periods of rows at some times. If those are whole days, `first_day` is the date of time 0."""
    edges = times + 1 if first_day and kind != "starting" else times  # a period includes its last day
    if kind == "cumulative":
        return differenced(edges, values, request)
    if len(times) < 2:
        raise request.error("E303", f"{request.name} has one row, so its period has no length", "Add a second row.")
    if kind == "starting":
        ends = _moved(edges, 1, first_day)
        return Periods(edges, _met(ends, np.append(edges[1:], np.inf), 1), values)
    starts = _moved(edges, -1, first_day)
    return Periods(_met(starts, np.insert(edges[:-1], 0, -np.inf), -1), edges, values)


def differenced(ends: np.ndarray, values: np.ndarray, request: Request) -> Periods:
    """What running totals gain from row to row. The first row only sets the level, since its start is unknown."""
    known = ~np.isnan(values).reshape(len(ends), -1).all(axis=1)
    ends, values = ends[known], values[known]
    if len(ends) < 2:
        raise request.error("E303", f"{request.name} has one running total, so no difference", "Add a second row.")
    return Periods(ends[:-1], ends[1:], np.diff(values, axis=0))


def usual_gap(times: np.ndarray) -> float:
    """The commonest gap between times, and the shortest of those that are as common."""
    gaps = np.diff(times)
    _, first, counts = np.unique(gaps.round(_DIGITS), return_index=True, return_counts=True)
    return float(gaps[first[counts.argmax()]])


def _moved(edges: np.ndarray, direction: int, first_day: date | None) -> np.ndarray:
    """Each edge, moved by the usual gap. Between firsts of months that is a number of months, whose lengths vary."""
    if first_day:
        days = np.datetime64(first_day) + edges.astype("timedelta64[D]")
        months = days.astype("datetime64[M]")
        if (months == days).all():
            moved = months + np.timedelta64(direction * round(usual_gap(months.astype(float))), "M")
            return (moved - np.datetime64(first_day)) / np.timedelta64(timedelta(1))
    return edges + direction * usual_gap(edges)


def _met(edges: np.ndarray, neighbours: np.ndarray, direction: int) -> np.ndarray:
    """The edges, but a neighbour's where one would reach or pass it."""
    return np.where((direction * (edges - neighbours)).round(_DIGITS) >= 0, neighbours, edges)
