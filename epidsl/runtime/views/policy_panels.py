"""The panels that show a learned policy: its controls against what it sees."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from ..policies.policy import Policy
from .drawing import Panel

Array = np.ndarray
_MOST, _POINTS = 6, 400  # controls that are drawn, and points along an axis of a map


def of_policy(policy: Policy, at: Mapping[str, float] | None = None) -> list[Panel]:
    controls, inputs = range(min(_MOST, len(policy._control_names))), policy._input_names
    if not policy._description.on_grid:
        return [partial(_response, policy, at, j) for j in controls]
    maps: list[Panel] = [partial(_map, policy, at, j) for j in controls if len(inputs) > 1]
    return maps + [partial(_slice, policy, at, name) for name in inputs]


def _counts(axes: Axes, side: str, name: str, counts: Array) -> None:
    """An axis whose points crowd near 0 is logarithmic."""
    axis = getattr(axes, f"{side}axis")
    if len(counts) and np.median(counts) < counts[-1] / 20:
        getattr(axes, f"set_{side}scale")("symlog", linthresh=1, linscale=0.4)
        axis.set_major_locator(ticker.FixedLocator([0, *10.0 ** np.arange(0, 16, 1 + (counts[-1] > 1e6))]))
    axis.set_major_formatter(ticker.EngFormatter(sep=""))
    axes.set(**{f"{side}label": name, f"{side}lim": (0, counts[-1] if len(counts) else 1)})


def _held(policy: Policy, at: Mapping[str, float] | None, shown: list[str]) -> str:
    pairs = zip(policy._input_names, policy._axes, policy._cell(at), strict=True)
    others = [f"{name} = {axis[i]:,.0f}" for name, axis, i in pairs if name not in shown]
    return f" at {', '.join(others)}" if others else ""


def _map(policy: Policy, at: Mapping[str, float] | None, j: int, axes: Axes) -> None:
    names, (x, y) = policy._input_names, policy._axes[:2]
    shown = [
        np.union1d(np.arange(min(len(own), 30)), np.arange(0, len(own), 1 + len(own) // _POINTS)) for own in (x, y)
    ]
    cell = (*np.ix_(*shown), *policy._cell(at)[2:])
    choices = np.where(np.isnan(policy._arrays["values"][cell]), np.nan, policy._arrays["choices"][(*cell, j)])
    mesh = axes.pcolormesh(x[shown[0]], y[shown[1]], choices.T, cmap="viridis", shading="nearest", rasterized=True)
    axes.plot(*policy._arrays["start"][:2], "o", color="white", markeredgecolor="black", markersize=5, clip_on=False)
    _counts(axes, "x", names[0], x)
    _counts(axes, "y", names[1], y)
    axes.set_title(policy._control_names[j] + _held(policy, at, names[:2]) + " (dot: the start)")
    axes.figure.colorbar(mesh, ax=axes, pad=0.02)


def _slice(policy: Policy, at: Mapping[str, float] | None, along: str, axes: Axes) -> None:
    (counts, choices), names = policy._line(along, at), policy._control_names[:_MOST]
    axes.plot(counts, choices[:, :_MOST], drawstyle="steps-mid", label=names if len(names) > 1 else names[0])
    _counts(axes, "x", along, counts)
    axes.set_title(("controls" if len(names) > 1 else names[0]) + _held(policy, at, [along]))
    axes.set_ylim(bottom=min(0, axes.dataLim.y0))
    if len(names) > 1:
        axes.legend()


def _response(policy: Policy, at: Mapping[str, float] | None, j: int, axes: Axes) -> None:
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
    for k in decisions:
        axes.plot(*curve(k, chosen), marker="o", markevery=[20], markersize=3, label=f"t = {k * every:g}")
    axes.set(title=policy._control_names[j], xlabel=names[chosen])
    axes.legend()
