"""A learnt LFG: a parser, and what restores the functions and dependencies of its trees."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from tfs.errors import InputError
from tfs.lfg.analysis import Analysis
from tfs.lfg.annotation import adopt, annotated
from tfs.lfg.equations import ADJUNCT, CONJUNCT, HEAD, parse_equations
from tfs.lfg.frames import Frame
from tfs.lfg.labeller import Labeller
from tfs.lfg.nodes import Node
from tfs.lfg.principles import Principles
from tfs.lfg.resolver import LongPath, Resolver
from tfs.lfg.solver import Solution
from tfs.tagging.storage import Fields, Format, check_target, write_fields
from tfs.text.wording import counted
from tfs.trees.parser import TreeParser
from tfs.trees.tree import Tree

METHODS = ("pipeline", "integrated")
FORMAT = Format("tfs-lfg", 1, "tfs lfg train")
MAX_LENGTH = 150
_LONGEST_ALLOWED = 300


class LfgModel:
    """From `train` or `load_model`."""

    def __init__(
        self,
        method: str,
        principles: Principles,
        parser: TreeParser,
        labeller: Labeller,
        resolver: Resolver,
    ) -> None:
        self.method = method
        self.principles = principles
        self._parser, self._labeller, self._resolver = parser, labeller, resolver

    def frames(self) -> list[Frame]:
        return self._resolver.frames.frames()

    def paths(self) -> list[LongPath]:
        return self._resolver.paths()

    def knows(self, word: str) -> bool:
        return self._parser.lexicon.tagger.knows(word)

    def annotate(self, tree: Tree) -> Analysis:
        """Any function tags and traces of the tree are ignored."""
        bare = tree.bare()
        if bare is None:
            raise InputError("the tree has no words")
        return Analysis(bare, partial(self._restored, bare), self.principles)

    def parse(
        self, words: Sequence[str], n: int = 1, *, max_length: int = MAX_LENGTH
    ) -> list[Analysis]:
        """The `n` best analyses. With no full parse there is one, of fragments."""
        check_limits(n, max_length)
        if isinstance(words, str) or not words or not all(words):
            raise InputError("a sentence is a list of one word or more")
        if len(words) > max_length:
            message = f"not parsed: {len(words):,} words are over the limit of {max_length}"
            raise InputError(f"{message} (--max-length)")
        return [
            Analysis(tree, partial(self._restored, tree, payloads), self.principles, probability)
            for tree, probability, payloads in self._parser.parse(words, n)
        ]

    def summary(self) -> str:
        rules = counted(len(self._parser.grammar.fine.rules), "rule")
        return (
            f"{rules}, {counted(len(self.frames()), 'frame')}, {counted(len(self.paths()), 'path')}"
        )

    def _restored(self, tree: Tree, payloads: Mapping[Tree, str] | None = None) -> Solution:
        root = annotated(tree, self.principles)
        if self.method == "pipeline" or not payloads:
            self._labeller.relabel(root)
        else:
            for node in root.walk():
                if stated := payloads.get(node.tree):
                    adopt(node, parse_equations(stated))
        return self._solved(root)

    def _solved(self, root: Node) -> Solution:
        """A guessed function that clashes gives way, and its node becomes an adjunct."""
        solution = Solution(root)
        while guesses := [
            node
            for clash in solution.clashes
            if (node := clash.statement.node).equations not in (HEAD, CONJUNCT, ADJUNCT)
        ]:
            guesses[0].equations = ADJUNCT
            solution = Solution(root)
        self._resolver.resolve(solution, self.principles)
        return solution

    def save(self, path: str | os.PathLike[str]) -> None:
        """A file that is not such a model is never overwritten."""
        check_model_target(path)
        fields: dict[str, object] = {
            "lfg_method": self.method,
            "principles": self.principles.text.split("\n"),
        }
        for part in (self._parser, self._labeller, self._resolver):
            fields |= part.to_fields()
        write_fields(path, fields, FORMAT)


def check_limits(n: int, max_length: int) -> None:
    if n < 1:
        raise InputError("-n must be 1 or more")
    if not 1 <= max_length <= _LONGEST_ALLOWED:
        raise InputError(f"--max-length must be from 1 to {_LONGEST_ALLOWED}")


def check_model_target(path: str | os.PathLike[str]) -> None:
    check_target(Path(path), FORMAT)


def load_model(path: str | os.PathLike[str]) -> LfgModel:
    """Read a model that `tfs lfg train` wrote."""
    fields = Fields(path, FORMAT)
    method = fields.choice("lfg_method", METHODS)
    text = "\n".join(fields.strings("principles"))
    try:
        principles = Principles(text)
    except InputError:
        raise fields.damaged("principles", "is not valid") from None
    parser = TreeParser.from_fields(fields)
    return LfgModel(
        method, principles, parser, Labeller.from_fields(fields), Resolver.from_fields(fields)
    )
