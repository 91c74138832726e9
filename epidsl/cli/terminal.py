"""Keeps the control characters that a label may hold from reaching a terminal, whatever a command prints."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import TextIO, cast

from ..diagnostics import printable_lines


class _Printable:
    """A stream that writes a space for each control character but a line's end."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream

    def write(self, text: str) -> int:
        return self.stream.write(text if text.isprintable() else printable_lines(text))

    def writelines(self, texts: Iterable[str]) -> None:
        for text in texts:
            self.write(text)

    def __getattr__(self, name: str) -> object:
        return getattr(self.stream, name)


def unfiltered(stream: TextIO) -> TextIO:
    """The stream itself, for the status line, which moves the cursor."""
    return stream.stream if isinstance(stream, _Printable) else stream


@contextmanager
def printable_streams() -> Iterator[None]:
    with redirect_stdout(cast(TextIO, _Printable(sys.stdout))), redirect_stderr(cast(TextIO, _Printable(sys.stderr))):
        yield
