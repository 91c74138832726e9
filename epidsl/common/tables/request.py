"""What one call asks of a file."""

from dataclasses import dataclass, field

from ...diagnostics import Diagnostic, Report, Span, SpecError
from ...limits import MAX_CELLS
from .numbers import MISSING
from .reading import Reading

CHOICES = {
    "dates": ("day first", "month first", "year first", "serial", "years", "none", "whole days"),
    "decimal": (".", ","),
    "repeats": ("sum", "count"),
    "weeks": ("iso", "mmwr"),
}
OPTIONS = ("by", "time", "sheet", "file", "encoding", "missing", "absent", *CHOICES)

Row = tuple[int, list[str]]
"""A line number, and the cells of that line."""


@dataclass(frozen=True)
class Request:
    """Errors and warnings point at `span`, the call."""

    name: str
    span: Span
    column: str | None = None
    filters: tuple[tuple[str, str], ...] = ()
    by: tuple[str, ...] = ()
    options: dict[str, str] = field(default_factory=dict)
    report: Report = field(default_factory=Report)
    numeric: bool = True  # whether the values are numbers, so that a row of words cannot be data
    missing: tuple[str, ...] = ()  # the marks that the call declares, in lower case
    absent: float | None = None
    whole_days: bool = False
    horizon: float | None = None  # where the run ends, if the spec says that plainly
    fitted: bool = False  # whether the spec compares anything with data
    readings: list[Reading] = field(default_factory=list)  # each reading of the table is added

    @property
    def counts(self) -> bool:
        return self.options.get("repeats") == "count"

    def is_missing(self, text: str) -> bool:
        return text.lower() in MISSING or text.lower() in self.missing

    @property
    def names(self) -> list[str]:
        """The columns that the call names."""
        names = [self.column, self.options.get("time"), *self.by, *(name for name, _ in self.filters)]
        return [name for name in names if name]

    def error(self, code: str, message: str, remedy: str = "") -> SpecError:
        return SpecError(Diagnostic(code, message, self.span, remedy))

    def warn(self, message: str, remedy: str, code: str = "W102") -> None:
        self.report.add(code, message, self.span, remedy)

    def limit_cells(self, count: int) -> None:
        if count > MAX_CELLS:
            remedy = "Pick the rows that you need with `where`, or split the file."
            raise self.error("E004", f"{self.name} has more than {MAX_CELLS:,} cells", remedy)


def quoted(text: str) -> str:
    """A cell as a message shows it: short, and on one line."""
    shown = "".join(c if c.isprintable() else " " for c in text[:60])
    return f'"{shown}{"..." if len(text) > 60 else ""}"'
