"""Our results in the protocol's types."""

import os

from lsprotocol import types as lsp
from pygls.uris import from_fs_path, to_fs_path

from tfs.editor.buffers import Range
from tfs.editor.model import Mark, Place, Suggestion
from tfs.editor.navigation import Symbol

_SEVERITIES = {
    "error": lsp.DiagnosticSeverity.Error,
    "warning": lsp.DiagnosticSeverity.Warning,
    "note": lsp.DiagnosticSeverity.Information,
    "dead": lsp.DiagnosticSeverity.Hint,
}
_SUGGESTIONS = {
    "type": lsp.CompletionItemKind.Class,
    "feature": lsp.CompletionItemKind.Property,
    "tag": lsp.CompletionItemKind.Variable,
}


def span(range_: lsp.Range) -> Range:
    return (range_.start.line, range_.start.character), (range_.end.line, range_.end.character)


def lsp_range(range_: Range) -> lsp.Range:
    return lsp.Range(lsp.Position(*range_[0]), lsp.Position(*range_[1]))


def symbol_kind(role: str) -> lsp.SymbolKind:
    if role == "type":
        return lsp.SymbolKind.Class
    return lsp.SymbolKind.Function if role.endswith("rule") else lsp.SymbolKind.Object


def completion_item(number: int, each: Suggestion, range_: Range) -> lsp.CompletionItem:
    return lsp.CompletionItem(
        each.label,
        kind=_SUGGESTIONS[each.kind],
        detail=each.detail or None,
        sort_text=f"{number:04}",
        text_edit=lsp.TextEdit(lsp_range(range_), each.label),
    )


def document_symbol(symbol: Symbol) -> lsp.DocumentSymbol:
    ranges = lsp_range(symbol.whole), lsp_range(symbol.place.range)
    detail = "addendum" if symbol.is_addendum else symbol.role
    return lsp.DocumentSymbol(symbol.name, symbol_kind(symbol.role), *ranges, detail=detail)


class Addresses:
    """An open file goes by the address that the editor gave it, which may lead through a link."""

    def __init__(self) -> None:
        self._uris: dict[str, str] = {}

    def path(self, uri: str, *, is_opened: bool = False) -> str:
        path = os.path.realpath(to_fs_path(uri) or uri.replace("/", "_"))
        if is_opened:
            self._uris[path] = uri
        return path

    def uri(self, path: str) -> str:
        return self._uris.get(path) or from_fs_path(path) or path

    def location(self, place: Place) -> lsp.Location:
        return lsp.Location(self.uri(place.path), lsp_range(place.range))

    def diagnostic(self, mark: Mark) -> lsp.Diagnostic:
        related = [
            lsp.DiagnosticRelatedInformation(self.location(place), note)
            for place, note in mark.related
        ]
        return lsp.Diagnostic(
            lsp_range(mark.range),
            mark.message,
            _SEVERITIES[mark.severity],
            code=mark.code,
            source="tfs",
            tags=[lsp.DiagnosticTag.Unnecessary] if mark.severity == "dead" else None,
            related_information=related or None,
        )

    def symbol(self, symbol: Symbol) -> lsp.SymbolInformation:
        return lsp.SymbolInformation(
            location=self.location(symbol.place),
            name=symbol.name,
            kind=symbol_kind(symbol.role),
            container_name=symbol.role,
        )

    def hierarchy_item(self, symbol: Symbol) -> lsp.TypeHierarchyItem:
        ranges = lsp_range(symbol.whole), lsp_range(symbol.place.range)
        return lsp.TypeHierarchyItem(
            symbol.name, lsp.SymbolKind.Class, self.uri(symbol.place.path), *ranges
        )
