"""The types that an MRS may name when it is a grammar's input, in transfer or in generation."""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from itertools import chain
from operator import or_
from weakref import WeakKeyDictionary

from tfs.compiler import Grammar, Structure
from tfs.project import Settings
from tfs.project.engines import HABITS

_BACKWARDS = ("<>", "<<", "==", "<=")


def transfer_input(grammar: Grammar, settings: Settings) -> list[str]:
    """The declared types of predicates, variables and properties, and those that introduce roles.

    None but for transfer.
    """
    if not settings.is_transfer:
        return []
    features = {settings.predicate_feature, *property_features(grammar, settings)}
    tops = {"predsort", *_sorts(settings), *_appropriate(grammar, features)}
    first = (settings.label_feature, settings.high_feature, settings.icons_left)
    relations = _below(grammar, (name for f in first for name in grammar.introducers.get(f, ())))
    with_roles = relations.intersection(chain.from_iterable(grammar.introducers.values()))
    return _declared(grammar, _below(grammar, tops) | with_roles)


class GeneratorInput:
    """An input may be less specific than the grammar, wherever its types are taken by name."""

    def __init__(self, grammar: Grammar, settings: Settings) -> None:
        self._grammar = grammar
        self.values: set[str] = set()  # of the properties that the VPM lets through
        self._relations: set[str] = set()  # predicates, and individual constraints
        if not (HABITS[settings.engine].generates and settings.semantics_path):
            return
        for feature in _open_features(grammar, settings):
            self.values |= _plain_values(grammar, feature)
        tops = {*grammar.introducers.get(settings.icons_left, ())} if settings.icons_path else set()
        if not settings.normalise_predicates:  # or the SEM-I has their hierarchy
            tops |= value_range(grammar, settings.predicate_feature)
        self._relations = _below(grammar, tops)

    def values_above(self, name: str, given: set[str]) -> list[str]:
        """The declared supertypes of a property's value that an input may have in its place.

        Those in `given` are left out, and the others added to it.
        """
        return self._above(name, self.values, given)

    def relations_above(self, name: str, given: set[str]) -> list[str]:
        """Likewise for a predicate or an individual constraint."""
        return self._above(name, self._relations, given)

    def _above(self, name: str, among: set[str], given: set[str]) -> list[str]:
        found: list[str] = []
        pending = [name] if name in among else []
        while pending:
            fresh = among.intersection(self._grammar.hierarchy.parents(pending.pop())) - given
            given |= fresh
            pending += fresh
            found += fresh
        return _declared(self._grammar, found)


def _open_features(grammar: Grammar, settings: Settings) -> set[str]:
    """Those whose values the VPM lets through as they are."""
    if settings.vpm is None:
        return property_features(grammar, settings)
    return {
        path.rpartition(".")[2]
        for section in settings.vpm.sections
        for rule in section.rules
        if rule.operator in _BACKWARDS and "*" in rule.right
        for path, value in zip(section.left, rule.left, strict=False)
        if value == "*"
    }


def _remembered(find: Callable[[Grammar, str], set[str]]) -> Callable[[Grammar, str], set[str]]:
    """Many entry points may share a grammar."""
    known: WeakKeyDictionary[Grammar, dict[str, set[str]]] = WeakKeyDictionary()

    def remembering(grammar: Grammar, feature: str) -> set[str]:
        if feature not in (own := known.setdefault(grammar, {})):
            own[feature] = find(grammar, feature)
        return own[feature]

    return remembering


@_remembered
def _plain_values(grammar: Grammar, feature: str) -> set[str]:
    """A property's value has no features of its own, as the Matrix's `+-with-and` has."""
    hierarchy = grammar.hierarchy
    introducers = {name for names in grammar.introducers.values() for name in names}
    inherited: list[int] = []  # for each type, a bit for each introducer at or above it
    for number, name in enumerate(hierarchy.names):
        own = (name in introducers) << number
        inherited.append(reduce(or_, (inherited[p] for p in hierarchy.parent_numbers[number]), own))

    def plain_children(name: str) -> list[str]:
        number = hierarchy.numbers[name]
        children = hierarchy.child_numbers[number]
        return [hierarchy.names[each] for each in children if inherited[each] == inherited[number]]

    return _reached(value_range(grammar, feature) & hierarchy.numbers.keys(), plain_children)


def _sorts(settings: Settings) -> list[str]:
    return [settings.semarg_type, *(name for name, _ in settings.variable_sorts)]


def property_features(grammar: Grammar, settings: Settings) -> set[str]:
    """The features of variables, and of their values."""
    found: set[str] = set()
    tops = set(_sorts(settings))
    lists = (settings.first_feature, settings.rest_feature, settings.list_feature)
    no_properties = {*lists, settings.last_feature, settings.skolem_feature}
    while tops:
        members = _below(grammar, tops - {grammar.hierarchy.top})
        lineage = _reached(members, grammar.hierarchy.parents)
        fresh = {f for f, names in grammar.introducers.items() if not lineage.isdisjoint(names)}
        fresh -= found | no_properties
        found |= fresh
        tops = set(_appropriate(grammar, fresh))
    return found


def _appropriate(grammar: Grammar, features: Iterable[str]) -> Iterator[str]:
    for feature in features:
        for name in filter(grammar.is_sound, grammar.introducers.get(feature, ())):
            yield grammar.constraint(name).root.features[feature].type


@_remembered
def value_range(grammar: Grammar, feature: str) -> set[str]:
    """If a feature takes anything at all, its values in the instances show what is meant."""
    hierarchy = grammar.hierarchy
    tops = set(_appropriate(grammar, [feature]))
    if hierarchy.top not in tops:
        return tops
    [number] = grammar.path_numbers([feature])
    values: set[int] = set()
    for model in set(map(grammar.model_of, grammar.instances)):
        if isinstance(structure := grammar.expand(model), Structure):
            nodes = structure.raw.nodes()
            values.update(nodes[to][0] for _, arcs in nodes for arc, to in arcs if arc == number)
    names = [hierarchy.names[value] for value in values if value < len(hierarchy)]
    return _reached(names, hierarchy.parents) - {hierarchy.top}


def _below(grammar: Grammar, tops: Iterable[str]) -> set[str]:
    hierarchy = grammar.hierarchy
    return _reached((top for top in tops if top in hierarchy), hierarchy.children)


def _reached(names: Iterable[str], step: Callable[[str], list[str]]) -> set[str]:
    found = set(names)
    pending = list(found)
    while pending:
        pending += (fresh := set(step(pending.pop())) - found)
        found |= fresh
    return found


def _declared(grammar: Grammar, names: Iterable[str]) -> list[str]:
    return sorted(name for name in names if not grammar.hierarchy.is_glb(name))
