"""The lemmas and features that CoNLL-U gave to words, so that parsed words have them too."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, Self

from tfs.lfg.lemmas import lowered
from tfs.tagging.storage import Fields
from tfs.trees.tree import Tree


class Wordlist:
    def __init__(self, properties: dict[tuple[str, str], dict[str, str]]) -> None:
        """By lower-case word and tag."""
        self._properties = properties

    @classmethod
    def of(cls, trees: Iterable[Tree]) -> Self:
        seen = Counter(
            (lowered(leaf.word), leaf.category, tuple(leaf.properties.items()))
            for tree in trees
            for leaf in tree.leaves()
            if leaf.properties
        )
        return cls({(word, tag): dict(own) for (word, tag, own), _ in reversed(seen.most_common())})

    def fill_in(self, tree: Tree) -> None:
        for leaf in tree.leaves() if self._properties else ():
            leaf.properties = leaf.properties or self._properties.get(
                (lowered(leaf.word), leaf.category)
            )

    def to_fields(self) -> dict[str, Any]:
        return {"wordlist": [[*key, own] for key, own in self._properties.items()]}

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        return cls({(word, tag): own for word, tag, own in fields.rows("wordlist", str, str, dict)})
