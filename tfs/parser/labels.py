"""Node labels for trees, from the grammar's label templates."""

from collections.abc import Iterable

from tfs.compiler import Grammar, Structure
from tfs.kernel import native
from tfs.parser.chart import Chart, Edge
from tfs.parser.results import Tree

_MAX_HEIGHT = 200  # a taller tree would overflow the stack of whatever walks it


class Labeller:
    def __init__(self, grammar: Grammar) -> None:
        self._settings = settings = grammar.settings
        self._names: list[str] = []
        self._templates: list[native.Structure] = []
        self._metas: list[tuple[str, str, native.Structure]] = []
        for instance in grammar.instances_of("label"):
            structure = grammar.expand(instance)
            if not isinstance(structure, Structure):  # the LKB only drops a faulty label
                continue
            name = structure.string_at(settings.label_path)
            prefix, suffix = (structure.string_at((end,)) for end in ("META-PREFIX", "META-SUFFIX"))
            template = structure.raw.with_type(0)  # a label's own type says nothing of the sign
            if name is not None:
                self._names.append(name)
                self._templates.append(template)
            elif prefix is not None:
                self._metas.append((prefix, suffix or "", template))
        self._inner_path = grammar.path_numbers(settings.recursive_label_path_in_label)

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
        found = sign.raw.first_unifying(self._templates)
        if found == native.NONE:
            return ""
        inner = sign.at(self._settings.recursive_label_path_in_sign)
        meta = sign.raw.first_unifying([template for *_, template in self._metas])
        if inner is None or meta == native.NONE:
            return self._names[found]
        prefix, suffix, _ = self._metas[meta]
        return self._names[found] + prefix + self._inner_label(inner) + suffix

    def _inner_label(self, inner: Structure) -> str:
        for name, template in zip(self._names, self._templates, strict=True):
            part = template.at(self._inner_path)
            if part and inner.raw.first_unifying([part]) != native.NONE:
                return name
        return "?"
