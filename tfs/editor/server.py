"""The connection to the editor, and which answer goes with which request."""

import contextlib
from collections.abc import Awaitable, Callable, Generator
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method

from tfs.editor import colouring, messages
from tfs.editor.answering import Answers
from tfs.editor.buffers import Buffer, Buffers
from tfs.editor.desk import Desk
from tfs.editor.model import Mark
from tfs.errors import TfsError
from tfs.version import __version__

_WATCHED = "**/*.{tdl,mtr,vpm,rpp,tab,smi,set,lsp,toml}"
_LEGEND = lsp.SemanticTokensLegend(colouring.KINDS, colouring.MODIFIERS)
_Answer = Callable[[Answers, Any], Awaitable[object]]
_REQUESTS: dict[str, tuple[_Answer, object]] = {
    lsp.TEXT_DOCUMENT_HOVER: (Answers.hover, None),
    lsp.TEXT_DOCUMENT_COMPLETION: (
        Answers.completion,
        lsp.CompletionOptions(trigger_characters=[".", "#"]),
    ),
    lsp.TEXT_DOCUMENT_DEFINITION: (Answers.definition, None),
    lsp.TEXT_DOCUMENT_REFERENCES: (Answers.references, None),
    lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL: (Answers.document_symbols, None),
    lsp.WORKSPACE_SYMBOL: (Answers.workspace_symbols, None),
    lsp.TEXT_DOCUMENT_PREPARE_TYPE_HIERARCHY: (Answers.prepare_hierarchy, None),
    lsp.TYPE_HIERARCHY_SUPERTYPES: (lambda a, p: a.relatives(p.item, above=True), None),
    lsp.TYPE_HIERARCHY_SUBTYPES: (lambda a, p: a.relatives(p.item, above=False), None),
    lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: (
        lambda a, p: a.tokens(p.text_document.uri, None),
        _LEGEND,
    ),
    lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE: (
        lambda a, p: a.tokens(p.text_document.uri, p.range),
        _LEGEND,
    ),
    lsp.TEXT_DOCUMENT_CODE_ACTION: (
        Answers.code_actions,
        lsp.CodeActionOptions([lsp.CodeActionKind.QuickFix]),
    ),
    lsp.TEXT_DOCUMENT_PREPARE_RENAME: (Answers.prepare_rename, None),
    lsp.TEXT_DOCUMENT_RENAME: (Answers.rename, None),
}


class _Protocol(LanguageServerProtocol):
    @lsp_method(lsp.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: Any) -> Generator[Any, Any, None]:
        """pygls would keep a copy of its own, and takes a form feed for the end of a line."""
        yield self.fm.features[lsp.TEXT_DOCUMENT_DID_CHANGE], (params,), None


class _Server:
    def __init__(self, encoding: str | None) -> None:
        self.connection = LanguageServer("tfs", __version__, protocol_cls=_Protocol)
        self._addresses = messages.Addresses()
        self.desk = Desk(Buffers("utf-16", encoding), self._send, self._warn)
        self._answers = Answers(self.desk, self._addresses, self._warn)
        for method, (answer, options) in _REQUESTS.items():
            self.connection.feature(method, options)(self._handler(answer))
        notices: dict[str, Callable[[Any], None]] = {
            lsp.INITIALIZED: self._initialized,
            lsp.TEXT_DOCUMENT_DID_OPEN: self._opened,
            lsp.TEXT_DOCUMENT_DID_CHANGE: self._changed,
            lsp.TEXT_DOCUMENT_DID_SAVE: self._saved,
            lsp.TEXT_DOCUMENT_DID_CLOSE: self._closed,
            lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES: self._changed_on_disk,
            lsp.SHUTDOWN: lambda _: self.desk.shut(),
        }
        for method, notice in notices.items():
            self.connection.feature(method)(_function(notice))

    def _handler(self, answer: _Answer) -> Callable[[Any], Awaitable[object]]:
        async def handle(params: Any) -> object:
            try:
                return await answer(self._answers, params)
            except TfsError as error:
                raise JsonRpcException(str(error), lsp.LSPErrorCodes.RequestFailed.value) from None

        return handle

    def _initialized(self, _: lsp.InitializedParams) -> None:
        self.desk.buffers.units = lsp.PositionEncodingKind(
            self.connection.workspace.position_encoding
        ).value
        workspace = self.connection.client_capabilities.workspace
        watching = workspace and workspace.did_change_watched_files
        if watching and watching.dynamic_registration:
            options = {"watchers": [{"globPattern": _WATCHED}]}
            wish = lsp.Registration("files", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
            self.connection.client_register_capability(lsp.RegistrationParams([wish]))

    def _opened(self, params: lsp.DidOpenTextDocumentParams) -> None:
        document = params.text_document
        buffer = Buffer(document.text, self.desk.buffers.units, document.version)
        self.desk.open(self._addresses.path(document.uri, is_opened=True), buffer)

    def _changed(self, params: lsp.DidChangeTextDocumentParams) -> None:
        buffer = self.desk.buffers[path := self._addresses.path(params.text_document.uri)]
        for change in params.content_changes:
            is_part = isinstance(change, lsp.TextDocumentContentChangePartial)
            span = messages.span(change.range) if is_part else None  # type: ignore[union-attr]
            buffer = buffer.edited(span, change.text, params.text_document.version)
        self.desk.change(path, buffer)

    def _saved(self, params: lsp.DidSaveTextDocumentParams) -> None:
        self.desk.touch(self._addresses.path(params.text_document.uri), is_saved=True)

    def _closed(self, params: lsp.DidCloseTextDocumentParams) -> None:
        self.desk.close(self._addresses.path(params.text_document.uri))

    def _changed_on_disk(self, params: lsp.DidChangeWatchedFilesParams) -> None:
        for change in params.changes:
            self.desk.touch(self._addresses.path(change.uri), is_saved=True)

    def _send(self, path: str, marks: list[Mark]) -> None:
        buffer = self.desk.buffers.open.get(path)
        diagnostics = list(map(self._addresses.diagnostic, marks))
        version = buffer.version if buffer else None
        self.connection.text_document_publish_diagnostics(
            lsp.PublishDiagnosticsParams(self._addresses.uri(path), diagnostics, version)
        )

    def _warn(self, message: str) -> None:
        self.connection.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Warning, message))


def _function(method: Callable[[Any], None]) -> Callable[[Any], None]:
    """pygls sets attributes on what it is given, and a bound method takes none."""
    return lambda params: method(params)


def serve(encoding: str | None = None) -> None:
    """Speak the Language Server Protocol on standard input and output, until the editor leaves."""
    server = _Server(encoding)
    try:
        server.connection.start_io()
    finally:
        with contextlib.suppress(RuntimeError):  # the event loop has gone
            server.desk.shut()
