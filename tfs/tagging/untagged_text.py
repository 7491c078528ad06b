"""Text to be tagged: CoNLL-U, or one sentence a line."""

import re
import unicodedata
from collections.abc import Callable

from tfs.tagging.conllu import Sentence, parse_conllu
from tfs.text import SourceText

_TOKEN_LINE = re.compile(r" *\d[-.\d]*\t.*\t")
_LONGEST_WORD = 200
_CLITIC_STARTS = (re.compile(r"(?<=\w)(?=\w['’]\w+$)"), re.compile(r"(?<=\w)(?=['’]\w+$)"))


def parse_text(source: SourceText, knows: Callable[[str], bool] | None) -> list[Sentence]:
    """Sentences from either format. Without `knows`, plain text is split at white space only."""
    lines = source.lines()
    if any(map(_TOKEN_LINE.match, lines)):
        return list(parse_conllu(source))
    sentences = []
    for line in lines:
        if words := line.split():
            if knows is not None:
                words = [word for chunk in words for word in _split(chunk, knows)]
            sentences.append(Sentence(words))
    return sentences


def _split(chunk: str, knows: Callable[[str], bool]) -> list[str]:
    """Take off punctuation and clitics, as far as the training data has such words."""
    before: list[str] = []
    after: list[str] = []
    while 1 < len(chunk) <= _LONGEST_WORD and not knows(chunk):
        if _is_mark(chunk[0]) and (knows(chunk[0]) or knows(chunk[1:])):
            before.append(chunk[0])
            chunk = chunk[1:]
            continue
        cuts = [len(chunk) - 1] if _is_mark(chunk[-1]) else []
        cuts = [cut for cut in cuts if knows(chunk[cut:]) or knows(chunk[:cut])]
        clitics = (found.start() for start in _CLITIC_STARTS if (found := start.search(chunk)))
        cuts += [cut for cut in clitics if knows(chunk[cut:])]
        if not cuts:
            break
        after.append(chunk[cuts[0] :])
        chunk = chunk[: cuts[0]]
    return [*before, chunk, *reversed(after)]


def _is_mark(character: str) -> bool:
    return unicodedata.category(character)[0] in "PS"
