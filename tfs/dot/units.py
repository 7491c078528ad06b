"""An f-structure as τ sees it: a tree of predicates, with their inflections and function words."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from tfs.dot.sides import word_of
from tfs.lfg.analysis import Analysis
from tfs.lfg.annotation import claims
from tfs.lfg.equations import IN, Path
from tfs.lfg.fstructure import COORD
from tfs.lfg.nodes import Node


@dataclass(eq=False)
class Unit:
    lemma: str = ""
    inflection: str = ""
    position: int = -1  # of its word, counted from 0
    helpers: list[tuple[str, str, int]] = field(default_factory=list)  # attribute, form, position
    arcs: list[tuple[str, "Unit"]] = field(default_factory=list)

    @property
    def marker(self) -> str:
        return " ".join(form for _, form, _ in self.helpers)

    def walk(self) -> Iterator[tuple["Unit", str, "Unit"]]:
        """Each arc, the outer ones first."""
        for function, inner in self.arcs:
            yield self, function, inner
            yield from inner.walk()


def units_of(analysis: Analysis) -> Unit:
    """A shared f-structure counts where its words stand; a coordination is its first conjunct."""
    positions = {each.word.start for each in analysis.governments.values()}

    def gather(node: Node, unit: Unit) -> Unit:
        if node.tree.word and node.start in positions:
            _, unit.lemma, unit.inflection = word_of(node)
            unit.position = node.start
        for each in node.daughters:
            if each.is_empty:
                continue
            if each is not node.head and any(each.start <= at < each.end for at in positions):
                unit.arcs.append((_function(each), gather(each, Unit())))
            elif each is node.head:
                gather(each, unit)
            else:
                words = (leaf for leaf in each.walk() if leaf.tree.word and not leaf.is_empty)
                unit.helpers += [
                    (_function(each), word_of(leaf).form, leaf.start) for leaf in words
                ]
        return unit

    return gather(analysis.solution.root, Unit())


def keep_as_typed(top: Unit, unknown: dict[int, str]) -> None:
    """Unknown words, by position, become predicates, whatever the parser took them for."""
    for unit in [top, *(inner for _, _, inner in top.walk())]:
        unit.lemma = unknown.get(unit.position, unit.lemma)
        unit.arcs += [
            ("ADJUNCT", Unit(form, "", at)) for _, form, at in unit.helpers if at in unknown
        ]
        unit.helpers = [helper for helper in unit.helpers if helper[2] not in unknown]


def _function(node: Node) -> str:
    if node.is_conjunct:
        return COORD
    sets = (e.right for e in node.equations if e.operator == IN and isinstance(e.right, Path))
    return min((path.steps[-1] for path in [*claims(node.equations), *sets]), default=node.category)
