"""How names and numbers are written: `rho_EI` is a Greek letter with a subscript, and `7.6e6` a power of ten."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from .boxes import NEGATIVE, Atom, Box, Scripts, row

_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
GREEK = dict(zip(_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))
_PARTS = re.compile(r"([^\W\d_]+)(?:_(\w+)|(\d+))?")


def _simple(name: str) -> Atom:
    name = GREEK.get(name, name)
    return Atom(
        "number" if name.isdecimal() and name.isascii() else "letter" if len(name) == 1 and name.isalpha() else "word",
        name,
    )


def _styled(name: str) -> Box:
    match = _PARTS.fullmatch(name)
    if not match or not (_simple(match[1]).kind == "letter" or match[1].isupper()):
        return Atom("word", name)
    if suffix := match[2] or match[3]:
        return Scripts(
            _simple(match[1]), _simple(suffix) if suffix in GREEK or suffix.isdecimal() else Atom("word", suffix)
        )
    return _simple(name)


class Symbols:
    """Names that would look alike, as `c0` and `c_0` or `beta` and `β` do, are left as they are written.

    So is `p_old` if the `elements` that the spec picks by label include that of `p` for "old".
    """

    def __init__(self, names: Iterable[str], elements: Iterable[tuple[str, str]]) -> None:
        self._taken = Counter(map(_styled, [*set(names), *{f"{name}_{label}" for name, label in elements}]))

    def __getitem__(self, name: str) -> Box:
        return _styled(name) if self._taken[_styled(name)] < 2 else Atom("word", name)

    def spare(self, letter: str, otherwise: str) -> Box:
        """A letter for the notation's own use. If the spec has that one, it gets a subscript."""
        return Scripts(_simple(letter), Atom("word", otherwise)) if self._taken[_simple(letter)] else _simple(letter)


def indexed(symbol: Box, indices: Iterable[Box]) -> Box:
    indices = tuple(indices)
    if not indices:
        return symbol
    return replace(symbol, indices=indices) if isinstance(symbol, Scripts) else Scripts(symbol, indices=indices)


def number(value: float) -> Box:
    """A number from 0 up, with all of its digits."""
    if math.isinf(value):
        return Atom("symbol", "∞")
    exact = Decimal(repr(value)).normalize()
    power, digits = exact.adjusted(), len(exact.as_tuple().digits)
    if not (power < -4 or power > 15 or (power == -4 and digits == 1) or (power >= 5 and power - digits >= 4)):
        return Atom("number", f"{exact:,f}".replace(",", "\u2009" if value >= 1e4 else ""))
    ten = Scripts(Atom("number", "10"), above=row(NEGATIVE if power < 0 else None, Atom("number", str(abs(power)))))
    mantissa = f"{exact.scaleb(-power):f}"
    return ten if mantissa == "1" else row(Atom("number", mantissa), Atom("times", "×"), ten)
