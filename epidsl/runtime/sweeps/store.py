"""Where a sweep is saved: a journal beside its output or in the cache, and a CSV file that grows as rows finish."""

import hashlib
import itertools
import json
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from pathlib import Path

from ...common import cache, cache_size
from ...common.files import inherit, unwritable
from ...common.output import is_json, text_file
from ...diagnostics import InputError
from .journal import Identity, Journal, heading
from .rows import Row
from .table import Layout

_PARTS = {
    "model": "the spec or its data", "instances": "the instances", "options": "the options",
    "learned": "a learned policy",
}  # fmt: skip


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, default=lambda array: array.tolist()).encode()).hexdigest()[:32]


def _journal_of(out: Path) -> Path:
    return out.with_name(f"{out.name}.journal")


def permissions(out: Path) -> os.stat_result:
    """Those for a new output are its journal's, which has them from any output that was set aside."""
    return _journal_of(out).stat()


def opened(out: Path | None, identity: Identity, size: int, notes: list[str]) -> AbstractContextManager[Journal]:
    """Adds to `notes` if earlier results are set aside."""
    return _beside(out, identity, size, notes) if out else _in_cache(identity, size)


@contextmanager
def _in_cache(identity: Identity, size: int) -> Iterator[Journal]:
    """It lies there until the sweep has finished. If the cache cannot take it, the sweep just cannot be resumed."""
    path = cache.folder("sweeps") / f"{digest(identity)}.journal"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        journal = Journal(path, size)
    except OSError:  # as when the same sweep is running elsewhere
        journal = Journal(None, size)
    try:
        with closing(journal):
            journal.resume(identity)
            yield journal
    except BaseException:
        with suppress(OSError):
            cache_size.grown_by(path.stat().st_size)
        raise
    if journal.descriptors:
        with suppress(OSError):
            path.unlink()


@contextmanager
def _beside(out: Path, identity: Identity, size: int, notes: list[str]) -> Iterator[Journal]:
    path = _journal_of(out)
    with ExitStack() as stack:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            journal = stack.enter_context(closing(Journal(path, size, durable=True)))
            if (found := heading(path)) != identity and (found or out.is_file()):
                journal.close()
                old = out.stat() if out.is_file() else None
                notes.append(_set_aside(out, found, identity))
                journal = stack.enter_context(closing(Journal(path, size, durable=True)))
                if old:
                    inherit(path, old)
            journal.resume(identity)
            yield journal
        except BlockingIOError:
            message, remedy = f"another sweep is writing {out}", "Wait for it, or choose another path."
            raise InputError.of(message, remedy, "E403") from None
        except FileExistsError:
            message = f"{path} exists, and is not the journal of a sweep"
            raise InputError.of(message, "Move it, or choose another path.", "E403") from None
        except OSError as error:
            raise unwritable(out, error) from None


def _set_aside(out: Path, found: Identity | None, identity: Identity) -> str:
    names = (out.with_name(f"{out.stem}.old{number}{out.suffix}") for number in itertools.count(1))
    kept = next(name for name in names if not any(map(os.path.lexists, (name, _journal_of(name)))))
    if out.is_file():
        shutil.move(os.path.realpath(out), kept)  # a link stays, and will lead to the new results
    if not found:
        return f"{out} has no journal to resume from, so it is kept as {kept}"
    _journal_of(out).rename(_journal_of(kept))
    changed = [text for key, text in _PARTS.items() if found.get(key) != identity.get(key)]
    if any(found[key] != identity[key] for key in ("format", "epidsl")):  # digests compare only within a release
        changed = ["the version of epidsl"]
    return f"{' and '.join(changed)} changed, so the sweep starts afresh; the earlier results are kept as {kept}"


@contextmanager
def growing(out: Path | None, layout: Layout, journal: Journal) -> Iterator[Callable[[Row], None]]:
    """Yields a function that adds a row to a CSV output, which starts with the rows that the journal has."""
    if out is None or is_json(out) or (out.exists() and not out.is_file()):
        yield lambda row: None
        return
    with text_file(out, permissions(out)) as file:
        layout.write(file, journal.rows())
    with out.open("a", encoding="utf-8", newline="", buffering=1) as file:
        yield lambda row: layout.write(file, [row], header=False)
