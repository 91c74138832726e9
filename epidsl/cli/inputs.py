"""Reads `--set`, `--params` and `--controls`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

from ..common.arguments import given_file, given_table, typed_value
from ..common.files import decode
from ..common.output import ByName, Json
from ..diagnostics import InputError, Span, SpecError
from ..runtime.results.plans import PlannedControls, Setting

if TYPE_CHECKING:
    from ..common.tables.table import Table


def setting(text: str) -> tuple[str, object]:
    """`name=value`, where the value is a number, a fraction such as 1/300, a list in brackets, or a label."""
    name, sign, value = text.rpartition("=")
    if not sign or not name.strip():
        raise InputError.of(f"`--set {text}` has no name and value", "Write it as --set beta=0.4.")
    return name.strip(), typed_value(name, value)


def _section(path: str, key: str) -> ByName:
    """A JSON object of names and values, or that part of a saved solution.

    Of a solution's parameters only the changed ones are taken, so that those computed from others still follow.
    """
    try:
        content = json.loads(decode(given_file(path)))
    except json.JSONDecodeError as error:
        span = Span(path, error.lineno, error.colno, error.colno + 1, error.doc.split("\n")[error.lineno - 1][:200])
        raise InputError.of(f"this is not JSON: {error.msg}", 'Write {"name": value}.', span=span) from None
    except ValueError:  # Python refuses to read a whole number of thousands of digits
        raise InputError.of(f"{path} holds a number with too many digits", "Write it as 1.5e20.") from None
    if isinstance(content, dict) and "values" in content and "engine" in content:
        content = _with_setting(content) if key == "controls" else content.get("changed")
    elif isinstance(content, dict) and isinstance(content.get(key), dict):
        content = content[key]
    if not isinstance(content, dict):
        raise InputError.of(f"{path} holds no {key}", 'Give a saved solution, or an object such as {"name": 0.4}.')
    return content


def _with_setting(solution: Json) -> object:
    """Its controls. A file that has been edited may have lost what they were made for."""
    try:
        start = None if solution.get("start") is None else float(solution["start"])
        setting = Setting(str(solution["problem"]), start, float(solution["horizon"]), dict(solution["changed"]))
        return PlannedControls(solution["controls"], setting)
    except (KeyError, TypeError, ValueError):
        return solution.get("controls")


def params_file(path: str | None) -> ByName:
    if path is None:
        return {}
    if Path(path).suffix.lower() not in (".csv", ".tsv", ".xlsx"):
        return _section(path, "params")
    table = given_table(path)
    names, values = table.column("name"), table.column("value")
    numbers = _numbers(table, names, values)
    found: ByName = {}
    for line, row in table.rows:
        if row[names] in found:
            raise table.error("E304", f"{path}, line {line} sets `{row[names]}` again", "Keep one of the rows.")
        found[row[names]] = numbers[line] if line in numbers else typed_value(row[names], row[values])
    return found


def _numbers(table: "Table", names: int, values: int) -> dict[int, float]:
    """The plain numbers by line. No call can say which the decimal mark is, so a guess at it is an error too."""
    from ..common.tables.numbers import is_number

    rows = table.rows.take(table.rows.mapped(values, is_number, bool))
    remedy = "Write it without a separator of thousands, or with another count of decimals: 1500, or 1.5000."
    try:
        numbers = table.numbers(rows, [values], [names])[:, 0].tolist()
    except SpecError as error:
        raise InputError.of(error.diagnostics[0].message, remedy, error.diagnostics[0].code) from None
    if guesses := table.request.report.found:
        raise InputError.of(guesses[0].message.replace("is read as", "is ambiguous: it may be"), remedy, "E306")
    return {line: number for (line, _), number in zip(rows, numbers, strict=True)}


def controls_file(path: str | None) -> ByName:
    return {} if path is None else _section(path, "controls")
