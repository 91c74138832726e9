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


EXTREMES = [
    *("0", "-1", "0.5", "3", "1e30", "1e999", "1e-320", "inf", "t", "dt", "horizon", "1 / 0", "0 / 0", "[1]", '""'),
    *("2020-13-45", "0001-01-01", "9999-12-31", "٣", "ahead", "behind", "from", "layers", "passes", "shared"),
]
CALLS = [
    *(f"{name}(@)" for name in ("initial", "next", "previous", "integral", "final", "peak", "observed")),
    *("optimum(@)", "components(@)", "log(@)"),
    *("lag(@, 2)", "lag(@, 2, ?)", "window(?, 3, @)", "at(@, ?)", "each(@, ?)", "sum(?, @)", "prod(?, @)", "max(?, @)"),
    *("(@ if ? else ?)", "(@ ^ ?)", "(@ < ?)", "[@, ?]", "(not @)", "@[?]"),
]
TERM = re.compile(r'"[^"\n]*"|\d{4}-\d\d-\d\d|[\d.]+e[-+]\d+|[\w.]+(?:\[[^\]\n]*\])?')


def mutant(text, seed):
    """One or two slips in a spec's characters, terms or lines. Many of them still parse."""
    rng, text = random.Random(seed), re.sub(r"#.*", "", text)
    for _ in range(rng.choice([1, 1, 1, 2])):
        terms, lines, kind = list(TERM.finditer(text)), [line for line in text.split("\n") if line], rng.random()
        if kind < 0.1 or not terms:
            return half_written(text, seed)
        if kind < 0.2:
            line = lines.pop(rng.randrange(len(lines)))
            for _ in range(rng.randrange(3)):
                lines.insert(rng.randrange(len(lines) + 1), line)
            text = "\n".join(lines)
            continue
        values = [term for term in terms if re.search(r"[-+*/^=(,]\s*$", text[: term.start()][-3:]) or term[0][0] < ":"]
        old = rng.choice(values if values and kind > 0.35 else terms)

        text = (
            text[: old.start()] + _replacement(old[0], [term[0] for term in values or terms], rng) + text[old.end() :]
        )
    return text


def _replacement(old, terms, rng):
    def other(_=None):
        return rng.choice(EXTREMES if rng.random() < 0.25 else terms)

    call = re.sub(r"\?", other, rng.choice(CALLS)).replace("@", old)
    return rng.choice([other(), other(), rng.choice(EXTREMES), call, call])
