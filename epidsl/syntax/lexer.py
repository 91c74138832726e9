"""Cuts a file into statements of tokens. Parsing them one by one lets a single run report every syntax error."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from lark import Token

from .grammar import grammar, spellings

DECLARATIONS = (
    "time", "data", "use", "set", "index", "param", "series", "compartment", "let", "state", "next", "der",
    "flow", "control", "cost", "observe", "constraint", "problem", "policy", "random", "event", "override",
)  # fmt: skip
_CONTINUING = {"+", "-", "*", "/", "^", ",", "=", ":", "~", "<", ">", "<=", ">=", "==", "!="}
_CONTINUING_WORDS = {"and", "or", "not", "if", "else"}
_OPERAND_ENDS = {"NAME", "NUMBER", "STRING", "DATE", "RPAR", "RSQB"}

# What a word processor or a PDF turns plain characters into. Each keeps its column.
_PASTED = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "∗": "*", "÷": "/"})
_PASTED_SIGNS = {"≤": "<=", "≥": ">=", "≠": "!=", "→": "->"}


@dataclass
class Chunk:
    """The tokens of one statement, and the comment above or beside it."""

    tokens: list[Token] = field(default_factory=list)
    description: str = ""


@cache
def _pattern() -> re.Pattern[str]:
    regex = {t.name: t.pattern.value for t in grammar().terminals if t.pattern.type == "re"}
    marks = sorted((re.escape(s) for s in spellings() if not s.isalpha()), key=len, reverse=True)
    parts = {
        "SPACE": r"[^\S\n]+",
        "COMMENT": r"#[^\n]*",
        **{name: regex[name] for name in ("DATE", "NUMBER", "NAME", "COMPARE", "_END")},
        "STRING": regex["STRING"] + r'|[“”][^"“”\n]*[“”]',
        "MARK": "|".join(marks),
        "STRAY": ".",
    }
    return re.compile("|".join(f"(?P<{name}>{part})" for name, part in parts.items()))


def _tokens(text: str) -> Iterator[Token]:
    line, line_start = 1, 0
    for match in _pattern().finditer(text.translate(_PASTED)):
        kind, value = match.lastgroup or "", match.group()
        if kind in ("STRING", "COMMENT"):
            value = text[match.start() : match.end()]
        elif value in _PASTED_SIGNS:
            value = _PASTED_SIGNS[value]
            kind = "MARK" if value == "->" else "COMPARE"
        if kind != "SPACE":
            column = match.start() - line_start + 1
            end = column + len(match.group())
            yield Token(spellings()[value] if kind == "MARK" else kind, value, match.start(), line, column, line, end)
        if value == "\n":
            line, line_start = line + 1, match.end()


def _starts_declaration(tokens: list[Token], at: int, in_block: bool) -> bool:
    """Whether a line plainly opens a new statement, as it does after a bracket that was never closed."""
    if at + 1 >= len(tokens) or tokens[at] not in DECLARATIONS or (in_block and tokens[at] == "set"):
        return False
    following = tokens[at + 1]
    return following.type in ("NAME", "STRING") and following not in _CONTINUING_WORDS


def _continues(tokens: list[Token]) -> bool:
    last = tokens[-1]
    if last in _CONTINUING_WORDS:
        return len(tokens) > 1 and (tokens[-2].type in _OPERAND_ENDS or last == "not")
    return last in _CONTINUING or last == "->"


def statements(text: str) -> Iterator[Chunk]:
    every = list(_tokens(text + "\n"))
    comments = {t.line: t.lstrip("#").strip() for t in every if t.type == "COMMENT"}
    tokens = [t for t in every if t.type != "COMMENT"]
    code_lines = {t.line for t in tokens if t != "\n"}

    def described(chunk: list[Token]) -> Chunk:
        first = above = chunk[0].line or 1
        while above - 1 in comments and above - 1 not in code_lines:
            above -= 1
        return Chunk(chunk, comments.get(first) or " ".join(comments[n] for n in range(above, first)))

    chunk: list[Token] = []
    brackets = braces = 0
    for at, token in enumerate(tokens):
        if token.type != "_END":
            chunk.append(token)
            brackets += (token in ("(", "[")) - (token in (")", "]"))
            braces += (token == "{") - (token == "}")
        elif chunk:
            unfinished = token == "\n" and (brackets > 0 or _continues(chunk))
            if _starts_declaration(tokens, at + 1, braces > 0) or not (unfinished or braces > 0):
                yield described(chunk)
                chunk, brackets, braces = [], 0, 0
            elif not unfinished:
                chunk.append(token)
    if chunk:
        yield described(chunk)
