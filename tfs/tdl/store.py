"""Reading a file at most once: results are kept by content, in memory and on disk."""

import json
import os
import threading
from collections import OrderedDict
from pathlib import Path
from weakref import WeakValueDictionary

import tfs.cache as cache
from tfs.memory import collection_paused
from tfs.tdl.findings import ENGINE_DEPENDENT, Finding
from tfs.tdl.model import Content, Directive, TdlFile
from tfs.tdl.terms import Affix
from tfs.text import SourceText, decode, read_bytes

_MEMORY_CHARACTERS = 32 << 20
_ENTRY_OVERHEAD = 4096
_SMALLEST_ON_DISK = 2048  # below this, parsing is as quick as opening an entry

_PLAIN_FIELDS = ("types", "features", "strings", "regexes", "broken_names", "addenda", "spellings")
_ARRAY_FIELDS = ("starts", "ends", "lines", "parents", "code_ends", "code")

_recent: OrderedDict[tuple[str, ...], tuple[Content, int]] = OrderedDict()
_recent_size = 0
# A grammar's entry points share most of their files.
_in_use: WeakValueDictionary[tuple[object, ...], TdlFile] = WeakValueDictionary()
_lock = threading.Lock()


def read_tdl(
    path: str | os.PathLike[str],
    encoding: str | None = None,
    *,
    is_config: bool = False,
    as_ace: bool = False,
    data: bytes | None = None,
) -> TdlFile:
    """Read a TDL file. Faults in its syntax are in `diagnostics`; an unreadable file raises.

    With `is_config`, statements outside any environment are ACE's settings. `as_ace` takes ACE's
    side in the few places where engines read one text differently. `data` stands in for the
    file's bytes.
    """
    path = Path(path)
    data = read_bytes(path) if data is None else data
    key = (path, len(data), encoding, is_config)
    file = _in_use.get(key)
    if file is None or file.source.digest != cache.digest(data):
        source = decode(data, path, encoding, blank_comments=blank_comments)
        file = _in_use[key] = _file(source, is_config, as_ace=False, use_disk=True)
    if as_ace and _depends_on_engine(file):
        return _file(file.source, is_config, as_ace=True, use_disk=True)
    return file


def parse_tdl(
    text: str,
    path: str | os.PathLike[str] = "<text>",
    *,
    is_config: bool = False,
    as_ace: bool = False,
) -> TdlFile:
    """Like `read_tdl`, for text that is not in a file."""
    return _file(SourceText(Path(path), text), is_config, as_ace=as_ace, use_disk=False)


def forget_recent() -> None:
    """For a process that reads ever new versions of its files. Those in use stay known."""
    global _recent_size
    with _lock:
        _recent.clear()
        _recent_size = 0


def blank_comments(text: str) -> str:
    """The text with spaces for comments and docstrings."""
    from tfs.tdl import scanner

    return scanner.blank_comments(text)


def _depends_on_engine(file: TdlFile) -> bool:
    """Nearly every file reads alike in all engines, and then they share one reading."""
    return any(diagnostic.code in ENGINE_DEPENDENT for diagnostic in file.diagnostics)


def _file(source: SourceText, is_config: bool, *, as_ace: bool, use_disk: bool) -> TdlFile:
    with collection_paused():
        return TdlFile(source, _content(source, is_config, as_ace, use_disk), as_ace)


def _content(source: SourceText, is_config: bool, as_ace: bool, use_disk: bool) -> Content:
    size = len(source.text)
    key = (source.digest, source.encoding, str((size, is_config, as_ace)))
    with _lock:
        if key in _recent:
            _recent.move_to_end(key)
            return _recent[key][0]
    # Even a tiny file of definitions is worth an entry: it saves loading Lark.
    is_worth_keeping = size >= _SMALLEST_ON_DISK or (":=" in source.text and not is_config)
    entry = cache.key("tdl", *key) if use_disk and is_worth_keeping else None
    if entry and (sections := cache.read(entry)):
        content = _from_sections(sections)
    else:
        from tfs.tdl.reader import read_content

        content = read_content(source.lf_text, is_config=is_config, as_ace=as_ace)
        if entry:
            cache.write(entry, _to_sections(content))
    _remember(key, content, size + _ENTRY_OVERHEAD)
    return content


def _remember(key: tuple[str, ...], content: Content, size: int) -> None:
    global _recent_size
    with _lock:
        if key not in _recent:
            _recent[key] = content, size
            _recent_size += size
        while _recent_size > _MEMORY_CHARACTERS:
            _recent_size -= _recent.popitem(last=False)[1][1]


def _to_sections(content: Content) -> list[bytes]:
    tables = {name: getattr(content, name) for name in _PLAIN_FIELDS}
    tables["parent_sets"] = content.parent_sets
    tables["directives"] = content.directives
    tables["findings"] = content.findings
    tables["affixes"] = list(content.affixes.items())
    tables["statuses"] = list(content.statuses.items())
    arrays = [getattr(content, name).tobytes() for name in _ARRAY_FIELDS]
    return [json.dumps(tables, separators=(",", ":")).encode(), *arrays]


def _from_sections(sections: list[memoryview]) -> Content:
    tables = json.loads(bytes(sections[0]))
    content = Content(**{name: tables[name] for name in _PLAIN_FIELDS})
    content.parent_sets = list(map(tuple, tables["parent_sets"]))
    content.directives = [Directive(*row) for row in tables["directives"]]
    content.findings = [Finding(*row) for row in tables["findings"]]
    content.affixes = {
        index: Affix(kind, tuple(map(tuple, pairs))) for index, (kind, pairs) in tables["affixes"]
    }
    content.statuses = dict(tables["statuses"])
    for name, section in zip(_ARRAY_FIELDS, sections[1:], strict=True):
        getattr(content, name).frombytes(section)
    return content
