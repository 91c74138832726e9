"""The panels that show a learned policy: its controls against what it sees."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from ...common.output import rounded
from ..package.package import Package
from ..policies.policy import Policy
from .captions import labelled
from .drawing import Panel, from_zero
from .style import Style, line_style

Array = np.ndarray
_MOST, _POINTS = 6, 400  # controls that are drawn, and points along an axis of a map


def of_policy(policy: Policy, at: Mapping[str, float] | None = None, package: Package | None = None) -> list[Panel]:
    """A saved policy has no `package`, and so no titles and units."""
    controls, inputs = range(min(_MOST, len(policy._control_names))), policy._input_names
    if not policy._description.on_grid:
        return [partial(_response, policy, at, package, j) for j in controls]
    maps: list[Panel] = [partial(_map, policy, at, package, j) for j in controls if len(inputs) > 1]
    return maps + [partial(_slice, policy, at, package, j, name) for j in controls for name in inputs]


def omitted(policy: Policy) -> str:
    count = len(policy._control_names)
    return f"The rule is drawn for the first {_MOST} of its {count:,} controls." if count > _MOST else ""


def _label(package: Package | None, element: str) -> str:
    return labelled(package, element) if package else element


def _counts(axes: Axes, side: str, label: str, counts: Array) -> None:
    """An axis whose points crowd near 0 is logarithmic."""
    if len(counts) and np.median(counts) < counts[-1] / 20:
        getattr(axes, f"set_{side}scale")("symlog", linthresh=1, linscale=0.4)
        axis = getattr(axes, f"{side}axis")
        axis.set_major_locator(ticker.FixedLocator([0, *10.0 ** np.arange(0, 16, 1 + (counts[-1] > 1e6))]))
        axis.set_major_formatter(lambda value, _: rounded(value))
    axes.set(**{f"{side}label": label, f"{side}lim": (0, counts[-1] if len(counts) else 1)})


def _held(policy: Policy, at: Mapping[str, float] | None, shown: list[str]) -> str:
    pairs = zip(policy._input_names, policy._axes, policy._cell(at), strict=True)
    others = [f"{name} = {axis[i]:,.0f}" for name, axis, i in pairs if name not in shown]
    return f" at {', '.join(others)}" if others else ""


def _map(policy: Policy, at: Mapping[str, float] | None, package: Package | None, j: int, axes: Axes) -> None:
    names, (x, y) = policy._input_names, policy._axes[:2]
    shown = [
        np.union1d(np.arange(min(len(own), 30)), np.arange(0, len(own), 1 + len(own) // _POINTS)) for own in (x, y)
    ]
    cell = (*np.ix_(*shown), *policy._cell(at)[2:])
    choices = np.where(np.isnan(policy._arrays["values"][cell]), np.nan, policy._arrays["choices"][(*cell, j)])
    mesh = axes.pcolormesh(x[shown[0]], y[shown[1]], choices.T, cmap="viridis", shading="nearest", rasterized=True)
    axes.plot(*policy._arrays["start"][:2], "o", color="white", markeredgecolor="black", markersize=5, clip_on=False)
    _counts(axes, "x", _label(package, names[0]), x)
    _counts(axes, "y", _label(package, names[1]), y)
    axes.set_title(f"the rule for {policy._control_names[j]}{_held(policy, at, names[:2])} (dot: the start)")
    axes.figure.colorbar(mesh, ax=axes, pad=0.02, label=_label(package, policy._control_names[j]))


def _slice(
    policy: Policy, at: Mapping[str, float] | None, package: Package | None, j: int, along: str, axes: Axes
) -> None:
    (counts, choices), name = policy._line(along, at), policy._control_names[j]
    axes.plot(counts, choices[:, j], drawstyle="steps-mid")
    _counts(axes, "x", _label(package, along), counts)
    axes.set(title=f"the rule for {name}{_held(policy, at, [along])}", ylabel=_label(package, name))
    from_zero(axes)


def _response(policy: Policy, at: Mapping[str, float] | None, package: Package | None, j: int, axes: Axes) -> None:
    """A control against the input that moves it most, over the range met in training, at a few decisions."""
    arrays, every, names = policy._arrays, policy._description.every or 0.0, policy._input_names
    seeing = np.flatnonzero(arrays["gain"][:, :-1].any(axis=1))
    decisions = np.unique(seeing[np.linspace(0, len(seeing) - 1, 4).round().astype(int)]) if len(seeing) else [0]

    def curve(k: int, i: int) -> tuple[Array, Array]:
        x = np.tile(policy._point(at, arrays["mean"][k]), (41, 1))
        x[:, i] += np.linspace(-2, 2, 41) / (arrays["gain"][k, i] or np.inf)
        x[:, -1] = k * every
        return x[:, i], policy._decided(x)[:, j]

    chosen = max(range(max(1, len(names) - 1)), key=lambda i: sum(np.ptp(curve(k, i)[1]) for k in decisions))
    for number, k in enumerate(decisions):
        usual: Style = {"marker": "o", "markevery": [20], "markersize": 3}
        axes.plot(*curve(k, chosen), label=f"t = {rounded(k * every, 6)}", **line_style(number) | usual)
    name = policy._control_names[j]
    axes.set(title=f"the rule for {name} (dots: the usual state)", xlabel=_label(package, names[chosen]))
    axes.set_ylabel(_label(package, name))
    from_zero(axes)
    axes.legend()
