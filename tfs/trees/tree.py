"""A tree as the Penn Treebank writes it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

ROOT = "ROOT"
EMPTY = "-NONE-"
FRAGMENTS = "FRAGMENTS"
MAX_DEPTH = 150
_LABEL = re.compile(r"(-[^-]*-|.[^-=]*)(.*)", re.DOTALL)
_PART = re.compile(r"([-=])([^-=]+)")
_BRACKET_NAMES = {"(": "-LRB-", ")": "-RRB-"}


@dataclass(slots=True, eq=False)
class Tree:
    """A phrase with `children`, or a tag with its `word`.

    `NP-SBJ-1` has the `category` NP, the `functions` ("SBJ",) and the `index` "1".
    """

    category: str
    children: Sequence["Tree"] = ()
    word: str = ""
    functions: tuple[str, ...] = ()
    index: str = ""
    # What CoNLL-U says of a word: its "lemma", and features such as "Case".
    properties: Mapping[str, str] | None = field(default=None, repr=False)

    @classmethod
    def labelled(cls, label: str, children: Sequence["Tree"] = (), word: str = "") -> "Tree":
        found = _LABEL.match(label)
        if not found or not found[2]:
            return cls(label, children, word)
        parts = _PART.findall(found[2])
        index = next((text for mark, text in parts if mark == "-" and text.isdecimal()), "")
        functions = tuple(text for _, text in parts if not text.isdecimal())
        return cls(found[1], children, word, functions, index)

    @property
    def label(self) -> str:
        return "-".join([self.category, *self.functions, *filter(None, [self.index])])

    def nodes(self) -> Iterator["Tree"]:
        """Mothers first, and then from left to right."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(node.children)

    def leaves(self) -> list["Tree"]:
        """The tags that have a word; traces are none."""
        return [node for node in self.nodes() if node.word and node.category != EMPTY]

    def words(self) -> list[str]:
        return [leaf.word for leaf in self.leaves()]

    def without(self, unwanted: Callable[["Tree"], bool]) -> "Tree | None":
        """A copy without these nodes, nor the phrases that they leave empty."""
        if unwanted(self):
            return None
        children = [kept for child in self.children if (kept := child.without(unwanted))]
        return replace(self, children=children) if children or self.word else None

    def bare(self, sources: dict["Tree", "Tree"] | None = None) -> "Tree | None":
        """A copy with no traces, indexes or functions. `sources` gets each node's original."""
        if self.category == EMPTY:
            return None
        children = [kept for child in self.children if (kept := child.bare(sources))]
        if not (children or self.word):
            return None
        copy = Tree(self.category, children, self.word, properties=self.properties)
        if sources is not None:
            sources[copy] = self
        return copy

    def __str__(self) -> str:
        inside = escaped(self.word) or " ".join(map(str, self.children))
        return f"({escaped(self.label)} {inside})"


def escaped(text: str) -> str:
    """With nothing that a reader of brackets would take for structure."""
    return re.sub(r"[()\s]", lambda found: _BRACKET_NAMES.get(found[0], "_"), text)
