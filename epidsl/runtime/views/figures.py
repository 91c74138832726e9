"""Lays panels out as a figure, and saves it."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from ...common.files import PathLike, replacing
from ...common.output import PLOT_ENDINGS, SIGNATURE, writable
from ...common.workers import Turns
from . import lettering
from .drawing import Panel
from .style import COLOURS, SETTINGS, Style

Target = PathLike | io.BytesIO | None
_LABELS = 0.9  # inches of a column's width that are meant for its vertical axis
_DRAWING = Turns()  # Matplotlib has one style for the whole process


def arranged(
    drawn: Sequence[Panel], title: str, path: Target, widths: list[float] | None = None, height: float = 2.7,
    notes: Sequence[str] = (),
) -> Figure:  # fmt: skip
    """With a path, the figure is saved and pyplot is never touched. Without one, `pyplot.show()` shows it.

    `widths` gives those of the columns, and `height` that of a row, in inches. The `notes` stand at the foot.
    Whatever the panels draw, ticks get the one style of numbers, long text is wrapped, and legends go above the curves.
    """
    target = path if path is None or isinstance(path, io.BytesIO) else writable(path, PLOT_ENDINGS)
    columns = len(widths) if widths else 1 if len(drawn) == 1 else 2 if len(drawn) in (2, 4) else 3
    widths = widths or [max(6.0 / columns, 3.9)] * columns
    settings: Any = SETTINGS | {"axes.prop_cycle": cycler(color=COLOURS)}
    with _DRAWING.taken(), matplotlib.rc_context(settings):
        if target:
            made = Figure(layout="constrained")
        else:
            from matplotlib import pyplot

            made = pyplot.figure(layout="constrained")
        _fill(made, drawn, title, " ".join(filter(None, notes)), widths, height)
        if isinstance(target, io.BytesIO):
            made.savefig(target, dpi=200, format="png")
        elif target:
            with replacing(target) as draft:
                made.savefig(draft, dpi=200, **_signature(target))
    return made


def _fill(made: Figure, drawn: Sequence[Panel], title: str, note: str, widths: list[float], height: float) -> None:
    """The figure grows by what its labels, headings and legends take, so that the panels keep their size."""
    columns, rows = len(widths), math.ceil(len(drawn) / len(widths))
    grid = made.add_gridspec(rows, columns, width_ratios=widths)
    placed = []
    for number, panel in enumerate(drawn):
        placed.append(made.add_subplot(grid[number]))
        panel(placed[-1])
    for axes in made.axes:
        lettering.number_ticks(axes)
    taken = _taken_by_labels(made, placed, widths, rows * height)
    width = max(sum(widths), taken + sum(widths) - _LABELS * columns)
    rooms, whole = [own * (width - taken) / sum(widths) for own in widths], 0.2
    for key in (axes for axes in made.axes if axes not in placed):  # of colours
        lettering.letter(key, 1.0, height - 0.7)
    for row in range(rows):
        across = placed[row * columns : (row + 1) * columns]
        legend = max(lettering.letter(axes, room, height - 0.7) for axes, room in zip(across, rooms, strict=False))
        for axes in across:
            axes.set_title(axes.get_title("left"), pad=6 + 72 * legend, y=1.0)
        whole += height + legend + 0.17 * max(axes.get_title("left").count("\n") for axes in across)
    title, note = lettering.wrapped(title, 0.86 * width, 11), lettering.wrapped(note, 0.94 * width, 8, lines=12)
    made.suptitle(title, x=0.01, ha="left", fontweight="bold")
    if note:
        made.supxlabel(note, x=0.01, ha="left", fontsize=8, color="0.3")
    made.set_size_inches(width, whole + 0.2 * len(title.splitlines()) + 0.16 * len(note.splitlines()))
    _lay_out(made)
    for axes in made.axes:
        lettering.thin(axes)


def _taken_by_labels(made: Figure, placed: list[Axes], widths: list[float], height: float) -> float:
    """The inches of the figure's width that ticks, the labels of axes and keys of colours leave to no panel."""
    width = sum(widths)
    for legend in filter(None, (axes.get_legend() for axes in placed)):
        legend.set_in_layout(False)
    made.set_size_inches(2 * width, 2 * height)  # where even long labels leave some room
    _lay_out(made)
    shares = placed[0].get_position(original=True).width * width / widths[0]
    return 2 * width * (1 - shares)


def _lay_out(made: Figure) -> None:
    if engine := made.get_layout_engine():
        engine.execute(made)


def _signature(path: Path) -> Style:
    """Marks a figure as ours, in the place that its format has for that."""
    if path.suffix.lower() in (".jpg", ".jpeg"):
        return {"pil_kwargs": {"comment": SIGNATURE}}
    return {"metadata": {"Software" if path.suffix.lower() == ".png" else "Creator": SIGNATURE}}
