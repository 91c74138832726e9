"""A diagnostic, its place in a file, and the exceptions that carry it."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from .catalogue import entry


class Span(NamedTuple):
    """A stretch of one line. Lines and columns count from 1, and `end` is one past the last column."""

    file: str
    line: int
    column: int
    end: int
    text: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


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
            shown = "".join(c if c.isprintable() else " " for c in text)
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
    """Collects diagnostics, so that one check shows all of them."""

    found: list[Diagnostic] = field(default_factory=list)

    def add(self, code: str, message: str, span: Span | None, remedy: str = "") -> None:
        self.extend([Diagnostic(code, message, span, remedy)])

    def extend(self, diagnostics: Iterable[Diagnostic]) -> None:
        for diagnostic in diagnostics:
            if diagnostic not in self.found:
                self.found.append(diagnostic)

    def raise_errors(self) -> None:
        if any(d.is_error for d in self.found):
            raise SpecError(*sorted(self.found, key=lambda d: d.span[:3] if d.span else ("", 0, 0)))


def suggest(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """A remedy that names the closest known word, or `otherwise` when none is close."""
    by_case = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word.casefold(), by_case, n=1, cutoff=0.6)
    return f"Did you mean `{by_case[close[0]]}`?" if close else otherwise
