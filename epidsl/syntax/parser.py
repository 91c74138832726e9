"""Feeds each statement to Lark, deciding which words are keywords, and words the syntax errors."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import is_dataclass, replace
from functools import lru_cache
from typing import Any

from lark import Token, Tree
from lark.exceptions import UnexpectedToken
from lark.parsers.lalr_interactive_parser import InteractiveParser

from ..diagnostics import Diagnostic, Report, Span, suggest
from ..limits import MAX_COMPARISON_DEPTH, MAX_DECLARATIONS, MAX_DEPTH, allow_chains
from . import tree
from .builder import Builder
from .grammar import grammar, spellings
from .lexer import DECLARATIONS, Chunk, statements, unix_lines

_MOST_ERRORS = 20  # that are looked for in one block, since each means parsing it again
_NEVER_AFTER_KEYWORD = {",", ")", "*", "/", "^", "=", "<", ">", "<=", ">=", "=="}
_DESCRIBED = {
    "NAME": "a name", "NUMBER": "a number", "STRING": "quoted text", "DATE": "a date such as 2020-06-01",
    "$END": "the end of the line", "_END": "the end of the line", "COMPARE": "a comparison",
}  # fmt: skip
_OPERATORS = {"PLUS", "MINUS", "STAR", "SLASH", "CARET", "COMPARE", "AND", "OR", "IF"}


class _Rejected(Exception):
    """The token at `at` cannot stand there. `at` is past the last token when the statement ends too soon."""

    def __init__(self, at: int, expected: set[str]) -> None:
        self.at, self.expected = at, expected


def parse(text: str, file: str, report: Report) -> list[tree.Statement]:
    """The statements of a file. Those with errors are reported and stand as `Broken`."""
    found, errors = _parsed(unix_lines(text), file)
    report.extend(errors)
    return list(found)


@lru_cache(maxsize=32)  # an editor asks for the same texts many times
def _parsed(text: str, file: str) -> tuple[list[tree.Statement], list[Diagnostic]]:
    builder, report = Builder(file, text.split("\n")), Report()
    found: list[tree.Statement] = []
    sound = _last_sound(file)
    earlier = dict(sound)
    sound.clear()
    for chunk in statements(text):
        if len(found) > MAX_DECLARATIONS:  # the file will be refused whatever else it holds
            break
        first, last = chunk.tokens[0], chunk.tokens[-1]
        line = first.line or 1
        key = (tuple(builder.lines[line - 1 : last.line]), first.column, len(chunk.tokens), chunk.description)
        if key in earlier:
            was_at, built = earlier[key]
            built = built if was_at == line else [_moved(statement, line - was_at) for statement in built]
        else:
            built = _statement(chunk, builder, report)
        if not any(isinstance(statement, tree.Broken) for statement in built):
            sound[key] = line, built
        found += built
    return found, report.found


@lru_cache(maxsize=32)
def _last_sound(file: str) -> dict[Hashable, tuple[int, list[tree.Statement]]]:
    """The statements of a file's last text, with their lines, so that an edit parses only what it changed."""
    return {}


def _moved(node: Any, lines: int) -> Any:
    if isinstance(node, Span):
        return Span(node.file, node.line + lines, *node[2:])
    if isinstance(node, tuple):
        return tuple([_moved(part, lines) for part in node])
    if is_dataclass(node) and not isinstance(node, type):
        return type(node)(**{name: _moved(part, lines) for name, part in vars(node).items()})
    return node


def with_keywords(tokens: list[Token]) -> list[Token]:
    """A statement's tokens, each keyword with a type of its own. From an error to the line's end, words stay names."""
    typed: list[Token] = []
    rest = tokens
    for _ in range(_MOST_ERRORS):
        try:
            _fed(rest, len(rest), typed)
            break
        except _Rejected as rejected:
            rest = _without_line(rest, rejected.at)
    by_place = {token.start_pos: token for token in typed}
    return [by_place.get(token.start_pos, token) for token in tokens]


def expected_last(tokens: list[Token]) -> set[str]:
    """The terminals that may stand in place of the last token: none, if the line has an error before it."""
    ends = [i for i, token in enumerate(tokens) if token.type == "_END"]
    braces = [i for i, token in enumerate(tokens) if token == "{"]
    if ends and braces and braces[0] < ends[0]:
        tokens = tokens[: braces[0] + 1] + tokens[ends[-1] :]
    with suppress(_Rejected):
        return _fed(tokens, len(tokens) - 1, []).accepts()
    return set()


def _statement(chunk: Chunk, builder: Builder, report: Report, errors: int = 0) -> list[tree.Statement]:
    tokens = chunk.tokens
    broken: list[tree.Statement] = [tree.Broken(tuple(str(t) for t in tokens if t.type == "NAME"))]
    try:
        parsed = _feed(tokens)
    except _Rejected as rejected:
        _explain(tokens, rejected, builder, report)
        rest = _without_line(tokens, rejected.at)
        if rest and errors + 1 < _MOST_ERRORS:
            _statement(Chunk(rest), builder, report, errors + 1)
        return broken
    if _depth(parsed) > MAX_DEPTH:
        report.add("E004", f"this expression is more than {MAX_DEPTH} operations deep", builder.span(tokens[0]))
        return broken
    if _comparison_depth(parsed) > MAX_COMPARISON_DEPTH:
        message = f"comparisons such as `a < x < b` are nested more than {MAX_COMPARISON_DEPTH} deep"
        report.add("E004", message, builder.span(tokens[0]), "Name the inner ones with `let`.")
        return broken
    allow_chains()
    built = builder.transform(parsed)
    described = (tree.Definition, tree.Flow, tree.Loop, tree.Event, tree.Problem, tree.Policy)
    return [
        replace(statement, description=chunk.description) if isinstance(statement, described) else statement
        for statement in (built if isinstance(built, list) else [built])
    ]


def _fed(tokens: list[Token], count: int, typed: list[Token]) -> InteractiveParser:
    """A parser that has taken the first `count` tokens. Each is added to `typed` as it was read."""
    parser = grammar().parse_interactive()
    for at, token in enumerate(tokens[:count]):
        keyword = spellings().get(token) if token.type == "NAME" else None
        if keyword in (choices := parser.choices()):
            used_as_name = "NAME" in choices and (at + 1 == len(tokens) or tokens[at + 1] in _NEVER_AFTER_KEYWORD)
            token = token if used_as_name else token.update(keyword)
        try:
            parser.feed_token(token)
        except UnexpectedToken:
            raise _Rejected(at, parser.accepts()) from None
        typed.append(token)
    return parser


def _feed(tokens: list[Token]) -> Tree:
    parser = _fed(tokens, len(tokens), [])
    try:
        return parser.feed_eof(tokens[-1])
    except UnexpectedToken:
        raise _Rejected(len(tokens), parser.accepts()) from None


def _depth(root: Tree) -> int:
    depth, level = 0, [root]
    while level:
        depth += max(map(_nesting, level))
        level = [child for node in level for child in node.children if isinstance(child, Tree)]
    return depth


def _nesting(node: Tree) -> int:
    """The links of a chain will nest. A caption, or a subscript's offset, adds nothing to a formula's depth."""
    return len(node.children) // 2 if node.data == "chain" else int(node.data not in ("captioned", "subscript"))


def _comparison_depth(node: Tree) -> int:
    """How many times over a term stands between two comparisons."""
    middle = range(2, len(node.children) - 1) if node.data == "chain" else ()
    inner = ((at, child) for at, child in enumerate(node.children) if isinstance(child, Tree))
    return max((_comparison_depth(child) + (at in middle) for at, child in inner), default=0)


def _without_line(tokens: list[Token], at: int) -> list[Token]:
    """A block without the line that holds token `at`, so that its other lines are parsed too."""
    starts = [i for i, t in enumerate(tokens[:at]) if t.type == "_END" or t == "{"]
    ends = [i for i, t in enumerate(tokens) if i >= at and t.type == "_END"]
    rest = tokens[: starts[-1] + 1] + tokens[ends[0] :] if starts and ends else []
    return rest if len(rest) < len(tokens) else []


def _explain(tokens: list[Token], rejected: _Rejected, builder: Builder, report: Report) -> None:
    if rejected.at < len(tokens) and tokens[rejected.at] != "\n":
        token = tokens[rejected.at]
        span, found = builder.span(token), f"`{token}`" if token.isprintable() else f"the character {ascii(str(token))}"
    else:
        last = builder.span(tokens[rejected.at - 1])
        token, found = Token("$END", ""), "the end of the line"
        span = Span(last.file, last.line, last.end, last.end + 1, last.text)
    before = tokens[rejected.at - 1] if rejected.at else ""
    if rejected.at == 0:
        known = f"A statement starts with one of: {', '.join(DECLARATIONS)}."
        report.add("E002", f"{found} does not start a statement", span, suggest(token, DECLARATIONS, known))
    else:
        message = f"expected {_expectation(rejected.expected)}, found {found}"
        report.add("E002", message, span, _remedy(token, before, rejected.expected))


def _expectation(expected: set[str]) -> str:
    spelt = {terminal: f"`{text}`" for text, terminal in spellings().items()} | _DESCRIBED
    if {"NUMBER", "LPAR"} <= expected:
        return "an expression"
    words = []
    if "PLUS" in expected:
        expected, words = expected - _OPERATORS - {"LPAR", "LSQB"}, ["an operator"]
    words += sorted({spelt[terminal] for terminal in expected})
    return " or ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def _remedy(token: Token, before: str, expected: set[str]) -> str:
    if (token == "*" and before == "*") or token.startswith(tuple("⁻⁰¹²³⁴⁵⁶⁷⁸⁹")):
        return "Write a power with `^`."
    if token in tuple("\"'“”„‘’"):
        return 'Put text between two double quotes on one line, as in "home".'
    if token.type == "$END" and expected & {"RPAR", "RSQB", "RBRACE"}:
        return "Close the bracket that is still open."
    keywords = [text for text, terminal in spellings().items() if terminal in expected and len(text) > 3]
    product = "Write a product with `*`." if "STAR" in expected and token.type in ("NAME", "NUMBER", "LPAR") else ""
    return suggest(token, keywords, product)
