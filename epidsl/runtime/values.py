"""A value as it is typed after `--set` or `--vary`, or in a table of parameters."""

import json
from typing import Any

from ..diagnostics import InputError


def typed_value(name: str, text: str) -> Any:
    """A number, a fraction such as 1/300, a list in brackets, or a label."""
    try:
        if text.strip().startswith("[") and "null" not in text:
            return json.loads(text)
        if text.strip().isidentifier() and text.strip().lower() not in ("inf", "nan", "infinity"):
            return text.strip()  # a label
        above, slash, below = text.partition("/")
        return float(above) / float(below) if slash else float(above)
    except (ValueError, ZeroDivisionError):
        remedy = "Write a number such as 0.4, a fraction such as 1/300, or a list such as [1,2]."
        raise InputError.of(f"the value of `{name}`, `{text}`, is not a number", remedy) from None
