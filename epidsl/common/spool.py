"""A place for results that may be too large for memory."""

import io
import os
import tempfile
import weakref
from typing import IO

from .workers import Turns

_PIECE = 1 << 20  # bytes
_SEEKING = Turns()


class Spool:
    """Bytes that are only ever added to, by one thread. Once written, any threads and forked processes may read them.

    They lie in `file` or else in a temporary one, and move to memory if that disk is full, unless they are `durable`.
    """

    def __init__(self, file: IO[bytes] | None = None, durable: bool = False) -> None:
        try:
            self._file = file or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        except OSError:
            self._file = io.BytesIO()
        self._durable, self.size = durable, self._file.seek(0, os.SEEK_END)
        self.close = weakref.finalize(self, self._file.close)

    def append(self, content: bytes) -> int:
        """Returns where it starts."""
        start, left = self.size, memoryview(content)
        try:
            self._file.seek(start)
            while left:
                left = left[self._file.write(left) :]
        except OSError:
            if self._durable:
                raise
            self._file = io.BytesIO(self.read(0, start) + content)
        self.size += len(content)
        return start

    def cut(self, size: int) -> None:
        self._file.truncate(size)
        self.size = size

    def read(self, start: int, count: int) -> bytes:
        ends = range(start, start + count, _PIECE)
        return b"".join(self._piece(at, min(_PIECE, start + count - at)) for at in ends)

    def line(self, start: int) -> bytes:
        """Up to and with the next line break, or to the end."""
        count = 4096
        while b"\n" not in (text := self.read(start, count)) and len(text) == count:
            count *= 4
        return text[: text.find(b"\n") + 1 or None]

    def _piece(self, start: int, count: int) -> bytes:
        if hasattr(os, "pread") and not isinstance(self._file, io.BytesIO):
            return os.pread(self._file.fileno(), count, start)  # forked processes share a file's position
        with _SEEKING.taken():
            self._file.seek(start)
            return self._file.read(count)

    def __getstate__(self) -> dict[str, bytes]:
        return {"content": self.read(0, self.size)}

    def __setstate__(self, state: dict[str, bytes]) -> None:
        Spool.__init__(self)
        self.append(state["content"])
