"""Whether a sentence would parse with two of its neighbouring pieces the other way round."""

from collections.abc import Sequence
from itertools import pairwise

from tfs.explain.model import Constituent
from tfs.parser import Parser
from tfs.semantics.derivations import read_tree

_MOST_TOKENS = 25
_MOST_EDGES = 50_000


def other_order(
    parser: Parser, tokens: Sequence[Constituent], pieces: Sequence[Constituent]
) -> str:
    """A hint, or nothing. This parses other sentences, so the parser's chart is lost."""
    words = [token.text for token in tokens]
    if len(words) > _MOST_TOKENS or any(token.start != n for n, token in enumerate(tokens)):
        return ""
    limits = parser.limits
    parser.limits = limits._replace(edges=min(limits.edges, _MOST_EDGES), readings=1)
    try:
        spans = ((a.start, a.end, b.end) for side in (pieces, tokens) for a, b in pairwise(side))
        for start, middle, end in dict.fromkeys(spans):
            left, right = words[start:middle], words[middle:end]
            result = parser.parse(" ".join([*words[:start], *right, *left, *words[end:]]))
            if result.readings:
                nodes = read_tree(result.readings[0].derivation).walk()
                *_, joiner = (node for node in nodes if node.start <= start and node.end >= end)
                return (
                    f'It parses in the other order: "{" ".join(right + left)}" for'
                    f' "{" ".join(left + right)}", joined by `{joiner.name}`.'
                )
    except (ValueError, LookupError):  # token mapping has moved the vertices
        pass
    finally:
        parser.limits = limits
    return ""
