"""A diagnostic, its place in a file, and the exceptions that carry it."""

import difflib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from ..limits import MAX_ERRORS, MAX_QUOTED
from .catalogue import entry

_SHOWN = 400  # the characters of a line
_MOST_COMPARED = 5_000  # words, in the search for the closest


class Span(NamedTuple):
    """A stretch of one line. Lines and columns count from 1, and `end` is one past the last column."""

    file: str
    line: int
    column: int
    end: int
    text: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"

    def stored(self, key: Callable[[str], str]) -> list[str | int]:
        """As a package holds it, with `key` of the file."""
        return [key(self.file), self.line, self.column, self.end, self.text[:MAX_QUOTED]]


@dataclass(frozen=True)
class Diagnostic:
    """One error or warning. Without a remedy of its own, it shows the catalogue's."""

    code: str
    message: str
    span: Span | None = None
    remedy: str = ""

    @property
    def is_error(self) -> bool:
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
        return "\n".join(lines)


class EpidslError(Exception):
    """Base of every error that epidsl raises. `diagnostics` lists the causes."""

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
