"""Rows as text: with their targets for the terminal, and without them in the tables of docs/benchmarks.md."""

import re
from pathlib import Path

from .harness import Row

PAGE = Path(__file__).resolve().parent.parent / "docs" / "benchmarks.md"
HEADLINES = "At a glance"
SETTING = re.compile(r"(?<=The figures were measured ).*(?=\.$)", re.MULTILINE)
_HEADER = ["| Task | Against | epidsl | The other | Result |", "| --- | --- | ---: | ---: | --- |"]
_PREFIXES = {"s": [(1, "s"), (1e-3, "ms"), (1e-6, "µs")], "B": [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")]}


def _amount(value: float, unit: str) -> str:
    if unit not in _PREFIXES:
        return f"{value:.5g} {unit}"
    value = float(f"{value:.3g}")
    size, name = next((prefix for prefix in _PREFIXES[unit] if value >= prefix[0]), _PREFIXES[unit][-1])
    return f"{value / size:g} {name}"


def _result(row: Row) -> str:
    """In words, with the reason for a loss."""
    if row.peer is None:
        return ""
    ratio, is_time = row.ours / row.peer, row.unit == "s"
    times = f"{float(f'{max(ratio, 1 / ratio):.2g}'):,g} times"
    if 1 / (close := 1.05 if is_time else 1.005) <= ratio <= close:
        return "About as fast" if is_time else "About the same"
    if ratio < 1:
        return f"{times} as fast" if is_time else f"{1 - ratio:.0%} less"
    loss = f"Takes {times} as long" if is_time else f"{times} as much" if ratio > 1.5 else f"{ratio - 1:.0%} more"
    return f"{loss}. {row.why}" if row.why else loss


def on_terminal(row: Row) -> str:
    judged = row.ours if row.peer is None else row.ours / row.peer
    text = f"{row.what}{f', against {row.against}' if row.against else ''}: {_amount(row.ours, row.unit)}"
    if row.peer is not None:
        text += f" / {_amount(row.peer, row.unit)} = {judged:.3g}"
    if row.at_most is not None:
        target = _amount(row.at_most, row.unit) if row.peer is None else f"{row.at_most:.3g}"
        verdict = "met" if judged <= row.at_most else f"MISSED by {judged / row.at_most - 1:.0%}"
        text += f" (at most {target}: {verdict})"
    return text


def _line(row: Row, task: str) -> str:
    peer = "" if row.peer is None else _amount(row.peer, row.unit)
    return f"| {' | '.join([task, row.against, _amount(row.ours, row.unit), peer, _result(row)])} |"


def _table(page: str, title: str) -> re.Match[str]:
    """The first table under a heading."""
    if found := re.search(rf"^## {re.escape(title)}\n(?:(?![|#]).*\n)*((?:\|.*\n)+)", page, re.MULTILINE):
        return found
    raise LookupError(f"{PAGE.name} has no table under `## {title}`")


def _with_table(page: str, title: str, lines: list[str]) -> str:
    start, end = _table(page, title).span(1)
    return page[:start] + "".join(f"{line}\n" for line in [*_HEADER, *lines]) + page[end:]


def rewritten(page: str, title: str, rows: list[Row]) -> str:
    """With these rows as the table under `title`, but for those that have a place among the headlines."""
    headlines, anchor = _table(page, HEADLINES)[1].splitlines()[len(_HEADER) :], title.lower().replace(" ", "-")
    for row in rows:
        if row.headline:
            headlines[row.headline - 1] = _line(row, f"[{row.what}](#{anchor})")
    others = [_line(row, row.what) for row in rows if row.published and not row.headline]
    return _with_table(_with_table(page, HEADLINES, headlines), title, others)
