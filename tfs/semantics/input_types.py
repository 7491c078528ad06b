"""The types that an MRS may name when it is a grammar's input, in transfer or in generation."""

from collections.abc import Iterable, Iterator

from tfs.compiler import Grammar, Structure
from tfs.project import Settings
from tfs.project.engines import HABITS

_BACKWARDS = ("<>", "<<", "==", "<=")


def transfer_input(grammar: Grammar, settings: Settings) -> list[str]:
    """Every declared type of predicate, of variable and of property. None but for transfer."""
    if not settings.is_transfer:
        return []
    features = {settings.predicate_feature, *_properties(grammar, settings)}
    tops = {"predsort", *_sorts(settings), *_appropriate(grammar, features)}
    return _declared(grammar, _below(grammar, tops))


class GeneratorInput:
    """An input may be less specific than the grammar, wherever its types are taken by name."""

    def __init__(self, grammar: Grammar, settings: Settings) -> None:
        self._grammar = grammar
        tops: set[str] = set()
        if HABITS[settings.engine].generates and settings.semantics_path:
            for feature in _open_features(grammar, settings):
                tops |= _value_range(grammar, feature)
            if settings.icons_path:
                tops.update(grammar.introducers.get(settings.icons_left, ()))
        self._range = _below(grammar, tops)

    def above(self, name: str) -> list[str]:
        """The declared supertypes of a value that an input may have in its place."""
        if name not in self._range:
            return []
        ancestors = self._grammar.hierarchy.ancestors(name)
        return _declared(self._grammar, self._range.intersection(ancestors))

    def __contains__(self, name: str) -> bool:
        return name in self._range


def _open_features(grammar: Grammar, settings: Settings) -> set[str]:
    """Those whose values the VPM lets through as they are."""
    features = set() if settings.normalise_predicates else {settings.predicate_feature}
    if settings.vpm is None:
        return features | _properties(grammar, settings)
    return features | {
        path.rpartition(".")[2]
        for section in settings.vpm.sections
        for rule in section.rules
        if rule.operator in _BACKWARDS and "*" in rule.right
        for path, value in zip(section.left, rule.left, strict=False)
        if value == "*"
    }


def _sorts(settings: Settings) -> list[str]:
    return [settings.semarg_type, *(name for name, _ in settings.variable_sorts)]


def _properties(grammar: Grammar, settings: Settings) -> set[str]:
    """The features of variables, and of their values."""
    found: set[str] = set()
    tops = set(_sorts(settings))
    while tops:
        members = filter(grammar.is_sound, _below(grammar, tops - {grammar.hierarchy.top}))
        fresh = {feature for name in members for feature in grammar.constraint(name).root.features}
        fresh -= {*found, settings.skolem_feature}
        found |= fresh
        tops = set(_appropriate(grammar, fresh))
    return found


def _appropriate(grammar: Grammar, features: Iterable[str]) -> Iterator[str]:
    for feature in features:
        for name in filter(grammar.is_sound, grammar.introducers.get(feature, ())):
            yield grammar.constraint(name).root.features[feature].type


def _value_range(grammar: Grammar, feature: str) -> set[str]:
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
    return {each for name in names for each in (name, *hierarchy.ancestors(name))} - {hierarchy.top}


def _below(grammar: Grammar, tops: Iterable[str]) -> set[str]:
    hierarchy = grammar.hierarchy
    return {name for top in tops if top in hierarchy for name in (top, *hierarchy.descendants(top))}


def _declared(grammar: Grammar, names: Iterable[str]) -> list[str]:
    return sorted(name for name in names if not grammar.hierarchy.is_glb(name))
