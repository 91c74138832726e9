"""Loads the Lark grammar."""

import functools
import io
import sys
from collections.abc import Container
from pathlib import Path

import lark
from lark import Lark

from ..common import cache


@functools.cache
def grammar() -> Lark:
    in_wheel = Path(__file__).with_name("epi.lark")
    path = in_wheel if in_wheel.exists() else Path(__file__).parents[2] / "grammar" / "epi.lark"
    text = path.read_text(encoding="utf-8")
    entry = cache.folder("grammars") / cache.digest(text, lark.__version__, sys.version)
    if saved := cache.read(entry):  # building the parser's tables takes longer than the rest of a check
        return Lark.load(io.BytesIO(saved))
    built, buffer = Lark(text, parser="lalr", lexer="basic", propagate_positions=True), io.BytesIO()
    built.save(buffer)
    cache.write(entry, buffer.getvalue())
    return built


@functools.cache
def spellings() -> dict[str, str]:
    """The terminal of each keyword and punctuation mark."""
    return {t.pattern.value: t.name for t in grammar().terminals if t.pattern.type == "str"}


def keywords(terminals: Container[str] | None = None) -> list[str]:
    """The words of the grammar, or those among `terminals`."""
    words = (word for word in spellings() if word.isidentifier())
    return sorted(word for word in words if terminals is None or spellings()[word] in terminals)
