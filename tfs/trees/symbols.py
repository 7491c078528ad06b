"""Trees as a Markovised grammar sees them: binary, with some context in each label."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from tfs.trees.tree import FRAGMENTS, ROOT, Tree

TAG, PHRASE, PART = "tag", "phrase", "part"


class Detail(NamedTuple):
    """What a grammar should know of a node besides its category."""

    head: int  # which daughter it is
    marks: str  # these go on the node's parts too, and only sharpen the probabilities
    payload: str = ""  # this comes back with each parse


class Symbol(NamedTuple):
    """A part is what is left of a phrase when outer daughters have been taken off."""

    category: str
    kind: str
    height: int = 0  # of the unary chain below it, which keeps such chains from being cycles
    marks: str = ""
    payload: str = ""
    mother: str = ""
    sister: str = ""  # of a part: the side and category of the daughter just taken off

    @property
    def coarse(self) -> "Symbol":
        return Symbol(self.category, self.kind, self.height, sister=self.sister[:1])

    @property
    def rank(self) -> tuple[bool, int, "Symbol"]:
        """The order that the kernel wants."""
        return self == START, self.height, self


START = Symbol(ROOT, PHRASE)
GLUE = Symbol(FRAGMENTS, PART)


class Binary(NamedTuple):
    symbol: Symbol
    children: tuple["Binary", ...] = ()
    word: str = ""

    def nodes(self) -> Iterator["Binary"]:
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(node.children)


def binarised(root: Tree, detail: Callable[[Tree], Detail]) -> Binary:
    """Daughters come off from the outside in, those left of the head first."""

    def convert(node: Tree, mother: str) -> Binary:
        head, marks, payload = detail(node)
        if node.word:
            return Binary(Symbol(node.category, TAG, 0, marks, payload, mother), word=node.word)
        children = [convert(child, node.category) for child in node.children]
        symbol = Symbol(node.category, PHRASE, 0, marks, payload, mother)
        if len(children) == 1:
            return Binary(symbol._replace(height=children[0].symbol.height + 1), (children[0],))
        order = [*range(head + 1, len(children)), *range(head - 1, -1, -1)]
        built = children[head]
        for at, outer in zip(order, [*order[1:], None], strict=True):
            pair = (built, children[at]) if at > head else (children[at], built)
            if outer is None:
                return Binary(symbol, pair)
            sister = "><"[outer < head] + children[outer].symbol.category
            built = Binary(symbol._replace(kind=PART, sister=sister), pair)
        raise AssertionError("a phrase has a daughter")

    top = convert(root, "")
    if len(top.children) > 1:
        return Binary(START, (Binary(top.symbol._replace(kind=PART), top.children),))
    return Binary(START, top.children)


def unbinarised(
    nodes: Sequence[tuple[Symbol, int]], words: Sequence[str], payloads: dict[Tree, str]
) -> Tree:
    """From symbols with their numbers of daughters, mothers first. `payloads` is filled."""
    remaining = list(words)
    built: list[list[Tree]] = []
    for symbol, daughters in reversed(nodes):
        children = [child for _ in range(daughters) for child in built.pop()]
        if symbol.kind != PART:
            children = [Tree(symbol.category, children, "" if daughters else remaining.pop())]
            payloads[children[0]] = symbol.payload
        built.append(children)
    return built[0][0]
