"""Reads `catalogue.toml`, which feeds diagnostics, `epidsl explain` and the manual's page of errors."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path


@dataclass(frozen=True)
class Entry:
    """One code. `example` is a spec that shows it when run with `command`, beside `files`."""

    code: str
    title: str
    why: str
    remedy: str
    example: str
    command: str = "check"
    files: dict[str, str] = field(default_factory=dict)

    def markdown(self) -> str:
        parts = [f"## {self.code}: {self.title}", f"{self.why.strip()}\n{self.remedy}"]
        verb, *options = self.command.split()
        parts.append(f"`{' '.join(['epidsl', verb, 'model.epi', *options])}` reports it for:")
        parts.append(f"```\n{self.example.strip()}\n```")
        parts += [f"with `{name}`:\n\n```\n{text.strip()}\n```" for name, text in self.files.items()]
        return "\n\n".join(parts)


@cache
def entries() -> dict[str, Entry]:
    import tomllib

    text = Path(__file__).with_name("catalogue.toml").read_text(encoding="utf-8")
    return {code: Entry(code, **fields) for code, fields in tomllib.loads(text).items()}


def entry(code: str) -> Entry:
    return entries()[code]


def manual_page() -> str:
    head = (
        "# Error codes\n\n"
        "`epidsl explain CODE` prints one entry, and `epidsl explain` prints this page. Codes that start with E5 stop\n"
        "a run (exit status 1), other E codes are bad input (exit status 2), and W codes are warnings."
    )
    return "\n\n".join([head, *(e.markdown() for e in entries().values())]) + "\n"
