"""The panels of a comparison. Each draws on the axes that it is given last."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from ...common.format.description import Relation
from ...common.output import Json
from ..comparisons.curves import Curves
from ..comparisons.result import Comparison
from ..package.package import Package
from .captions import constraint_key, heading, labelled, title_of, unit_of, with_unit
from .comparison_sections import averted, currency
from .drawing import bars, from_zero, shade, time_axis
from .lettering import wrapped
from .style import BASELINE, COLOURS, LIMIT, Style, line_style, marker_style

Array = np.ndarray
_FRONTIER: Style = {"color": "#DADADA", "linewidth": 6, "solid_capstyle": "butt", "zorder": 1}
_DOTS, _PARAMETERS = 500, 9  # the most draws of an option on the plane, and parameters with a bar


class _Line(NamedTuple):
    mean: Array
    ends: Array | None


def _place(comparison: Comparison, name: str) -> int:
    return [own for own in comparison.options if own != comparison.baseline].index(name)


def _is_grey(comparison: Comparison, name: str) -> bool:
    return name == comparison.baseline and len(comparison.options) > 1


def look(comparison: Comparison, name: str) -> Style:
    """The colour and the dashes of an option's curves."""
    if name == comparison.baseline:
        return BASELINE | {"linewidth": 1.6, "color": "#666666"} if _is_grey(comparison, name) else line_style(0)
    return line_style(_place(comparison, name))


def _label(comparison: Comparison, name: str) -> str:
    return with_unit(name, comparison[name].status or "") if name in comparison.failed else name


def _times(comparison: Comparison, name: str, own: Curves, axes: Axes) -> Array:
    """Without dates, options that start apart are drawn on the model's own clock."""
    setting, starts = comparison[name]._setting, {option._setting.start for option in comparison.options.values()}
    package = setting.scenario.package
    shift = setting.start - package.begun if len(starts) > 1 and not package.description.time.start else 0.0
    return time_axis(package, axes, own.times + shift)


def _overlay(comparison: Comparison, found: list[Curves], lines: list[_Line], held: bool, axes: Axes) -> None:
    for name, own, line in zip(comparison.options, found, lines, strict=True):
        x, style = _times(comparison, name, own, axes), look(comparison, name)
        axes.plot(x, line.mean, drawstyle="steps-post" if held else "default", label=_label(comparison, name), **style)
        if line.ends is not None:
            shade(axes, x, line.ends, style["color"], held)


def value(comparison: Comparison, found: list[Curves], name: str, limits: list[Relation], axes: Axes) -> None:
    """Counts are added up over their labels, and anything else is averaged. The `limits` are those on that."""
    package = comparison._package
    added = package.description.kinds[name] in ("compartment", "flow", "state")
    count = 1 if added else found[0].means[name].shape[1]
    lines = [_Line(own.means[name].sum(axis=1) / count, own.ends[name] / count if own.ends else None) for own in found]
    _overlay(comparison, found, lines, package.slots[name].phase == "hold", axes)
    for part in limits:
        _bounds(comparison, found, [own.means[f"{part.excess}.limit"][:, 0] / count for own in found], axes)
    over = f", {'total' if added else 'mean'} over {' and '.join(package.sets(name))}" if package.sets(name) else ""
    _finish(heading(package, name) + over, unit_of(package, name), axes)


def _bounds(comparison: Comparison, found: list[Curves], bounds: list[Array], axes: Axes) -> None:
    """A limit that differs between the options is drawn in the colour of each."""
    same = all(np.array_equal(bound, bounds[0]) for bound in bounds)
    level = np.isfinite(np.unique(np.concatenate(bounds))).sum() == 1
    for name, own, bound in list(zip(comparison.options, found, bounds, strict=True))[: 1 if same else None]:
        style = LIMIT if same or level else LIMIT | {"color": look(comparison, name)["color"]}
        axes.plot(_times(comparison, name, own, axes), bound, label="limit", **style)


def _finish(title: str, unit: str, axes: Axes) -> None:
    """The legend has each label once."""
    seen = set()
    for line in axes.lines:
        line.set_label("_" if line.get_label() in seen else line.get_label())
        seen.add(line.get_label())
    axes.set(title=title, ylabel=unit)
    from_zero(axes)
    axes.legend()


def limited(own: Curves, part: Relation) -> Array:
    """The side of a comparison that is not the limit, by time and element."""
    with np.errstate(invalid="ignore"):
        return own.means[f"{part.excess}.limit"] + (-1 if part.floor else 1) * own.means[part.excess]


def _labels(package: Package, slot: str, element: int) -> str:
    places = np.unravel_index(element, package.shapes[slot])
    return ", ".join(labels[place] for labels, place in zip(package.axes(slot), places, strict=True))


@np.errstate(invalid="ignore")  # a limit may be infinite
def limit(comparison: Comparison, found: list[Curves], name: str, axes: Axes) -> None:
    """What an `always` constraint limits, and the limit. Of many elements, the one that comes nearest to its own."""
    package, key = comparison._package, constraint_key(name)
    parts, shown = package.constraints[name].parts, ""
    for side, part in enumerate(parts):
        element = int(np.max([np.nan_to_num(own.means[part.excess]).max(axis=0) for own in found], axis=0).argmax())
        bounds = [own.means[f"{part.excess}.limit"][:, element] for own in found]
        held, sign = package.slots[part.excess].phase == "hold", -1 if part.floor else 1
        if side == 0 or not np.allclose(limited(found[0], part), limited(found[0], parts[0])):
            scalar, lines = not package.sets(part.excess), []
            for own, bound in zip(found, bounds, strict=True):
                ends = bound + sign * own.ends[part.excess] if own.ends and scalar else None
                lines.append(_Line(limited(own, part)[:, element], ends))
            _overlay(comparison, found, lines, held, axes)
            shown = "" if scalar else f", where tightest: {_labels(package, part.excess, element)}"
        _bounds(comparison, found, bounds, axes)
    _finish((title_of(package, key) or f"constraint {name}") + shown, unit_of(package, key), axes)


def _grey_bars(title: str, values: dict[str, float], axes: Axes) -> None:
    """The colours stand for options."""
    bars(title, values, axes)
    for bar in axes.patches:
        bar.set_facecolor("#555555")


def breach(comparison: Comparison, found: list[Curves], name: str, axes: Axes) -> None:
    """For a constraint on a total, which has no curve."""
    package, key = comparison._package, constraint_key(name)
    reports = {option: own.constraints[name] for option, own in comparison.options.items()}
    values = {option: 0.0 if own["holds"] else own["violation"] for option, own in reports.items()}
    _grey_bars(f"{title_of(package, key) or name}: broken by", values, axes)
    axes.set_xlabel(unit_of(package, key))


def cost(comparison: Comparison, name: str, axes: Axes) -> None:
    """What each option averts or, if none averts any, adds. With only one option, its cost."""
    package = comparison._package
    options = [own for own in comparison.options.values() if own.name != comparison.baseline]
    axes.set_xlabel(unit_of(package, name))
    if not options:
        bars(heading(package, name), {comparison.baseline: comparison[comparison.baseline].costs[name]}, axes)
        return
    gains = np.nan_to_num([averted(comparison, option, name) for option in options], posinf=0, neginf=0)
    sign = -1 if gains.min() < 0 and gains.max() <= 0 else 1
    for place, option in enumerate(options):
        axes.barh(place, sign * gains[place], height=0.6, color=look(comparison, option.name)["color"])
        if option.draws:
            ends = [sign * averted(comparison, option, name, end) for end in option.intervals[name]]
            axes.plot(ends, [place, place], color="#222222", linewidth=1, marker="|")
    axes.axvline(0, color="#222222", linewidth=0.8)
    axes.set_yticks(range(len(options)), [wrapped(_label(comparison, own.name), 1.5, 9, lines=2) for own in options])
    axes.set_ylim(max(len(options), 3) - 0.5, -0.5)
    axes.set_title(f"{heading(package, name)}: {'averted' if sign > 0 else 'added'}")


def plane(comparison: Comparison, axes: Axes) -> None:
    """The burden averted across, and the extra cost upward. A dominated option has a hollow mark."""
    assert comparison.cost and comparison.burden
    package, money, burden = comparison._package, comparison.cost, comparison.burden
    baseline, frontier = comparison[comparison.baseline], []
    axes.axhline(0, color="#BBBBBB", linewidth=0.8, zorder=0)
    axes.axvline(0, color="#BBBBBB", linewidth=0.8, zorder=0)
    for name, option in comparison.options.items():
        point = averted(comparison, option, burden), -averted(comparison, option, money)
        frontier += [] if option.dominated else [point]
        colour = look(comparison, name)["color"]
        marker = "X" if option is baseline else marker_style(_place(comparison, name))["marker"]
        if option.draws and option is not baseline:
            x, y = ((option.draws[own] - baseline.draws[own])[:_DOTS] for own in (burden, money))
            axes.plot(-x, y, ".", color=colour, markersize=4, alpha=0.3, markeredgewidth=0)
        face, edge = ("white", colour) if option.dominated else (colour, "#222222")
        label = with_unit(_label(comparison, name), "dominated" if option.dominated else "")
        axes.plot(*point, linestyle="", marker=marker, mfc=face, mec=edge, markersize=7, zorder=4, label=label)
    if len(frontier) > 1:
        axes.plot(*zip(*sorted(frontier), strict=True), color="#222222", linewidth=1, zorder=3, label="frontier")
    if comparison.threshold is not None:
        axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
        x = np.array(axes.get_xlim())
        axes.plot(x, comparison.threshold * x, label="threshold", **LIMIT)
    axes.set(title="cost-effectiveness plane", ylabel=f"extra {labelled(package, money)}")
    axes.set_xlabel(f"reduction in {labelled(package, burden)}")
    axes.legend()


def _threshold_axis(comparison: Comparison, thresholds: Array, axes: Axes) -> None:
    axes.set(xlabel=f"threshold ({currency(comparison)} per unit averted)", xlim=(0, thresholds[-1]))
    if comparison.threshold is not None:
        axes.axvline(comparison.threshold, label="threshold", **LIMIT)


def acceptability(comparison: Comparison, found: Json, axes: Axes) -> None:
    thresholds, owners = found["thresholds"], np.array(found["best"][:-1])  # of the stretch after each threshold
    for name, chances in found["chance_best"].items():
        axes.plot(thresholds, chances, label=_label(comparison, name), **look(comparison, name))
    for place, name in enumerate(dict.fromkeys(owners)):
        stretch = np.flatnonzero(owners == name)
        own, label = slice(stretch[0], stretch[-1] + 2), None if place else "frontier"
        chances = found["chance_best"][name][own]
        axes.plot(thresholds[own], chances, label=label, **_FRONTIER)
    _threshold_axis(comparison, thresholds, axes)
    axes.set(title="chance of being best", ylabel="share of draws", ylim=(-0.02, 1.03))
    axes.yaxis.set_major_formatter(ticker.PercentFormatter(1.0))
    axes.legend()


def information(comparison: Comparison, found: Json, axes: Axes) -> None:
    axes.plot(found["thresholds"], found["evpi"], color=COLOURS[-1])
    _threshold_axis(comparison, found["thresholds"], axes)
    axes.set(title="value of perfect information", ylabel=currency(comparison))
    from_zero(axes)


def information_by_parameter(comparison: Comparison, axes: Axes) -> None:
    package, ranked = comparison._package, sorted(comparison.evppi.items(), key=lambda pair: -pair[1])
    values = {"everything": comparison.evpi or 0.0}
    values |= {f"{heading(package, name)} alone": value for name, value in ranked[:_PARAMETERS]}
    some = f", for the first {_PARAMETERS} of {len(ranked)}" if len(ranked) > _PARAMETERS else ""
    _grey_bars(f"value of knowing a parameter{some}", values, axes)
    axes.set(xlabel=currency(comparison), xlim=(0, None))
