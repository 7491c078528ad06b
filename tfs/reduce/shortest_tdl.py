"""Writing an expanded structure as the shortest TDL that gives it back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from tfs.compiler import Grammar
from tfs.project.engines.ace.spelling_of_names import uses_beyond_ascii
from tfs.reduce.uninherited import Arc, GapFinder, Nodes
from tfs.tdl import Avm, Conjunction, ConsList, Pair, Regex, String, Tag, Term, TypeName


@dataclass
class _Value:
    """A place in the description."""

    type: int | None = None
    tag: str = ""
    features: "dict[str, _Value]" = field(default_factory=dict)


class Describer:
    def __init__(self, grammar: Grammar, spellings: Mapping[int, str], most_items: int = 0) -> None:
        """`spellings` has the name to write for each type. Lists over `most_items` nest."""
        self._most_items = most_items
        self._grammar = grammar
        self._spellings = spellings
        self.finder = GapFinder(grammar)
        settings, numbers = grammar.settings, grammar.hierarchy.numbers
        self._first, self._rest = settings.first_feature, settings.rest_feature
        self._null = numbers.get(settings.null_type)
        self._cons = numbers.get(settings.cons_type) if self._lists_are_plain() else None
        # ACE prints an MRS's roles in the order in which it first read them.
        self._ranks = dict(zip(grammar.features, grammar.image.feature_ranks, strict=True))
        # Not every engine folds the case of these.
        uses = reversed(list(uses_beyond_ascii(grammar.project.units)))
        self._written = {name.upper(): name for kind, name, _ in uses if kind == "feature"}

    def describe(
        self, target: Nodes, parents: Sequence[int], *, with_spelling: bool = False
    ) -> Conjunction:
        """The LKB finds an entry only if it is written `with_spelling`, inherited or not."""
        features = self._grammar.features
        paths: dict[int, tuple[str, ...]] = {0: ()}
        root = _Value()
        tags: set[str] = set()

        def shortest(arcs: list[Arc]) -> tuple[str, ...]:
            options = [(*paths[source], features[feature]) for source, feature in arcs]
            return options[0] if len(options) == 1 else min(options, key=_by_length)

        for node, given, groups, is_new in self.finder.gaps(target, parents):
            ways = sorted(map(shortest, groups), key=_by_length)
            paths[node] = ways[0]
            if len(ways) > 1:
                tag = _fresh(ways[0][-1].lower(), tags)
                for path in ways:
                    _at(root, path).tag = tag
            if given != target[node][0] or (is_new and len(ways) == 1):
                _at(root, ways[0]).type = target[node][0]
        if with_spelling:
            self._state_spelling(target, root)
        named = [TypeName(self._spellings[parent]) for parent in parents]
        return Conjunction((*named, *self._avm(root)))

    def _state_spelling(self, target: Nodes, root: _Value) -> None:
        grammar = self._grammar

        def node_at(path: tuple[str, ...]) -> int | None:
            node: int | None = 0
            for feature in grammar.path_numbers(path):
                node = None if node is None else dict(target[node][1]).get(feature)
            return node

        cell = grammar.settings.orth_path
        paths = [cell]  # it may be one string, and not a list
        while node_at((*cell, self._first)) is not None:
            paths.append((*cell, self._first))
            cell = (*cell, self._rest)
        for path in (*paths, cell):
            kind = None if (node := node_at(path)) is None else target[node][0]
            if kind is not None and (kind == self._null or kind >= len(grammar.hierarchy)):
                _at(root, path).type = kind

    def _lists_are_plain(self) -> bool:
        """Whether `< a, ... >` says no more than FIRST does."""
        grammar, settings = self._grammar, self._grammar.settings
        if grammar.introducers.get(self._first) != [settings.cons_type]:
            return False
        return grammar.constraint(settings.cons_type).type_at([self._rest]) == settings.list_type

    def _conjunction(self, value: _Value) -> Conjunction:
        terms: list[Term] = [Tag(value.tag)] if value.tag else []
        if self._is_cell(value):
            return Conjunction((*terms, self._list(value)))
        if value.type is not None:
            terms.append(self._type(value.type))
        return Conjunction((*terms, *self._avm(value)))

    def _avm(self, value: _Value) -> list[Avm]:
        pairs = []
        for feature, inner in sorted(value.features.items(), key=lambda pair: self._ranks[pair[0]]):
            path = [feature]
            while inner.type is None and not inner.tag and len(inner.features) == 1:
                if self._is_cell(inner):
                    break
                [(feature, inner)] = inner.features.items()
                path.append(feature)
            pairs.append(
                Pair(
                    tuple(self._written.get(step, step) for step in path), self._conjunction(inner)
                )
            )
        return [Avm(tuple(pairs))] if pairs else []

    def _type(self, number: int) -> Term:
        if number == self._null:
            return ConsList(())
        if number in self._spellings:
            return TypeName(self._spellings[number])
        kernel = self._grammar.kernel
        text = kernel.literal(number)
        return Regex(kernel.name(number)[1:-1]) if text is None else String(text)

    def _is_cell(self, value: _Value) -> bool:
        if self._cons is None or value.type not in (None, self._cons):
            return False
        is_stated = bool(value.features) or value.type is not None
        return is_stated and value.features.keys() <= {self._first, self._rest}

    def _list(self, cell: _Value) -> ConsList:
        items = []
        while True:
            items.append(self._conjunction(cell.features.get(self._first, _Value())))
            rest = cell.features.get(self._rest)
            if rest is None:
                return ConsList(tuple(items), is_open=True)
            if rest.tag or not self._is_cell(rest) or len(items) == self._most_items:
                tail = self._conjunction(rest)
                return ConsList(tuple(items), None if tail.terms == (ConsList(()),) else tail)
            cell = rest


def _by_length(path: tuple[str, ...]) -> tuple[int, tuple[str, ...]]:
    return len(path), path


def _at(value: _Value, path: tuple[str, ...]) -> _Value:
    for feature in path:
        value = value.features.setdefault(feature, _Value())
    return value


def _fresh(stem: str, taken: set[str]) -> str:
    stem = "".join(c for c in stem if c.isalnum() or c == "-").strip("-") or "tag"
    name, serial = stem, 1
    while name in taken:
        serial += 1
        name = f"{stem}{serial}"
    taken.add(name)
    return name
