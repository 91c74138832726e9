"""Cuts a file into statements of tokens. Parsing them one by one lets a single run report every syntax error."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from lark import Token

from ..limits import MAX_QUOTED
from .grammar import grammar, spellings

DECLARATIONS = (
    "time", "data", "use", "set", "index", "param", "series", "compartment", "let", "state", "next", "der",
    "flow", "control", "cost", "observe", "constraint", "problem", "scenario", "policy", "random", "event",
    "override", "for",
)  # fmt: skip
_CONTINUING = {"+", "-", "*", "/", "^", ",", "=", ":", "~", "<", ">", "<=", ">=", "==", "!="}
_CONTINUING_WORDS = {"and", "or", "not", "if", "else"}
OPERAND_ENDS = {"NAME", "NUMBER", "STRING", "DATE", "RPAR", "RSQB"}

# What a word processor or a PDF turns plain characters into.
_PASTED = str.maketrans(
    dict.fromkeys("−–—‐‑‒－", "-") | dict.fromkeys("×·⋅∗∙", "*") | dict.fromkeys("÷∕⁄", "/") | {"∼": "~"}
)
_PASTED_SIGNS = {
    "≤": ("COMPARE", "<="), "⩽": ("COMPARE", "<="), "≥": ("COMPARE", ">="), "⩾": ("COMPARE", ">="),
    "≠": ("COMPARE", "!="), "→": ("MARK", "->"), "⟶": ("MARK", "->"), "∈": ("NAME", "in"), "∞": ("NAME", "inf"),
}  # fmt: skip
_UNSEEN = "\u00ad\u200b\u2060\ufeff"  # the soft hyphen and spaces of no width
_UNSEEN_IN_CODE = frozenset(_UNSEEN + "\u200c\u200d\u200e\u200f")  # joiners and direction marks can belong in a label
_QUOTED = str.maketrans("\u00a0\u202f", "  ", _UNSEEN)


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
        "STRING": regex["STRING"] + r'|["“”„][^"“”\n]*["“”]',
        "MARK": "|".join(marks),
        "STRAY": ".",
    }
    return re.compile("|".join(f"(?P<{name}>{part})" for name, part in parts.items()))


def unix_lines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def tokenize(text: str) -> Iterator[Token]:
    """Every token but spaces. Its value is spelt plainly, and its place is that of what was written."""
    seen = [at for at, character in enumerate(text) if character not in _UNSEEN_IN_CODE]
    line, line_start = 1, 0
    for match in _pattern().finditer("".join([text[at] for at in seen]).translate(_PASTED)):
        kind, value = match.lastgroup or "", match.group()
        if kind == "SPACE":
            continue
        start, end = seen[match.start()], seen[match.end() - 1] + 1
        if kind == "COMMENT":
            value = text[start:end]
        elif kind == "STRING":
            value = f'"{text[start + 1 : end - 1].translate(_QUOTED)}"'
        kind, value = _PASTED_SIGNS.get(value, (kind, value))
        kind = spellings()[value] if kind == "MARK" else kind
        yield Token(kind, value, start, line, start - line_start + 1, line, end - line_start + 1, end)
        if value == "\n":
            line, line_start = line + 1, end


def _starts_declaration(tokens: list[Token], at: int, block: str) -> bool:
    """Whether a line plainly opens a new statement, as it does after a bracket that was never closed.

    `block` is the first word of the statement whose block is open, if one is.
    """
    own_line = "flow" if block == "for" else "set"
    if at + 1 >= len(tokens) or tokens[at] not in DECLARATIONS or (block and tokens[at] == own_line):
        return False
    if tokens[at] == "for" and tokens[at + 2 : at + 3] != ["in"]:
        return False
    following = tokens[at + 1]
    return following.type in ("NAME", "STRING") and following not in _CONTINUING_WORDS


def _continues(tokens: list[Token]) -> bool:
    last = tokens[-1]
    if last in _CONTINUING_WORDS:
        return len(tokens) > 1 and (tokens[-2].type in OPERAND_ENDS or last == "not")
    return last in _CONTINUING or last == "->"


def statements(text: str) -> Iterator[Chunk]:
    every = list(tokenize(text + "\n"))
    comments = {t.line: t.lstrip("#").strip() for t in every if t.type == "COMMENT"}
    tokens = [t for t in every if t.type != "COMMENT"]
    code_lines = {t.line for t in tokens if t != "\n"}

    def described(chunk: list[Token]) -> Chunk:
        first = above = chunk[0].line or 1
        while above - 1 in comments and above - 1 not in code_lines:
            above -= 1
        return Chunk(chunk, (comments.get(first) or " ".join(comments[n] for n in range(above, first)))[:MAX_QUOTED])

    chunk: list[Token] = []
    brackets = braces = 0
    for at, token in enumerate(tokens):
        if token.type != "_END":
            chunk.append(token)
            brackets += (token in ("(", "[")) - (token in (")", "]"))
            braces += (token == "{") - (token == "}")
        elif chunk:
            unfinished = token == "\n" and (brackets > 0 or _continues(chunk))
            if _starts_declaration(tokens, at + 1, chunk[0] if braces > 0 else "") or not (unfinished or braces > 0):
                yield described(chunk)
                chunk, brackets, braces = [], 0, 0
            elif not unfinished:
                chunk.append(token)
    if chunk:
        yield described(chunk)
