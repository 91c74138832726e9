"""Errors about rows that are repeated, mislabelled or absent."""

import difflib
from collections import defaultdict

import numpy as np

from .cells import Cells
from .header import encoding_hint
from .labels import Positions, fold
from .layout import Axis, Layout
from .numbers import MISSING
from .request import Row, quoted
from .text import is_figure


def repeated(table: Cells, layout: Layout, first: Row, second: Row) -> Exception:
    used = {*layout.values, *layout.keys.values(), layout.time}
    differing = [
        at for at, name in enumerate(table.header) if name and at not in used and first[1][at] != second[1][at]
    ]
    remedy = "Remove one of them."
    if differing:
        at = next((at for at in differing if not is_figure(first[1][at] or second[1][at])), differing[0])
        name = table.header[at] if table.header[at].isidentifier() else quoted(table.header[at])
        value = quoted(first[1][at] if second[1][at] else "")
        remedy = (
            f'They differ in `{table.header[at]}`. Pick with `where {name} = {value}`, or add up with `repeats "sum"`.'
        )
    which = ", ".join(quoted(second[1][at]) for at in (layout.time, *layout.keys.values()) if at is not None)
    message = f"{table.name}, lines {first[0]} and {second[0]} give the same value twice{which and f', for {which}'}"
    return table.error("E304", message, remedy)


def check_strays(
    table: Cells, axes: list[Axis], layout: Layout, places: list[np.ndarray], gaps: np.ndarray, matched: list[Row]
) -> None:
    """Rows of other labels are left out, but not in silence if the label looks lost and its value is wanted."""
    used = {*layout.values, *layout.keys.values(), layout.time}
    seen = {at: {row[at] for _, row in matched} for at in range(len(table.header)) if at not in used}
    unknown = sum(place < 0 for place in places)

    def is_apart(row: list[str]) -> bool:
        return any(row[at] and row[at] not in texts and not is_figure(row[at]) for at, texts in seen.items())

    for k, (i, at) in enumerate(layout.keys.items(), 1):
        name, labels = axes[i]
        strays = defaultdict(list)
        for r in np.flatnonzero((places[k] < 0) & (unknown == 1)).tolist():
            strays[table.rows[r][1][at]].append(r)
        for text, own in strays.items():
            blank = fold(text) in MISSING - {"na"} or text.startswith("#") and text.endswith(("!", "?"))
            if len(own) * len(labels) > 10**7:
                continue
            others = tuple(place[own] for j, place in enumerate(places) if j != k)
            wanted = np.moveaxis(gaps, k, -1)[others]  # for each row, the labels that lack a value there
            if blank:
                found = [r for r, some in zip(own, wanted.any(axis=1), strict=True) if some]
            elif layout.time is not None and 2 * len(own) <= len(gaps):
                lacking = [fold(labels[j]) for j in np.flatnonzero(wanted.all(axis=0))[:100]]
                alike = difflib.get_close_matches(fold(text)[:200], lacking, 1, 0.6)
                found = own if alike or any(len(label) > 1 and label in fold(text) for label in lacking) else []
            else:
                continue
            for line, row in (table.rows[r] for r in found if not is_apart(table.rows[r][1])):
                problem = f"{quoted(row[at])} is not a label of `{name}`" if text else f"the label of `{name}` is empty"
                message = f"{table.name}, line {line}: {problem}, and one of its labels has no value there"
                if blank:
                    raise table.error("E303", message, "Write the label in that row, or remove the row.")
                return table.request.warn(f"{message}; the row is left out", "Correct its label.")


def require_all(table: Cells, axes: list[Axis], layout: Layout, missing: np.ndarray) -> None:
    if not np.any(missing):
        return
    at = np.argwhere(np.atleast_1d(missing))[0]
    which = ", ".join(f'{name} "{labels[i]}"' for (name, labels), i in zip(axes, at, strict=False))
    more = f" (and {np.sum(missing) - 1} more)" if np.sum(missing) > 1 else ""
    remedy = "Add the value, or spell its label as the set does."
    for i, key in layout.keys.items():
        positions = Positions(axes[i][1])
        strays = {row[key]: line for line, row in reversed(table.rows) if positions[row[key]] < 0}
        if strays and at[i] not in map(positions.__getitem__, table.texts(key)):
            close = difflib.get_close_matches(axes[i][1][at[i]], [text for text in strays if len(text) < 200][-999:], 1)
            text = close[0] if close else min(strays, key=strays.__getitem__)
            remedy = f"Line {strays[text]} has {quoted(text)}, which is not a label of `{axes[i][0]}`. {remedy}"
            break
    message = f"{table.name} has no value{' for ' if which else ''}{which}{more}"
    raise table.error("E303", message, remedy + encoding_hint(table.sheet.guessed))
