"""Types of the grammar's own that can leak into an MRS."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from tfs.compiler import Grammar
from tfs.compiler.provenance import Provenance
from tfs.errors import Diagnostic, Location
from tfs.project.settings import VpmRule

_SHOWN = 6
_PREDICATE = "a predicate"
_DEEPEST_PROPERTY = 3


def check_roles(grammar: Grammar) -> Iterator[Diagnostic]:
    """A role's value is printed as a variable only if its type is a semantic argument's."""
    settings, hierarchy = grammar.settings, grammar.hierarchy
    marks = (settings.predicate_feature, settings.label_feature, "ARG0")
    relations = [name for feature in marks for name in grammar.introducers.get(feature, ())[:1]]
    if settings.semarg_type not in hierarchy:
        return
    for feature, (name, *_) in grammar.introducers.items():
        if (
            feature in (*settings.deleted_roles, settings.predicate_feature, "CARG")
            or not any(hierarchy.subsumes(relation, name) for relation in relations)
            or not grammar.is_sound(name)
        ):
            continue
        value = grammar.constraint(name).type_at([feature])
        if value in hierarchy.ancestors(settings.semarg_type):
            origins = Provenance(grammar).origins(name, [feature])
            place = origins[0].location if origins else grammar.definitions_of(name)[0].location
            message = (
                f"the role {feature} of `{name}` is not a `{settings.semarg_type}`: where nothing "
                f"fills it, the MRS has `{feature}: {value}` instead of a variable"
            )
            fix = f"write `{feature} {settings.semarg_type}`, or list it among the deleted roles"
            yield Diagnostic("untyped-role", "warning", message, place, fix)


def check_glb_types(grammar: Grammar) -> Iterator[Diagnostic]:
    return _GlbLint(grammar).findings()


class _GlbLint:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._hierarchy = grammar.hierarchy

    def findings(self) -> Iterator[Diagnostic]:
        grammar, hierarchy = self._grammar, self._hierarchy
        leaks: dict[str, tuple[str, Location | None]] = {}
        for name, where, place in self._leaks() if hierarchy.glb_count else ():
            leaks.setdefault(name, (where, place))
        predicates = [name for name, (where, _) in leaks.items() if where == _PREDICATE]
        for name, (where, place) in leaks.items():
            if where != _PREDICATE:
                yield self._finding(name, f"can reach an MRS as {where}", place)
        # Most meets of predicates only serve selection, and an entry then narrows them to a leaf.
        for name in predicates[:1]:
            more = f", as may {len(predicates) - 1} others" if predicates[1:] else ""
            fate = f"may reach an MRS as {_PREDICATE}{more}"
            yield self._finding(name, fate, None)._replace(severity="note")
        if not grammar.instances and not grammar.settings.semantics_path:
            # A file of types alone does not say what its values will be used for.
            for name in filter(hierarchy.is_glb, hierarchy.names):
                if name not in leaks and self._is_atomic(name):
                    where = "would reach an MRS as a variable's property under `* <> *`"
                    yield self._finding(name, where, None)._replace(severity="note")

    def _leaks(self) -> Iterator[tuple[str, str, Location | None]]:
        grammar, settings, vpm = self._grammar, self._grammar.settings, self._grammar.settings.vpm
        if settings.semarg_type in self._hierarchy:
            built_in = [VpmRule((of,), "<>", (sort,), 0) for of, sort in settings.variable_sorts]
            for name in self._reachable(settings.semarg_type):
                rule = self._first_match(vpm.sorts if vpm else built_in, 0, name)
                if rule is None or rule.right == ("*",):
                    yield name, "a variable's sort", None
            for path, value in self._properties():
                for name in filter(self._is_atomic, self._reachable(value)):
                    yield from ((name, *leak) for leak in self._mapped(path, name))
        if settings.semantics_path:
            for holder in grammar.introducers.get(settings.predicate_feature, ())[:1]:
                general = self._value(holder, settings.predicate_feature)
                if general and general != self._hierarchy.top:
                    yield from ((name, _PREDICATE, None) for name in self._reachable(general))
            for holder in grammar.introducers.get(settings.icons_left, ())[:1]:
                for name in self._reachable(holder) if settings.icons_path else ():
                    yield name, "the relation of an individual constraint", None

    def _mapped(self, path: str, name: str) -> Iterator[tuple[str, Location | None]]:
        vpm = self._grammar.settings.vpm
        if vpm is None:
            yield path, None
        for section in vpm.sections if vpm else ():
            if vpm and path in section.left:
                column = section.left.index(path)
                rule = self._first_match(section.rules, column, name)
                if rule and rule.right[column : column + 1] == ("*",):
                    yield section.right[column], Location(vpm.file, rule.line)

    def _first_match(self, rules: Iterable[VpmRule], column: int, name: str) -> VpmRule | None:
        """A rule that tests other columns too may not match, so it counts only if it copies."""
        for rule in rules:
            if rule.operator == "<<" or column >= len(rule.left):
                continue
            test = rule.left[column]
            subsumes = "=" not in rule.operator and test in self._hierarchy
            if test == "*" or (subsumes and self._hierarchy.subsumes(test, name)):
                others = {*rule.left[:column], *rule.left[column + 1 :]}
                if others <= {"*"} or rule.right[column : column + 1] == ("*",):
                    return rule
        return None

    def _properties(self) -> Iterator[tuple[str, str]]:
        """The dotted paths below variables, each with the most general type of its value."""
        grammar, settings = self._grammar, self._grammar.settings
        pending: list[tuple[tuple[str, ...], str]] = [((), settings.semarg_type)]
        for path, holder in pending:
            for feature, (introducer, *_) in grammar.introducers.items():
                bearer = grammar.meet(holder, introducer)
                if bearer and feature not in (*path, settings.skolem_feature):
                    value = self._value(bearer, feature)
                    if value and value != self._hierarchy.top:
                        yield ".".join((*path, feature)), value
                        if len(path) < _DEEPEST_PROPERTY:
                            pending.append(((*path, feature), value))

    def _value(self, holder: str, feature: str) -> str | None:
        grammar = self._grammar
        value = grammar.constraint(holder).type_at([feature]) if grammar.is_sound(holder) else None
        return value if value in self._hierarchy else None

    def _is_atomic(self, name: str) -> bool:
        return self._grammar.is_sound(name) and not self._grammar.constraint(name).root.features

    def _reachable(self, general: str) -> list[str]:
        """The glb types below a type that are meets of types which the instances use."""
        hierarchy = self._hierarchy
        found = []
        for name in filter(hierarchy.is_glb, hierarchy.descendants(general)):
            meet = general
            for above in (*hierarchy.ancestors(name), name):
                if above in self._used:
                    meet = self._grammar.meet(meet, above) or meet
            if meet == name:
                found.append(name)
        return found

    @cached_property
    def _used(self) -> set[str]:
        grammar = self._grammar
        roles = ("lex-entry", "generic-lex-entry", "rule", "lex-rule")
        models = {grammar.model_of(each) for role in roles for each in grammar.instances_of(role)}
        if not models:
            return set(self._hierarchy.names)
        sound = filter(grammar.is_sound, models)
        return {name for model in sound for name in grammar.structure(model).types()}

    def _finding(self, name: str, fate: str, rule: Location | None) -> Diagnostic:
        hierarchy = self._hierarchy
        above, below = hierarchy.declared_supertypes(name), hierarchy.declared_subtypes(name)
        more = f" or {len(below) - _SHOWN} more" if len(below) > _SHOWN else ""
        message = (
            f"a value that is both {' and '.join(f'`{each}`' for each in above)} has no type of "
            f"its own: it means {' or '.join(below[:_SHOWN])}{more}, and its glb name {fate}"
        )
        new = "-or-".join(below) if len(below) <= 3 else "-and-".join(above)
        while new in hierarchy:
            new += "-glb"
        definitions = [f"{new} := {' & '.join(above)}."]
        for child in below:
            parts = self._grammar.definitions_of(child)
            parents = [parent for part in parts for parent in part.parents]
            kept = [p for p in parents if p in hierarchy and not hierarchy.subsumes(p, name)]
            kept += ["[ ... ]"] if parts[0].code_end - parts[0].code_start > len(parents) else []
            definitions.append(f"{child} := {' & '.join([new, *kept])}.")
        fix = "declare it, and change its subtypes' parents:\n" + "\n".join(definitions)
        related = ((rule, "this rule copies the value"),) if rule else ()
        place = self._grammar.definitions_of(below[0])[0].location
        return Diagnostic("glb-in-mrs", "warning", message, place, fix, related)
