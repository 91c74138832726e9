"""Works out from the flows which of them are new infections, and which states are infected.

All is by element, and numerical: the model is probed with a few people in every compartment.

- A *driver* of a flow is a state, other than its source, that makes it larger.
- A flow with drivers is an *infection* if other flows lead from its target to a driver of some infection.
- A state is *infected* if it lies on such a path. The *home* of a state that infection leads to is the susceptible
  state that its people came from.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..package.flows import flow_ends, owners
from ..package.package import Package

Array = np.ndarray


@dataclass(frozen=True)
class Transmission:
    """`sources`, `targets` and `infections` have an element per flow; `infected` and `homes` per state. -1 is none."""

    sources: Array
    targets: Array
    infections: Array
    infected: Array
    homes: Array


def classify(package: Package, rising: sparse.csr_matrix, vanishes: Array, named: Array | None) -> Transmission:
    """`rising` marks where a state (column) raises a change of state or, below those, a flow (row).

    `vanishes` marks the flows that stop without their drivers. These are tried first: then, flows with a background
    rate; and last, flows from outside, as in a model without a susceptible compartment.
    """
    sources, targets = flow_ends(package, "source"), flow_ends(package, "target")
    count = rising.shape[1]
    drivers = without_sources(package, rising[count:], sources)
    driven = (drivers.getnnz(axis=1) > 0) & (targets >= 0)
    tries = [driven & (sources >= 0) & vanishes, driven & (sources >= 0), driven] if named is None else [named]
    people = len(package.offsets(package.named("compartment")))
    for infections in tries:
        infections = infections & (targets >= 0)
        while True:
            moves = ~infections & (sources >= 0) & (targets >= 0)
            sheds = ~infections & ((sources < 0) | (vanishes & (named is not None))) & (targets >= 0)
            shed, other = drivers[sheds].tocoo(), rising[people:count].tocoo()
            graph = _graph(
                np.r_[sources[moves], shed.col, other.col],
                np.r_[targets[moves], targets[sheds][shed.row], other.row + people],
                count,
            )
            leading = _reached(graph.T, drivers[infections].indices) >= 0
            if named is not None or leading[targets[infections]].all():
                break
            infections = infections & leading[targets]
        if infections.any():
            break
    infected = leading & (_reached(graph, targets[infections]) >= 0)
    infected |= infected[owners(package)]
    caught = infections | (driven & vanishes & infected[targets] & (named is not None))  # also by a vector left unnamed
    moves &= ~caught
    homes = _homes(sources[caught], targets[caught], _graph(sources[moves], targets[moves], count))
    return Transmission(sources, targets, infections, infected, homes)


def without_sources(package: Package, by_state: sparse.csr_matrix, sources: Array) -> sparse.csr_matrix:
    entries = by_state.tocoo()
    kept = owners(package)[entries.col] != sources[entries.row]
    return sparse.csr_matrix((entries.data[kept], (entries.row[kept], entries.col[kept])), shape=by_state.shape)


def _graph(starts: Array, ends: Array, count: int) -> sparse.csr_matrix:
    return sparse.csr_matrix((np.ones(len(starts)), (starts, ends)), shape=(count, count))


def _reached(graph: sparse.spmatrix, starts: Array) -> Array:
    """For each state, the nearest of `starts` that leads to it, or a negative number."""
    if not len(starts):
        return np.full(graph.shape[0], -1)
    options = {"unweighted": True, "min_only": True, "return_predecessors": True}
    return csgraph.dijkstra(graph, indices=np.unique(starts), **options)[2]


def _homes(sources: Array, targets: Array, moves: sparse.csr_matrix) -> Array:
    """Where several states are infected into one, as S and R with reinfection, the first declared is the home."""
    count = moves.shape[0]
    first = np.full(count, count)
    np.minimum.at(first, targets[sources >= 0], sources[sources >= 0])
    susceptible = np.isin(np.arange(count), first)
    nearest = _reached(sparse.diags(1.0 - susceptible) @ moves, np.flatnonzero(first < count))
    return np.where((nearest >= 0) & ~susceptible, first[np.maximum(nearest, 0)], -1)
