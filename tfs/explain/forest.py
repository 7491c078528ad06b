"""The last sentence's chart, as signs by span."""

from functools import cached_property

from tfs.explain.model import Constituent
from tfs.explain.rules import Sign
from tfs.parser.chart import Chart, Edge

Span = tuple[int, int]

_MAX_SIGNS_OF_ONE_SPAN = 40
_MAX_DEPTH = 200


class Forest:
    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self._signs: dict[int, Sign] = {}
        self.tokens = tuple(
            dict.fromkeys(
                Constituent(token.start, token.end, token.form, ()) for token in chart.tokens()
            )
        )
        self.end = max((token.end for token in self.tokens), default=0)

    @cached_property
    def edges(self) -> list[Edge]:
        return self._chart.edges()

    @cached_property
    def spans(self) -> dict[Span, list[Edge]]:
        """The edges that the syntax has to work with."""
        return self.at_stages("word", "packed")

    def at_stages(self, *stages: str) -> dict[Span, list[Edge]]:
        found: dict[Span, list[Edge]] = {}
        for edge in self.edges:
            if edge.stage in stages:
                found.setdefault((edge.start, edge.end), []).append(edge)
        return found

    def signs(self, span: Span) -> list[Sign]:
        """Of a crowded span, the last built: they are the most complete."""
        return [self.sign(edge) for edge in self.spans.get(span, [])[-_MAX_SIGNS_OF_ONE_SPAN:]]

    def sign(self, edge: Edge, depth: int = 0) -> Sign:
        if edge.number not in self._signs:
            below = edge.daughters if depth < _MAX_DEPTH else ()
            daughters = [self.sign(self.edges[number], depth + 1) for number in below]
            structure = self._chart.structure(edge)
            self._signs[edge.number] = Sign(
                edge.instance, structure, edge.start, edge.end, daughters
            )
        return self._signs[edge.number]

    def words(self, start: int, end: int) -> str:
        """Along one way through the tokens, which token mapping may have made a lattice."""
        ways: dict[int, list[str]] = {start: []}
        for token in sorted(self.tokens, key=lambda token: token.start):
            if token.start in ways:
                ways.setdefault(token.end, [*ways[token.start], token.text])
        return " ".join(ways.get(end, ()))

    def cover(self, start: int, end: int) -> list[Span] | None:
        """The fewest spans with edges that lead from one vertex to the other."""
        best: dict[int, list[Span]] = {start: []}
        for span in self._ordered_spans:
            if span[0] in best and span[1] <= end:
                way = [*best[span[0]], span]
                if len(way) < len(best.setdefault(span[1], way)):
                    best[span[1]] = way
        return best.get(end)

    @cached_property
    def _ordered_spans(self) -> list[Span]:
        return sorted(self.spans)
