"""The lines of a suite or a table, however it was saved, without holding a large file."""

import codecs
import contextlib
import gzip
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from tfs.errors import InputError, Location

CODING_LINE = re.compile(r"\s*[;#].*coding\s*[:=]", re.IGNORECASE)
_BLOCK_BYTES = 1 << 16


class Lines:
    """Re-iterable. UTF-8 is streamed from disk; anything else is decoded once and kept."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        self._decoded: list[str] | None = None
        with self._unpacking():
            # A pipe can be read only once.
            if not path.is_file() or not self._is_plain_utf8():
                self._decoded = self._decode(encoding)

    def __iter__(self) -> Iterator[str]:
        if self._decoded is not None:
            yield from self._decoded
            return
        opener = gzip.open if self.path.suffix == ".gz" else open
        with self._unpacking(), opener(self.path, "rt", encoding="utf-8", newline="\n") as stream:
            for line in stream:
                yield line.rstrip("\r\n")

    def _blocks(self) -> Iterator[bytes]:
        with gzip.open(self.path) if self.path.suffix == ".gz" else open(self.path, "rb") as stream:
            while block := stream.read(_BLOCK_BYTES):
                yield block

    def _is_plain_utf8(self) -> bool:
        decoder = codecs.getincrementaldecoder("utf-8")()
        has_line_feed = has_return = False
        try:
            for number, block in enumerate(self._blocks()):
                text = decoder.decode(block)
                if "\0" in text:
                    return False
                if number == 0 and (text.startswith("\ufeff") or CODING_LINE.match(text)):
                    return False
                has_line_feed = has_line_feed or "\n" in text
                has_return = has_return or "\r" in text
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return False
        return has_line_feed or not has_return

    def _decode(self, encoding: str | None) -> list[str]:
        from tfs.text import decode

        text = decode(b"".join(self._blocks()), self.path, encoding).text
        # Real items end in a carriage return, so a lone one ends a line only in a file without
        # line feeds.
        return [line.rstrip("\r") for line in text.split("\n" if "\n" in text else "\r")]

    @contextlib.contextmanager
    def _unpacking(self) -> Iterator[None]:
        try:
            yield
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise InputError(
                f"the compressed file is truncated or damaged ({error})", Location(str(self.path))
            ) from None
