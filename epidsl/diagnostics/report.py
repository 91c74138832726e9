"""A diagnostic, its place in a file, and the exceptions that carry it."""

import difflib
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from ..limits import MAX_ERRORS, MAX_QUOTED
from .catalogue import entry

_SHOWN = 400  # the characters of a line
_MOST_COMPARED = 5_000  # words, in the search for the closest
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")  # and those that reorder or break a line


def printable(text: str) -> str:
    """One line, with a space for each character that a terminal would obey instead of showing."""
    return _CONTROL.sub(" ", text)


def printable_lines(text: str) -> str:
    """As `printable`, for a text of several lines."""
    return "\n".join(map(printable, text.split("\n")))


class Span(NamedTuple):
    """A stretch of one line. Lines and columns count from 1, and `end` is one past the last column."""

    file: str
    line: int
    column: int
    end: int
    text: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"

    def stored(self, key: Callable[[str], str]) -> "Span":
        """As a package holds it, with `key` of the file."""
        return self._replace(file=key(self.file), text=self.text[:MAX_QUOTED])


@dataclass(frozen=True)
class Diagnostic:
    """One error or warning. Printing it shows the line of the spec too.

    Attributes:
        code: Such as "E207", which `epidsl explain` explains.
        message: What is wrong.
        span: The place, with its `file`, `line` and `column`, if there is one.
        remedy: What to do about it. Where this is empty, the code's usual remedy is shown.
    """

    code: str
    message: str
    span: Span | None = None
    remedy: str = ""

    @property
    def is_error(self) -> bool:
        """Whether it is an error, and not a warning."""
        return self.code.startswith("E")

    def __str__(self) -> str:
        place = f"{self.span}: " if self.span else ""
        lines = [f"{place}{'error' if self.is_error else 'warning'} {self.code}: {self.message}"]
        if self.span:
            _, line, column, end, text = self.span
            cut = column - _SHOWN // 2 if column > _SHOWN else 0
            column, end = column - cut, min(end - cut, _SHOWN + 1)
            shown = "".join(c if c.isprintable() else " " for c in text[cut : cut + _SHOWN])
            lines.append(f"{line:5} | {shown}")
            lines.append(f"      | {' ' * (column - 1)}{'^' * max(1, end - column)}")
        lines.append(f"  help: {self.remedy or entry(self.code).remedy}")
        return printable_lines("\n".join(lines))


class EpidslError(Exception):
    """The base of every error that epidsl raises.

    Attributes:
        diagnostics: The causes, each a `Diagnostic`.
    """

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


class SpecError(EpidslError):
    """A spec, or a table that it reads, is wrong."""


class InputError(EpidslError, ValueError):
    """An argument of a run is wrong."""

    @classmethod
    def of(cls, message: str, remedy: str = "", code: str = "E401", span: Span | None = None) -> "InputError":
        """An error with one cause.

        Args:
            message: What is wrong.
            remedy: What to do about it.
            code: The code of its kind.
            span: The place in a file.

        Returns:
            The error, for the caller to raise.
        """
        return cls(Diagnostic(code, message, span, remedy))


class RunError(EpidslError):
    """A run reached a state that the model does not allow."""


@dataclass
class Report:
    """Collects diagnostics, so that one check shows all of them, up to a limit on errors and one on warnings."""

    found: list[Diagnostic] = field(default_factory=list)

    def add(self, code: str, message: str, span: Span | None, remedy: str = "") -> None:
        self.extend([Diagnostic(code, message, span, remedy)])

    def extend(self, diagnostics: Iterable[Diagnostic]) -> None:
        for diagnostic in diagnostics:
            alike = [other for other in self.found if other.is_error == diagnostic.is_error]
            if len(alike) < MAX_ERRORS and diagnostic not in alike:
                self.found.append(diagnostic)

    @property
    def full(self) -> bool:
        return sum(diagnostic.is_error for diagnostic in self.found) >= MAX_ERRORS

    def raise_errors(self) -> None:
        if any(d.is_error for d in self.found):
            raise SpecError(*sorted(self.found, key=lambda d: d.span[:3] if d.span else ("", 0, 0)))


def suggest(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """A remedy that names the closest known word, or `otherwise` when none is close."""
    by_case = {name.casefold(): name for name in known}
    folded = word.casefold()
    near = [folded] if folded in by_case else [name for name in islice(by_case, _MOST_COMPARED) if len(name) < _SHOWN]
    close = difflib.get_close_matches(folded, near, n=1, cutoff=0.6)
    return f"Did you mean `{by_case[close[0]]}`?" if close else otherwise
