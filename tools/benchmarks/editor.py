"""Time the language server as an editor sees it, beside a whole `tfs check` of the same grammar.

Times are elapsed seconds, from sending a message to receiving the answer.
"""

import argparse
import asyncio
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from lsprotocol import types as lsp
from measuring import header, row
from pygls.lsp.client import LanguageClient

# A grammar, a file, and a definition to add there. Its last word is then misspelt.
CASES = [
    ("matrix/German", "german.tdl", "added := noun-lex & [ SYNSEM.LOCAL.CAT.HEAD noun"),
    ("real/erg-2025", "lextypes.tdl", "added := n_-_c_le & [ SYNSEM.LOCAL.CAT.HEAD noun"),
    ("real/erg-2025", "lexicon.tdl", "added := n_-_c_le & [ SYNSEM.LOCAL.CAT.HEAD noun"),
]


class Editor:
    def __init__(self, file, start):
        self.client, self.file, self.start = LanguageClient("benchmark", "1"), file, start
        self.document = lsp.TextDocumentIdentifier(file.as_uri())
        self.published, self.version = asyncio.Queue(), 1
        self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
            lambda params: self.published.put_nowait(params)
        )

    async def open(self):
        await self.client.start_io(sys.executable, "-m", "tfs", "lsp")
        await self.client.initialize_async(lsp.InitializeParams(lsp.ClientCapabilities()))
        self.client.initialized(lsp.InitializedParams())
        text = self.file.read_text("utf-8") + "\n"
        self.line = text.count("\n")
        item = lsp.TextDocumentItem(self.document.uri, "tdl", 1, f"{text}{self.start} ].\n")
        self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
        await self.marks()

    async def close(self):
        await self.client.shutdown_async(None)
        self.client.exit(None)
        await self.client.stop()

    async def marks(self):
        while True:
            found = await asyncio.wait_for(self.published.get(), 120)
            if (found.uri, found.version) == (self.document.uri, self.version):
                return found.diagnostics

    def type(self, is_wrong):
        """Each version of the text is new."""
        self.version += 1
        line = f"{self.start}{'x' * is_wrong} ]. ; {self.version}"
        span = lsp.Range(lsp.Position(self.line, 0), lsp.Position(self.line, 999))
        document = lsp.VersionedTextDocumentIdentifier(self.version, self.document.uri)
        change = lsp.TextDocumentContentChangePartial(span, line)
        self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(document, [change]))

    async def edit(self, is_wrong):
        self.type(is_wrong)
        has_error = any(each.code == "undefined-type" for each in await self.marks())
        if has_error != is_wrong:
            sys.exit("the diagnostics do not fit the text")

    async def hover(self):
        at = lsp.Position(self.line, len(self.start) - 7)
        if not await self.client.text_document_hover_async(lsp.HoverParams(self.document, at)):
            sys.exit("the hover is empty")

    async def complete(self, back):
        at = lsp.Position(self.line, len(self.start) - back)
        found = await self.client.text_document_completion_async(
            lsp.CompletionParams(self.document, at)
        )
        if not found.items:
            sys.exit("nothing is offered")


async def timed(work):
    started = time.perf_counter()
    await work
    return time.perf_counter() - started


def megabytes():
    """Resident, in all the processes below this one."""
    table = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,rss="], text=True)
    rows = [tuple(map(int, line.split())) for line in table.splitlines()]
    below = [os.getpid()]
    for parent in below:
        below += (pid for pid, above, _ in rows if above == parent)
    return sum(size for pid, _, size in rows if pid in below[1:]) / 1024


async def latency(grammar, name, start, repeats):
    check = [sys.executable, "-m", "tfs", "check", grammar]
    subprocess.run(check, capture_output=True)
    whole = await timed(asyncio.to_thread(subprocess.run, check, capture_output=True))
    await (editor := Editor(grammar / name, start)).open()
    await asyncio.sleep(whole)
    edits, hovers, completions = [], [], []
    for number in range(2 * repeats):
        editing = asyncio.ensure_future(timed(editor.edit(number % 2 == 0)))
        await asyncio.sleep(0.1)  # so that these are asked while it compiles
        hovers.append(await timed(editor.hover()))
        completions += [await timed(editor.complete(back)) for back in (4, 9)]
        edits.append(await editing)
        await asyncio.sleep(0.5)
    size = megabytes()
    await editor.close()
    times = (
        f"{statistics.median(each):.3f} ({max(each):.3f})" for each in (edits, hovers, completions)
    )
    ratio = statistics.median(edits) / whole
    row(f"{grammar.name}, {name}", *times, f"{ratio:.2f}", f"{size:,.0f} MB")


async def memory(grammar, name, start, edits):
    await (editor := Editor(grammar / name, start)).open()
    for number in range(1, edits + 1):
        await editor.edit(number % 2 == 1)
        if number % (edits // 5) == 0 or number == 50:
            await editor.hover()
            await asyncio.sleep(3)  # for the review
            row(f"{number:,}", f"{megabytes():,.0f} MB")
    await editor.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--edits", type=int, default=1000, help="for the memory; 0 leaves it out")
    options = parser.parse_args()
    cases = [(options.corpus.resolve() / grammar, *rest) for grammar, *rest in CASES]
    with tempfile.TemporaryDirectory() as cache:
        os.environ["TFS_CACHE_DIR"] = cache
        header(
            "Median (worst)",
            "Diagnostics",
            "Hover",
            "Completion",
            "Diagnostics to `tfs check`",
            "Memory",
        )
        for case in cases if options.repeats else ():
            asyncio.run(latency(*case, options.repeats))
        if options.edits:
            header("Edits", "Memory")
            asyncio.run(memory(*cases[0], options.edits))


if __name__ == "__main__":
    main()
