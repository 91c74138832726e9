"""The times at which a series has no row, though it could have had one."""

import math
from datetime import date

import numpy as np

from ...limits import MAX_VALUES
from .calendars import DAYS_IN, MONTHS_IN, Unit, month_times, months_of
from .request import Request

_CLOSE = 1e-6  # of a step, by which a time may miss the grid
_ENOUGH = 4  # times. Fewer may be evenly spaced by chance.
_SHORTEST_MONTH = 28


def grid(times: np.ndarray, unit: Unit, start: date | None, request: Request, reach: tuple[float, float]) -> np.ndarray:
    """Evenly spaced times that include the given ones, and go on until they have passed both ends of `reach`."""
    if start and (unit in MONTHS_IN or unit == Unit.DATE and len(times) >= _ENOUGH):
        for shift in (0, 1):  # the first days of months, or the last
            if (months := months_of(times + shift, start)) is not None:
                step = MONTHS_IN.get(unit) or int(np.gcd.reduce(np.diff(months)))
                first, last = (months[i] + (reach[i] - times[i]) / _SHORTEST_MONTH for i in (0, -1))
                found = month_times(_steps(months, step, (first, last), request).astype(np.int64), start) - shift
                return found[
                    max(0, np.searchsorted(found, reach[0], "right") - 1) : np.searchsorted(found, reach[1]) + 1
                ]
    length = DAYS_IN.get(unit) or _step(times, request)
    found = _steps(times, length, reach, request)
    found[np.round((times - found[0]) / length).astype(np.intp)] = times
    return found


def _steps(times: np.ndarray, step: float, reach: tuple[float, float], request: Request) -> np.ndarray:
    first = math.floor((reach[0] - times[0]) / step + _CLOSE)
    last = math.ceil((reach[1] - times[0]) / step - _CLOSE)
    if last - first > MAX_VALUES:
        raise request.error("E004", f"`absent` would give {request.name} more than {MAX_VALUES:,} times")
    return times[0] + step * np.arange(first, last + 1, dtype=float)


def _step(times: np.ndarray, request: Request) -> float:
    """The step that all gaps are multiples of. Events that are counted or added up come by the day, or by the week."""
    gaps = np.diff(times)
    if (gaps.round() >= 1).all() and np.allclose(gaps, gaps.round(), rtol=0, atol=_CLOSE):
        common = math.gcd(*map(int, np.unique(gaps.round()))) or 1
        if "repeats" in request.options:
            return 7 if common % 7 == 0 and len(times) >= _ENOUGH else 1
        return common if len(times) >= _ENOUGH else math.gcd(common, 7)
    steps = (times - times[0]) / gaps.min()
    if not np.allclose(steps, steps.round(), rtol=_CLOSE, atol=_CLOSE):
        message = f"{request.name}: its times lie on no even grid, so `absent` cannot tell which have no row"
        raise request.error("E303", message, 'Add `dates "whole days"`, or write the absent rows.')
    return float((times[-1] - times[0]) / steps[-1].round())
