"""CoNLL-U as trees: a flat phrase for each head, with relations as function tags."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from tfs.errors import InputError, Location
from tfs.trees.tree import EMPTY, MAX_DEPTH, ROOT, Tree

_COLUMNS = 10
_PHRASES = {
    **dict.fromkeys(["NOUN", "PROPN", "PRON"], "NP"),
    **dict.fromkeys(["VERB", "AUX"], "VP"),
    **{"ADJ": "ADJP", "ADV": "ADVP", "ADP": "PP", "NUM": "QP"},
}
# A word with one of these relations and no dependents stays a bare tag.
_FUNCTION_WORDS = {"AUX", "CASE", "CC", "COP", "DET", "MARK", "PUNCT"}


class _Word(NamedTuple):
    leaf: Tree
    head: int  # counted from 0; -1 for the root
    relation: tuple[str, ...]
    place: Location


def looks_like_conllu(lines: list[str]) -> bool:
    first = next((line for line in lines if line.strip() and not line.startswith("#")), "")
    return first[:1].isdecimal() and "\t" in first


def parse_dependencies(lines: list[str], file: str) -> Iterator[tuple[Location, Tree | InputError]]:
    """Each sentence's tree, or what is wrong with it."""
    numbered = ((Location(file, at), line.strip(" \t\ufeff")) for at, line in enumerate(lines, 1))
    for is_sentence, block in groupby(numbered, lambda pair: bool(pair[1])):
        rows = [(place, line) for place, line in block if not line.startswith("#")]
        if is_sentence and rows:
            try:
                yield rows[0][0], _tree(_words(rows))
            except InputError as error:
                yield rows[0][0], error


def _words(rows: list[tuple[Location, str]]) -> list[_Word]:
    words: list[_Word] = []
    for place, line in rows:
        columns = line.split("\t")
        if len(columns) != _COLUMNS or not all(columns):
            found = len(list(filter(None, columns)))
            raise InputError(f"expected {_COLUMNS} columns separated by tabs, found {found}", place)
        number, form, lemma, tag, _, features, head, relation = columns[:8]
        if "-" in number or "." in number:
            continue
        if number != str(len(words) + 1):
            raise InputError(f"expected word number {len(words) + 1}, found {number!r}", place)
        if not head.isdecimal() or len(head) > 9:
            raise InputError(f"the head must be a word's number or 0, not {head!r}", place)
        properties = dict(pair.partition("=")[::2] for pair in features.split("|") if "=" in pair)
        if lemma != "_":
            properties["lemma"] = lemma
        leaf = Tree(tag, word=form, properties=properties)
        words.append(_Word(leaf, int(head) - 1, tuple(relation.upper().split(":")), place))
    for word in words:
        if word.head >= len(words):
            raise InputError(f"the head is word {word.head + 1}, past the last", word.place)
    return words


def _ancestors(heads: list[int], at: int) -> Iterator[int]:
    for _ in range(MAX_DEPTH):
        if (at := heads[at]) < 0:
            return
        yield at


def _lifted(words: list[_Word]) -> list[int]:
    """Heads under which no arcs cross: a crossing arc moves up, the shortest first."""
    heads = [word.head for word in words]

    def crosses(at: int) -> bool:
        head = heads[at]
        between = range(min(at, head) + 1, max(at, head))
        return head >= 0 and any(head not in _ancestors(heads, other) for other in between)

    while crossing := list(filter(crosses, range(len(heads)))):
        at = min(crossing, key=lambda each: abs(each - heads[each]))
        heads[at] = heads[heads[at]]
    return heads


def _tree(words: list[_Word]) -> Tree:
    stated = [word.head for word in words]
    for at, word in enumerate(words):
        if len(list(_ancestors(stated, at))) >= MAX_DEPTH - 3:
            message = f"the heads go round in a circle, or are over {MAX_DEPTH} levels deep"
            raise InputError(message, word.place)
    heads = _lifted(words)

    def phrase(at: int) -> Tree:
        leaf, _, relation, _ = words[at]
        below = [other for other, head in enumerate(heads) if head == at]
        children = [leaf if other == at else phrase(other) for other in sorted([*below, at])]
        # A word that was moved up leaves a trace, so that it keeps its true head.
        children += [
            Tree("XP", [Tree(EMPTY, word=f"*ICH*-{other + 1}")], functions=word.relation)
            for other, word in enumerate(words)
            if word.head == at != heads[other]
        ]
        node = Tree(_PHRASES.get(leaf.category, "XP"), children)
        if heads[at] != stated[at]:
            node.index, node.functions = str(at + 1), ("MOVED",)
        elif heads[at] >= 0:
            if len(children) == 1 and relation[0] in _FUNCTION_WORDS:
                node = leaf
            node.functions = relation
        return node

    return Tree(ROOT, [phrase(at) for at, head in enumerate(heads) if head < 0])
