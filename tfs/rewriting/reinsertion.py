"""Putting removed text back into a file that may have been edited since."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from difflib import SequenceMatcher

from tfs.rewriting.backups import Cut, Rewrite
from tfs.tdl import Definition, Directive, Edit, TdlFile, apply_edits

_REST_OF_LINE = re.compile(r"[ \t]*(?:;[^\n]*|\r)?\n")
_Statement = Definition | Directive


def reinsert(original: TdlFile, current: TdlFile, absent: Sequence[Cut], wanted: set[Cut]) -> str:
    """The current text with the wanted cuts. Each goes next to the statements that it stood by."""
    gone = {cut.at for cut in absent}
    stayed = [statement for statement in original.statements if statement.start not in gone]
    matcher = SequenceMatcher(None, _keys(stayed), _keys(current.statements), autojunk=False)
    anchors = [
        (stayed[old + offset], current.statements[new + offset])
        for old, new, size in matcher.get_matching_blocks()
        for offset in range(size)
    ]
    old_text, text, newline = original.source.text, current.source.text, current.source.newline

    def remains(start: int, end: int) -> str:
        """What the clean left of this part of the original."""
        cuts = [cut for cut in absent if start <= cut.at < end]
        edits = [(max(cut.start - start, 0), min(cut.end, end) - start, "") for cut in cuts]
        return _with_line_ends(apply_edits(old_text[start:end], edits), original, current)

    edits = []
    position = 0
    for cut in sorted(wanted, key=lambda cut: cut.at):
        index = bisect_left(anchors, cut.at, key=lambda pair: pair[0].start)
        old_floor, floor = (part.end for part in anchors[index - 1]) if index else (0, 0)
        old_ceiling, ceiling = len(old_text), len(text)
        if index < len(anchors):
            old_ceiling, ceiling = (part.start for part in anchors[index])
        piece = _with_line_ends(old_text[cut.start : cut.end], original, current)
        before, after = remains(old_floor, cut.start), remains(cut.end, old_ceiling)
        if text.startswith(before, floor) and (index or before or not _header_end(current)):
            place = floor + len(before)
            is_exact = text.startswith(after, place) and (after or place == ceiling)
        else:
            place, is_exact = _nearest_line(current, floor, ceiling, after), False
        position = max(position, place)
        if not is_exact:  # whatever is there now, the definition gets lines of its own
            starts_line = not position or current.source.lf_text[position - 1] == "\n"
            piece = ("" if starts_line else newline) + piece
            piece += "" if piece.endswith(newline) else newline
        edits.append(Edit(position, position, piece))
    return apply_edits(text, edits)


def undo_rewrites(
    original: TdlFile, current: TdlFile, rewrites: Sequence[Rewrite]
) -> tuple[str, list[Definition]]:
    """The text with its constraints back, and the definitions that have been edited since."""
    originals = {definition.start: definition for definition in original.definitions}
    present: dict[str, list[Definition]] = {}
    for definition in current.definitions:
        present.setdefault(_plain(_own_text(definition)), []).append(definition)
    edits, edited = [], []
    for rewrite in rewrites:
        old = originals[rewrite.at]
        if matches := present.get(_plain(rewrite.text)):
            new = matches.pop(0)
            edits.append((new.start, new.end, _with_line_ends(_own_text(old), original, current)))
        elif _plain(_own_text(old)) not in present:
            edited.append(old)
    return apply_edits(current.source.text, edits), edited


def has_copy_of(current: TdlFile, definition: Definition) -> bool:
    text = _plain(_own_text(definition))
    same_name = (other for other in current.definitions if other.name == definition.name)
    return any(_plain(_own_text(other)) == text for other in same_name)


def _own_text(definition: Definition) -> str:
    return definition.file.source.text[definition.start : definition.end]


def _plain(text: str) -> str:
    return re.sub("\r\n?", "\n", text)


def _with_line_ends(text: str, original: TdlFile, current: TdlFile) -> str:
    newline = current.source.newline
    return text if original.source.newline == newline else _plain(text).replace("\n", newline)


def _keys(statements: Sequence[_Statement]) -> list[tuple[object, ...]]:
    return [
        (item.name, item.is_addendum) if isinstance(item, Definition) else item[:3]
        for item in statements
    ]


def _header_end(file: TdlFile) -> int:
    """A coding line has to stay first."""
    first = file.source.lf_text.partition("\n")[0]
    return min(len(first) + 1, len(file.source.text)) if re.match(";.*(-\\*-|coding)", first) else 0


def _nearest_line(current: TdlFile, floor: int, ceiling: int, after: str) -> int:
    """What stood above has changed. Go by what stood below; else just below the last anchor."""
    text = current.source.lf_text
    place = ceiling - len(after)
    if place > floor and current.source.text.startswith(after, place) and text[place - 1] == "\n":
        index = bisect_left(current.statements, place, key=lambda statement: statement.start)
        if not index or current.statements[index - 1].end <= place:
            return place
    if not floor:
        return _header_end(current)
    rest = _REST_OF_LINE.match(text, floor)
    return rest.end() if rest else floor
