"""What a name is: its declaration, description, indices and value, as Markdown."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np

from ..common.formulas import Constants
from ..diagnostics import EpidslError
from ..ir.constants import Definitions
from ..ir.model import Model, Param, Series, Uncertain, Valued
from .document import Declaration, Symbol
from .project import View

_SHOWN = 12  # labels, values, or lines of a declaration
_BUILT_IN = {
    "t": "The time since the start.",
    "dt": "The length of a step.",
    "horizon": "The end time.",
    "pi": "3.14159…",
}
_VALUE = {"param": "Value", "control": "Value when nothing decides it"}


def describe(view: View, symbol: Symbol) -> str:
    declaration = view.declarations.get(symbol)
    if declaration is None:
        return "" if symbol.space else _BUILT_IN.get(symbol.name, "")
    parts = [_source(view, declaration), _plain(declaration.description), _indices(view, declaration)]
    if not symbol.space and (model := view.checked[0]):
        with suppress(EpidslError):
            parts.append(_value(model, declaration))
    return "\n\n".join(filter(None, parts))


def _plain(text: str) -> str:
    """A comment or label is text, whatever it holds."""
    return re.sub(r"[\\`*\[\]<>#|~&]|\b_|_\b", r"\\\g<0>", text)


def _some(items: tuple[str, ...]) -> str:
    more = f", … ({len(items):,} in all)" if len(items) > _SHOWN else ""
    return _plain(", ".join(items[:_SHOWN])) + more


def _source(view: View, declaration: Declaration) -> str:
    document = view.project.document(Path(declaration.word.span.file))
    tokens = document.extent(declaration)
    written = document.text[tokens[0].start_pos : tokens[-1].end_pos]
    if declaration.kind == "index":
        written = f"{declaration.word.text} in {view.set_of(declaration.word.text)}"
    lines = f"{declaration.kind} {written}".split("\n")
    return "\n".join(["```epi", *lines[:_SHOWN], *["…"] * (len(lines) > _SHOWN), "```"])


def _indices(view: View, declaration: Declaration) -> str:
    name = declaration.word.text
    if declaration.kind in ("set", "index"):
        labels = view.labels(view.set_of(name) or name)
        return f"Labels: {_some(labels)}" if labels else ""
    sets = {word.text: view.set_of(word.text) for word in declaration.subscripts}
    return "\n".join(f"- `{letter}` in `{own}`: {_some(view.labels(own))}" for letter, own in sets.items() if own)


def _value(model: Model, declaration: Declaration) -> str:
    quantity = model.quantities.get(declaration.word.text)
    if isinstance(quantity, Series) and quantity.ends is not None:
        return f"Totals over {len(quantity.times):,} periods, from t = {quantity.times[0]:g} to {quantity.ends[-1]:g}"
    if isinstance(quantity, Series):
        return f"{len(quantity.times):,} times, from t = {quantity.times[0]:g} to {quantity.times[-1]:g}"
    if not isinstance(quantity, Valued):
        return ""
    values = Constants(Definitions(model), {})[quantity.name]
    title = (
        "Mean"
        if isinstance(quantity, Uncertain) and quantity.value is quantity.law
        else _VALUE.get(declaration.kind, "Initial value")
    )
    if isinstance(quantity, Param) and quantity.among:
        return ""  # the declaration shows the label
    if values.min() == values.max():
        return f"{title}: {values.min():,.8g}"
    if values.size > _SHOWN:
        return f"{title}: {values.size:,} numbers, from {values.min():,.8g} to {values.max():,.8g}"
    axes = [model.sets[letter.set].labels for letter in quantity.letters]
    cells = ((", ".join(axis[i] for axis, i in zip(axes, at, strict=True)), x) for at, x in np.ndenumerate(values))
    return "\n".join([f"{title}:", *(f"- {_plain(labels)}: {x:,.8g}" for labels, x in cells)])
