"""The fragments of a data-oriented ranker."""

from collections import Counter
from collections.abc import Sequence

from tfs.fragments import FragmentTable, occurrences, recurring
from tfs.ranking.features import Labelled

_NEIGHBOURS = 30


def fragment_counts(trees: Sequence[Labelled]) -> dict[Labelled, int]:
    table: FragmentTable[str] = FragmentTable()
    subtrees: Counter[int] = Counter()

    def add(tree: Labelled) -> int:
        number = table.add(tree[0], tuple(map(add, tree[1])))
        if tree[1]:
            subtrees[number] += 1
        return number

    for tree in trees:
        add(tree)
    found = recurring(table, subtrees, [table.nested().__getitem__], _NEIGHBOURS, depth=-1)
    fragments, numbers = table.subset(sorted(found))
    counts, shapes = occurrences(fragments, table, subtrees), fragments.nested()
    return dict(sorted((shapes[number], counts[number]) for number in numbers))
