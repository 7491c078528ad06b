"""A tree's nodes with their relatives and their equations."""

import re
from collections.abc import Iterator

from tfs.lfg.equations import Equations
from tfs.trees.tree import EMPTY, Tree

_TRACE = re.compile(r"(.+?)(?:-(\d+))?")
_WORDS_SHOWN = 6


class Node:
    """`equations` relate it to its mother. A word has `lexical` ones too, in which ↑ is its tag."""

    __slots__ = (
        "at",
        "category",
        "daughters",
        "end",
        "equations",
        "head",
        "index",
        "is_conjunct",
        "lemma",
        "lexical",
        "mother",
        "start",
        "traces",
        "tree",
        "word",
    )

    def __init__(
        self, tree: Tree, mother: "Node | None" = None, at: int = 0, start: int = 0
    ) -> None:
        self.tree, self.category, self.index = tree, tree.category, tree.index
        self.mother, self.at = mother, at
        self.start = self.end = start  # in words, which traces are not
        self.daughters: list[Node] = []
        for child in tree.children:
            self.daughters.append(Node(child, self, len(self.daughters), self.end))
            self.end = self.daughters[-1].end
        self.lemma = ""
        if tree.category == EMPTY and (trace := _TRACE.fullmatch(tree.word)):
            self.lemma, self.index = trace[1], trace[2] or tree.index
        elif tree.word:
            self.end += 1
        self.head: Node | None = None  # a daughter
        self.word: Node = self  # at the end of the line of heads
        self.is_conjunct = False
        self.traces: tuple[str, ...] = ()  # the kinds of those that share its index
        self.equations: Equations = ()
        self.lexical: Equations = ()

    @property
    def is_empty(self) -> bool:
        return self.start == self.end

    @property
    def sisters(self) -> list["Node"]:
        """Itself included."""
        return self.mother.daughters if self.mother else [self]

    def walk(self) -> Iterator["Node"]:
        """Mothers first, and then from left to right."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(node.daughters)

    def __str__(self) -> str:
        words = self.tree.words() or [self.word.tree.word]
        more = " ..." if len(words) > _WORDS_SHOWN else ""
        return f'{self.tree.label} "{" ".join(words[:_WORDS_SHOWN])}{more}"'
