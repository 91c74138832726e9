"""One file as an editor needs it: where each name is declared and used. The file may be half written."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from lark import Token

from ..diagnostics import Report, Span
from ..syntax import tree
from ..syntax.lexer import Chunk, statements, unix_lines
from ..syntax.parser import parse, with_keywords

OWN_NAMES = ("constraint", "policy", "problem", "event")
NAMED_AFTER = {
    "subject to": "constraint",
    "using": "policy",
    "given": "problem",
    "like": "problem",
    "optimum": "problem",
}
_CHOICES = ("engine", "method", "layers")


class Symbol(NamedTuple):
    """`space` is one of `OWN_NAMES`, or empty for every other kind of name."""

    space: str
    name: str


class Mention(NamedTuple):
    symbol: Symbol
    span: Span


@dataclass(frozen=True)
class Declaration:
    kind: str
    word: tree.Word
    statement: tree.Statement
    subscripts: tuple[tree.Word, ...] = ()

    @property
    def symbol(self) -> Symbol:
        return Symbol(self.kind if self.kind in OWN_NAMES else "", self.word.text)

    @property
    def head(self) -> str:
        letters = ", ".join(word.text for word in self.subscripts)
        return f"{self.word.text}[{letters}]" if letters else self.word.text

    @property
    def description(self) -> str:
        return getattr(self.statement, "description", "")


class Document:
    def __init__(self, path: Path, text: str) -> None:
        self.path, self.text = path, unix_lines(text)
        self.lines = self.text.split("\n")
        self.statements = parse(self.text, str(path), Report())
        self.declarations = [found for statement in self.statements for found in _declarations(statement)]

    @cached_property
    def chunks(self) -> list[Chunk]:
        return list(statements(self.text))

    @cached_property
    def mentions(self) -> list[Mention]:
        """Declarations and uses, in order. Labels, keywords and functions are neither."""
        found = {d.word.span: d.symbol for d in self.declarations}
        for statement in self.statements:
            for space, word in _uses(statement):
                found.setdefault(word.span, Symbol(space, word.text))
        return [Mention(found[span], span) for span in sorted(found)]

    @property
    def uses(self) -> list[tree.Path]:
        return [s for s in self.statements if isinstance(s, tree.Path) and s.keyword == "use"]

    @property
    def unparsed(self) -> set[str]:
        """The words of the statements that have syntax errors."""
        return {word for s in self.statements if isinstance(s, tree.Broken) for word in s.words}

    def span(self, token: Token) -> Span:
        line = token.line or 1
        return Span(str(self.path), line, token.column or 1, token.end_column or 1, self.lines[line - 1])

    def mention_at(self, line: int, column: int) -> Mention | None:
        """The name under the cursor, or just before it. In a broken statement, it is taken for a value's."""
        found = next((mention for mention in self.mentions if touches(mention.span, line, column)), None)
        if found is None and (tokens := self._statement_at(line, column)):
            source = self.text[tokens[0].start_pos : tokens[-1].end_pos]
            if any(isinstance(statement, tree.Broken) for statement in parse(source, "", Report())):
                names = (Mention(Symbol("", str(t)), self.span(t)) for t in with_keywords(tokens) if t.type == "NAME")
                return next((mention for mention in names if touches(mention.span, line, column)), None)
        return found

    def extent(self, declaration: Declaration) -> list[Token]:
        """A declaration's tokens, from its name. In a statement that declares several, they end at the comma."""
        place = declaration.word.span
        tokens = self._statement_at(place.line, place.column)
        tokens = [token for token in tokens if (token.line, token.column) >= (place.line, place.column)]
        depth = 0
        for at, token in enumerate(tokens):
            depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
            if token == "," and depth == 0 and isinstance(declaration.statement, tree.Definition):
                return tokens[:at]
        return tokens

    def _statement_at(self, line: int, column: int) -> list[Token]:
        started = (c.tokens for c in reversed(self.chunks) if (c.tokens[0].line, c.tokens[0].column) <= (line, column))
        return next(started, [])


def touches(span: Span, line: int, column: int) -> bool:
    return span.line == line and span.column <= column <= span.end


def _declarations(statement: tree.Statement) -> Iterator[Declaration]:
    kind = getattr(statement, "keyword", type(statement).__name__.lower())
    name = getattr(statement, "name", None)
    if isinstance(statement, tree.Index):
        yield from (Declaration(kind, word, statement) for word in statement.letters)
    elif isinstance(statement, tree.Loop):
        yield Declaration("for", statement.name, statement)
    elif isinstance(name, tree.Word):
        yield Declaration(kind, name, statement)
    elif isinstance(name, tree.Name) and kind not in ("next", "der"):
        observes = isinstance(statement, tree.Definition) and kind == "cost" and statement.law
        yield Declaration("observe" if observes else kind, name.word, statement, name.subscripts)


def _uses(statement: tree.Statement) -> Iterator[tuple[str, tree.Word]]:
    """Each word that is looked up as a name, with where it is looked up."""
    pending: list[tuple[str, object]] = [("", statement)]
    while pending:
        space, node = pending.pop()
        parts: list[object] = []
        if isinstance(node, tree.Word):
            if not node.literal:
                yield space, node
        elif isinstance(node, tree.Call):
            pending += [(NAMED_AFTER.get(node.function.text, ""), argument) for argument in node.arguments]
        elif isinstance(node, tree.Name):
            pending += [(space, node.word), ("", node.subscripts)]
        elif isinstance(node, tree.Set):
            parts = [node.parent]
        elif isinstance(node, tuple) and not isinstance(node, Span):
            pending += [(space, item) for item in node]
        elif dataclasses.is_dataclass(node):
            fields = {field.name: getattr(node, field.name) for field in dataclasses.fields(node)}
            if isinstance(node, tree.Line):
                words = fields.pop("words")
                pending.append((NAMED_AFTER.get(node.keyword, ""), () if node.keyword in _CHOICES else words))
            parts = [value for name, value in fields.items() if name != "kind"]
        pending += [("", part) for part in parts]
