"""What can be typed at the cursor. The parser says which keywords fit, and the words before it which names."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from lark import Token

from ..common.laws import WRITTEN
from ..common.tables.request import CHOICES, OPTIONS
from ..common.traits import ENGINES, METHODS
from ..ir.laws import STAYS
from ..ir.resolve import ARITY, NUMBERS, REDUCTIONS, VALUES
from ..ir.scope import BUILT_IN
from ..ir.series import COMPONENTS
from ..syntax.grammar import keywords
from ..syntax.lexer import statements, tokenize
from ..syntax.parser import expected_last, with_keywords
from .document import NAMED_AFTER, Symbol
from .project import View

_MOST_LABELS = 2000
_SOLVERS = {"engine": list(ENGINES), "method": list(METHODS)}
_ADJUSTABLE = ("param", "control", "compartment", "state")


class Offer(NamedTuple):
    """`kind` is a declaration's keyword, or `keyword`, `function`, `label` or `built-in`."""

    text: str
    kind: str
    detail: str = ""
    description: str = ""


def complete(view: View, line: int, column: int) -> tuple[int, int, list[Offer]]:
    """The offers, after the first column that each replaces and the one past the last."""
    text = view.document.lines[line - 1]
    before, after = text[: column - 1], text[column - 1 :]
    typed = list(tokenize(before))
    quote = next((token for token in typed if token.type == "STRAY" and token in '"“„'), None)
    if quote is None and typed and typed[-1].type == "COMMENT":
        return column, column, []
    begun = typed[-1] if typed and typed[-1].type in ("NAME", "NUMBER") and typed[-1].end_column == column else None
    start = (first.column or 1) if (first := quote or begun) else column
    rest = re.match(r'[^",\[\]()]*"' if quote else "", after)
    end = column + (rest.end() if rest else 0)
    *_, chunk = statements("\n".join([*view.document.lines[: line - 1], f"{before[: start - 1]} _"]))
    written = chunk.tokens[:-1] if chunk.tokens[-1].type == "_END" else chunk.tokens  # `_` stands for the cursor
    tokens = with_keywords(written)[:-1]
    offers = [*_labels(view, tokens)]
    if quote is None and not (begun and begun.type == "NUMBER"):
        offers += _words(view, tokens, expected_last(written))
    return start, end, list({(offer.text, offer.kind): offer for offer in offers}.values())


def _words(view: View, tokens: list[Token], expected: set[str]) -> Iterator[Offer]:
    if "WHERE" in expected and _called(tokens) in ("table", "labels"):
        yield from (Offer(word, "keyword") for word in ("where", *OPTIONS))
        return
    yield from (Offer(word, "keyword") for word in keywords(expected - {"WHERE"}))
    if expected and "NAME" not in expected:
        return
    last = tokens[-1] if tokens else ""
    phrase = _last_keywords(tokens)
    subscripted = _subscripted(tokens)
    if subscripted:
        yield from _named(view, ["index"])
        yield from (offer for offer in _named(view, ["param"]) if view.set_of(offer.text))
    elif _called(tokens) in NAMED_AFTER:
        yield from _named(view, [NAMED_AFTER[_called(tokens)]])
    elif last == "~":
        yield from _functions(WRITTEN)
    elif not expected or "LPAR" in expected:
        yield from _named(view, [*VALUES, "observe", "index", *(["for"] if tokens[:1] == ["for"] else [])])
        yield from (Offer(name, "built-in") for name in (*BUILT_IN, *NUMBERS))
        laws = tuple(STAYS) if phrase == "after" or _called(tokens) == "delayed" else ()
        laws = ("poisson", "negbin") if _called(tokens) == "zero_inflated" else laws
        yield from _functions([*ARITY, *REDUCTIONS, *COMPONENTS, "table", *laws])
    elif phrase in _SOLVERS:
        yield from (Offer(choice, "label", phrase) for choice in _SOLVERS[phrase])
    elif tokens[0] == "set" and last == "=":
        yield from _functions(["labels"])
    else:
        yield from _named(view, _kinds(tokens, phrase))


def _kinds(tokens: list[Token], phrase: str) -> Iterable[str]:
    """The kinds of name that fit outside an expression. None do where a new name is being declared."""
    if phrase in NAMED_AFTER:
        return [NAMED_AFTER[phrase]]
    if "{" in tokens and tokens[0] in ("policy", "event", "problem", "scenario"):
        line = tokens[max(at for at, token in enumerate(tokens) if token.type == "_END" or token == "{") + 1 :]
        tied = line[:1] == ["tie"] and phrase == "over"
        return (
            ["set"] if tied else {"policy": ["control"], "event": ["compartment", "state"]}.get(tokens[0], _ADJUSTABLE)
        )
    if tokens[0] == "for":
        return ["compartment", "for"] if "{" in tokens else ["compartment"] if phrase == "in" else []
    if tokens[0] == "override":
        return [phrase.split()[-1]]
    return {"in": ["set"], "flow": ["compartment"], "next": ["state"], "der": ["state"]}.get(phrase, [])


def _last_keywords(tokens: list[Token]) -> str:
    """The last keyword, or run of them such as `subject to`."""
    words: list[str] = []
    for token in reversed(tokens):
        if token.type != "NAME" and token.isidentifier():
            words.insert(0, token)
        elif words:
            break
    return " ".join(words)


def _called(tokens: list[Token]) -> str:
    """The word before the innermost open round bracket."""
    opened: list[str] = []
    for before, token in pairwise(tokens):
        opened = [*opened, before] if token == "(" else opened[:-1] if token == ")" else opened
    return opened[-1] if opened else ""


def _subscripted(tokens: list[Token]) -> tuple[str, int] | None:
    """The name whose subscripts are open, and how many of them are written."""
    for at in range(len(tokens) - 1, 0, -1):
        if tokens[at] == "[" and tokens[at - 1].type == "NAME":
            return tokens[at - 1], sum(token == "," for token in tokens[at:])
        if tokens[at].type not in ("NAME", "STRING", "NUMBER", "COMMA"):
            break
    return None


def _labels(view: View, tokens: list[Token]) -> Iterator[Offer]:
    """What fits in quotes: labels in a subscript, a comparison or a subset, and the choices of a table's option."""
    if tokens and tokens[-1] in CHOICES and _called(tokens):
        return (Offer(f'"{choice}"', "label", tokens[-1]) for choice in CHOICES[tokens[-1]])
    own, subscripted = "", _subscripted(tokens)
    if subscripted and (declaration := view.declarations.get(Symbol("", subscripted[0]))):
        own = "".join(view.set_of(word.text) for word in declaration.subscripts[subscripted[1] :][:1])
    elif len(tokens) > 1 and (tokens[-1].type == "COMPARE" or tokens[-1] == "="):
        own = view.set_of(tokens[-2])
    if len(tokens) > 4 and tokens[0] == "set" and tokens[2] == "in" and tokens[-1] in ("=", ","):
        own = tokens[3]
    return (Offer(f'"{label}"', "label", own) for label in view.labels(own)[:_MOST_LABELS])


def _named(view: View, kinds: Iterable[str]) -> Iterator[Offer]:
    found = (declaration for declaration in view.declarations.values() if declaration.kind in kinds)
    return (Offer(d.word.text, d.kind, f"{d.kind} {d.head}", d.description) for d in found)


def _functions(names: Iterable[str]) -> Iterator[Offer]:
    return (Offer(name, "function") for name in names)
