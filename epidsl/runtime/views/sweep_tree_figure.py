"""The picture of a regression tree. It grows to the right, so that long names have room."""

from __future__ import annotations

from functools import partial

from matplotlib import colormaps, colors
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...common.files import PathLike
from ...common.output import rounded
from ..sweeps.tree import Node, Tree
from .captions import labelled
from .drawing import Panel, bars
from .figures import arranged
from .sweep_summary import question, title

Placed = list[tuple[Node, int, float]]


def figure(tree: Tree, path: PathLike | None) -> Figure:
    placed: Placed = []
    _place(tree.root, 0, placed)
    depth, leaves = max(level for _, level, _ in placed), sum("feature" not in node for node, _, _ in placed)
    used = {name: value for name, value in tree.importances.items() if value > 0}
    drawn: list[Panel] = [partial(_branches, tree, placed, depth, leaves)]
    drawn.append(partial(_importances, used))
    control, error = labelled(tree._package, tree.control), rounded(tree.rmse)
    heading = f"{title(tree._package)}: {control}, from {tree.samples:,} decisions (RMSE {error})"
    widths = [min(1.9 * depth + 1.5, 24), 3.2]
    return arranged(drawn, heading, path, widths, min(max(3.0, 0.4 * leaves + 1), 40))


def _place(node: Node, level: int, placed: Placed) -> float:
    """Leaves are a unit apart, and any other node lies midway between its two."""
    if "feature" in node:
        height = (_place(node["below"], level + 1, placed) + _place(node["above"], level + 1, placed)) / 2
    else:
        height = sum("feature" not in other for other, _, _ in placed)
    placed.append((node, level, height))
    return height


def _branches(tree: Tree, placed: Placed, depth: int, leaves: int, axes: Axes) -> None:
    heights, values = {id(node): height for node, _, height in placed}, [node["value"] for node, _, _ in placed]
    scale = colors.Normalize(min(values), max(values))
    for node, level, height in placed:
        for side, word in ((node["below"], "yes"), (node["above"], "no")) if "feature" in node else ():
            end = heights[id(side)]
            axes.plot([level, level, level + 1], [height, end, end], color="0.6", linewidth=0.9, zorder=1)
            axes.annotate(word, (level, end), (3, 2 if word == "yes" else -8), textcoords="offset points", fontsize=7)
        share, shade = f"{rounded(node['value'])} ({node['samples'] / tree.samples:.1%})", scale(node["value"])
        box = {"boxstyle": "round,pad=0.3", "facecolor": colormaps["viridis"](shade), "linewidth": 0}
        text = f"{question(node)}\n{share}" if "feature" in node else share
        colour = "white" if shade < 0.55 else "black"
        axes.text(level, height, text, ha="center", va="center", fontsize=7.5, color=colour, bbox=box)
    axes.set(xlim=(-0.55, depth + 0.4), ylim=(leaves - 0.4, -0.6), title=f"mean {tree.control} (share of decisions)")
    axes.set_axis_off()


def _importances(values: dict[str, float], axes: Axes) -> None:
    bars("permutation importance", values, axes)
    axes.set(xlabel="rise in mean squared error", ylim=(max(len(values), 8), -1))
