"""Show the cache of built models and machine code, or clear it."""

import os
import sys
from argparse import ArgumentParser, Namespace

from ...common import cache_size
from ...common.cache_entries import KINDS, entries, own_files, root
from ...common.output import text_table, write_json
from ...diagnostics import InputError, printable


def declare(sub: ArgumentParser) -> None:
    sub.add_argument("action", nargs="?", choices=["show", "clear"], help="what to do (default: show)")
    sub.add_argument("--clear", action="store_true", help="the same as `clear`")
    sub.add_argument("--json", action="store_true", help="print JSON, with sizes in bytes")


def run(arguments: Namespace) -> int:
    if arguments.clear and arguments.action == "show":
        raise InputError.of("`show` and `--clear` ask for different things", "Leave one out.", "E401")
    limit, sizes = cache_size.limit(), _sizes()
    if arguments.clear or arguments.action == "clear":
        cache_size.clear()
        before, sizes = _total(sizes), _sizes()
        more = {"freed": max(0, before - _total(sizes))}
        lines = [f"Cleared {_amount(more['freed'])} from {printable(str(root()))}."]
        if left := _total(sizes):
            _require_writable(left)
            lines.append(f"{_amount(left)} is left, which is in use or belongs to another user.")
    else:
        lines, more = _summary(sizes, limit), {}
    if arguments.json:
        kinds = {kind: {"entries": len(own), "bytes": sum(own)} for kind, own in sizes.items()}
        write_json(sys.stdout, {"path": str(root()), "bytes": _total(sizes), "limit": limit, "kinds": kinds, **more})
    else:
        print("\n".join(lines))
    return 0


def _require_writable(left: int) -> None:
    for folder in sorted({entry.path.parent for entry in entries()}):
        if not os.access(folder, os.W_OK):
            message = f"cannot clear {_amount(left)} of the cache, since {folder} is read-only"
            raise InputError.of(message, "Ask its owner, or set EPIDSL_CACHE to another folder.", "E403")


def _total(sizes: dict[str, list[int]]) -> int:
    return sum(map(sum, sizes.values()))


def _sizes() -> dict[str, list[int]]:
    """Of each entry, by kind."""
    found = list(filter(own_files, entries()))
    return {kind: [entry.size for entry in found if entry.kind == kind] for kind in KINDS}


def _summary(sizes: dict[str, list[int]], limit: int) -> list[str]:
    rows = [
        [f"{kind}: {KINDS[kind].meaning}", f"{len(own):,}", _amount(sum(own))] for kind, own in sizes.items() if own
    ]
    return [
        f"The cache is {printable(str(root()))}.",
        f"It holds {_amount(_total(sizes))}, and its limit is {_amount(limit)}.",
        *text_table([["Kind", "Entries", "Size"], *rows]),
        "",
        "`epidsl cache clear` empties it. EPIDSL_CACHE moves it, and EPIDSL_CACHE_SIZE changes its limit.",
    ]


def _amount(size: int) -> str:
    scale, unit = next((own for own in ((1e12, "TB"), (1e9, "GB"), (1e6, "MB")) if size >= own[0]), (1e3, "kB"))
    return f"{round(size / scale, 1):g} {unit}"
