"""Errors as users see them. Every layer reports through these types; `catalogue.toml` explains each code."""

from .report import (
    Diagnostic,
    EpidslError,
    InputError,
    Report,
    RunError,
    Span,
    SpecError,
    printable,
    printable_lines,
    suggest,
)

__all__ = [
    "Diagnostic",
    "EpidslError",
    "InputError",
    "Report",
    "RunError",
    "Span",
    "SpecError",
    "printable",
    "printable_lines",
    "suggest",
]
