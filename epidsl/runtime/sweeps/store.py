"""Where a sweep is saved: a journal beside its output or in the cache, and a CSV file that grows as rows finish."""

import hashlib
import itertools
import json
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from ...common.files import cache_folder, replacing, unwritable
from ...diagnostics import InputError
from .journal import Journal, heading
from .rows import Row
from .table import Layout

_PARTS = {
    "model": "the spec or its data", "instances": "the instances", "options": "the options",
    "learned": "a learned policy",
    "format": "the version of epidsl", "epidsl": "the version of epidsl",
}  # fmt: skip


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, default=lambda array: array.tolist()).encode()).hexdigest()[:32]


def _journal_of(out: Path) -> Path:
    return out.with_name(f"{out.name}.journal")


@contextmanager
def opened(out: Path | None, identity: dict[str, Any], size: int, notes: Callable[[str], None]) -> Iterator[Journal]:
    """Without an output, the journal lies in the cache until the sweep has finished."""
    path = _journal_of(out) if out else cache_folder("sweeps") / f"{digest(identity)}.journal"
    with ExitStack() as stack:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                journal = Journal(path, size)
            except BlockingIOError:
                if out:
                    message, remedy = f"another sweep is writing {out}", "Wait for it, or choose another path."
                    raise InputError.of(message, remedy, "E403") from None
                journal = Journal(Path(stack.enter_context(tempfile.TemporaryDirectory()), path.name), size)
            stack.callback(journal.close)
            if out and (found := heading(path)) != identity and (found or out.exists()):
                journal.close()
                notes(_set_aside(out, found, identity))
                journal = Journal(path, size)
                stack.callback(journal.close)
            journal.resume(identity)
            yield journal
        except OSError as error:
            raise unwritable(out or path, error) from None
    if not out:
        with suppress(OSError):
            journal.path.unlink()


def _set_aside(out: Path, found: dict[str, Any] | None, identity: dict[str, Any]) -> str:
    names = (out.with_name(f"{out.stem}.old{number}{out.suffix}") for number in itertools.count(1))
    kept = next(name for name in names if not name.exists() and not _journal_of(name).exists())
    if out.exists():
        out.rename(kept)
    if not found:
        return f"{out} has no journal to resume from, so it is kept as {kept}"
    _journal_of(out).rename(_journal_of(kept))
    changed = dict.fromkeys(text for key, text in _PARTS.items() if found.get(key) != identity.get(key))
    return f"{' and '.join(changed)} changed, so the sweep starts afresh; the earlier results are kept as {kept}"


@contextmanager
def growing(out: Path | None, layout: Layout, journal: Journal) -> Iterator[Callable[[Row], None]]:
    """Yields a function that adds a row to a CSV output, which starts with the rows that the journal has."""
    if out is None or out.suffix.lower() != ".csv":
        yield lambda row: None
        return
    with replacing(out) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        layout.write(file, journal.rows())
    with out.open("a", encoding="utf-8", newline="", buffering=1) as file:
        yield lambda row: layout.write(file, [row], header=False)
