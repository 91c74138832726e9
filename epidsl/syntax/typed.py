"""A spec that is given as text, and has no file."""

from dataclasses import dataclass
from pathlib import Path

from ..diagnostics import Diagnostic, Span, SpecError
from ..limits import MAX_SPEC_BYTES
from .sources import Sources


@dataclass
class TypedSources(Sources):
    """`text` stands for the file `spec`. What it uses, and its tables, are read from disk."""

    text: bytes = b""

    def _read(self, key: str, path: Path, span: Span | None, code: str) -> bytes:
        if key == self.key(self.spec):
            if len(self.text) > MAX_SPEC_BYTES:
                message = f"the spec is larger than {MAX_SPEC_BYTES // 10**6:,} MB"
                raise SpecError(Diagnostic("E004", message, None, "Move long lists of numbers to tables."))
            return self.contents.setdefault(key, self.text)
        return super()._read(key, path, span, code)
