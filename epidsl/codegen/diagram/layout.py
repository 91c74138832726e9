"""Places a directed graph in columns, from left to right, by the layered method of Sugiyama, Tagawa and Toda.

Nodes stand in the even columns. An edge has a waypoint in every column that it crosses, and one of those in an odd
column holds its label, so that no label can overlap anything.
"""

import bisect
import random
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean

from ...diagnostics import InputError

_APART, _BETWEEN = 14.0, 26.0  # the room between the items of a column, and between columns
_MOST = 20_000  # waypoints
_EFFORT = 6000  # how many items are put in order, over all tries


@dataclass(eq=False)
class Item:
    """A node or a waypoint. It reaches `above` and `below` its `y`, and `x` is its middle."""

    width: float = 0.0
    above: float = 0.0
    below: float = 0.0
    is_node: bool = False
    column: int = 0
    x: float = 0.0
    y: float = 0.0
    left: list["Item"] = field(default_factory=list)
    right: list["Item"] = field(default_factory=list)
    weight: float = 1.0  # of a waypoint: how much its edge wants to be level


def arrange(nodes: list[Item], edges: list[tuple[Item, Item, Item]]) -> tuple[list[list[Item]], list[list[Item]]]:
    """Each edge is a source, a target and a label. Returns the columns, and each edge's items from source to target."""
    _rank(nodes, [edge[:2] for edge in edges])
    if sum(abs(source.column - target.column) for source, target, _ in edges) > _MOST:
        raise InputError.of("the diagram has too many long arrows to lay out", "Use the format `dot`.", "E004")
    paths = [_path(*edge) for edge in edges]
    columns: list[list[Item]] = [[] for _ in range(max((node.column for node in nodes), default=0) + 1)]
    for item in [*nodes, *(item for path in paths for item in path[1:-1])]:
        columns[item.column].append(item)
    columns = _ordered(columns)
    x = 0.0
    for column in columns:
        width = max((item.width for item in column), default=0.0)
        for item in column:
            item.x = x + width / 2
        x += width + _BETWEEN * (1 + 0.2 * min(max(len(column) - 1, 0), 6))
    _level(columns)
    return columns, paths


def _rank(nodes: list[Item], edges: list[tuple[Item, Item]]) -> None:
    """Each node goes right of those that lead to it. An edge that closes a cycle runs backwards."""
    onward: dict[Item, list[Item]] = {node: [] for node in nodes}
    for source, target in edges:
        onward[source].append(target)
    finished: list[Item] = []
    seen: set[Item] = set()
    for start in nodes:
        stack = [] if start in seen else [(start, iter(onward[start]))]
        seen.add(start)
        while stack:
            if node := next((node for node in stack[-1][1] if node not in seen), None):
                seen.add(node)
                stack.append((node, iter(onward[node])))
            else:
                finished.append(stack.pop()[0])
    place = {node: i for i, node in enumerate(reversed(finished))}
    forward = sorted((sorted(edge, key=place.__getitem__) for edge in edges), key=lambda edge: place[edge[0]])
    for first, second in forward:
        second.column = max(second.column, first.column + 2)
    for node in {first for first, _ in forward} - {second for _, second in forward}:
        node.column = min(second.column for first, second in forward if first is node) - 2


def _path(source: Item, target: Item, label: Item) -> list[Item]:
    first, last = sorted((source, target), key=lambda node: node.column)
    between = [Item(above=5, below=5) for _ in range(first.column + 1, last.column)]
    between[len(between) // 4 * 2] = label
    for column, item in enumerate(between, first.column + 1):
        item.column, item.weight = column, 1.0 if len(between) == 1 else 0.02
    path = [first, *between, last]
    for a, b in pairwise(path):
        a.right.append(b)
        b.left.append(a)
    return path if first is source else path[::-1]


def _crossings(columns: list[list[Item]]) -> int:
    place = {item: i for column in columns for i, item in enumerate(column)}
    ends = ([end for item in column for end in sorted(place[other] for other in item.right)] for column in columns)
    count = 0
    for column in ends:
        before: list[int] = []
        for end in column:
            count += len(before) - bisect.bisect(before, end)
            bisect.insort(before, end)
    return count


def _ordered(columns: list[list[Item]]) -> list[list[Item]]:
    """Sorts each column by where its neighbours are, back and forth, from several orders. The fewest crossings win."""
    shuffler, best = random.Random(0), (_crossings(columns), [list(column) for column in columns])
    for _ in range(max(1, min(60, _EFFORT // (1 + sum(map(len, columns)))))):
        for sweep in range(4):
            if best[0] == 0:
                return best[1]
            side, order = ("left", columns) if sweep % 2 == 0 else ("right", columns[::-1])
            for settled, column in pairwise(order):
                place = {item: i / len(settled) for i, item in enumerate(settled)}
                middles = {item: fmean([place[other] for other in getattr(item, side)] or [i / len(column)])
                           for i, item in enumerate(column)}  # fmt: skip
                column.sort(key=middles.__getitem__)
            if (count := _crossings(columns)) < best[0]:
                best = count, [list(column) for column in columns]
        for column in columns:
            shuffler.shuffle(column)
    return best[1]


def _level(columns: list[list[Item]]) -> None:
    """Moves items up and down until the edges are as level as they can be: a linear program."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    items = {item: i for i, item in enumerate(item for column in columns for item in column)}
    links = [(a, b) for a in items for b in a.right]
    rows: list[list[tuple[int, float]]] = []
    limits: list[float] = []
    for a, b in (pair for column in columns for pair in pairwise(column)):
        rows.append([(items[a], 1), (items[b], -1)])
        limits.append(-(a.below + b.above + _APART))
    for number, (a, b) in enumerate(links, len(items)):
        rows += [[(items[a], sign), (items[b], -sign), (number, -1)] for sign in (1, -1)]
        limits += [0, 0]
    if not rows:
        return
    # A long edge bends at its ends, and not on its way.
    costs = [1e-5] * len(items) + [min(a.weight, b.weight) if a.is_node or b.is_node else 4.0 for a, b in links]
    at_row, at_column, values = zip(*((i, j, value) for i, row in enumerate(rows) for j, value in row), strict=True)
    matrix = coo_array((values, (at_row, at_column)), shape=(len(rows), len(costs)))
    for item, y in zip(items, linprog(costs, matrix, limits).x, strict=False):
        item.y = round(y, 1)
