"""A learnt LFG: a parser, and what restores the functions and dependencies of its trees."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from tfs.errors import InputError
from tfs.lfg.analysis import Analysis
from tfs.lfg.annotation import adopt, annotated
from tfs.lfg.discard import COMPETITION_SETS, LfgDop
from tfs.lfg.equations import ADJUNCT, CONJUNCT, HEAD, parse_equations
from tfs.lfg.frames import Frame
from tfs.lfg.labeller import Labeller
from tfs.lfg.nodes import Node
from tfs.lfg.principles import Principles
from tfs.lfg.resolver import LongPath, Resolver
from tfs.lfg.solver import Solution
from tfs.lfg.tokenising import as_in_the_treebank
from tfs.lfg.variants import Variants
from tfs.lfg.wordlist import Wordlist
from tfs.memory import collection_paused
from tfs.tagging.storage import Fields, Format, check_target, write_fields
from tfs.text.wording import counted
from tfs.trees.parser import TreeParser
from tfs.trees.tree import Tree

METHODS = ("pipeline", "integrated", "dop", "lfg-dop")
# These have equations in the labels of their trees.
INTEGRATED = ("integrated", "lfg-dop")
FORMAT = Format("tfs-lfg", 1, "tfs lfg train")
MAX_LENGTH = 150
_LONGEST_ALLOWED = 300
_RERANKED = 6


class LfgModel:
    """From `train` or `load_model`."""

    def __init__(
        self,
        method: str,
        principles: Principles,
        parser: TreeParser,
        labeller: Labeller,
        resolver: Resolver,
        wordlist: Wordlist,
        variants: Variants | None = None,
    ) -> None:
        self.method = method
        self.principles = principles
        self._parser, self._labeller, self._resolver = parser, labeller, resolver
        self._wordlist = wordlist
        self._dop = None
        if variants and parser.dop:
            self._dop = LfgDop(parser.dop, parser.grammar.fine.symbols, variants)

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
        self,
        words: Sequence[str],
        n: int = 1,
        *,
        max_length: int = MAX_LENGTH,
        competition: str | None = None,
    ) -> list[Analysis]:
        """The `n` best analyses. With no full parse there is one, of fragments."""
        self.check_options(n, max_length, competition)
        if isinstance(words, str) or not words or not all(words):
            raise InputError("a sentence is a list of one word or more")
        if len(words) > max_length:
            message = f"not parsed: {len(words):,} words are over the limit of {max_length}"
            raise InputError(f"{message} (--max-length)")
        weights = self._parser.lexicon.weights([as_in_the_treebank(w, self.knows) for w in words])
        parses = self._parser.parse(words, max(n, _RERANKED) if self._dop else n, weights)
        analyses = [
            Analysis(tree, partial(self._restored, tree, payloads), self.principles, probability)
            for tree, probability, payloads, _ in parses
        ]
        if self._dop is None or analyses[0].is_fragments:
            return analyses
        derivations = [parse.derivation for parse in parses]
        return self._dop.ranked(analyses, derivations, weights, competition or "uniqueness", n)

    def check_options(self, n: int, max_length: int, competition: str | None) -> None:
        if n < 1:
            raise InputError("-n must be 1 or more")
        if not 1 <= max_length <= _LONGEST_ALLOWED:
            raise InputError(f"--max-length must be from 1 to {_LONGEST_ALLOWED}")
        if competition and not self._dop:
            raise InputError(f"--competition is for lfg-dop, and this is a {self.method} model")
        if competition not in (None, *COMPETITION_SETS):
            raise InputError(f"the competition sets are {', '.join(COMPETITION_SETS)}")

    def summary(self) -> str:
        parts = [counted(len(self._parser.grammar.fine.rules), "rule")]
        if dop := self._parser.dop:
            parts.append(counted(sum(map(bool, dop.fragments.counts)), "fragment"))
        parts += [counted(len(self.frames()), "frame"), counted(len(self.paths()), "path")]
        return ", ".join(parts)

    def _restored(self, tree: Tree, payloads: Mapping[Tree, str] | None = None) -> Solution:
        self._wordlist.fill_in(tree)
        root = annotated(tree, self.principles)
        if self.method not in INTEGRATED or not payloads:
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
        write_fields(path, self.to_fields(), FORMAT)

    def to_fields(self) -> dict[str, object]:
        fields: dict[str, object] = {
            "lfg_method": self.method,
            "principles": self.principles.text.split("\n"),
        }
        for part in (self._parser, self._labeller, self._resolver, self._wordlist):
            fields |= part.to_fields()
        if self._dop:
            fields |= self._dop.variants.to_fields()
        return fields


def check_model_target(path: str | os.PathLike[str]) -> None:
    check_target(Path(path), FORMAT)


def load_model(path: str | os.PathLike[str]) -> LfgModel:
    """Read a model that `tfs lfg train` wrote."""
    with collection_paused():
        return model_from_fields(Fields(path, FORMAT))


def model_from_fields(fields: Fields) -> LfgModel:
    method = fields.choice("lfg_method", METHODS)
    text = "\n".join(fields.strings("principles"))
    try:
        principles = Principles(text)
    except InputError:
        raise fields.damaged("principles", "is not valid") from None
    parser = TreeParser.from_fields(fields, method.endswith("dop"))
    variants = None
    if method == "lfg-dop" and parser.dop:
        variants = Variants.from_fields(fields, parser.dop.fragments)
    labeller, resolver = Labeller.from_fields(fields), Resolver.from_fields(fields)
    return LfgModel(
        method, principles, parser, labeller, resolver, Wordlist.from_fields(fields), variants
    )
