"""Loads the Lark grammar."""

import hashlib
import sys
from collections.abc import Container
from contextlib import suppress
from functools import cache
from pathlib import Path

import lark
from lark import Lark

from ..common.files import cache_folder, replacing
from ..diagnostics import InputError


@cache
def grammar() -> Lark:
    in_wheel = Path(__file__).with_name("epi.lark")
    path = in_wheel if in_wheel.exists() else Path(__file__).parents[2] / "grammar" / "epi.lark"
    text = path.read_text(encoding="utf-8")
    key = hashlib.sha256(f"{text} {lark.__version__} {sys.version}".encode()).hexdigest()[:24]
    saved = cache_folder("grammars") / key  # building the parser's tables takes longer than the rest of a check
    with suppress(Exception), saved.open("rb") as file:
        return Lark.load(file)
    built = Lark(text, parser="lalr", lexer="basic", propagate_positions=True)
    with suppress(InputError), replacing(saved) as draft, draft.open("wb") as file:
        built.save(file)
    return built


@cache
def spellings() -> dict[str, str]:
    """The terminal of each keyword and punctuation mark."""
    return {t.pattern.value: t.name for t in grammar().terminals if t.pattern.type == "str"}


def keywords(terminals: Container[str] | None = None) -> list[str]:
    """The words of the grammar, or those among `terminals`."""
    words = (word for word in spellings() if word.isidentifier())
    return sorted(word for word in words if terminals is None or spellings()[word] in terminals)
