"""The sentence that a parser has in hand, and the ways to draw readings from it."""

import re
import sys
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property, partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from tfs.compiler import Grammar, Instance
from tfs.errors import InputError, Location
from tfs.kernel import native
from tfs.limits import Limits, UndecidedError
from tfs.parser.chart import Chart
from tfs.parser.pruning import EntryFilter
from tfs.parser.results import Reading
from tfs.parser.setup import root_conditions
from tfs.parser.tokens import Token
from tfs.ranking import RankingModel
from tfs.ranking.features import Labeller
from tfs.semantics.derivations import Tree, read_tree

if TYPE_CHECKING:
    from tfs.transfer.finishing import Finisher

RERANKED = 50  # how many of the best readings a model's fragments rank again
# A reading of a longer item costs more, and so fewer of them are listed.
_TOKENS_OF_A_SHORT_ITEM = 6
_PROBED = 300  # a forest may be large though few of its trees unify
# What is wished for may be in no reading, and to show that can take as long as listing them all.
_MOST_STEPS = 20_000
_MOST_REFUSALS = 4  # by the idiom test
_TOP_SCORE = re.compile(r"(\S+ \S+ )\S+")

Found = list[tuple[int, Reading]]  # each with its edge


class Forest(NamedTuple):
    """All that a sentence's readings are made of, and more: some of its trees do not unify."""

    trees: float
    pieces: frozenset[int]  # keys of words, and of rules over given spans and daughters
    instances: frozenset[int]


class Sentence:
    """After a limit is reached, `undecided` says which, and nothing more is found."""

    def __init__(self, grammar: Grammar, raw: native.Parser, chart: Chart) -> None:
        self.grammar = grammar
        self._raw = raw
        self._chart = chart
        self._roots = [
            root.spelling if isinstance(root, Instance) else root
            for root in root_conditions(grammar)
        ]
        self._limits = Limits()
        self.error = self.undecided = ""
        self.is_crowded = False  # the limit was that on readings

    def begin(self, tokens: Sequence[Token], limits: Limits, keeps: EntryFilter | None) -> None:
        self._limits = edges, _, seconds, megabytes = limits
        self.undecided, self.is_crowded = "", False
        outcome = self._step(
            lambda: self._raw.look_up(tokens, edges, seconds, megabytes << 20, keeps)
        )
        self.error = "" if tokens else "nothing to parse"
        if outcome and outcome.gaps:
            self.error = self._describe_gaps(outcome)

    def all(self, model: RankingModel | None = None, *, mrs: bool = True) -> Found:
        self._step(self._raw.list_all)
        found = self._read(None, model, mrs)
        return self._ranked(found, model) if model else found

    def best(self, count: int, model: RankingModel | None, *, mrs: bool = True) -> Found:
        """Without a model, any."""
        if self.forest(pieces=False) is None:
            self._step(self._raw.list_all)
            found = self._read(None if model else count, model, mrs)
        elif model:
            self._step(lambda: self._raw.list_best(model.for_kernel(self.grammar)))
            found = self._read(max(count, RERANKED if model.fragments else 0), model, mrs)
        else:
            found = self.sample(count, mrs=mrs)
        return (self._ranked(found, model) if model else found)[:count]

    def sample(self, count: int, seed: int = 0, *, mrs: bool = True) -> Found:
        """The first in a seeded order."""
        self._step(lambda: self._raw.list_by_lot(seed, [], [], sys.maxsize))
        return self._read(count, None, mrs)

    def search(self, *, pieces: Collection[int] = (), instances: Collection[int] = ()) -> Found:
        """A reading with as many of these as can be, unless that is hard to find. It has no MRS."""
        self._step(lambda: self._raw.list_by_lot(0, list(pieces), list(instances), _MOST_STEPS))
        tries = iter([1] * _MOST_REFUSALS + [0])
        return list(islice(self._accepted(lambda: next(tries), None, False), 1))

    def if_crowded(self) -> Found:
        """One reading, if there seem to be more than it pays to list."""
        forest, tokens = self.forest(pieces=False), len(self._raw.tokens())
        most = self._limits.readings * min(1.0, _TOKENS_OF_A_SHORT_ITEM / max(tokens, 1))
        if forest is None or forest.trees <= most:
            return []
        probe = min(_PROBED, self._limits.readings)
        is_many = len(self.sample(probe, mrs=False)) == probe
        return self.sample(1) if is_many else []

    def replays(self, tree: Tree) -> Found:
        """The readings with this derivation's rules and entries, which need no search."""
        outline = []
        for node in tree.walk():
            found = self.grammar.instance_at_node(node.name, has_daughters=bool(node.daughters))
            if found is None:
                return []
            outline.append((found.number, len(node.daughters)))
        self._step(lambda: self._raw.list_replays(outline))
        return self._read(None, None, True)

    def forest(self, *, pieces: bool = True) -> Forest | None:
        """None also if unary rules may feed each other without end."""
        outcome = self._step(lambda: self._raw.survey(pieces))
        if outcome is None or outcome.limit is not native.Limit.none:
            return None
        return Forest(outcome.trees, frozenset(outcome.pieces), frozenset(outcome.instances))

    def total_weight(self, model: RankingModel | None) -> float:
        """Of the forest's trees, as a logarithm. A limit makes it minus infinity."""
        with self.grammar.lock:
            outcome = self._raw.weigh(model.for_kernel(self.grammar) if model else None)
        return outcome.weight if outcome.limit is native.Limit.none else float("-inf")

    def _step(self, step: Callable[[], native.Outcome]) -> native.Outcome | None:
        if self.undecided:
            return None
        try:
            with self.grammar.lock:
                outcome = step()
        except LookupError as fault:
            raise InputError(str(fault), Location(str(self.grammar.path))) from None
        if outcome.limit not in (native.Limit.none, native.Limit.cycle):
            self.undecided = self._describe_limit(outcome.limit, outcome.mapping_rule)
        return outcome

    def _read(self, count: int | None, model: RankingModel | None, mrs: bool) -> Found:
        most = self._limits.readings
        wanted = most + 1 if count is None else min(count, most + 1)
        found: Found = []
        bare: Found = []
        # ACE loses a reading that is an entry with no rule on it. To agree with its profiles so do
        # we, unless that would turn a sentence into one with no parse.
        loses_bare = self.grammar.habits.loses_bare_entries
        for edge, reading in self._accepted(lambda: wanted - len(found), model, mrs):
            is_bare = loses_bare and not self._chart.has_rule(edge)
            (bare if is_bare else found).append((edge, reading))
        found = found or bare[:wanted]
        if len(found) > most and not self.undecided:
            self.undecided, self.is_crowded = self._describe_limit(native.Limit.readings), True
        return found[:most]

    def _accepted(
        self, lacking: Callable[[], int], model: RankingModel | None, mrs: bool
    ) -> Iterator[tuple[int, Reading]]:
        scorer = model.for_kernel(self.grammar) if model else None
        deadline = time.monotonic() + self._limits.seconds  # the kernel times only its own work
        cleans_up = bool(self.grammar.numbers_of("cleanup-rule"))
        while count := lacking():
            outcome = self._step(partial(self._raw.read, count, scorer, mrs))
            if outcome is None or not (readings := outcome.readings):
                return
            if time.monotonic() > deadline and not self.undecided:
                self.undecided = self._describe_limit(native.Limit.seconds)
            for edge, root, derivation, text, is_idiom in readings:
                try:
                    if is_idiom and not self._finisher.is_idiomatic(
                        self._raw.structure(edge), self._limits
                    ):
                        continue
                    if text and cleans_up:
                        text = self._finisher.cleaned(self._raw.structure(edge), self._limits)
                except UndecidedError as error:
                    self.undecided = self.undecided or str(error)
                    return
                yield edge, Reading(derivation, text, self._roots[root])

    def _ranked(self, found: Found, model: RankingModel) -> Found:
        found = sorted(found, key=lambda pair: -pair[1].score)
        if model.fragments is None:
            return found
        first = found[:RERANKED]
        trees = [self._labeller(read_tree(reading.derivation)) for _, reading in first]
        scored = sorted(
            zip(model.fragments.log_probabilities(trees), first, strict=True),
            key=lambda pair: -pair[0],
        )
        return [(edge, _scored(reading, score)) for score, (edge, reading) in scored] + found[
            RERANKED:
        ]

    def _describe_gaps(self, outcome: native.Outcome) -> str:
        gaps = outcome.gaps
        forms = dict.fromkeys(form for form, start, *_ in self._raw.tokens() if start in gaps)
        cause = "no entry for" if outcome.gaps_are_unknown_words else "no finished word for"
        return f"lexical gap: {cause} " + ", ".join(f'"{form}"' for form in forms)

    def _describe_limit(self, reached: native.Limit, mapping_rule: int = native.NONE) -> str:
        return self._chart.describe_limit(self._limits, reached, mapping_rule)

    @cached_property
    def _labeller(self) -> Labeller:
        return Labeller(self.grammar)

    @cached_property
    def _finisher(self) -> "Finisher":
        from tfs.transfer.finishing import Finisher

        return Finisher(self.grammar)


def _scored(reading: Reading, score: float) -> Reading:
    text = _TOP_SCORE.sub(lambda top: f"{top[1]}{score:.6f}", reading.derivation, count=1)
    return reading._replace(derivation=text)
