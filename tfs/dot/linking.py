"""Linked nodes, and the fragments that Root and Frontier cut at them (the γ of DOT)."""

from collections.abc import Iterator
from typing import NamedTuple

from tfs.dot.alignment import Links
from tfs.dot.sides import Side, Span

MAX_SYMBOLS = 6  # words and sites on the source side of a fragment with a site
MAX_WORDS = 12  # of one without
# Of the target phrases that differ only in unlinked words at their edges, the smallest count.
_MOST_PARTNERS = 3

Symbols = tuple[str | int, ...]  # words, and the numbers of sites


class Pair(NamedTuple):
    source: Side
    target: Side
    links: Links
    is_filtered: bool = False  # whether a site with TENSE takes only a fragment with TENSE


class Link(NamedTuple):
    source: Span
    target: Span

    def holds(self, other: "Link") -> bool:
        return all(a[0] <= b[0] and b[1] <= a[1] for a, b in zip(self, other, strict=True))

    def is_apart_from(self, other: "Link") -> bool:
        return all(a[1] <= b[0] or b[1] <= a[0] for a, b in zip(self, other, strict=True))


class Cut(NamedTuple):
    """It has at most two sites, in the source's order."""

    root: Link
    sites: tuple[Link, ...]


def linked_nodes(pair: Pair) -> list[Link]:
    """Two phrases are linked if a word link joins them, and none leaves only one of them."""
    whole = Link((0, len(pair.source.words)), (0, len(pair.target.words)))
    found = [whole]
    by_size = sorted(pair.target.phrases, key=lambda span: span[1] - span[0])
    swaps = list(swapping_heads(pair))
    for start, end in pair.source.phrases:
        inside = [t for s, t in pair.links if start <= s < end]
        if not inside or (start, end) == whole.source:
            continue
        if any(start <= head < end and not start <= low < high <= end for head, low, high in swaps):
            continue
        outside = [t for s, t in pair.links if not start <= s < end]
        low, high = min(inside), max(inside)
        partners = [
            span
            for span in by_size
            if span[0] <= low
            and high < span[1]
            and not any(span[0] <= t < span[1] for t in outside)
        ]
        found += [Link((start, end), span) for span in partners[:_MOST_PARTNERS]]
    return sorted(found)


def swapping_heads(pair: Pair) -> Iterator[tuple[int, int, int]]:
    """Each head whose subject changes places with another argument, and the span of all three.

    Such a head, like `like` against `plaire`, translates nothing without them.
    """

    def joined(source: Span, target: Span) -> bool:
        return any(s in range(*source) and t in range(*target) for s, t in pair.links)

    for head, partner in pair.links:
        own, other = pair.source.subjects.get(head), pair.target.subjects.get(partner)
        if (
            own
            and other
            and any(joined(own, each) for each in pair.target.arguments.get(partner, ()))
        ):
            for argument in pair.source.arguments.get(head, ()):
                if joined(argument, other):
                    yield head, min(head, *own, *argument), max(head + 1, *own, *argument)


def cuts(links: list[Link]) -> Iterator[Cut]:
    """A site is the smallest partner, so that unlinked words at its edges stay in the fragment."""
    smallest = {each.source: each for each in sorted(links, key=lambda each: -_width(each, 1))}
    sites = sorted(smallest.values())
    for root in links:
        width = _width(root)
        if width <= MAX_WORDS:
            yield Cut(root, ())
        inner = [each for each in sites if root.holds(each) and each.source != root.source]
        for at, first in enumerate(inner):
            left = width - _width(first) + 1
            if left <= MAX_SYMBOLS:
                yield Cut(root, (first,))
            for second in inner[at + 1 :]:
                if left - _width(second) < MAX_SYMBOLS and first.is_apart_from(second):
                    yield Cut(root, (first, second))


def _width(link: Link, side: int = 0) -> int:
    return link[side][1] - link[side][0]


def frontier(forms: tuple[str, ...], span: Span, sites: list[tuple[Span, int]]) -> Symbols:
    found: list[str | int] = []
    at = span[0]
    for (start, end), number in sorted(sites):
        found += forms[at:start]
        found.append(number)
        at = end
    return (*found, *forms[at : span[1]])
