"""Lays out a spec. Every token stays on its line, so each comment goes on describing the same declaration."""

from dataclasses import dataclass, field
from itertools import pairwise

from lark import Token

from ..diagnostics import Report
from .lexer import OPERAND_ENDS, statements, tokenize, unix_lines
from .parser import parse, with_keywords

_INDENT = 2
_BEFORE_COMMENT = 3
_OPENING, _CLOSING = ("(", "[", "{"), (")", "]", "}")
_FLOW_KINDS = ("RATE", "PROB", "TOTAL", "AFTER")
_STOPS = ("colon", "arrow", "kind", "block", "equals", "semicolon")  # what can be aligned in code, from the left


@dataclass
class _Line:
    """`gaps` holds the spaces before each token, and `stops` the tokens that may be aligned with other lines'."""

    tokens: list[Token] = field(default_factory=list)
    gaps: list[int] = field(default_factory=list)
    stops: dict[str, int] = field(default_factory=dict)

    def column(self, at: int) -> int:
        return sum(self.gaps[: at + 1]) + sum(map(len, self.tokens[:at]))

    def written(self, at: int) -> int:
        return (self.tokens[at].column or 1) - 1

    def padded(self, at: int) -> bool:
        return self.written(at) + 1 - (self.tokens[at - 1].end_column or 1) > self.gaps[at]

    def __str__(self) -> str:
        return "".join(" " * gap + token for gap, token in zip(self.gaps, self.tokens, strict=True)).rstrip(" \t")


@dataclass
class _Place:
    """A token's part in its statement."""

    inside: Token | None  # the bracket that is open before it
    first: bool  # it starts the statement, or a line of its block
    block: bool  # it is a brace of a block
    sign: bool  # it is a plus or minus with nothing on its left


_Places = dict[int | None, _Place]  # by offset in the text


def formatted(text: str, file: str) -> str:
    """Raises a `SpecError` if the text has a syntax error. Lines end in CRLF if most of them did."""
    report = Report()
    parse(text, file, report)
    report.raise_errors()
    ending = "\r\n" if 2 * text.count("\r\n") > text.count("\n") else "\n"
    lines, places = _lines(unix_lines(text))
    for line in lines:
        _space(line, places)
    _indent(lines, places, visual=False)
    for stop in _STOPS:
        _align(lines, stop)
    _indent(lines, places, visual=True)
    _align(lines, "comment")
    kept = [str(line) for above, line in pairwise([_Line(), *lines]) if line.tokens or above.tokens]
    return "".join(line + ending for line in (kept if kept[-1:] != [""] else kept[:-1]))


def _lines(text: str) -> tuple[list[_Line], _Places]:
    typed, places = {}, {}
    for chunk in statements(text):
        opened: list[Token] = []
        blocks = set()
        for before, token in pairwise([Token("_END", "\n", -1), *with_keywords(chunk.tokens)]):
            if token == "{" and before.type != "IN":
                blocks.add(token.start_pos)
            inside = opened[-1] if opened else None
            first = before.type == "_END" or before.start_pos in blocks
            block = token.start_pos in blocks or (token == "}" and inside is not None and inside.start_pos in blocks)
            sign = token in ("+", "-") and before.type not in OPERAND_ENDS
            typed[token.start_pos], places[token.start_pos] = token, _Place(inside, first, block, sign)
            opened = [*opened, token] if token in _OPENING else opened[:-1] if token in _CLOSING else opened
    lines = [_Line()]
    for token in tokenize(text):
        if token == "\n":
            lines.append(_Line())
        else:
            lines[-1].tokens.append(typed.get(token.start_pos, token))
            places.setdefault(token.start_pos, _Place(None, True, False, False))
    return lines, places


def _space(line: _Line, places: _Places) -> None:
    """Sets the gaps within a line, and finds its stops."""
    line.gaps = [0] * len(line.tokens)
    for at, (left, right) in enumerate(pairwise(line.tokens), 1):
        if right.type == "COMMENT":
            line.gaps[at], line.stops["comment"] = _BEFORE_COMMENT, at
            continue
        line.gaps[at] = int(_apart(left, right, places))
        place = places[right.start_pos]
        found = [left == ":", right == "->", right.type in _FLOW_KINDS, right == "{" and place.block, right == "="]
        stop = next((name for name, here in zip(_STOPS, [*found, left == ";"], strict=True) if here), None)
        passed = max(map(_STOPS.index, line.stops), default=-1)
        if stop and _STOPS.index(stop) > passed and line.gaps[at] and places[line.tokens[0].start_pos].first:
            line.stops[stop] = at


def _apart(left: Token, right: Token, places: _Places) -> bool:
    if ".." in (left, right):
        return "..." in left + right
    if right in (",", ";", ":", ")", "]") or left in ("(", "[") or (left, right) == ("{", "}"):
        return False
    if left == "{" or right == "}":
        return places[(left if left == "{" else right).start_pos].block
    return not (places[left.start_pos].sign or (right in ("(", "[") and left.type == "NAME"))


def _indent(lines: list[_Line], places: _Places, visual: bool) -> None:
    """With `visual`, a line that was written just inside its open bracket stays there."""
    homes = {token.start_pos: (line, at) for line in lines for at, token in enumerate(line.tokens)}
    comments: list[_Line] = []
    for line in lines:
        if not line.tokens:
            continue
        token = line.tokens[0]
        if token.type == "COMMENT":
            comments.append(line)
            continue
        place = places[token.start_pos]
        if place.inside is None:
            indent = 0 if place.first else _INDENT
        elif places[place.inside.start_pos].block:
            indent = 0 if place.block else _INDENT if place.first else 2 * _INDENT
        else:
            home, at = homes[place.inside.start_pos]
            indent = home.gaps[0] + (0 if token in _CLOSING else _INDENT)
            if visual and line.written(0) == home.written(at) + 1:
                indent = home.column(at) + 1
        line.gaps[0] = indent
        for comment in comments:
            comment.gaps[0] = indent + (_INDENT if token in _CLOSING else 0)
        comments = []


def _align(lines: list[_Line], stop: str) -> None:
    """Keeps the columns that the author made: stops that were written in one column, at least one of them padded.

    A padded stop that lines up with nothing, as after a rename, joins the column of the line above or below.
    """
    groups: list[list[int]] = []

    def written(number: int) -> int:
        return lines[number].written(lines[number].stops[stop])

    def padded(group: list[int]) -> bool:
        return any(lines[number].padded(lines[number].stops[stop]) for number in group)

    for number in (number for number, line in enumerate(lines) if stop in line.stops):
        if groups and written(groups[-1][-1]) == written(number):
            groups[-1].append(number)
        else:
            groups.append([number])
    joined: list[list[int]] = []
    for above, group in pairwise([[], *groups]):
        stray = any(len(one) == 1 and padded(one) for one in (above, group))
        if stray and above and above[-1] + 1 == group[0]:
            joined[-1] = joined[-1] + group
        else:
            joined.append(group)
    for group in filter(padded, joined):
        members = [(lines[number], lines[number].stops[stop]) for number in group]
        column = max(line.column(at) for line, at in members)
        for line, at in members:
            line.gaps[at] += column - line.column(at)
