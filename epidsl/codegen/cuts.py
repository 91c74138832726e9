"""The text of `common/cuts.py`, for generated modules, which import nothing from this package."""

import inspect
import re

from ..common import cuts

NAMES = [name for name in vars(cuts) if not name.startswith("_")]
"""Those that the text defines."""


def source(decorator: str = "") -> str:
    """Its constants and functions, each of which gets the `decorator`."""
    text = inspect.getsource(cuts).partition("import math\n")[2].strip()
    return re.sub("^def ", f"{decorator}\ndef ", text, flags=re.MULTILINE) if decorator else text
