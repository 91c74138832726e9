"""A spec that is ten times as long as models/seihrd.epi."""

import re

from .harness import MODELS


def ten_models() -> str:
    """Ten copies of the model and its problems, each with names of its own."""
    text = re.sub(r" *#.*", "", (MODELS / "seihrd.epi").read_text(encoding="utf-8"))
    clock, _, body = text.strip().partition("\n")
    names = {"D", *re.findall(r"(\w+)(?: = |:| \{)", body)}
    copies = (re.sub(rf"\b({'|'.join(names)})\b", rf"\g<1>_{number}", body) for number in range(1, 10))
    return "\n".join([clock, body, *copies, ""])
