"""Which states each flow joins."""

import numpy as np

from .package import Package

Array = np.ndarray


def flow_ends(package: Package, end: str) -> Array:
    """The state at the `source` or `target` of each element of each flow."""
    found = [np.empty(0, dtype=np.int64)]
    for name in package.having("flow"):
        flow = package.about["flows"][name]
        letters, grid = [letter for letter, _ in flow["letters"]], np.indices(package.shapes[name])
        states = np.array(-1)
        if flow[end]:
            compartment, *subscripts = flow[end]
            at = [s if isinstance(s, int) else _mapped(grid[letters.index(s[0])], s[1]) for s in subscripts]
            states = package.offsets([compartment]).reshape(package.shapes[compartment])[tuple(at)] - package.at.states
        found.append(np.broadcast_to(states, package.shapes[name]).ravel())
    return np.concatenate(found)


def _mapped(index: Array, positions: list[int] | None) -> Array:
    return index if positions is None else np.array(positions)[index]
