"""The text of a figure: the numbers at its ticks, and where titles and legends stand so that none overlap."""

from __future__ import annotations

import itertools
import math
from functools import lru_cache

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from ...common.output import rounded


@lru_cache(maxsize=4096)
def _width(text: str, size: float) -> float:
    """In inches."""
    return text_to_path.get_text_width_height_descent(text, FontProperties(size=size), False)[0] / 72


def wrapped(text: str, width: float, size: float, lines: int = 3) -> str:
    """The text in lines of at most `width` inches. If it needs more lines than that, its middle is left out."""
    found: list[str] = []
    for paragraph in text.split("\n"):
        found.append("")
        for word in paragraph.split():
            if found[-1] and _width(f"{found[-1]} {word}", size) <= width:
                found[-1] += f" {word}"
                continue
            count = max(1, int(len(word) * min(1, width / (_width(word, size) or width))))
            found[-1:] = filter(None, [found[-1], *(word[i : i + count] for i in range(0, len(word), count))])
    rest = [shortened(" ".join(found[lines - 1 :]), width, size)] if len(found) > lines else found[lines - 1 :]
    return "\n".join([*found[: lines - 1], *rest])


def shortened(text: str, width: float, size: float) -> str:
    """The text in one line of about `width` inches. Names that are alike differ at an end, so its middle goes."""
    count = int(len(text) * width / (_width(text, size) or width)) // 2
    return text if 2 * count >= len(text) - 1 else f"{text[:count].rstrip()}…{text[-count:].lstrip()}"


class Numbers(ticker.Formatter):
    """Ticks as `rounded` writes numbers, with as many digits as tell them apart."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return rounded(x, 6)

    def format_ticks(self, values: list[float]) -> list[str]:
        low, high = sorted(self.axis.get_view_interval()) if self.axis else (-np.inf, np.inf)
        step, top = np.abs(np.diff(values)).min(initial=np.inf), np.abs(np.clip(values, low, high)).max(initial=0)
        if not 0 < step < np.inf:
            return [self(value) for value in values]
        digits = min(15, max(1, math.ceil(math.log10(top / step)) + 3))
        return [rounded(0.0 if abs(value) < 1e-6 * step else value, digits, like=top / 2.5) for value in values]


def number_ticks(axes: Axes) -> None:
    """On each axis whose panel has not chosen how to write its ticks."""
    for axis in (axes.xaxis, axes.yaxis):
        if type(axis.get_major_formatter()) is ticker.ScalarFormatter:
            axis.set_major_formatter(Numbers())


def letter(axes: Axes, room: float, height: float) -> float:
    """Fits a panel's text to the size of its axes in inches, and puts any legend above. Returns the legend's height."""
    axes.set_title(wrapped(axes.get_title("left"), room, 10))
    for axis, length in ((axes.xaxis, room), (axes.yaxis, height)):
        text = axis.get_label_text()
        scale = "log scale" if axis.get_scale() in ("log", "symlog") and "log scale" not in text else ""
        axis.set_label_text(wrapped(", ".join(filter(None, (text, scale))), length, 9))
    if (legend := axes.get_legend()) is None:
        return 0.0
    labels = [wrapped(text.get_text(), room - 0.45, 8, lines=2) for text in legend.get_texts()]
    if not labels:
        legend.remove()
        return 0.0
    widths = [max(_width(line, 8) for line in label.split("\n")) + 0.42 for label in labels]
    columns = max(
        (n for n in range(1, len(labels) + 1) if sum(map(max, np.array_split(widths, n))) <= room + 0.1), default=1
    )
    legend = axes.legend(
        [handle for handle in legend.legend_handles if handle], labels, ncols=columns, loc="lower left",
        bbox_to_anchor=(0, 1), borderaxespad=0.2, borderpad=0.1, columnspacing=1.0, handletextpad=0.5, labelspacing=0.3,
    )  # fmt: skip
    return legend.get_window_extent().height / axes.figure.dpi


def thin(axes: Axes) -> None:
    """After the layout: where the labels of ticks would touch, fewer are kept. Names are turned upright instead."""
    for axis in (axes.xaxis, axes.yaxis) if axes.axison else ():
        if not _crowded(axis):
            continue
        if axis is axes.xaxis and axis.units is not None:
            axes.tick_params(axis="x", labelrotation=90)
        low, high = sorted(axis.get_view_interval())
        ticks = [at for at in axis.get_majorticklocs() if low <= at <= high]
        named = axis.units is not None or isinstance(axis.get_major_locator(), ticker.FixedLocator)
        names = axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
        labels = dict(zip(axis.get_majorticklocs(), names, strict=True))
        for every in range(2, len(ticks) + 1):
            if not _crowded(axis):
                break
            axis.set_ticks(ticks[::every], [labels[at] for at in ticks[::every]] if named else None)


def _crowded(axis: Axis) -> bool:
    low, high = sorted(axis.get_view_interval())
    ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=False)
    boxes = [label.get_window_extent() for at, label in ticks if low <= at <= high and label.get_text()]
    gap = axis.figure.dpi * (0.05 if axis is axis.axes.xaxis else 0.0)
    return any(a.padded(gap).overlaps(b.padded(gap)) for a, b in itertools.pairwise(boxes))
