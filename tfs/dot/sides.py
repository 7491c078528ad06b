"""One language's half of a sentence pair: its words, its linkable spans and its f-structure."""

from itertools import combinations
from typing import NamedTuple

from tfs.lfg.agreement import bundles_of
from tfs.lfg.analysis import Analysis
from tfs.lfg.annotation import claims, instantiated
from tfs.lfg.equations import PRED
from tfs.lfg.fstructure import GOVERNABLE, SUBJ
from tfs.lfg.lemmas import lowered
from tfs.lfg.nodes import Node

Span = tuple[int, int]


class Word(NamedTuple):
    """`inflection` is the tag with the word's own features, like `NOUN CASE=Abl NUM=Sing`."""

    form: str
    lemma: str
    inflection: str


class Phrase(NamedTuple):
    category: str
    features: str  # its function, and what its f-structure says of agreement
    is_tensed: bool = False


class Side(NamedTuple):
    words: list[Word]
    phrases: dict[Span, Phrase]
    subjects: dict[int, Span]  # by the position of a head
    arguments: dict[int, list[Span]]  # its other ones

    @property
    def forms(self) -> tuple[str, ...]:
        return tuple(word.form for word in self.words)


def word_of(node: Node) -> Word:
    features = sorted(
        f"{left.steps[0]}={right}"
        for left, _, right in instantiated(node.lexical, node)
        if isinstance(right, str)
        and len(left.steps) == 1
        and left.steps[0] not in (PRED, "PRON-FORM")
    )
    return Word(lowered(node.tree.word), lowered(node.lemma), " ".join([node.category, *features]))


def side_of(analysis: Analysis) -> Side:
    """Any run of sisters is a phrase too, as it is a node in some binary form of the tree."""
    bundles, phi = bundles_of(analysis), analysis.solution.phi
    side = Side([], {}, {}, {})
    for node in list(analysis.solution.root.walk())[1:]:
        if node.is_empty or not node.mother:
            continue
        span = (node.start, node.end)
        functions = sorted(each.steps[-1] for each in claims(node.equations))
        features = [f"{path}={value}" for path, value in bundles.get(node.tree, ())]
        is_tensed = node in phi and "TENSE" in phi[node]
        own = Phrase(node.category, " ".join([*functions, *features]), is_tensed)
        # A head word alone is the least part of its phrase.
        is_head = node.tree.word and node.mother.head is node and node.mother.mother
        side.phrases.setdefault(
            span, own._replace(category=node.mother.category) if is_head else own
        )
        own = side.phrases[span]._replace(category=node.category)
        if SUBJ in functions:
            side.subjects[node.mother.word.start] = span
        elif not set(GOVERNABLE).isdisjoint(functions):
            side.arguments.setdefault(node.mother.word.start, []).append(span)
        if node.tree.word:
            side.words.append(word_of(node))
        for first, last in combinations((each for each in node.daughters if not each.is_empty), 2):
            has_head = node.head is not None and first.at <= node.head.at <= last.at
            part = own if has_head else Phrase(f"@{node.category}", "")
            side.phrases.setdefault((first.start, last.end), part)
    side.phrases.setdefault((0, len(side.words)), Phrase(analysis.tree.category, ""))
    return side
