"""The answers to an editor's requests. Reading large files is left to threads."""

from asyncio import to_thread
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import NamedTuple

from lsprotocol import types as lsp

from tfs.editor import messages
from tfs.editor.buffers import Buffer
from tfs.editor.colouring import semantic_tokens
from tfs.editor.desk import Desk
from tfs.editor.messages import Addresses, lsp_range
from tfs.editor.model import Completion, Hover, Outline, Place
from tfs.editor.navigation import Navigator, Target
from tfs.editor.session import Session
from tfs.errors import TfsError
from tfs.tdl.occurrences import Cells, statement_span

_MOST_SYMBOLS = 500
_NO_OUTLINE = Outline({}, [], {}, Cells())

_AtPosition = (
    lsp.HoverParams
    | lsp.CompletionParams
    | lsp.DefinitionParams
    | lsp.ReferenceParams
    | lsp.PrepareRenameParams
    | lsp.RenameParams
    | lsp.TypeHierarchyPrepareParams
)


class _Spot(NamedTuple):
    path: str
    buffer: Buffer
    offset: int
    session: Session
    outline: Outline
    navigator: Navigator

    def target(self) -> Target | None:
        return self.navigator.target(self.path, self.offset)


class Answers:
    def __init__(self, desk: Desk, addresses: Addresses, warn: Callable[[str], None]) -> None:
        self._desk = desk
        self._addresses = addresses
        self._warn = warn

    async def hover(self, params: lsp.HoverParams) -> lsp.Hover | None:
        spot = await self._spot(params)
        if spot is None or not spot.navigator.has_definitions(spot.path):
            return None
        start, question = _statement(spot)
        hover: Hover | None = await spot.session.ask("hover", *question)
        if hover is None:
            return None
        if status := spot.session.statuses.get(hover.type):
            is_current = spot.session.reviewed == spot.session.generation
            hover.parts.append(status if is_current else f"Before your last edits: {status}")
        content = lsp.MarkupContent(lsp.MarkupKind.Markdown, "\n\n".join(hover.parts))
        return lsp.Hover(content, lsp_range(spot.buffer.range(*(start + at for at in hover.span))))

    async def completion(self, params: lsp.CompletionParams) -> lsp.CompletionList | None:
        spot = await self._spot(params)
        if spot is None or not spot.navigator.has_definitions(spot.path):
            return None
        start, question = _statement(spot)
        found: Completion = await spot.session.ask("complete", *question)
        word = spot.buffer.range(start + found.start, spot.offset)
        items = [messages.completion_item(*each, word) for each in enumerate(found.suggestions)]
        return lsp.CompletionList(found.is_partial, items)

    async def definition(self, params: lsp.DefinitionParams) -> list[lsp.Location]:
        spot = await self._spot(params)
        if spot is None or (target := spot.target()) is None:
            return []
        navigator = spot.navigator
        places: list[Place]
        if target.kind == "include":
            places = navigator.included(target)
        elif target.kind == "tag":
            places = navigator.references(target, with_definitions=True)[:1]
        elif target.kind == "feature":
            introducers = await spot.session.ask("introducers", target.name)
            places = await to_thread(navigator.introductions, target.name, introducers)
        else:
            is_type = target.kind == "type"
            symbols = await to_thread(navigator.definitions, target.name, is_type=is_type)
            places = [symbol.place for symbol in symbols]
            if is_type and not places:  # an open comment or docstring may hide it
                places = await spot.session.ask("last_places", target.name)
        return list(map(self._addresses.location, places))

    async def references(self, params: lsp.ReferenceParams) -> list[lsp.Location]:
        spot = await self._spot(params)
        if spot is None or (target := spot.target()) is None:
            return []
        wanted = params.context.include_declaration
        places = await to_thread(spot.navigator.references, target, with_definitions=wanted)
        return list(map(self._addresses.location, places))

    async def document_symbols(self, params: lsp.DocumentSymbolParams) -> list[lsp.DocumentSymbol]:
        path, navigator = await self._navigator(params.text_document.uri)
        return await to_thread(lambda: list(map(messages.document_symbol, navigator.symbols(path))))

    async def workspace_symbols(
        self, params: lsp.WorkspaceSymbolParams
    ) -> list[lsp.SymbolInformation]:
        found: list[lsp.SymbolInformation] = []
        for session in await self._desk.all_sessions():
            navigator = Navigator(self._desk.buffers, await session.outline() or _NO_OUTLINE)
            symbols = islice(navigator.all_symbols(params.query.lower()), _MOST_SYMBOLS)
            found += await to_thread(list, map(self._addresses.symbol, symbols))
        return found

    async def prepare_hierarchy(
        self, params: lsp.TypeHierarchyPrepareParams
    ) -> list[lsp.TypeHierarchyItem] | None:
        spot = await self._spot(params)
        if spot is None or (target := spot.target()) is None or target.kind != "type":
            return None
        return await to_thread(self._items, spot.navigator, [target.name])

    async def relatives(
        self, item: lsp.TypeHierarchyItem, *, above: bool
    ) -> list[lsp.TypeHierarchyItem]:
        path, navigator = await self._navigator(item.uri)
        session = await self._desk.session_of(path)
        names = await session.ask("relatives", item.name.lower(), above) if session else []
        return await to_thread(self._items, navigator, names)

    async def tokens(self, uri: str, part: lsp.Range | None) -> lsp.SemanticTokens:
        path, navigator = await self._navigator(uri)
        buffer = self._desk.buffers[path]
        start, end = map(buffer.offset, messages.span(part)) if part else (0, len(buffer.text))
        if not navigator.has_definitions(path):
            return lsp.SemanticTokens([])
        role_at = partial(navigator.role_at, path)
        return lsp.SemanticTokens(await to_thread(semantic_tokens, buffer, start, end, role_at))

    async def code_actions(self, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
        uri, ((first, _), (last, _)) = params.text_document.uri, messages.span(params.range)
        return [
            lsp.CodeAction(
                fix.title,
                lsp.CodeActionKind.QuickFix,
                [self._addresses.diagnostic(mark)],
                edit=lsp.WorkspaceEdit({uri: [lsp.TextEdit(lsp_range(fix.range), fix.text)]}),
            )
            for mark in self._desk.marks_of(self._addresses.path(uri))
            if mark.range[0][0] <= last and first <= mark.range[1][0]
            for fix in mark.fixes
        ]

    async def prepare_rename(self, params: lsp.PrepareRenameParams) -> lsp.Range:
        spot, target = await self._to_rename(params)
        return lsp_range(spot.buffer.range(target.at.start, target.at.end))

    async def rename(self, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
        spot, target = await self._to_rename(params)
        renamed = await spot.session.rename(target.kind, target.name, params.new_name)
        if renamed.warnings:
            self._warn("\n".join(renamed.warnings))
        changes = {
            self._addresses.uri(path): [lsp.TextEdit(lsp_range(at), text) for at, text in edits]
            for path, edits in renamed.edits.items()
        }
        return lsp.WorkspaceEdit(changes)

    async def _to_rename(self, params: _AtPosition) -> tuple[_Spot, Target]:
        spot = await self._spot(params)
        if (
            spot is None
            or (target := spot.target()) is None
            or target.kind not in ("type", "feature")
        ):
            raise TfsError("only types and features can be renamed")
        return spot, target

    def _items(self, navigator: Navigator, names: list[str]) -> list[lsp.TypeHierarchyItem]:
        symbols = (each for name in names for each in navigator.definitions(name, is_type=True)[:1])
        return list(map(self._addresses.hierarchy_item, symbols))

    async def _navigator(self, uri: str) -> tuple[str, Navigator]:
        session = await self._desk.session_of(path := self._addresses.path(uri))
        outline = await session.outline() if session else None
        return path, Navigator(self._desk.buffers, outline or _NO_OUTLINE)

    async def _spot(self, params: _AtPosition) -> _Spot | None:
        path = self._addresses.path(params.text_document.uri)
        session = await self._desk.session_of(path)
        if session is None:
            return None
        outline, buffer = await session.outline() or _NO_OUTLINE, self._desk.buffers[path]
        offset = buffer.offset((params.position.line, params.position.character))
        return _Spot(path, buffer, offset, session, outline, Navigator(self._desk.buffers, outline))


def _statement(spot: _Spot) -> tuple[int, tuple[str, int, Cells, str]]:
    """Its start, and what a worker needs to know of it."""
    start, end = statement_span(spot.buffer.code, spot.offset)
    role = spot.navigator.role_at(spot.path, spot.offset)
    return start, (spot.buffer.code[start:end], spot.offset - start, spot.outline.cells, role)
