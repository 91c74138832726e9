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


def owners(package: Package) -> Array:
    """For each state, itself or, if it is a cohort, its compartment."""
    found, first = np.arange(package.at.ahead - package.at.states), package.at.states
    for name in package.named("compartment"):
        if f"{name}.older" in package.places:
            own, cohorts = package.offsets([name]) - first, package.offsets([f"{name}.older"]) - first
            found[cohorts] = own.repeat(len(cohorts) // len(own))
    return found


def _mapped(index: Array, positions: list[int] | None) -> Array:
    return index if positions is None else np.array(positions)[index]
