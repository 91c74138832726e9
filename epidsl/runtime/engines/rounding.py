"""Rounds counts of people up or down at random, so that each keeps its mean, and every whole total stays as it is.

The counts and their totals are the edges of a network, in which as much enters each node as leaves it. So the edges
that are not whole form circles. Pushing along a circle, either way, keeps that balance and makes an edge whole
(Gandhi, Khuller, Parthasarathy and Srinivasan, 2006). `simulation/totals.py` lays the network out.
"""

import numpy as np

from ..native.intrinsics import copy
from .compiling import address_of, helper
from .plan import Array
from .records import GOLDEN, mixed

# A network's header. The two nodes of each edge follow, and then for each count, the totals that it is part of.
STATES, COUNTER, COUNTS, EDGES, NODES, TOTALS, HEADER = range(7)
_WHOLE = 1e-6  # how near to a whole number rounding errors may leave one


@helper
def _is_open(share: float) -> bool:
    return _WHOLE < share < 1.0 - _WHOLE


@helper
def _adjacency(network: Array, shares: Array) -> tuple[Array, Array, Array]:
    """The open edges at node n are listed[first[n] : last[n]]."""
    first = np.zeros(network[NODES] + 1, np.int64)
    for end in range(2 * len(shares)):
        first[network[HEADER + end] + 1] += _is_open(shares[end // 2])
    for node in range(network[NODES]):
        first[node + 1] += first[node]
    last, listed = np.zeros(len(first), np.int64), np.zeros(2 * len(shares), np.int64)
    copy(last, 0, first, 0, len(first))
    for end in range(2 * len(shares)):
        if _is_open(shares[end // 2]):
            listed[last[network[HEADER + end]]] = end // 2
            last[network[HEADER + end]] += 1
    return first, last, listed


@helper
def _onward(shares: Array, first: Array, last: Array, listed: Array, node: int, came: int) -> int:
    """Another open edge at a node, or -1. Edges that have closed are dropped from its list on the way."""
    i = first[node]
    while i < last[node]:
        if not _is_open(shares[listed[i]]):
            last[node] -= 1
            listed[i] = listed[last[node]]
        elif listed[i] == came:
            i += 1
        else:
            return listed[i]
    return -1


@helper
def _push(shares: Array, path: Array, forward: Array, begin: int, end: int, chance: float) -> None:
    up = down = 1.0
    for i in range(begin, end):
        room = 1.0 - shares[path[i]] if forward[i] else shares[path[i]]
        up, down = min(up, room), min(down, 1.0 - room)
    move = up if chance * (up + down) < down else -down
    for i in range(begin, end):
        shares[path[i]] += move if forward[i] else -move


def _round(v: Array, network: Array) -> None:
    states, edges, counts = network[STATES], network[EDGES], network[COUNTS]
    shares = np.zeros(edges)
    for i in range(counts):
        share = v[states + i] - np.floor(v[states + i])
        if _is_open(share):
            shares[i] = share
            for j in range(network[TOTALS]):
                total = network[HEADER + 2 * edges + i * network[TOTALS] + j]
                shares[total] = (shares[total] + share) % 1.0
        v[states + i] = abs(np.floor(v[states + i] + _WHOLE))
    first, last, listed = _adjacency(network, shares)
    path, forward, visited = (
        np.zeros(len(first), np.int64),
        np.zeros(len(first), np.int64),
        np.zeros(len(first), np.int64),
    )
    steps = 0  # over all walks, so that `visited` need not be cleared
    for opening in range(counts):
        while _is_open(shares[opening]):
            node, edge, began = network[HEADER + 2 * opening], opening, steps
            while edge >= 0 and visited[node] <= began:
                path[steps - began], forward[steps - began] = edge, network[HEADER + 2 * edge] == node
                visited[node], node = steps + 1, network[HEADER + 2 * edge + forward[steps - began]]
                steps += 1
                edge = _onward(shares, first, last, listed, node, edge)
            if visited[node] <= began:  # a dead end, which only rounding errors can make
                shares[path[steps - began - 1]] = np.rint(shares[path[steps - began - 1]])
                continue
            v[network[COUNTER]] += 1.0
            bits = mixed(mixed(np.uint64(v[network[COUNTER]])) + GOLDEN)
            chance = (np.int64(bits >> np.uint64(12)) + 0.5) * 2.0**-52
            _push(shares, path, forward, visited[node] - 1 - began, steps - began, chance)
    for i in range(counts):
        v[states + i] += np.rint(shares[i])


def address() -> int:
    return address_of(_round, "float64", "int64")
