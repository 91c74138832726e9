"""When two spellings are the same label."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal

_PLAIN = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u2018\u2019", "'")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
    | {"_": " "}
)
_SPACED = re.compile(r" ?([-+/<>]) ?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([,. '])\d{3}(\1\d{3})*")
_NUMERAL = re.compile(r"-?\d{1,20}([.,]\d{1,20})?(e[-+]?\d\d?)?")
_REMEMBERED = 1 << 15  # spellings, so that a column of a million distinct cells is not kept


def fold(text: str) -> str:
    """Drops what differs between typists: letter case, spacing, underscores, and the shapes of dashes and accents."""
    text = " ".join(unicodedata.normalize("NFC", text).lower().translate(_PLAIN).split())
    return _SPACED.sub(r"\1", text) if " " in text else text


def _loosely(text: str) -> str | Decimal:
    """A spreadsheet takes a code such as 01001 for a number, and writes it back as 1001, 1001.0 or 1,001."""
    text = fold(text).removesuffix(".")
    if _GROUPED.fullmatch(text):
        return Decimal(re.sub(r"\D", "", text))
    return Decimal(text.replace(",", ".")) if _NUMERAL.fullmatch(text) else text


class Positions(dict[str, int]):
    """The position among `labels` of any text, or -1. A spelling that fits two labels equally fits neither."""

    def __init__(self, labels: Sequence[str]) -> None:
        super().__init__((label, i) for i, label in enumerate(labels))
        self._labels = labels
        self._near: list[dict[str | Decimal, int]] = []

    def __missing__(self, text: str) -> int:
        if not self._near:
            for spell in (fold, _loosely):
                self._near.append({})
                for i, key in enumerate(map(spell, self._labels)):
                    self._near[-1][key] = -1 if key in self._near[-1] else i
        folded, loose = self._near
        found = folded.get(fold(text), loose.get(_loosely(text), -1))
        if len(self) < len(self._labels) + _REMEMBERED:
            self[text] = found
        return found


def needle(label: str) -> str:
    """Lower-case letters, or digits, that every spelling of a label holds. It may be empty."""
    loose = _loosely(label)
    if isinstance(loose, str):
        return max(re.findall("[a-z]+", loose), key=len, default="")
    return str(int(loose))[1:][-3:].rstrip("0") if label.isdigit() else ""
