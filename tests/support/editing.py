"""An editor for the tests: pytest-lsp's client, with texts that it keeps up to date."""

import asyncio

from lsprotocol import types as lsp

PATIENCE_SECONDS = 120


def position_in(text, marked):
    """Of the `|` in a piece of the text, in UTF-16 units."""
    before = text[: text.index(marked.replace("|", "")) + marked.index("|")]
    line = before.rpartition("\n")[2]
    return lsp.Position(before.count("\n"), len(line.encode("utf-16-le")) // 2)


def offset_in(text, position):
    lines = text.split("\n")
    start = lines[position.line].encode("utf-16-le")[: 2 * position.character].decode("utf-16-le")
    return sum(len(line) + 1 for line in lines[: position.line]) + len(start)


class Editor:
    def __init__(self, client, folder):
        self.client, self.folder = client, folder
        self.texts, self.versions = {}, {}

    def uri(self, name):
        return (self.folder / name).as_uri()

    def name(self, uri):
        return uri.removeprefix(self.folder.as_uri() + "/")

    def text(self, name):
        return self.texts.get(name) or (self.folder / name).read_bytes().decode()

    def document(self, name):
        return lsp.TextDocumentIdentifier(self.uri(name))

    def at(self, name, marked):
        return {
            "text_document": self.document(name),
            "position": position_in(self.text(name), marked),
        }

    def excerpt(self, name, span):
        text = self.text(name)
        return text[offset_in(text, span.start) : offset_in(text, span.end)]

    def shown(self, location):
        """The file, the line from 1, and the text."""
        name = self.name(location.uri)
        return name, location.range.start.line + 1, self.excerpt(name, location.range)

    def open(self, name, more=""):
        self.texts[name], self.versions[name] = self.text(name) + more, 1
        item = lsp.TextDocumentItem(self.uri(name), "tdl", 1, self.texts[name])
        self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))

    def replace(self, name, old, new):
        text = self.text(name)
        self.apply(
            name,
            [
                lsp.TextEdit(
                    lsp.Range(position_in(text, f"|{old}"), position_in(text, f"{old}|")), new
                )
            ],
        )

    def apply(self, name, edits):
        if name not in self.texts:
            self.open(name)
        for edit in sorted(edits, key=lambda each: each.range.start, reverse=True):
            text = self.texts[name]
            start, end = offset_in(text, edit.range.start), offset_in(text, edit.range.end)
            self.texts[name] = text[:start] + edit.new_text + text[end:]
            self.versions[name] += 1
            document = lsp.VersionedTextDocumentIdentifier(self.versions[name], self.uri(name))
            change = lsp.TextDocumentContentChangePartial(edit.range, edit.new_text)
            self.client.text_document_did_change(
                lsp.DidChangeTextDocumentParams(document, [change])
            )

    async def marks(self, name, until):
        """A file's diagnostics, once their codes are as wanted."""
        async with asyncio.timeout(PATIENCE_SECONDS):
            while True:
                found = self.client.diagnostics.get(self.uri(name))
                if found is not None and until([each.code for each in found]):
                    return list(found)
                await asyncio.sleep(0.02)

    async def mark(self, name, code):
        found = await self.marks(name, lambda codes: code in codes)
        return next(each for each in found if each.code == code)

    async def hover(self, name, marked):
        found = await self.client.text_document_hover_async(
            lsp.HoverParams(**self.at(name, marked))
        )
        return found and found.contents.value

    async def definition(self, name, marked):
        params = lsp.DefinitionParams(**self.at(name, marked))
        return list(map(self.shown, await self.client.text_document_definition_async(params)))

    async def references(self, name, marked):
        params = lsp.ReferenceParams(context=lsp.ReferenceContext(True), **self.at(name, marked))
        return list(map(self.shown, await self.client.text_document_references_async(params)))

    async def completions(self, name, marked):
        params = lsp.CompletionParams(**self.at(name, marked))
        return [
            each.label for each in (await self.client.text_document_completion_async(params)).items
        ]
