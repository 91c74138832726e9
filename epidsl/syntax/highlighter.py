"""Colours a spec as the parser reads it, so that a word is a keyword only where it is one."""

from collections.abc import Iterator
from itertools import pairwise

from lark import Token
from pygments import token as kinds
from pygments.lexer import Lexer

from .lexer import statements, tokenize
from .parser import with_keywords

_ROLES = {"NUMBER": "number", "DATE": "number", "STRING": "string", "COMMENT": "comment", "STRAY": "error"}
_PYGMENTS = {
    "keyword": kinds.Keyword, "function": kinds.Name.Builtin, "variable": kinds.Name, "number": kinds.Number,
    "string": kinds.String, "comment": kinds.Comment.Single, "operator": kinds.Operator,
    "punctuation": kinds.Punctuation, "error": kinds.Error,
}  # fmt: skip


def roles(text: str) -> Iterator[tuple[Token, str]]:
    """Each token of a text whose lines end in LF, with its role. The text may have errors."""
    read = {}
    for chunk in statements(text):
        for token, following in pairwise([*with_keywords(chunk.tokens), Token("_END", "\n")]):
            read[token.start_pos] = (
                "keyword" if token.type != "NAME" else "function" if following == "(" else "variable"
            )
    for token in tokenize(text):
        if token.type == "NAME":
            yield token, read[token.start_pos]
        elif token != "\n":
            yield token, _ROLES.get(token.type, "punctuation" if token in "()[]{},;:" else "operator")


class EpiLexer(Lexer):
    """The Pygments lexer of `.epi` files."""

    name = "epidsl"
    aliases = ["epi", "epidsl"]
    filenames = ["*.epi"]
    mimetypes = ["text/x-epi"]

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, object, str]]:
        done = 0
        for token, role in roles(text):
            start, end = token.start_pos or 0, token.end_pos or 0
            if start > done:
                yield done, kinds.Whitespace, text[done:start]
            yield start, _PYGMENTS[role], text[start:end]
            done = end
        if done < len(text):
            yield done, kinds.Whitespace, text[done:]
