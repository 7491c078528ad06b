"""Data-oriented scoring: a tree's probability, summed over the ways to build it from fragments."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping

from tfs.ranking.features import Labelled, is_form

Production = tuple[str, ...]
# Of a label's probability, what is kept for local trees that the treebank does not have.
_UNSEEN_SHARE = 0.05
_POSSIBLE_FORMS = 1000


def production(tree: Labelled) -> Production:
    return (tree[0], *(label for label, _ in tree[1]))


class FragmentGrammar:
    """A fragment is a tree in which a node without daughters, unless it is a form, is open."""

    def __init__(self, counts: Mapping[Labelled, float]) -> None:
        totals: dict[str, float] = defaultdict(float)
        self._daughters: Counter[tuple[str, int, str]] = Counter()
        self._uses: Counter[str] = Counter()
        for (label, daughters), count in counts.items():
            totals[label] += count
            if not any(below for _, below in daughters):
                self._uses[label] += 1
                self._daughters.update((label, at, name) for at, (name, _) in enumerate(daughters))
        self._by_top: dict[Production, list[tuple[Labelled, float]]] = defaultdict(list)
        for fragment, count in counts.items():
            share = (1 - _UNSEEN_SHARE) * count / totals[fragment[0]]
            self._by_top[production(fragment)].append((fragment, share))
        self._labels = len(totals) + 1

    def log_probabilities(self, trees: list[Labelled]) -> list[float]:
        known: dict[Labelled, float] = {}
        return [self._inside(tree, known) for tree in trees]

    def _inside(self, tree: Labelled, known: dict[Labelled, float]) -> float:
        if not tree[1]:
            return 0.0
        if (found := known.get(tree)) is None:
            terms = [self._unseen(tree) + sum(self._inside(below, known) for below in tree[1])]
            for fragment, share in self._by_top.get(production(tree), ()):
                sites: list[Labelled] = []
                if fits(fragment, tree, sites):
                    terms.append(math.log(share) + sum(self._inside(s, known) for s in sites))
            top = max(terms)
            found = known[tree] = top + math.log(sum(math.exp(term - top) for term in terms))
        return found

    def _unseen(self, tree: Labelled) -> float:
        """The daughters are drawn one by one."""
        label, daughters = tree
        chance = _UNSEEN_SHARE if self._uses[label] else 1.0
        for at, (name, _) in enumerate(daughters):
            prior = 1 / (_POSSIBLE_FORMS if is_form(name) else self._labels)
            chance *= (self._daughters[label, at, name] + prior) / (self._uses[label] + 1)
        return math.log(chance)


def fits(fragment: Labelled, tree: Labelled, sites: list[Labelled]) -> bool:
    """`sites` gets the subtrees at the fragment's open nodes."""
    if fragment[0] != tree[0]:
        return False
    if not fragment[1]:
        sites.append(tree)
        return True
    return len(fragment[1]) == len(tree[1]) and all(
        fits(part, below, sites) for part, below in zip(fragment[1], tree[1], strict=True)
    )
