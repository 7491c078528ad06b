"""A view of the last sentence's tokens and edges, for trees, messages and explanations."""

from collections import Counter
from typing import NamedTuple

from tfs.compiler import Grammar, Instance, Structure
from tfs.kernel import native
from tfs.limits import Limits, describe_limit

_EDGES_EXAMINED = 2000


class ChartToken(NamedTuple):
    form: str
    start: int
    end: int
    first_character: int
    last_character: int


class Edge(NamedTuple):
    """`stage` is one of:

    - `unfinished`: a word that still needs spelling rules;
    - `dropped`: a finished word that a chart dependency or a filtering rule removed;
    - `word`: one that entered the syntax;
    - `packed`: a phrase, without the features of the packing restrictor;
    - `absorbed`: a phrase that was packed into a more general one;
    - `tree`: a phrase unpacked, with its full structure.
    """

    number: int
    stage: str
    instance: Instance
    start: int
    end: int
    daughters: list[int]
    form: str  # of an entry


class Chart:
    """It shows the last item of its parser or generator."""

    def __init__(self, grammar: Grammar, raw: native.Parser | native.Generator) -> None:
        self._grammar = grammar
        self._raw = raw

    def __len__(self) -> int:
        return self._raw.edge_count()

    def __getitem__(self, number: int) -> Edge:
        stage, instance, start, end, daughters, form = self._raw.edge(number)
        return Edge(
            number, stage.name, self._grammar.instance(instance), start, end, daughters, form
        )

    def has_rule(self, number: int) -> bool:
        """Whether an edge is more than an entry."""
        return bool(self._raw.edge(number)[4])

    def edges(self) -> list[Edge]:
        return [self[number] for number in range(len(self))]

    def tokens(self) -> list[ChartToken]:
        """After token mapping."""
        tokens = self._raw.tokens() if isinstance(self._raw, native.Parser) else []
        return [ChartToken(*token) for token in tokens]

    def tokens_of(self, entry: int) -> list[int]:
        """Those of an entry's edge, by their places among `tokens`."""
        return self._raw.tokens_of(entry) if isinstance(self._raw, native.Parser) else []

    def token_structure(self, token: int) -> Structure:
        assert isinstance(self._raw, native.Parser)
        return Structure(self._grammar.vocabulary, self._raw.token_structure(token))

    def number_derivations(self) -> None:
        """From now on, the id of a derivation's node is its edge's number plus one."""
        self._raw.number_derivations()

    def structure(self, edge: Edge) -> Structure:
        return Structure(self._grammar.vocabulary, self._raw.structure(edge.number))

    def describe_limit(
        self, limits: Limits, reached: native.Limit, mapping_rule: int = native.NONE, unit: str = ""
    ) -> str:
        limit = describe_limit(limits, reached.name, unit)
        if reached is native.Limit.chain:
            limit = f"{native.MAX_UNARY_CHAIN} unary rules in a row"
        if mapping_rule == native.NONE:
            cause = self.busiest_rules(only_cycles=reached is native.Limit.readings)
        else:
            cause = f"the mapping rule {self._grammar.instance_spellings[mapping_rule]} was at work"
        return f"limit reached: {limit}" + (f"; {cause}" if cause else "")

    def busiest_rules(self, *, only_cycles: bool = False) -> str:
        """Which rules were feeding each other, or else were most in use, when the parse stopped."""
        recent = [self[number] for number in range(max(0, len(self) - _EDGES_EXAMINED), len(self))]
        for edge in reversed(recent[-20:]):
            if cycle := self._unary_cycle(edge):
                if len(cycle) == 1:
                    return f"the rule {cycle[0]} was feeding itself"
                return f"the rules {', '.join(cycle)} were feeding each other"
        uses = Counter(edge.instance.spelling for edge in recent if edge.daughters)
        names = ", ".join(name for name, _ in uses.most_common(4))
        return f"the busiest rules were {names}" if names and not only_cycles else ""

    def _unary_cycle(self, edge: Edge) -> list[str]:
        chain: list[str] = []
        while len(edge.daughters) == 1 and len(chain) < 60:
            chain.append(edge.instance.spelling)
            edge = self[edge.daughters[0]]
        uses = Counter(chain)
        return (
            sorted(name for name, count in uses.items() if count > 1)
            if uses and max(uses.values()) > 2
            else []
        )
