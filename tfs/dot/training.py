"""Learning a translation model from two parallel treebanks."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from tfs import lfg
from tfs.dot.alignment import learn_links, read_links
from tfs.dot.equations import TauEquation, read_equations
from tfs.dot.extended import ExtendedTransfer, main_links
from tfs.dot.fragments import RuleTable
from tfs.dot.linking import Pair
from tfs.dot.model import METHODS, DotModel, Parts
from tfs.dot.sides import Side, Word, side_of
from tfs.dot.tau import Tau
from tfs.dot.units import Unit, units_of
from tfs.errors import InputError
from tfs.lfg.lemmas import lowered
from tfs.lfg.principles import principles_for
from tfs.memory import collection_paused
from tfs.progress import track
from tfs.text.wording import counted
from tfs.trees import Tree, Treebank, read_trees
from tfs.trees.tree import EMPTY

DEFAULT_METHOD = "lfg-dot4"
LONGEST_PAIR = 40
_STEM_LETTERS = 6
_Path = str | os.PathLike[str]


@dataclass
class Training:
    """The `model`, learnt from so many `pairs`. `errors` has the trees that could not be read."""

    model: DotModel
    pairs: int
    errors: list[InputError]
    notes: list[str]


def train(
    source: _Path,
    target: _Path,
    method: str = DEFAULT_METHOD,
    *,
    alignments: _Path | None = None,
    equations: _Path | None = None,
    encoding: str | None = None,
) -> Training:
    """`source` and `target` have the same sentences in the same order, as brackets or CoNLL-U."""
    if method not in METHODS:
        raise InputError(f"there is no method {method!r}; there are {', '.join(METHODS)}")
    if equations and not METHODS[method].has_tau:
        raise InputError(f"{method} has no τ; equations are for lfg-mt, lfg-dot1 and lfg-dot2")
    stated = read_equations(equations, encoding) if equations else []
    corpus = ParallelCorpus(source, target, alignments, encoding)
    notes = list(corpus.notes)
    if strange := sorted(
        {each.lemma for each in stated} - {word.lemma for word in corpus.words[0]}
    ):
        notes.append(f"{equations}: the source treebank has no lemma {', '.join(strange)}")
    return Training(corpus.model(method, stated), len(corpus.pairs), corpus.errors, notes)


class ParallelCorpus:
    """Annotated and linked once, for models of any method."""

    def __init__(
        self,
        source: _Path,
        target: _Path,
        alignments: _Path | None = None,
        encoding: str | None = None,
    ) -> None:
        banks = read_trees(source, encoding=encoding), read_trees(target, encoding=encoding)
        lengths = _lengths(*banks)
        given = read_links(alignments, lengths, encoding) if alignments else None
        kept = [at for at, sizes in enumerate(lengths) if sizes and max(sizes) <= LONGEST_PAIR]
        if not kept:
            raise InputError(f"no pair can be read that has at most {LONGEST_PAIR} words a side")
        self.errors, self.notes = banks[0].errors + banks[1].errors, banks[0].notes + banks[1].notes
        if long := len(list(filter(None, lengths))) - len(kept):
            pairs = counted(long, "pair")
            self.notes.append(f"limit reached: left out {pairs} of over {LONGEST_PAIR} words")
        self._trees = [[tree for at in kept if (tree := bank.entries[at].tree)] for bank in banks]
        self.notes += filter(None, (principles_for(each).misfit(each) for each in self._trees))
        (sources, self._source_units), (targets, self._target_units) = map(_analysed, self._trees)
        links = (
            [given[at] for at in kept] if given else learn_links(_stems(sources), _stems(targets))
        )
        self.pairs = list(map(Pair, sources, targets, links))
        self.words = (_word_counts(sources), _word_counts(targets))
        self._rules: dict[tuple[bool, bool], RuleTable] = {}

    def model(self, name: str, equations: Sequence[TauEquation] = ()) -> DotModel:
        method, parts = METHODS[name], Parts(self.words)
        pairs = [pair._replace(is_filtered=method.is_filtered) for pair in self.pairs]
        if method.has_gamma:
            if (kind := (method.is_filtered, name == "dot1")) not in self._rules:
                with collection_paused():
                    self._rules[kind] = RuleTable.extracted(pairs, in_order=name == "dot1")
            parts.rules = self._rules[kind]
        if method.is_filtered:
            parts.sentences = [" ".join(pair.target.forms) for pair in pairs]
        if method.has_tau:
            units = self._source_units, self._target_units
            links = main_links(list(map(_between_predicates, pairs, *units)))
            parts.tau = Tau.learnt(zip(*units, links, strict=True), equations)
            parts.source = self._source_model
        if name == "lfg-dot4":
            parts.extended = ExtendedTransfer.extracted(pairs)
        return DotModel(name, parts)

    @cached_property
    def _source_model(self) -> lfg.LfgModel:
        return lfg.train(list(map(_in_lower_case, self._trees[0])), "lfg-dop")


def _word_counts(sides: list[Side]) -> Counter[Word]:
    return Counter(word for side in sides for word in side.words)


def _lengths(source: Treebank, target: Treebank) -> list[tuple[int, int] | None]:
    """None where a tree could not be read."""
    shorter, longer = sorted((source.entries, target.entries), key=len)
    if len(shorter) < len(longer):
        message = (
            f"this tree has no partner: its treebank has {counted(len(longer), 'sentence')}, "
            f"and {shorter[0].location.file} has {len(shorter):,}"
        )
        raise InputError(message, longer[len(shorter)].location)
    return [
        (len(a.tree.leaves()), len(b.tree.leaves())) if a.tree and b.tree else None
        for a, b in zip(source.entries, target.entries, strict=True)
    ]


def _analysed(trees: list[Tree]) -> tuple[list[Side], list[Unit]]:
    principles = principles_for(trees)
    sides, units = [], []
    for tree in track(trees, "Annotating", len(trees)):
        analysis = lfg.annotate(tree, principles)
        sides.append(side_of(analysis))
        units.append(units_of(analysis))
    return sides, units


def _between_predicates(pair: Pair, *tops: Unit) -> Pair:
    source, target = ({top.position, *(unit.position for _, _, unit in top.walk())} for top in tops)
    return pair._replace(links=[(s, t) for s, t in pair.links if s in source and t in target])


def _stems(sides: list[Side]) -> list[list[str]]:
    """Where a treebank has no lemmas, a word's first letters stand in."""
    has_lemmas = any(word.lemma != word.form for side in sides for word in side.words)
    return [
        [w.lemma if has_lemmas else w.form[:_STEM_LETTERS] for w in side.words] for side in sides
    ]


def _in_lower_case(tree: Tree) -> Tree:
    if tree.category == EMPTY:
        return tree
    return replace(tree, word=lowered(tree.word), children=list(map(_in_lower_case, tree.children)))
