"""The files that an editor has open, those on disk around them, and the models that they make up."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import islice
from pathlib import Path

from ..common.files import decode
from ..diagnostics import Diagnostic, EpidslError, Report, Span
from ..ir.check import check
from ..ir.model import Model
from ..ir.scope import Scope, Skip
from ..syntax import tree
from ..syntax.sources import Sources
from .document import Declaration, Document, Symbol

_MOST_FOLDERS = 2000  # searched for files that use another
_document = lru_cache(maxsize=256)(Document)


@dataclass
class _Buffered(Sources):
    """Reads the editor's text of a file, saved or not."""

    buffers: Mapping[Path, str] = field(default_factory=dict)

    def _read(self, key: str, path: Path, span: Span | None, code: str) -> bytes:
        if path in self.buffers:
            self.contents[key] = self.buffers[path].encode(errors="replace")
        return super()._read(key, path, span, code)

    def text(self, path: Path) -> str:
        return decode(self._read(self.key(path), path, None, "E001"))


@dataclass
class Project:
    """`buffers` holds the open files by their absolute paths, and `folders` the editor's workspace."""

    buffers: dict[Path, str] = field(default_factory=dict)
    folders: list[Path] = field(default_factory=list)

    def sources(self, path: Path) -> _Buffered:
        return _Buffered(path, buffers=self.buffers)

    def document(self, path: Path) -> Document:
        """A file that cannot be read is empty here. Checking it says why."""
        try:
            return _document(path, self.sources(path).text(path))
        except EpidslError:
            return Document(path, "")

    def taken_in(self, path: Path) -> list[Document]:
        """A file, then all that it uses."""
        paths = [path]
        for known in paths:
            paths += [p for p in dict.fromkeys(used(known, use) for use in self.document(known).uses) if p not in paths]
        return [self.document(known) for known in paths]

    def around(self, path: Path) -> Iterator[list[Document]]:
        """What each spec takes in, of those that are open, beside this one, or in the workspace."""
        found = {*self.buffers, *path.parent.glob("*.epi")}
        for top in self.folders:
            for folder, inner, files in islice(os.walk(top), _MOST_FOLDERS):
                hidden = "model.json" in files or "pyvenv.cfg" in files  # a generated package only carries copies
                inner[:] = [name for name in inner if not (hidden or name.startswith(".") or name == "node_modules")]
                found |= {Path(folder, name) for name in files if name.endswith(".epi")}
        return (self.taken_in(spec) for spec in sorted(found) if spec in self.buffers or os.path.isfile(spec))

    def view(self, path: Path) -> "View":
        """A file without a `time` line is a part of a model, and is seen within the first model that uses it."""
        own = self.taken_in(path)
        users = () if _timed(own) else self.around(path)
        whole = next((files for files in users if _timed(files) and any(d.path == path for d in files)), own)
        return View(self, own[0], whole)


def used(path: Path, use: tree.Path) -> Path:
    return Path(os.path.normpath(path.parent / use.path))


def _timed(documents: list[Document]) -> bool:
    lines = (statement for document in documents for statement in document.statements)
    return any(isinstance(s, tree.Time) or (isinstance(s, tree.Broken) and s.words[:1] == ("time",)) for s in lines)


@dataclass
class View:
    """A document within its model, whose spec is the first of `documents`."""

    project: Project
    document: Document
    documents: list[Document]

    @property
    def whole(self) -> bool:
        """Whether the document is a model's own spec, so that no file but those it uses bears on it."""
        return self.documents[0].path == self.document.path and _timed(self.documents)

    @cached_property
    def checked(self) -> tuple[Model | None, tuple[Diagnostic, ...]]:
        """The model, unless it has errors, and its errors and warnings."""
        try:
            model = check(self.project.sources(self.documents[0].path))
        except EpidslError as error:
            return None, error.diagnostics
        except (MemoryError, RecursionError):
            return None, (Diagnostic("E004", "the model is too large, or nested too deeply"),)
        return model, model.warnings

    @cached_property
    def declarations(self) -> dict[Symbol, Declaration]:
        """The one in force for each name: its `override`, if it has one."""
        found: dict[Symbol, Declaration] = {}
        for declaration in (d for document in reversed(self.documents) for d in document.declarations):
            if declaration.symbol not in found or getattr(declaration.statement, "overrides", False):
                found[declaration.symbol] = declaration
        return found

    def set_of(self, letter: str) -> str:
        """The set of an index, or of a parameter that holds a label. Empty for any other name."""
        statement = getattr(self.declarations.get(Symbol("", letter)), "statement", None)
        word = statement.set if isinstance(statement, tree.Index) else getattr(statement, "bounds", None)
        return word.text if isinstance(word, tree.Word) else ""

    def labels(self, set_name: str) -> tuple[str, ...]:
        """Known even when the rest of the model has errors."""
        if declaration := self.declarations.get(Symbol("", set_name)):
            with suppress(Skip, EpidslError):
                return self._scope.set(declaration.word).labels
        return ()

    @cached_property
    def _scope(self) -> Scope:
        sources = self.project.sources(self.documents[0].path)
        return Scope(sources.statements(Report()), sources, Report())
