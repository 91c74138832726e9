"""The LaTeX target: `align*` environments that need only amsmath."""

from .boxes import Atom, Box, Fenced, Fraction, Grid, Root, Row, Scripts, is_tall, text
from .sheet import Section
from .symbols import GREEK

_GREEK = {letter: f"\\{name}" for name, letter in GREEK.items()} | {"ε": r"\varepsilon", "µ": r"\mu"}
_SYMBOLS = _GREEK | {
    "−": "-", "·": r"\cdot", "×": r"\times", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "∈": r"\in", "∼": r"\sim",
    "∣": r"\mid", "←": r"\leftarrow", "→": r"\to", "∞": r"\infty", "…": r"\dots", "′": "'", "𝟏": r"\mathbf{1}",
    "∑": r"\sum", "∏": r"\prod", "∫": r"\int", "min": r"\min", "max": r"\max", "{": r"\{", "}": r"\}",
    "⌊": r"\lfloor", "⌋": r"\rfloor", "√": r"\surd",
}  # fmt: skip
_OPERATORS = ("exp", "log", "sin", "cos", "tanh", "min", "max")
_ESCAPES = str.maketrans(
    {c: f"\\{c}" for c in "{}$&#_%"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", '"': r"\texttt{\char34}", "`": r"\textasciigrave{}"}
    | {c: f"${command}$" for c, command in _SYMBOLS.items() if len(c) == 1 and not c.isascii()}
)


def _escaped(words: str) -> str:
    return text(words).text.translate(_ESCAPES)


def _atom(atom: Atom) -> str:
    plain = atom.text.isascii() and atom.text.replace("_", "").isalnum()
    match atom.kind:
        case "letter" if plain or atom.text in _GREEK:
            return _GREEK.get(atom.text, atom.text)
        case "word" if plain:
            return f"\\mathrm{{{_escaped(atom.text)}}}"
        case "letter" | "word" | "text":
            return f"\\text{{{_escaped(atom.text)}}}"
        case "function":
            return f"\\{atom.text}" if atom.text in _OPERATORS else f"\\operatorname{{{atom.text}}}"
        case "number":
            return atom.text.replace("\u2009", r"\,")
        case "code":
            return f"\\texttt{{{_escaped(atom.text)}}}"
        case "joint":
            return f"\\text{{ {atom.text} }}"
        case "gap":
            return r"\quad"
        case "bracket":
            return f"\\bigg{_SYMBOLS.get(atom.text, atom.text)}"
        case "symbol" | "big" | "sign" | "times" | "relation" | "comma":
            return _SYMBOLS.get(atom.text, atom.text) or r"\,"


def _row(items: tuple[Box, ...]) -> str:
    """Spaces stand around operators, for whoever edits the result, and wherever a command would run on."""
    whole = ""
    for item in items:
        part, spaced = formula(item), getattr(item, "kind", "") in ("sign", "times", "relation", "gap", "joint")
        runs_on = whole[-1:].isalpha() and part[:1].isalnum()
        whole += (
            f" {part} "
            if spaced
            else f"{part} "
            if getattr(item, "kind", "") == "comma"
            else f" {part}"
            if runs_on
            else part
        )
    return whole.strip()


def _grid(grid: Grid) -> str:
    return r" \\ ".join(" & ".join(map(_cell, cells)) for cells in grid.rows)


def _cell(box: Box) -> str:
    """After a line break, LaTeX would read a bracket as the start of an option."""
    return f"{{}}{cell}" if (cell := formula(box)).startswith("[") else cell


def formula(box: Box) -> str:
    match box:
        case Atom():
            return _atom(box)
        case Row():
            return _row(box.items)
        case Scripts():
            scripts = [(mark, part) for mark, part in (("_", box.lower), ("^", box.above)) if part]
            return formula(box.base) + "".join(f"{mark}{{{formula(part)}}}" for mark, part in scripts)
        case Fraction():
            return f"\\frac{{{formula(box.above)}}}{{{formula(box.below)}}}"
        case Root():
            return f"\\sqrt{{{formula(box.body)}}}"
        case Fenced(body=Grid() as grid, closing=""):
            return f"\\begin{{cases}} {_grid(grid)} \\end{{cases}}"
        case Fenced():
            opening, closing = (_SYMBOLS.get(end, end) for end in (box.opening, box.closing))
            if is_tall(box.body) or opening in ("|", r"\lfloor"):
                return f"\\left{opening} {formula(box.body)} \\right{closing}"
            return f"{opening}{formula(box.body)}{closing}"
        case Grid():
            return f"\\begin{{array}}{{@{{}}l@{{}}}} {_grid(box)} \\end{{array}}"


def document(title: str, sections: list[Section]) -> str:
    """A part of a document, to paste or to `\\input`. The spec's comments on single equations stay comments."""
    out = [
        f"% The equations of {text(title).text}. They need \\usepackage{{amsmath}}.",
        r"\begingroup\allowdisplaybreaks",
    ]
    for section in sections:
        rows = []
        for equation, (first, *rest) in section.broken():
            note = f"  % {text(equation.note).text}\n" if equation.note else ""
            rows.append(f"{note}  {_cell(equation.left)} &{formula(first)}")
            rows += [f"  &\\qquad {formula(line)}" for line in rest]
        out += ["", f"\\paragraph{{{_escaped(section.title)}.}} {_escaped(section.remark)}".rstrip()]
        out += [r"\begin{align*}", " \\\\\n".join(rows), r"\end{align*}"]
    return "\n".join([*out, r"\endgroup", ""])
