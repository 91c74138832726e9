"""Seeded changes to the text of a spec: those that keep its meaning, and those of a file that is being written."""

import random
import re
from pathlib import Path

MODELS = sorted((Path(__file__).parent.parent / "models").glob("*.epi"))
PIECE = re.compile(r'#.*|"[^"\n]*"|\d{4}-\d\d-\d\d|[\d.]+e[-+]\d+|[\w.]+|->|[<>=!]=|\n|\S')
JUNK = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    '"',
    ",",
    ";",
    "\n",
    "#",
    "->",
    "=",
    " in ",
    " if ",
    "𝛽",
    "\x0c",
    "\u2028",
    "\r",
    "\0",
]


def relaid(text, seed):
    """The same statements with other spaces, further line breaks after operators and commas, and further comments."""
    rng, pieces, out = random.Random(seed), PIECE.findall(text), []
    for piece, following in zip(pieces, [*pieces[1:], "\n"], strict=True):
        out.append(piece)
        if piece == "\n":
            out.append(rng.choice(["", "", "", "\n\n", " \t\n", f"  # above {len(out)}\n"]))
        elif piece in (",", "+", "*", "=", ":") and following[0] not in "#\n" and rng.random() < 0.1:
            out.append(rng.choice(["\n", "\n\n", f" #beside {len(out)}\n", "\n# within\n"]))
        tight = piece in "()[]{},;*/^" or following in "()[]{},;*/^"
        out.append(rng.choice(["" if tight else " "] * 4 + [" ", "  ", "\t", "      "]))
    return "".join(out)


def half_written(text, seed):
    rng = random.Random(seed)
    if rng.random() < 0.4:
        text = text[: rng.randrange(len(text))]
    for _ in range(rng.randrange(4)):
        at = rng.randrange(len(text) + 1)
        added = rng.choice(["", rng.choice(JUNK), f" {rng.choice(PIECE.findall(text) or JUNK)} "])
        text = text[:at] + added + text[at + rng.choice([0, 1, 5, 40]) :]
    return text
