"""What separates the cells of a text file."""

import csv
import re

from . import numbers
from .figures import is_figure
from .labels import fold
from .request import Request

_LINES = 60  # that are looked at
_SHOWN = 200  # the characters of each that are scored
_TOKEN = re.compile(r'"[^"]*"|[^ ]+')


def separator(top: str, request: Request) -> str:
    """The one that splits most lines, and leaves most of their text as whole numbers and dates."""
    whole = [line for line in re.split("[\r\n]+", top, maxsplit=_LINES)[:_LINES] if line.strip()]
    if _is_spaced(whole, request):
        return " "
    lines = [line[:_SHOWN] for line in whole]
    present = [delimiter for delimiter in "\t;|," if any(delimiter in line for line in lines)]
    if present == [","] and "," not in lines[0] and all(map(numbers.is_number, lines[1:])):
        return ";"  # one column, with commas in its numbers

    def score(delimiter: str) -> float:
        total = 0.0
        for line in lines:
            cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
            if len(cells) > 1:
                total += 1 + 2 * sum(len(cell) for cell in cells if is_figure(cell)) / len(line)
        return total

    return max(present, key=score) if len(present) > 1 else (*present, ",")[0]


def _is_spaced(lines: list[str], request: Request) -> bool:
    """Whether spaces split the lines into columns of figures, and they are not one column of text or of 1 234."""
    rows = []
    for line in (line for line in lines if not line.startswith("#")):
        tokens = _TOKEN.findall(line)
        bare = (re.sub('"[^"]*"', "", token) for token in tokens)
        if any(re.search("[\t;|,]", token) and not numbers.is_number(token) for token in bare):
            return False
        rows.append([token.strip('"') for token in tokens])
    whole_lines = {fold(line.strip('" ')) for line in lines}
    if len(rows) < 2 or whole_lines.intersection(map(fold, request.names)):
        return False
    if not request.names and numbers.is_number(lines[-1].strip()) and len(rows[-2]) != len(rows[-1]):
        return False
    if not request.names and numbers.is_number(lines[-1].strip()) and sum(is_figure(row[0]) for row in rows) == 1:
        return False
    lower = rows[len(rows) // 2 :]
    return 2 * sum(len(row) > 1 and any(map(is_figure, row)) for row in lower) >= len(lower)
