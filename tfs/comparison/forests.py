"""Comparing two grammars on a sentence whose readings are too many to list.

Packing is a heuristic, and a forest holds trees that do not unify, so two forests can differ where
the readings do not. A difference therefore only steers the sample. What counts is a full reading
that one grammar gives, and that the other does not give in the same way when asked to rebuild it.
"""

import math
from typing import NamedTuple

from tfs.parser.sentence import Forest, Found, Sentence
from tfs.profiles.outcomes import Analysis, Outcome
from tfs.semantics.derivations import Tree, names_in, read_tree
from tfs.text.wording import counted

_DRAWN = 20
_DRAWN_IF_FORESTS_DIFFER = 200
_WITNESSES = 8


class Samples(NamedTuple):
    """What each grammar makes of the same derivations, and the words to report that in."""

    before: Outcome
    after: Outcome
    description: str


def compare_forests(before: Sentence, after: Sentence) -> Samples | None:
    """None if a limit was reached, or unary rules may make the readings endless."""
    old, new = before.forest(), after.forest()
    if old is None or new is None:
        return None
    are_alike = old.pieces == new.pieces and math.isclose(old.trees, new.trees, rel_tol=1e-12)
    draws = _DRAWN if are_alike else _DRAWN_IF_FORESTS_DIFFER
    trees = dict.fromkeys(
        read_tree(reading.derivation)
        for sentence, own, other in ((before, old, new), (after, new, old))
        for _, reading in _sample(sentence, own, other, draws)
    )
    outcomes = [_rebuilt(sentence, list(trees)) for sentence in (before, after)]
    if before.undecided or after.undecided:
        return None
    forests = f"the same forest of {_figure(old.trees)} trees"
    if not are_alike:
        forests = f"forests that differ ({_figure(old.trees)} and {_figure(new.trees)} trees)"
    sample = f"a sample of {counted(len(outcomes[0].readings), 'full reading')}"
    return Samples(outcomes[0], outcomes[1], f"{forests}, and no difference in {sample}")


def _sample(sentence: Sentence, own: Forest, other: Forest, draws: int) -> Found:
    found = [each for seed in range(draws) for each in sentence.sample(1, seed, mrs=False)]
    if lacking := sorted(own.pieces - other.pieces):
        for part in [lacking, *(lacking[start::_WITNESSES] for start in range(_WITNESSES))]:
            found += sentence.search(pieces=part) if part else []
    # A forest shows no semantics, so the sample must use every rule and entry that it can.
    used = names_in(" ".join(reading.derivation for _, reading in found))
    for number in sorted(own.instances):
        if sentence.grammar.instance(number).name not in used:
            for edge, reading in sentence.search(instances=[number]):
                found.append((edge, reading))
                used |= names_in(reading.derivation)
    return found


def _rebuilt(sentence: Sentence, trees: list[Tree]) -> Outcome:
    readings = [Analysis(r.derivation, r.mrs) for tree in trees for _, r in sentence.replays(tree)]
    return Outcome(tuple(readings), len(readings), sentence.error)


def _figure(trees: float) -> str:
    return f"{trees:,.0f}" if trees < 1e12 else f"{trees:.1e}"
