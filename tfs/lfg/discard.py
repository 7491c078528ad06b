"""LFG-DOP: the probability of a tree with its f-structure, summed over derivations.

A fragment whose features do not fit the sentence can only come from the bag that Discard makes.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from tfs.lfg.agreement import PRESENT, Bundle, Mismatch, bundles_of, mismatches
from tfs.lfg.analysis import Analysis, Relaxation
from tfs.lfg.variants import Matched, Variants, matched
from tfs.trees.dop import DopGrammar
from tfs.trees.lexicon import Weights
from tfs.trees.parser import Derivation
from tfs.trees.symbols import Symbol
from tfs.trees.tree import Tree

DISCARD_SHARE = 0.01
# Or a word could escape a clash by taking a tag that the corpus never gives it.
_NEW_TAG_SHARE = DISCARD_SHARE / 8
# An analysis that is incomplete or incoherent is invalid, and is only a last resort.
_ILL_FORMED_SHARE = 0.01
# What a fragment must share with its site in order to compete for it.
COMPETITION_SETS = ("category", "uniqueness", "coherence")


class _Inside(NamedTuple):
    total: float  # of the node as an open site
    parts: dict[int, float]  # of what is below each fragment that has the node inside it


class LfgDop:
    def __init__(self, grammar: DopGrammar, symbols: Sequence[Symbol], variants: Variants) -> None:
        self.variants = variants
        self._grammar, self._symbols = grammar, symbols
        # The fragments that are just a tag and a word, by word and tag.
        self._words: dict[str, dict[str, list[int]]] = {}
        fragments = grammar.fragments
        for number, (label, parts) in enumerate(fragments.table.nodes):
            if parts and (word := fragments.table.nodes[parts[0]][0]) < 0:
                tags = self._words.setdefault(fragments.words[-1 - word], {})
                tags.setdefault(symbols[label].category, []).append(number)
        self._misfits = lru_cache(1 << 12)(self._count_misfits)
        self._fit = lru_cache(1 << 18)(self._fitting_share)
        self._competing = lru_cache(1 << 16)(self._competing_share)

    def ranked(
        self,
        analyses: list[Analysis],
        derivations: list[Derivation],
        of_tags: Weights,
        competition: str,
        count: int,
    ) -> list[Analysis]:
        """The best of them, with their probabilities among these, and what each had to relax."""
        features = list(map(bundles_of, analyses))
        weights = [
            self.weight(derivation, analysis.tree, own, of_tags, competition)
            * _ILL_FORMED_SHARE ** len(analysis.problems)
            for analysis, derivation, own in zip(analyses, derivations, features, strict=True)
        ]
        best = sorted(range(len(analyses)), key=lambda at: -weights[at])[:count]
        for at in best:
            analyses[at].probability = weights[at] / (sum(weights) or 1)
            analyses[at].relaxed = self.relaxations(
                derivations[at], analyses[at].tree, features[at]
            )
        return [analyses[at] for at in best]

    def weight(
        self,
        derivation: Derivation,
        tree: Tree,
        bundles: Mapping[Tree, Bundle],
        of_tags: Weights,
        competition: str,
    ) -> float:
        """On the scale of `of_tags`, which has each word's weight for each tag."""
        nodes = matched(derivation, tree, self._symbols, self._grammar.fragments)
        own = [bundles.get(node.source, ()) for node in nodes]
        inside: list[_Inside] = []
        for node, bundle in zip(nodes, own, strict=True):
            if node.daughters:
                total, parts = self._phrase(node, nodes, own, [inside[at] for at in node.daughters])
            else:
                total, parts = self._word(node, bundle, dict(of_tags[node.position])[node.symbol])
            inside.append(_Inside(total / self._competing(node.symbol, bundle, competition), parts))
        return inside[-1].total

    def _word(self, node: Matched, bundle: Bundle, weight: float) -> _Inside:
        word = node.source.word.lower()
        _, rarity = self._grammar.anchors.get((word, node.symbol), (-1, 0))
        parts = dict.fromkeys(self._local(node), weight * rarity)
        if word in self._words:
            fits = (self._fit(each, (bundle,)) for each in list(parts) or self._alike(node))
            weight *= max(fits, default=_NEW_TAG_SHARE)
        return _Inside(weight, parts)

    def _phrase(
        self, node: Matched, nodes: list[Matched], bundles: list[Bundle], below: list[_Inside]
    ) -> _Inside:
        grammar, table = self._grammar, self._grammar.fragments.table
        rule = (node.symbol, *(nodes[each].symbol for each in node.daughters), -1)[:3]
        # The PCFG's rule has the features of the fragment that is just like it.
        by_rule = grammar.rule_weights.get(rule, 0.0) * math.prod(each.total for each in below)
        total, parts = 0.0, {}
        for fragment, leaves in node.matches.items():
            if daughters := table.nodes[fragment][1]:
                pairs = zip(below, daughters, strict=True)
                parts[fragment] = math.prod(own.parts.get(part, own.total) for own, part in pairs)
            if chance := grammar.chances[fragment]:
                fit = self._fit(fragment, tuple(bundles[each] for each in leaves))
                total += chance * parts[fragment] * fit
                by_rule *= (
                    fit if leaves == node.daughters and grammar.fragments.is_local(fragment) else 1
                )
        return _Inside(total + by_rule, parts)

    def relaxations(
        self, derivation: Derivation, tree: Tree, bundles: Mapping[Tree, Bundle]
    ) -> list[Relaxation]:
        """Larger fragments only ask for more, so local trees decide if Discard is needed."""
        nodes = matched(derivation, tree, self._symbols, self._grammar.fragments)
        found: dict[Mismatch, Relaxation] = {}
        for node in nodes:
            wanted = [
                bundles.get(each.source, ())
                for each in [nodes[at] for at in node.daughters] or [node]
            ]
            fragments = self._local(node) if node.daughters else self._alike(node)
            options = [row for each in fragments for row in self._differences(each, wanted)]
            if not (node.daughters or options) and (
                tags := self._words.get(node.source.word.lower())
            ):
                options = [[Mismatch("the tag", " or ".join(sorted(tags)), node.source.category)]]
            for each in min(options, key=len, default=[]):
                found.setdefault(each, Relaxation(" ".join(node.source.words()), *each))
        return list(found.values())

    def _local(self, node: Matched) -> list[int]:
        return list(filter(self._grammar.fragments.is_local, node.matches))

    def _alike(self, node: Matched) -> list[int]:
        """The word's fragments with this tag, in any context."""
        return self._words.get(node.source.word.lower(), {}).get(node.source.category, [])

    def _differences(self, fragment: int, wanted: Sequence[Bundle]) -> Iterator[list[Mismatch]]:
        stored = self.variants.bundles
        for _, *variant in self.variants.of(fragment, len(wanted)).tolist():
            pairs = zip(variant, wanted, strict=True)
            yield list(
                dict.fromkeys(each for at, own in pairs for each in mismatches(stored[at], own))
            )

    def _count_misfits(self, wanted: Bundle) -> Any:
        """For each stored bundle, how many features Discard must take, and how many that clash."""
        found = [mismatches(each, wanted) for each in self.variants.bundles]
        return np.array(
            [[len(row), sum(each.corpus != PRESENT for each in row)] for row in found]
        ).T

    def _fitting_share(self, fragment: int, wanted: tuple[Bundle, ...]) -> float:
        """Of the ways to discard features from a variant, half lose any given one."""
        rows = self.variants.of(fragment, len(wanted))
        misfits = sum(self._misfits(own)[0][rows[:, at]] for at, own in enumerate(wanted, 1))
        return _share(rows[:, 0], misfits)

    def _competing_share(self, symbol: int, site: Bundle, competition: str) -> float:
        roots = self.variants.roots.get(symbol)
        if competition == "category" or not roots:
            return 1.0
        misfits = self._misfits(site)[int(competition == "uniqueness")][list(roots)]
        return _share(np.array(list(roots.values())), misfits)


def _share(counts: Any, misfits: Any) -> float:
    weights = (1 - DISCARD_SHARE) * (misfits == 0) + DISCARD_SHARE * 0.5**misfits
    return float(counts @ weights / counts.sum())
