"""The SVG target. It uses no styles, markers or ids, so that it can stand within any page and in any editor."""

import math
from html import escape
from itertools import pairwise

from ..typeset.boxes import Box, text
from .graph import Arrow, Graph
from .layout import Item, arrange
from .lettering import extent, lettering

FILL, CONTROLLED, _INK, _FAINT = "#eef3f8", "#0072b2", "#222222", "#666666"
_FONTS = "'Times New Roman', Times, 'Liberation Serif', 'Nimbus Roman', serif"
_NODE, _LABEL, _NAME = 20, 15, 12  # sizes of type
_HALF, _STUB, _LINE, _HEAD, _MARGIN = 21.0, 30.0, 19.0, 9.0, 8.0
Point = tuple[float, float]


def svg(graph: Graph) -> str:
    return _Drawing(graph).whole()


def _lines(arrow: Arrow) -> list[tuple[Box, int]]:
    return [*((line, _LABEL) for line in arrow.lines), *[(text(arrow.name), _NAME)] * bool(arrow.name)]


def _width(arrow: Arrow) -> float:
    return max(extent(box, size) for box, size in _lines(arrow))


class _Drawing:
    """Arrivals and flows within a compartment stand above its box, and exits below."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.shapes: list[str] = []
        self.over = {n: [a for a in graph.arrows if a.target == n and a.source in (None, n)] for n in graph.nodes}
        self.under = {n: [a for a in graph.arrows if a.source == n and a.target is None] for n in graph.nodes}
        self.nodes = {name: self._node(name) for name in graph.nodes}
        self.names = {item: name for name, item in self.nodes.items()}
        self.joining = [a for a in graph.arrows if a.source and a.target and a.source != a.target]
        self.labels = [Item(max(_width(a), 24), _LINE * len(a.lines) + 2, 14 * bool(a.name) + 4) for a in self.joining]
        ends = [(self.nodes[str(a.source)], self.nodes[str(a.target)]) for a in self.joining]
        edges = [(*pair, label) for pair, label in zip(ends, self.labels, strict=True)]
        self.columns, self.paths = arrange(list(self.nodes.values()), edges)

    def _half_width(self, name: str) -> float:
        return max(26.0, 12.0 * len(self.over[name]), extent(self.graph.nodes[name], _NODE) / 2 + 12)

    def _node(self, name: str) -> Item:
        sides = self.over[name], self.under[name]
        width = max(
            2 * self._half_width(name), *(len(side) * max((_width(a) + 8 for a in side), default=0) for side in sides)
        )
        above, below = (max((_STUB + _LINE * len(_lines(a)) + 2 for a in side), default=0) for side in sides)
        return Item(width, _HALF + above, _HALF + below, is_node=True)

    def whole(self) -> str:
        for arrow, path, label in zip(self.joining, self.paths, self.labels, strict=True):
            self._edge(arrow, path)
            self._label(arrow, label.x, label.y - _LINE * len(arrow.lines) + 11)
        for name, item in self.nodes.items():
            self._box(name, item)
        items = [item for column in self.columns for item in column] or [Item()]
        left, top = min(i.x - i.width / 2 for i in items) - _MARGIN, min(i.y - i.above for i in items) - _MARGIN
        width = math.ceil(max(i.x + i.width / 2 for i in items) + _MARGIN - left)
        height = math.ceil(max(i.y + i.below for i in items) + _MARGIN - top)
        head = (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" role="img" '
            f'viewBox="{left:.1f} {top:.1f} {width} {height}" font-family="{_FONTS}" text-anchor="middle">'
        )
        title = f"<title>The flows of {escape(self.graph.title)}</title>"
        paper = f'<path d="M{left:.1f} {top:.1f}h{width}v{height}h-{width}z" fill="white"/>'
        return "\n".join([head, title, paper, *self.shapes, "</svg>", ""])

    def _label(self, arrow: Arrow, x: float, y: float) -> None:
        for box, size in _lines(arrow):
            colour = _FAINT if size == _NAME else CONTROLLED if arrow.controlled else _INK
            self.shapes.append(lettering(box, x, y + 2 * (size == _NAME), size, colour))
            y += _LINE if size == _LABEL else 14

    def _arrow(self, arrow: Arrow, course: str, tip: Point, heading: Point) -> None:
        """The `course` ends where the head begins."""
        colour, (dx, dy) = CONTROLLED if arrow.controlled else _INK, heading
        corners = [tip, *((tip[0] - _HEAD * dx + side * dy, tip[1] - _HEAD * dy - side * dx) for side in (3.5, -3.5))]
        self.shapes.append(
            f'<path d="{course}" fill="none" stroke="{colour}" stroke-width="{1.2 + 0.6 * arrow.controlled:g}"/>'
        )
        self.shapes.append(f'<polygon points="{_points(*corners)}" fill="{colour}"/>')

    def _box(self, name: str, item: Item) -> None:
        x, y, half = item.x, item.y, self._half_width(name)
        self.shapes.append(
            f'<rect x="{x - half:.1f}" y="{y - _HALF:.1f}" width="{2 * half:.1f}" height="{2 * _HALF:g}" rx="5" '
            f'fill="{FILL}" stroke="{_INK}" stroke-width="1.2"/>'
        )
        self.shapes.append(lettering(self.graph.nodes[name], x, y + 6, _NODE, _INK))
        top, count = y - _HALF, len(self.over[name])
        for i, arrow in enumerate(self.over[name]):
            side = (2 * i + 1 - count) / 2
            at, start = x + side * 2 * half / count, top - _STUB
            if arrow.source:
                course = f"M{_points((at - 8, top))}V{start + 10:.1f}a8 8 0 0 1 16 0V{top - _HEAD:.1f}"
                self._arrow(arrow, course, (at + 8, top), (0, 1))
            else:
                self._stub(arrow, (x + side * item.width / count, start), (at, top))
            self._label(arrow, x + side * item.width / count, start - _LINE * len(_lines(arrow)) + 12)
        bottom, count = y + _HALF, len(self.under[name])
        for i, arrow in enumerate(self.under[name]):
            side = (2 * i + 1 - count) / 2
            self._stub(arrow, (x + side * 2 * half / count, bottom), (x + side * item.width / count, bottom + _STUB))
            self._label(arrow, x + side * item.width / count, bottom + _STUB + 14)

    def _stub(self, arrow: Arrow, start: Point, tip: Point) -> None:
        dx, dy = ((b - a) / math.dist(start, tip) for a, b in zip(start, tip, strict=True))
        self._arrow(arrow, f"M{_points(start)}L{_points((tip[0] - _HEAD * dx, tip[1] - _HEAD * dy))}", tip, (dx, dy))

    def _side(self, node: Item, waypoint: Item) -> int:
        """-1 or 1 if the edge to a waypoint meets the box at its top or bottom, and 0 if at its side."""
        rise, name = waypoint.y - node.y, self.names[node]
        fellows = node.right if waypoint.column > node.column else node.left
        outermost = waypoint is (max if rise > 0 else min)(fellows, key=lambda item: item.y)
        low, high = sorted((node.y, waypoint.y + math.copysign(6, rise)))
        blocked = any(i is not node and i.y + i.below > low and i.y - i.above < high for i in self.columns[node.column])
        taken = (self.under if rise > 0 else self.over)[name]
        return int(math.copysign(1, rise)) if abs(rise) > _HALF + 14 and outermost and not (blocked or taken) else 0

    def _port(self, node: Item, waypoint: Item) -> tuple[Point, Point]:
        """Where an edge meets a box, and the direction in which it leaves."""
        way, half = waypoint.column - node.column, self._half_width(self.names[node])
        if side := self._side(node, waypoint):
            shared = any(self._side(node, other) == side for other in (node.left if way > 0 else node.right))
            return (node.x + way * 10 * shared, node.y + side * _HALF), (0, side)
        fellows = sorted(
            (i for i in (node.right if way > 0 else node.left) if not self._side(node, i)), key=lambda i: i.y
        )
        level = next((n for n, item in enumerate(fellows) if abs(item.y - node.y) < 1), (len(fellows) - 1) / 2)
        spacing = min(11.0, (_HALF - 5) / max(level, len(fellows) - 1 - level, 1))
        return (node.x + way * half, node.y + spacing * (fellows.index(waypoint) - level)), (way, 0)

    def _edge(self, arrow: Arrow, path: list[Item]) -> None:
        """An edge crosses each column level, and bends only between columns."""
        way = path[1].column - path[0].column
        (start, leaving), (tip, back) = self._port(path[0], path[1]), self._port(path[-1], path[-2])
        points = [start]
        for item in path:
            reach = way * max(other.width for other in self.columns[item.column]) / 2
            if item is path[0]:
                points += [(item.x + reach, start[1])] if leaving[0] else []
            elif item is path[-1]:
                points += [(item.x - reach - way * _HEAD, tip[1])] if back[0] else []
            else:
                points += [(item.x - reach, item.y), (item.x + reach, item.y)]
        points.append((tip[0] + _HEAD * back[0], tip[1] + _HEAD * back[1]))
        course = f"M{_points(start)}"
        for n, (a, b) in enumerate(pairwise(points)):
            middle = (a[0] + b[0]) / 2
            if n == 0 and leaving[1]:
                course += f"Q{_points((a[0], b[1]), b)}"
            elif n == len(points) - 2 and back[1]:
                course += f"Q{_points((b[0], a[1]), b)}"
            else:
                course += f"L{_points(b)}" if a[1] == b[1] else f"C{_points((middle, a[1]), (middle, b[1]), b)}"
        self._arrow(arrow, course, tip, (-back[0], -back[1]))


def _points(*points: Point) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
