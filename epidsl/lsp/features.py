"""Answers each message of the protocol."""

import logging
import sys
from pathlib import Path

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from ..diagnostics import EpidslError, Span
from ..syntax.formatter import formatted
from ..syntax.highlighter import roles
from . import rename
from .completion import complete
from .document import Mention, touches
from .hover import describe
from .project import View, used
from .server import Server

_KINDS = {
    "set": "Enum", "index": "TypeParameter", "param": "Constant", "flow": "Function", "control": "Property",
    "constraint": "Operator", "event": "Event", "policy": "Method", "problem": "Module",
    "keyword": "Keyword", "function": "Function", "label": "EnumMember",
}  # fmt: skip
_COLOURS = ["keyword", "function", "variable", "number", "string", "comment", "operator"]
_AtCursor = types.HoverParams | types.DefinitionParams | types.ReferenceParams | types.PrepareRenameParams

server = Server()


def serve() -> int:
    """Runs until the editor ends it or closes standard input."""
    refusals = logging.getLogger("pygls.protocol.json_rpc")
    refusals.addFilter(lambda record: not (record.exc_info and isinstance(record.exc_info[1], JsonRpcException)))
    with open(sys.stdout.fileno(), "wb", closefd=False) as output:  # pygls closes what it is given
        server.start_io(stdout=output)
    return 0


def _pointed(params: _AtCursor | types.RenameParams) -> tuple[View, Mention | None]:
    view = server.view(params.text_document.uri)
    return view, view.document.mention_at(*server.cursor(view, params.position))


def _refusal(message: str) -> JsonRpcException:
    return JsonRpcException(message, types.LSPErrorCodes.RequestFailed)


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def opened(params: types.DidOpenTextDocumentParams) -> None:
    server.edited(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def changed(params: types.DidChangeTextDocumentParams) -> None:
    server.edited(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def closed(params: types.DidCloseTextDocumentParams) -> None:
    server.closed(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def saved(params: types.DidSaveTextDocumentParams) -> None:
    server.refresh()


@server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def changed_on_disk(params: types.DidChangeWatchedFilesParams) -> None:
    server.refresh()


@server.feature(types.TEXT_DOCUMENT_HOVER)
def hover(params: types.HoverParams) -> types.Hover | None:
    view, mention = _pointed(params)
    if mention and (text := describe(view, mention.symbol)):
        return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, text), server.range(mention.span))
    return None


@server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["[", '"']))
def completion(params: types.CompletionParams) -> list[types.CompletionItem]:
    view = server.view(params.text_document.uri)
    line, column = server.cursor(view, params.position)
    start, end, offers = complete(view, line, column)
    replaced = server.range(Span("", line, start, end, view.document.lines[line - 1]))
    return [
        types.CompletionItem(
            offer.text,
            kind=types.CompletionItemKind[_KINDS.get(offer.kind, "Variable")],
            detail=offer.detail or None,
            documentation=offer.description or None,
            text_edit=types.TextEdit(replaced, offer.text),
        )
        for offer in offers
    ]


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def definition(params: types.DefinitionParams) -> types.Location | None:
    """From an `override`, it goes to the declaration that is replaced, and from a `use`, to the file."""
    view, mention = _pointed(params)
    for use in view.document.uses:
        if touches(use.span, *server.cursor(view, params.position)):
            return server.location(Span(str(used(view.document.path, use)), 1, 1, 1, ""))
    if mention is None or mention.symbol not in view.declarations:
        return None
    every = [d.word.span for document in view.documents for d in document.declarations if d.symbol == mention.symbol]
    spans = [view.declarations[mention.symbol].word.span, *every]
    return server.location(next((span for span in spans if span != mention.span), mention.span))


@server.feature(types.TEXT_DOCUMENT_REFERENCES)
def references(params: types.ReferenceParams) -> list[types.Location]:
    view, mention = _pointed(params)
    spans = rename.references(view, mention.symbol) if mention else []
    if not params.context.include_declaration:
        files = map(view.project.document, {Path(span.file) for span in spans})
        spans = sorted(set(spans) - {d.word.span for document in files for d in document.declarations})
    return [server.location(span) for span in spans]


@server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
def prepare_rename(params: types.PrepareRenameParams) -> types.Range | None:
    view, mention = _pointed(params)
    return server.range(mention.span) if mention and mention.symbol in view.declarations else None


@server.feature(types.TEXT_DOCUMENT_RENAME)
def renaming(params: types.RenameParams) -> types.WorkspaceEdit:
    server.refresh()  # a closed file may have changed on disk, and is about to be edited
    view, mention = _pointed(params)
    if mention is None:
        raise _refusal("only a declared name can be renamed, not a label, keyword or function")
    try:
        spans = rename.rename(view, mention.symbol, params.new_name)
    except EpidslError as error:
        raise _refusal(error.diagnostics[0].message) from None
    changes: dict[str, list[types.TextEdit]] = {}
    for span in spans:
        changes.setdefault(server.uri(span.file), []).append(types.TextEdit(server.range(span), params.new_name))
    return types.WorkspaceEdit(changes=changes)


@server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def outline(params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    document = server.view(params.text_document.uri).document
    return [
        types.DocumentSymbol(
            declaration.head,
            types.SymbolKind[_KINDS.get(declaration.kind, "Variable")],
            range=server.range(declaration.word.span, document.span(document.extent(declaration)[-1])),
            selection_range=server.range(declaration.word.span),
            detail=declaration.kind,
        )
        for declaration in document.declarations
    ]


@server.feature(types.TEXT_DOCUMENT_FORMATTING)
def formatting(params: types.DocumentFormattingParams) -> list[types.TextEdit] | None:
    """A file with a syntax error is left alone in silence, since an editor may ask at each save."""
    document = server.view(params.text_document.uri).document
    text = server.workspace.get_text_document(params.text_document.uri).source
    try:
        tidy = formatted(text, str(document.path))
    except EpidslError:
        return None
    last = Span("", len(document.lines), 1, len(document.lines[-1]) + 1, document.lines[-1])
    return [] if tidy == text else [types.TextEdit(server.range(Span("", 1, 1, 1, ""), last), tidy)]


@server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, types.SemanticTokensLegend(_COLOURS, []))
def colours(params: types.SemanticTokensParams) -> types.SemanticTokens:
    document = server.view(params.text_document.uri).document
    data, last = [], types.Position(0, 0)
    for token, role in roles(document.text):
        if role in _COLOURS:
            place = server.range(document.span(token))
            down = place.start.line - last.line
            right = place.start.character - (0 if down else last.character)
            data += [down, right, place.end.character - place.start.character, _COLOURS.index(role), 0]
            last = place.start
    return types.SemanticTokens(data)
