"""Which states each flow joins."""

from typing import Literal

import numpy as np

from ...common.formulas import subscripted
from .package import Package

Array = np.ndarray


def flow_ends(package: Package, end: Literal["source", "target"]) -> Array:
    """The state at the `source` or `target` of each element of each flow."""
    found = [np.empty(0, dtype=np.int64)]
    for name in package.having("flow"):
        flow = package.description.flows[name]
        letters = dict(zip(dict(flow.letters), np.indices(package.shapes[name]), strict=True))
        states = np.array(-1)
        if own := getattr(flow, end):
            compartment, at = own.name, [subscripted(subscript, letters) for subscript in own.subscripts]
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
