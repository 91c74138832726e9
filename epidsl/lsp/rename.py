"""Finds every mention of a name, in all the models that share it, and renames it only if no meaning changes."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from ..diagnostics import InputError, Span
from ..ir.scope import BUILT_IN
from ..syntax.lexer import tokenize
from .document import Document, Symbol
from .project import Project, View


def references(view: View, symbol: Symbol) -> list[Span]:
    return _spans(_sharing(view, symbol), symbol)


def rename(view: View, symbol: Symbol, name: str) -> list[Span]:
    """The places in which to write `name`. Raises an `InputError` that says why, if it cannot be done safely."""
    if symbol not in view.declarations:
        raise InputError.of(f"`{symbol.name}` is not declared in this model")
    if [(token.type, str(token)) for token in tokenize(name)] != [("NAME", name)]:
        raise InputError.of(f"`{name}` is not a name: use letters, digits and `_`, and start with a letter")
    if name == symbol.name:
        return []
    if not symbol.space and name in BUILT_IN:
        raise InputError.of(f"`{name}` is built in")
    models, new = _sharing(view, symbol), Symbol(symbol.space, name)
    documents = {document.path: document for model in models for document in model}
    for document in documents.values():
        if document.unparsed & {symbol.name, name}:
            raise InputError.of(f"{document.path.name} has a syntax error that hides names: mend that first")
        taken = [d.word.span for d in document.declarations if d.symbol == new] + _spans([[document]], new)
        if taken:
            raise InputError.of(f"`{name}` is already in use, in line {taken[0].line} of {document.path.name}")
    renamed = {path: _renamed(document, symbol, name) for path, document in documents.items()}
    after = replace(view.project, buffers=view.project.buffers | renamed)
    for path, document in documents.items():
        if [m.symbol for m in after.document(path).mentions] != [
            new if m.symbol == symbol else m.symbol for m in document.mentions
        ]:
            raise InputError.of(f"`{name}` would be read as a keyword in {path.name}")
    for model in models:
        _refuse_new_errors(view.project, after, model[0].path)
    return _spans(models, symbol)


def _sharing(view: View, symbol: Symbol) -> list[list[Document]]:
    """The models in which this is one name, because a file that mentions it belongs to more than one of them."""
    models, others = [view.documents], list(view.project.around(view.document.path))
    for model in models:
        files = {
            document.path for document in model if _spans([[document]], symbol) or symbol.name in document.unparsed
        }
        for other in others:
            if any(d.path in files for d in other) and all(other[0].path != known[0].path for known in models):
                models.append(other)
    return models


def _spans(models: list[list[Document]], symbol: Symbol) -> list[Span]:
    return sorted({m.span for model in models for document in model for m in document.mentions if m.symbol == symbol})


def _renamed(document: Document, symbol: Symbol, name: str) -> str:
    lines = list(document.lines)
    for span in reversed(_spans([[document]], symbol)):
        line = lines[span.line - 1]
        lines[span.line - 1] = line[: span.column - 1] + name + line[span.end - 1 :]
    return "\n".join(lines)


def _refuse_new_errors(before: Project, after: Project, path: Path) -> None:
    found = after.view(path).checked[1]
    known = Counter(d.code for d in before.view(path).checked[1]) if found else Counter()
    added = Counter(diagnostic.code for diagnostic in found) - known
    for diagnostic in found:
        if diagnostic.code in added:
            raise InputError.of(f"that name would break {path.name}: {diagnostic.message}")
