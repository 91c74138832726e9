"""What panels are made of: axes of time and of numbers, bands and bars."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

from ...common.output import rounded
from ..package.package import Package
from .captions import timed
from .lettering import wrapped
from .style import COLOURS

Array = np.ndarray
Panel = Callable[[Axes], None]
"""Draws on the axes that it is given."""


def time_axis(package: Package, axes: Axes, times: Array) -> Array:
    """The horizontal coordinates of some times since a run's start. The axis gets dates, or else the unit of time.

    Each call widens the axis to take in its times, so runs that start or end apart can share it.
    """
    start, first = package.description.time.start, not axes.get_xlabel()
    x = np.asarray(times, float) + (package.begun if start is None else dates.date2num(np.datetime64(start)))
    if len(x):
        ends = [x.min(), x.max(), *(() if axes.get_autoscalex_on() else axes.get_xlim())]
        if min(ends) < max(ends):
            axes.set_xlim(min(ends), max(ends))
    if first and start is not None:
        locator = dates.AutoDateLocator(minticks=3, maxticks=7)
        axes.xaxis.set(major_locator=locator, major_formatter=_Dates())
    axes.set_xlabel(timed(package, "time") if start is None else "date")
    return x


class _Dates(ticker.Formatter):
    """As `15 Mar`, `Mar` or `2020`. The year stands under the first tick, and under each that starts another."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{dates.num2date(x):%Y-%m-%d}"

    def format_ticks(self, values: list[float]) -> list[str]:
        days, texts, seen = dates.num2date(values), [], None
        low = min(self.axis.get_view_interval()) if self.axis else -np.inf
        hourly, daily = any(day.hour or day.minute for day in days), any(day.day > 1 for day in days)
        if not (hourly or daily or any(day.month > 1 for day in days)):
            return [str(day.year) for day in days]
        for x, day in zip(values, days, strict=True):
            date = f"{day.day} {day:%b}"
            upper, lower = (
                (f"{day:%H:%M}", f"{date} {day.year}") if hourly else (date if daily else f"{day:%b}", day.year)
            )
            texts.append(upper if lower == seen else f"{upper}\n{lower}")
            seen = lower if x >= low else None
        return texts


def log_scale(axes: Axes, which: str, values: ArrayLike, wide: float) -> None:
    """Makes the axis `x` or `y` logarithmic if all values are above 0, and the largest is `wide` times the least."""
    values = np.asarray(values)
    if values.size and np.isfinite(values).all() and values.min() > 0 and values.max() > wide * values.min():
        axes.set(**{f"{which}scale": "log"})
        axis = getattr(axes, f"{which}axis")
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if values.max() < 300 * values.min() else (1,)))
        axis.set_major_formatter(lambda value, _: rounded(value))
        axis.set_minor_formatter(ticker.NullFormatter())


def from_zero(axes: Axes, most: float = np.inf) -> None:
    """Makes the vertical axis take in 0, so that the last digits of a level value do not fill it."""
    low, high = axes.dataLim.intervaly
    if not np.isfinite([low, high]).all():
        axes.text(0.5, 0.5, "no finite value", transform=axes.transAxes, ha="center", color="0.3")
        return
    low, high = (0.0 if low >= -1e-9 * abs(high) else low), np.clip(high, 0, most)
    hidden = any(np.size(line.get_ydata()) and not np.any(line.get_ydata()) for line in axes.lines)  # by the time axis
    room = 0.06 * (high - low)
    axes.set_ylim((low - room * (low < 0 or hidden / 2), high + room) if room else (-0.05, 1.0))


def shade(axes: Axes, x: Array, ends: Array, colour: ColorType, held: bool = False) -> None:
    """A band between each two rows of `ends`. A value that is `held` stays as it is until the next time."""
    for low, high in zip(ends[::2], ends[1::2], strict=True):
        axes.fill_between(x, low, high, color=colour, alpha=0.16, linewidth=0, step="post" if held else None)


def bars(title: str, values: Mapping[str, float], axes: Axes) -> None:
    """A bar for each label, with its number at its end."""
    places, numbers = np.arange(len(values)), list(values.values())
    drawn = axes.barh(places, np.nan_to_num(numbers, posinf=0, neginf=0), color=COLOURS[0], height=0.6)
    axes.bar_label(drawn, list(map(rounded, numbers)), padding=3, fontsize=8)
    axes.set_yticks(places, [wrapped(label, 1.5, 9, lines=2) for label in values])
    axes.margins(x=0.45)
    axes.locator_params(axis="x", nbins=4)
    axes.set(title=title, ylim=(max(len(values), 4) - 0.5, -0.5))
