"""Semantic tokens: what each name in a text is."""

from collections.abc import Callable

from tfs.editor.buffers import Buffer
from tfs.tdl.occurrences import occurrences, statement_span

KINDS = ["type", "variable", "property", "parameter", "string", "keyword"]
MODIFIERS = ["definition", "modification"]
_KIND_OF = {"type": 0, "feature": 2, "tag": 3, "string": 4, "include": 4, "keyword": 5}
_MODIFIER_BITS = {"definition": 1, "addendum": 2}


def semantic_tokens(
    buffer: Buffer, start: int, end: int, role_at: Callable[[int], str]
) -> list[int]:
    """Five numbers for each, as the protocol packs them. An instance is a "variable"."""
    start, end = statement_span(buffer.code, start)[0], statement_span(buffer.code, end)[1]
    data: list[int] = []
    last_line = last_column = 0
    for found in occurrences(buffer.code[start:end], offset=start):
        kind = (
            _KIND_OF[found.kind] if found.kind in _KIND_OF else int(role_at(found.start) != "type")
        )
        at = found.start
        while at < found.end:  # a token may not span lines
            line, column = buffer.position(at)
            stop = min(found.end, buffer.line_span(line)[1])
            if stop > at:
                length = buffer.position(stop)[1] - column
                step = column - last_column * (line == last_line)
                data += line - last_line, step, length, kind, _MODIFIER_BITS.get(found.kind, 0)
                last_line, last_column = line, column
            at = buffer.line_span(line + 1)[0]
    return data
