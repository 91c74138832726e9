"""A spec that is given as text, and has no file."""

from dataclasses import dataclass
from pathlib import Path

from ..diagnostics import Span
from .sources import Sources


@dataclass
class TypedSources(Sources):
    """`text` stands for the file `spec`. What it uses, and its tables, are read from disk."""

    text: bytes = b""

    def _read(self, key: str, path: Path, span: Span | None, code: str) -> bytes:
        if key == self.key(self.spec):
            return self.contents.setdefault(key, self.text)
        return super()._read(key, path, span, code)
