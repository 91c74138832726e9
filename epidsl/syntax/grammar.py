"""Loads the Lark grammar."""

from functools import cache
from pathlib import Path

from lark import Lark


@cache
def grammar() -> Lark:
    in_wheel = Path(__file__).with_name("epi.lark")
    path = in_wheel if in_wheel.exists() else Path(__file__).parents[2] / "grammar" / "epi.lark"
    return Lark(path.read_text(encoding="utf-8"), parser="lalr", lexer="basic", propagate_positions=True)


@cache
def spellings() -> dict[str, str]:
    """The terminal of each keyword and punctuation mark."""
    return {t.pattern.value: t.name for t in grammar().terminals if t.pattern.type == "str"}
