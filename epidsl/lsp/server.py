"""The server's state: open files, their paths and positions as the editor gives them, and their diagnostics."""

import asyncio
import os
from pathlib import Path
from urllib.parse import quote

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from ..diagnostics import Diagnostic, Span
from ..diagnostics.catalogue import entry
from ..version import __version__
from .project import Project, View, used

_PAUSE = 0.01  # seconds in which edits that have queued up arrive, so that they are checked once


class Server(LanguageServer):
    def __init__(self) -> None:
        # Whole texts, since pygls would count a form feed or U+2028 as a line's end when it applies a part.
        super().__init__("epidsl", __version__, types.TextDocumentSyncKind.Full)
        self.project = Project()
        self._uris: dict[Path, str] = {}
        self._views: dict[Path, View] = {}
        self._due: list[Path] = []
        self._timer: asyncio.TimerHandle | None = None

    def path(self, uri: str) -> Path:
        """A buffer that was never saved counts as a file in the workspace."""
        unsaved = Path(self.workspace.root_path or "", quote(uri, safe=""))
        return Path(os.path.abspath(to_fs_path(uri) or unsaved))

    def uri(self, file: str) -> str:
        return self._uris.get(Path(file)) or Path(file).as_uri()

    def view(self, uri: str) -> View:
        path = self.path(uri)
        if path not in self._views:
            self._views[path] = self.project.view(path)
        return self._views[path]

    def cursor(self, view: View, position: types.Position) -> tuple[int, int]:
        """A line and a column of the document, from 1 and in characters."""
        line = min(position.line, len(view.document.lines) - 1)
        text, units = view.document.lines[line], 0
        for column, character in enumerate(text, 1):
            units += self.workspace.position_codec.client_num_units(character)
            if units > position.character and line == position.line:
                return line + 1, column
        return line + 1, len(text) + 1

    def range(self, span: Span, last: Span | None = None) -> types.Range:
        units, last = self.workspace.position_codec.client_num_units, last or span
        start = types.Position(span.line - 1, units(span.text[: span.column - 1]))
        return types.Range(start, types.Position(last.line - 1, units(last.text[: last.end - 1])))

    def location(self, span: Span) -> types.Location:
        return types.Location(self.uri(span.file), self.range(span))

    def edited(self, uri: str) -> None:
        path, text = self.path(uri), self.workspace.get_text_document(uri).source
        # Decoding would drop a byte-order mark, whose column the editor counts.
        self.project.buffers[path] = f"\u200b{text[1:]}" if text.startswith("\ufeff") else text
        self._uris[path] = uri
        self.refresh(path)

    def closed(self, uri: str) -> None:
        path = self.path(uri)
        self.project.buffers.pop(path, None)
        self._uris.pop(path, None)
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))
        self.refresh()

    def refresh(self, edited: Path | None = None) -> None:
        """Checks again the edited file and then the open files that it bears on, or else every open file."""
        folders = [folder.uri for folder in self.workspace.folders.values()] or [self.workspace.root_uri]
        self.project.folders = [self.path(uri) for uri in folders if uri]
        apart = {
            path: view
            for path, view in self._views.items()
            if edited and path in self._uris and view.whole and all(d.path != edited for d in view.documents)
        }
        due = [edited, *self._due, *(path for path in self._uris if path not in apart)]
        self._views, self._due = apart, [path for path in dict.fromkeys(due) if path and path in self._uris]
        self._schedule()

    def _schedule(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(_PAUSE, self._publish) if self._due else None

    def _publish(self) -> None:
        uri = self._uris[self._due.pop(0)]
        try:
            view, version = self.view(uri), self.workspace.get_text_document(uri).version
            found = [shown for diagnostic in view.checked[1] if (shown := self._shown(diagnostic, view))]
            self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, found, version))
        finally:
            self._schedule()

    def _shown(self, diagnostic: Diagnostic, view: View) -> types.Diagnostic | None:
        """An error in a used file is shown at the `use`. One in a file that uses this one is left to that file."""
        document, span = view.document, diagnostic.span
        message, related = diagnostic.message, None
        if span is None or not span.text:
            span = Span(str(document.path), 1, 1, len(document.lines[0]) + 1, document.lines[0])
        elif Path(span.file) != document.path:
            reached = {use.span: self.project.taken_in(used(document.path, use)) for use in document.uses}
            through = [place for place, files in reached.items() if any(d.path == Path(span.file) for d in files)]
            if not through:
                return None
            related = [types.DiagnosticRelatedInformation(self.location(span), message)]
            message, span = f"{Path(span.file).name}:{span.line}:{span.column}: {message}", through[0]
        if span.column > len(span.text):  # an editor would hardly show a mark past the line's end
            span = span._replace(column=max(1, len(span.text)))
        return types.Diagnostic(
            self.range(span),
            f"{message}\n{diagnostic.remedy or entry(diagnostic.code).remedy}",
            types.DiagnosticSeverity.Error if diagnostic.is_error else types.DiagnosticSeverity.Warning,
            code=diagnostic.code,
            source="epidsl",
            related_information=related,
        )
