"""Decoding a file, and finding places in it."""

import os
import re
import stat
from bisect import bisect_right
from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import accumulate
from pathlib import Path

import tfs.cache as cache
from tfs.errors import Diagnostic, InputError, Location
from tfs.text.encodings import SUPERSETS, byte_order_mark, codec_named, coding_line, is_wide

MAX_FILE_BYTES = 128 << 20

# Returns its argument with everything that carries no meaning replaced by spaces.
CommentBlanker = Callable[[str], str]

_UNDECODED = re.compile("[\udc80-\udcff]")
_SURELY_UTF8 = re.compile(r"[^\0-\u07ff]|[A-Za-z][^\0-\x7f]|[^\0-\x7f][A-Za-z]")
_STRING_OR_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*+"?|;[^\n]*+')
_unsaved: dict[str, bytes] = {}


class SourceText:
    """A file's text, with line ends as they were and without its byte-order mark.

    Bytes in comments that the encoding cannot read stay in `text` as lone surrogates, so that they
    survive a rewrite. Use `excerpt` for text that is to be shown.
    """

    def __init__(
        self, path: Path, text: str, encoding: str = "utf-8", mark: bytes = b"", digest: str = ""
    ) -> None:
        self.path = path
        self.text = text
        self.encoding = encoding
        self.mark = mark
        self.digest = digest or cache.digest(text.encode(errors="surrogatepass"))
        self.diagnostics: tuple[Diagnostic, ...] = ()
        # Some encodings have two spellings of one character; these lines used the rarer.
        self._line_bytes: dict[str, list[bytes]] = {}

    def encode(self, text: str) -> bytes:
        """`text` in this file's encoding, with its byte-order mark."""
        try:
            if not self._line_bytes:
                return self.mark + text.encode(self.encoding, "surrogateescape")
            unused = {line: iter(spellings) for line, spellings in self._line_bytes.items()}
            return self.mark + b"\n".join(
                next(unused.get(line, iter(())), b"")
                or line.encode(self.encoding, "surrogateescape")
                for line in text.split("\n")
            )
        except UnicodeEncodeError as error:
            raise InputError(
                f"{error.object[error.start]!r} cannot be written in this file's encoding, "
                f"{self.encoding}; save the file as UTF-8",
                Location(str(self.path)),
            ) from None

    def excerpt(self, start: int = 0, end: int | None = None) -> str:
        """A slice of the text that is safe to print."""
        return _UNDECODED.sub("\ufffd", self.text[start:end])

    def location(self, offset: int) -> Location:
        line = bisect_right(self._line_starts, offset)
        return Location(str(self.path), line, offset - self._line_starts[line - 1] + 1)

    @cached_property
    def newline(self) -> str:
        """The line end that the file's first line uses."""
        first = self.text.find("\n")
        if first < 0:
            return "\r" if "\r" in self.text else "\n"
        return "\r\n" if self.text[first - 1 : first] == "\r" else "\n"

    @property
    def lf_text(self) -> str:
        """The text, at the same offsets, with a line feed at the end of every line."""
        return self.text.replace("\r", "\n") if self.newline == "\r" else self.text

    def lines(self) -> list[str]:
        """The lines without their ends. Unlike `splitlines`, it breaks only where editors do."""
        lines = [line.removesuffix("\r") for line in self.lf_text.split("\n")]
        return lines if lines[-1] else lines[:-1]

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.lf_text.split("\n")[:-1])]


def prefer_unsaved(contents: Mapping[str, bytes]) -> None:
    """From now on, this process reads these in place of the files with those real paths."""
    _unsaved.clear()
    _unsaved.update(contents)


def read_bytes(path: Path) -> bytes:
    """The content of a regular file of a reasonable size."""
    place = Location(str(path))
    try:
        if _unsaved and (data := _unsaved.get(os.path.realpath(path))) is not None:
            return data
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            kind = "a directory" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise InputError(f"this is {kind}, not a file", place)
        if status.st_size > MAX_FILE_BYTES:
            raise InputError(f"the file is over the limit of {MAX_FILE_BYTES >> 20} MB", place)
        with open(path, "rb") as stream:
            return stream.read()
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", place) from None
    except ValueError:
        raise InputError("this is not a possible file name", place) from None


def read_text(
    path: str | os.PathLike[str],
    encoding: str | None = None,
    *,
    blank_comments: CommentBlanker | None = None,
) -> SourceText:
    """Read and `decode` a file."""
    return decode(read_bytes(Path(path)), Path(path), encoding, blank_comments=blank_comments)


def decode(
    data: bytes,
    path: Path,
    encoding: str | None = None,
    *,
    blank_comments: CommentBlanker | None = None,
) -> SourceText:
    """Decode by byte-order mark, else as UTF-8, else by `coding:` line, else as `encoding`.

    If none fits, `blank_comments` decides: bytes that lie only in comments get a warning.
    """
    fallback = None
    if encoding is not None and (fallback := codec_named(encoding)) is None:
        raise InputError(f"unknown encoding {encoding!r}")
    mark, certain = byte_order_mark(data) or (b"", None)
    body = data[len(mark) :]
    name, line = coding_line(body) or ("", 0)
    declared = codec_named(name) if name else None
    as_declared = (declared, SUPERSETS.get(declared or ""))
    if certain:
        candidates = [certain]
    else:
        narrow = declared if declared and not is_wide(declared) else None
        if fallback in ("utf-16", "utf-32"):  # unmarked, so these must not add a mark
            fallback += "-le"
        named = [narrow, SUPERSETS.get(narrow or ""), fallback, SUPERSETS.get(fallback or "")]
        candidates = list(dict.fromkeys(filter(None, ["utf-8", *named])))
        if narrow and _is_utf8_by_accident(body, narrow):
            candidates.insert(0, narrow)

    source = _first_that_fits(body, path, candidates, mark, cache.digest(data))
    if source is None:
        expected = certain or (declared if declared in candidates else fallback) or "utf-8"
        source = SourceText(path, "", expected, mark, cache.digest(data))
        _decode_around_comments(source, body, blank_comments)
    elif name and not (certain or body.isascii() or source.encoding in as_declared):
        message = f"the coding line says {name}, but the file is in {source.encoding}"
        place = Location(str(path), line)
        fix = f"write `coding: {source.encoding}`"
        source.diagnostics = (Diagnostic("wrong-coding-line", "warning", message, place, fix),)
    if (null := source.text.find("\0")) >= 0:
        raise InputError("this is not a text file: it has a NUL byte", source.location(null))
    return source


def _is_utf8_by_accident(body: bytes, declared: str) -> bool:
    """A few East Asian characters can pass for two-byte UTF-8, but not within Latin words."""
    if declared not in SUPERSETS or body.isascii():
        return False
    try:
        return not _SURELY_UTF8.search(body.decode())
    except UnicodeError:
        return False


def _first_that_fits(
    body: bytes, path: Path, codecs: list[str], mark: bytes, digest: str
) -> SourceText | None:
    for codec in codecs:
        try:
            source = SourceText(path, body.decode(codec), codec, mark, digest)
            if codec != "utf-8":
                _remember_rare_spellings(source, body)
        except UnicodeError:
            continue
        return source
    return None


def _remember_rare_spellings(source: SourceText, body: bytes) -> None:
    if source.text.encode(source.encoding, "surrogateescape") == body:
        return
    lines = list(zip(source.text.split("\n"), body.split(b"\n"), strict=False))
    rare = {text for text, raw in lines if text.encode(source.encoding, "surrogateescape") != raw}
    for text, raw in lines:
        if text in rare:
            source._line_bytes.setdefault(text, []).append(raw)


def _decode_around_comments(
    source: SourceText, body: bytes, blank_comments: CommentBlanker | None
) -> None:
    try:
        source.text = body.decode(source.encoding, "surrogateescape")
        _remember_rare_spellings(source, body)
        first = _UNDECODED.search(source.text)
    except UnicodeError:
        first = None
    if first is None or is_wide(source.encoding):
        message = f"the file is not valid {source.encoding}; it may be cut short or not be text"
        raise InputError(message, Location(str(source.path)))
    harmful = _UNDECODED.search(blank_comments(source.lf_text)) if blank_comments else first
    if harmful:
        raise InputError(
            f"byte 0x{ord(harmful[0]) & 0xFF:02x} is not valid {source.encoding}; name the file's "
            "encoding with --encoding (such as latin-1, euc-jp or shift-jis), or save it as UTF-8",
            source.location(harmful.start()),
        )
    message = f"a comment has bytes that are not valid {source.encoding}; they are left as they are"
    place = source.location(first.start())
    source.diagnostics = (Diagnostic("undecodable-comment", "warning", message, place),)


def blank_line_comments(text: str) -> str:
    """For formats in which `;` starts a comment, except in a string."""
    return _STRING_OR_COMMENT.sub(lambda m: m[0] if m[0][0] == '"' else " " * len(m[0]), text)
