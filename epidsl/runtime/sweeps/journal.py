"""A sweep's finished steps, appended to a file as lines of JSON. In memory there is only where each one starts."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TypedDict

import numpy as np

from ...common.spool import Spool
from .rows import Row

FORMAT = 1
"""The version of a journal, and of a sweep's CSV."""
ROUNDS = 3
"""An instance's own search, and then two from its neighbours' answers."""
Identity = dict[str, str | int]
"""The first line, which says what sweep a journal belongs to."""
_OPENING = json.dumps({"format": FORMAT, "epidsl": ""}).encode()[:-2]


class Record(TypedDict):
    round: int
    final: bool
    again: bool
    row: Row


def heading(path: Path) -> Identity | None:
    """None if there is no file, or it was cut short. Raises FileExistsError if the file is not a journal."""
    try:
        with path.open("rb") as file:
            line = file.readline(10_000)
    except FileNotFoundError:
        return None
    if not line.endswith(b"\n") and (_OPENING.startswith(line) or line.startswith(_OPENING)):
        return None
    try:
        found = json.loads(line)
    except ValueError:
        found = None
    if not (isinstance(found, dict) and {"format", "epidsl"} <= found.keys()):
        raise FileExistsError(path)
    return found


class Journal:
    """`places[round, instance]` is where the row as of that round starts, or -1. A final row fills the later rounds."""

    def __init__(self, path: Path | None, size: int, durable: bool = False) -> None:
        """Without a path it is temporary. Unless it is `durable`, it goes on in memory if the disk fills up.

        Raises BlockingIOError if another process is writing it.
        """
        self.places, self.finished = np.full((ROUNDS, size), -1, dtype=np.int64), 0
        file = path.open("a+b", buffering=0) if path else None
        self._spool = Spool(file, durable)
        self.descriptors = [file.fileno()] if file else []
        if file and sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                self.close()
                raise
            except OSError:  # some network disks have no locks
                pass

    def resume(self, identity: Identity) -> None:
        """Takes in the steps of this same sweep, and drops anything else. A line that was cut short is done again."""
        first = _line(identity)
        if self._spool.line(0) != first:
            self._spool.cut(0)
            self._spool.append(first)
            return
        place = len(first)
        while (line := self._spool.line(place)).endswith(b"\n"):
            try:
                record = json.loads(line)
                if not record["again"]:
                    self._note(record, place)
            except (ValueError, LookupError, TypeError):
                pass
            place += len(line)
        self._spool.cut(place)

    def add(self, row: Row, round: int, final: bool, again: bool = False) -> None:
        """A row to do `again` counts for this run of the sweep only."""
        record = Record(round=round, final=final, again=again, row=row)
        self._note(record, self._spool.append(_line(record)))

    def _note(self, record: Record, place: int) -> None:
        first, instance = record["round"], record["row"]["instance"]
        self.finished += bool(record["final"] and self.places[-1, instance] < 0)
        self.places[first : None if record["final"] else first + 1, instance] = place

    def record(self, round: int, instance: int) -> bytes:
        return self._spool.line(int(self.places[round, instance]))

    def rows(self) -> Iterator[Row]:
        """The final ones, in the order of the instances."""
        for instance, place in enumerate(self.places[-1]):
            if place >= 0:
                yield row_of(self.record(-1, instance))

    def close(self) -> None:
        self._spool.close()


def row_of(record: bytes) -> Row:
    return json.loads(record)["row"]


def _line(content: Record | Identity) -> bytes:
    return json.dumps(content).encode() + b"\n"
