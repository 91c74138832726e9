"""How a table was read, for `epidsl check --tables`."""

from dataclasses import dataclass

from ...diagnostics import Span, printable


@dataclass(frozen=True)
class Reading:
    """Each of `facts` is a heading, such as `times`, and what was found."""

    name: str
    span: Span
    facts: tuple[tuple[str, str], ...]
    used: int
    dropped: tuple[tuple[str, int], ...]  # by reason

    def __str__(self) -> str:
        dropped = ", ".join(f"{count:,} {reason}" for reason, count in self.dropped if count) or "none"
        facts = [*self.facts, ("rows", f"{self.used:,} used"), ("dropped", dropped)]
        lines = [f"{self.span}: {self.name}", *(f"  {heading + ':':9}{text}" for heading, text in facts)]
        return "\n".join(map(printable, lines))
