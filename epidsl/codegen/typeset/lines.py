"""Breaks a long formula into lines, at the operators that bind least."""

import math
from collections.abc import Iterator
from dataclasses import replace

from .boxes import GAP, Atom, Box, Fenced, Grid, Kind, Row, Scripts, is_tall, row, width

_RELUCTANCE = {"gap": -1, "joint": -3, "comma": 1, "relation": 1, "sign": 2, "times": 8}
_PER_BRACKET = 4
_NARROWEST = 6  # ems


def lines(box: Box, room: float, within_brackets: bool = True) -> list[Box]:
    """`room` is in ems. A part that cannot be broken is left too long."""
    if width(box) <= room or room < _NARROWEST:
        return [box]
    pieces = list(_pieces(box, room - 3 if within_brackets else math.inf, 0))
    found: list[Box] = []
    while pieces:
        end = _end(pieces, room - 2 * bool(found))
        items = [piece for piece, _ in pieces[:end]]
        items[0] = Atom("sign", "×") if getattr(items[0], "kind", "") == "times" else items[0]
        found.append(row(*(items[1:] if found and items[0] == GAP else items)))
        pieces = pieces[end:]
    return found


def _pieces(box: Box, room: float, depth: int) -> Iterator[tuple[Box, int]]:
    """The parts between which a line may end, each with the number of brackets around it."""
    if isinstance(box, Row):
        for item in box.items:
            yield from _pieces(item, room, depth)
    elif width(box) <= room:
        yield box, depth
    elif isinstance(box, Fenced) and isinstance(box.body, Grid):
        yield replace(box, body=_narrowed(box.body, room - 1)), depth
    elif isinstance(box, Fenced):
        kind: Kind = "bracket" if is_tall(box.body) else "symbol"
        yield Atom(kind, box.opening), depth
        yield from _pieces(box.body, room, depth + 1)
        yield Atom(kind, box.closing), depth
    elif isinstance(box, Scripts) and isinstance(box.base, Fenced):
        *before, (last, _) = _pieces(box.base, room - 2, depth)
        yield from (*before, (replace(box, base=last), depth))
    else:
        yield box, depth


def _narrowed(grid: Grid, room: float) -> Grid:
    """A long cell goes on in further rows. If values leave no room for their conditions, those go below them."""
    first = max(width(cells[0]) for cells in grid.rows)
    rows: list[tuple[Box, ...]] = []
    for value, *conditions in grid.rows:
        if conditions and first < room / 3:
            beside, *rest = lines(conditions[0], room - first - 1)
            rows += [(value, beside), *((row(), row(GAP, line)) for line in rest)]
        else:
            own, *rest = lines(value, room)
            rest += [line for condition in conditions for line in lines(condition, room - 2)]
            rows += [(own,), *((row(GAP, GAP, line),) for line in rest)]
    return Grid(tuple(rows))


def _end(pieces: list[tuple[Box, int]], room: float) -> int:
    """How many pieces go on the next line. A line that is left short costs something too."""
    used, best = 0.0, (math.inf, len(pieces))
    for i, (piece, depth) in enumerate(pieces):
        after_comma = i > 0 and getattr(pieces[i - 1][0], "kind", "") == "comma"
        kind = "comma" if after_comma else getattr(piece, "kind", "")
        if i > 1 and kind in _RELUCTANCE and (after_comma or kind != "comma"):
            best = min(best, (_RELUCTANCE[kind] + _PER_BRACKET * depth + 14 * (1 - used / room) ** 2, i))
        used += width(piece)
        if used > room and best[1] < len(pieces):
            return best[1]
    return len(pieces)
