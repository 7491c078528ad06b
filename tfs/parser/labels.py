"""Node labels for trees, from the grammar's label templates."""

from collections.abc import Iterable

from tfs.compiler import Grammar, Structure
from tfs.parser.chart import Chart, Edge
from tfs.parser.results import Tree

_MAX_HEIGHT = 200  # a taller tree would overflow the stack of whatever walks it


class Labeller:
    def __init__(self, grammar: Grammar) -> None:
        self._settings = settings = grammar.settings
        self._labels: list[tuple[str, Structure]] = []
        self._metas: list[tuple[str, str, Structure]] = []
        for instance in filter(grammar.is_sound, grammar.instances_of("label")):
            structure = grammar.structure(instance)
            name = structure.string_at(settings.label_path)
            prefix, suffix = (structure.string_at((end,)) for end in ("META-PREFIX", "META-SUFFIX"))
            # A label's own type and name describe the template, not the sign.
            parts = [
                (feature, part)
                for feature in structure.root.features
                if feature not in (*settings.label_path[:1], "META-PREFIX", "META-SUFFIX")
                and (part := structure.at((feature,)))
            ]
            template = grammar.constraint(grammar.hierarchy.top).unify_all(
                ((feature,), part) for feature, part in parts
            )
            assert isinstance(template, Structure)  # each part goes to a feature of its own
            if name is not None:
                self._labels.append((name, template))
            elif prefix is not None:
                self._metas.append((prefix, suffix or "", template))

    def trees(self, chart: Chart, tops: Iterable[int]) -> dict[int, Tree | None]:
        """The labelled tree of each edge. Readings share subtrees, so each is labelled once."""
        edges: dict[int, Edge] = {}
        pending = list(tops)
        while pending:
            if (number := pending.pop()) not in edges:
                edges[number] = chart[number]
                pending += edges[number].daughters
        made: dict[int, Tree | None] = {}
        heights: dict[int, int] = {}
        for number, edge in sorted(edges.items()):  # daughters are older than their mothers
            heights[number] = 1 + max((heights[below] for below in edge.daughters), default=0)
            made[number] = None
            if heights[number] <= _MAX_HEIGHT:
                daughters = tuple(filter(None, map(made.get, edge.daughters)))
                label = self.label(chart.structure(edge))
                made[number] = Tree(label, edge.instance.spelling, daughters, edge.form)
        return made

    def label(self, sign: Structure) -> str:
        """The name of the first template that unifies with the sign; empty if none does."""
        name = next((name for name, template in self._labels if _fits(sign, template)), "")
        inner = sign.at(self._settings.recursive_label_path_in_sign)
        for prefix, suffix, template in self._metas if name and inner else ():
            if inner and _fits(sign, template):
                return name + prefix + self._inner_label(inner) + suffix
        return name

    def _inner_label(self, inner: Structure) -> str:
        for name, template in self._labels:
            part = template.at(self._settings.recursive_label_path_in_label)
            if part and _fits(inner, part):
                return name
        return "?"


def _fits(sign: Structure, template: Structure) -> bool:
    return isinstance(sign.unify(template), Structure)
