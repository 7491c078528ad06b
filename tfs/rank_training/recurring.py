"""The fragments of a data-oriented model: the largest that two trees share, and all local trees.

Sangati and Zuidema (2011) show that these serve as well as all fragments, which are too many.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from tfs.ranking.features import Labelled
from tfs.ranking.fragments import Production, fits, production

# Each subtree is compared with this many others that start alike, so that time grows linearly.
_NEIGHBOURS = 30


def fragment_counts(trees: Sequence[Labelled]) -> dict[Labelled, int]:
    by_top: dict[Production, Counter[Labelled]] = defaultdict(Counter)
    for tree in trees:
        for subtree in _subtrees(tree):
            by_top[production(subtree)][subtree] += 1
    counts = {}
    for (label, *daughters), subtrees in by_top.items():
        ordered = sorted(subtrees)  # which brings those together that share the most
        fragments: set[Labelled] = {(label, tuple((name, ()) for name in daughters))}
        fragments.update(subtree for subtree, count in subtrees.items() if count > 1)
        for at, subtree in enumerate(ordered):
            fragments.update(_shared(subtree, other) for other in ordered[at + 1 :][:_NEIGHBOURS])
        for fragment in sorted(fragments):
            counts[fragment] = sum(n for each, n in subtrees.items() if fits(fragment, each, []))
    return counts


def _subtrees(tree: Labelled) -> Iterator[Labelled]:
    if tree[1]:
        yield tree
        for daughter in tree[1]:
            yield from _subtrees(daughter)


def _shared(a: Labelled, b: Labelled) -> Labelled:
    if production(a) != production(b):
        return a[0], ()
    return a[0], tuple(_shared(*pair) for pair in zip(a[1], b[1], strict=True))
