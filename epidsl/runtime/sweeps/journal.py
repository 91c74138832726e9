"""A sweep's finished steps, appended to a file as lines of JSON. In memory there is only where each one starts."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .rows import Row

FORMAT = 1
"""The version of a journal, and of a sweep's CSV."""
ROUNDS = 3
"""An instance's own search, and then two from its neighbours' answers."""


def heading(path: Path) -> dict[str, Any] | None:
    """The first line, which says what sweep a journal belongs to."""
    try:
        with path.open("rb") as file:
            line = file.readline(10_000)
        found = json.loads(line)
    except (OSError, ValueError):
        return None
    return found if isinstance(found, dict) and line.endswith(b"\n") else None


class Journal:
    """`places[round, instance]` is where the row as of that round starts, or -1. A final row fills the later rounds."""

    def __init__(self, path: Path, size: int) -> None:
        """Raises BlockingIOError if another process is writing it."""
        self.path, self.places = path, np.full((ROUNDS, size), -1, dtype=np.int64)
        self._file = path.open("a+b")
        self.finished = 0
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                self._file.close()
                raise
            except OSError:  # some network disks have no locks
                pass

    def descriptor(self) -> int:
        return self._file.fileno()

    def resume(self, identity: dict[str, Any]) -> None:
        """Takes in the steps of this same sweep, and drops anything else. A line that was cut short is done again."""
        if heading(self.path) != identity:
            self._file.truncate(0)
            self._append(identity)
            return
        self._file.seek(0)
        place = len(self._file.readline())
        for line in self._file:
            if not line.endswith(b"\n"):
                break
            try:
                record = json.loads(line)
                if not record["again"]:
                    self._note(record, place)
            except (ValueError, LookupError, TypeError):
                pass
            place += len(line)
        self._file.truncate(place)

    def add(self, row: Row, round: int, final: bool, again: bool = False) -> None:
        """A row to do `again` counts for this run of the sweep only."""
        record = {"round": round, "final": final, "again": again, "row": row}
        self._note(record, self._append(record))

    def _append(self, record: dict[str, Any]) -> int:
        place = self._file.seek(0, 2)
        self._file.write(json.dumps(record).encode() + b"\n")
        self._file.flush()
        return place

    def _note(self, record: dict[str, Any], place: int) -> None:
        first, instance = record["round"], record["row"]["instance"]
        self.finished += bool(record["final"] and self.places[-1, instance] < 0)
        self.places[first : None if record["final"] else first + 1, instance] = place

    def record(self, round: int, instance: int) -> bytes:
        self._file.seek(self.places[round, instance])
        return self._file.readline()

    def rows(self) -> Iterator[Row]:
        """The final ones, in the order of the instances."""
        for instance, place in enumerate(self.places[-1]):
            if place >= 0:
                yield json.loads(self.record(-1, instance))["row"]

    def close(self) -> None:
        self._file.close()
