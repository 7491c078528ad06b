"""The kernel's expansion failures, as diagnostics that give their causes."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property

from tfs.compiler.cycles import find_cycle
from tfs.compiler.grammar import Grammar, Instance
from tfs.compiler.linker import Linker
from tfs.compiler.names import did_you_mean, is_dispensable, similar_names
from tfs.compiler.provenance import Part, Provenance, describe_value, link_notes, origin_notes
from tfs.compiler.structure import FeaturePath
from tfs.errors import Diagnostic, Location, Severity
from tfs.kernel import native
from tfs.project.definitions import stated_paths
from tfs.project.model import TRANSFER_ROLES
from tfs.tdl import Definition

# These take no part in parsing, and the engines build them by rules of their own.
_LENIENT_ROLES = {*TRANSFER_ROLES, "post-generation-mapping-rule"} - {"idiom-rule"}
_MAX_TRACED = 300  # tracing a value takes milliseconds
_OTHERS_SHOWN = 5

_Related = tuple[tuple[Location, str], ...]


def describe_failures(
    grammar: Grammar, linker: Linker, failures: Iterable[native.Failure]
) -> list[Diagnostic]:
    """One diagnostic for each cause, with the other definitions that it breaks beside it."""
    describer = FailureDescriber(grammar)
    groups: dict[object, tuple[Diagnostic, dict[Definition, None]]] = {}
    seen: set[tuple[Definition, native.Fault]] = set()
    for failure in failures:
        if failure.fault is native.Fault.inherited or describer.is_knock_on(failure):
            continue
        for subject in _culprits(grammar, failure):
            definition = grammar.definitions_of(subject)[0]
            if failure.position != native.NONE:
                definition = linker.definition_at(failure.position)
            if (definition, failure.fault) not in seen:
                seen.add((definition, failure.fault))
                found, cause = describer.describe(subject, definition, failure)
                groups.setdefault((found.severity, cause), (found, {}))[1][definition] = None
    return [with_others(found, list(users)[1:]) for found, users in groups.values()]


def with_others(found: Diagnostic, others: list[Definition]) -> Diagnostic:
    notes = [(other.location, f"`{other.spelling}` has the same fault") for other in others]
    more = f" (and so for {len(others)} others)" if len(others) > _OTHERS_SHOWN else ""
    related = (*found.related, *notes[:_OTHERS_SHOWN])
    return found._replace(message=found.message + more, related=related)


def _culprits(grammar: Grammar, failure: native.Failure) -> list[str] | list[Instance]:
    hierarchy = grammar.hierarchy
    if failure.owner >= len(hierarchy):
        return [grammar.instance(failure.owner - len(hierarchy))]
    # Nobody wrote a glb type: the fault lies with the types that join its parents.
    name = hierarchy.names[failure.owner]
    return hierarchy.declared_subtypes(name) if hierarchy.is_glb(name) else [name]


class FailureDescriber:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._provenance = Provenance(grammar)
        self._traced = 0
        self._advice: dict[str, tuple[str, _Related]] = {}

    def describe(
        self, subject: str | Instance, definition: Definition, failure: native.Failure
    ) -> tuple[Diagnostic, object]:
        """The diagnostic, and a key that is equal for failures with one cause."""
        grammar, name = self._grammar, definition.spelling
        path = tuple(grammar.features[feature] for feature in failure.path)
        is_lenient = isinstance(subject, Instance) and (
            subject.role in _LENIENT_ROLES or is_dispensable(subject.role, grammar.settings)
        )
        severity: Severity = "warning" if is_lenient else "error"
        place, fix = definition.location, ""
        related: _Related = ()
        cause: object = definition, failure.fault
        match failure.fault:
            case native.Fault.clash:
                values = [grammar.kernel.name(number) for number in (failure.left, failure.right)]
                left, right = (describe_value(grammar, value) for value in values)
                code = "constraint-clash"
                message = f"`{name}` has a clash {_at(path)}: `{left}` and `{right}` do not unify"
                related = self._trace(subject, path, values)
                cause = (code, path, *values, related or definition.parents)
                if isinstance(subject, Instance):  # a changed type breaks many entries alike
                    cause = (code, path, *values, definition.parents)
            case native.Fault.inappropriate:
                holder, introducer = map(grammar.kernel.name, (failure.left, failure.right))
                code = "inappropriate-feature"
                message = (
                    f"`{name}` uses {path[-1]} {_at(path[:-1])}, on a "
                    f"`{describe_value(grammar, holder)}`; but {path[-1]} belongs to "
                    f"`{introducer}`, and the two do not unify"
                )
                place = self.place_of(definition, path)
                related = (*self._trace(subject, path[:-1], [holder]), *self._introduced(path[-1]))
                if routes := routes_to(grammar, holder, path[-1]):
                    fix = f"did you mean `{'.'.join(path[:-1] + routes[0])}`?"
                if len(grammar.introducers[path[-1]]) > 1:
                    cause = code, path[-1]
                    fix = fix or f"several types introduce {path[-1]}; only one should"
            case native.Fault.unintroduced:
                code, place = "unknown-feature", self.place_of(definition, path)
                message = f"`{name}` uses {'.'.join(path)}, but no type introduces {path[-1]}"
                fix, related = self._about_unknown(path[-1])
                cause = code, path[-1]
            case native.Fault.recursive:
                chain = [grammar.hierarchy.names[number] for number in failure.chain]
                code, route = "self-containing-type", " > ".join([*chain, chain[0]])
                message = (
                    f"the constraint of `{name}` contains its own type ({route}), so it never ends"
                )
                fix = "recurse through a subtype, as `cons` does with `REST list`"
            case native.Fault.cyclic:
                code = "cyclic-structure"
                message = f"the coreferences of `{name}` make a value contain itself"
                if cycle := find_cycle(grammar, subject):
                    outer, inner = (".".join(each) or "its top" for each in cycle)
                    message += f": {inner} is the same as {outer}"
                    links = self._provenance.links_between(Part(subject), *cycle)
                    related = tuple(link_notes(links))
            case _:
                code = "structure-too-large"
                message = f"`{name}` expands to a structure beyond the limits on size and depth"
        return Diagnostic(code, severity, message, place, fix, related), cause

    def is_knock_on(self, failure: native.Failure) -> bool:
        """Whether it follows from a syntax error or an undefined parent, which are reported."""
        grammar = self._grammar
        if failure.fault is native.Fault.unintroduced:
            return grammar.features[failure.path[-1]] in self._unread_words
        if failure.fault not in (native.Fault.clash, native.Fault.inappropriate):
            return False
        left, right = map(grammar.kernel.name, (failure.left, failure.right))
        return any(left in above and right in above for above in self._intended_ancestors) or (
            failure.fault is native.Fault.inappropriate and not grammar.is_sound(right)
        )

    def place_of(self, definition: Definition, path: FeaturePath) -> Location:
        """Where a definition first goes down a path."""
        for stated in self._provenance.statements(definition):
            if stated.path[: len(path)] == path:
                return stated.location._replace(column=0)
        return definition.location

    def _trace(self, subject: str | Instance, path: FeaturePath, values: list[str]) -> _Related:
        self._traced += 1
        if self._traced > _MAX_TRACED:
            return ()
        part = Part(subject)
        found = (self._provenance.origins_of(value, part, path) for value in values)
        return tuple(origin_notes([origin for origins in found for origin in origins]))

    def _introduced(self, feature: str) -> Iterator[tuple[Location, str]]:
        for name in self._grammar.introducers[feature][:_OTHERS_SHOWN]:
            for definition in self._grammar.definitions_of(name):
                if (feature,) in stated_paths(definition, self._grammar.settings):
                    yield self.place_of(definition, (feature,)), f"`{name}` introduces {feature}"
                    break

    def _about_unknown(self, feature: str) -> tuple[str, _Related]:
        if feature not in self._advice:
            grammar = self._grammar
            self._advice[feature] = did_you_mean(feature, grammar.introducers), ()
            for (role, name), earlier in grammar.definitions.shadowed.items():
                for old in earlier if role == "type" and name in grammar.definitions.types else ():
                    if (feature,) in stated_paths(old, grammar.settings):
                        winner = grammar.definitions_of(name)[0].location
                        self._advice[feature] = (
                            f"state {feature} again in or after the last definition of `{name}`",
                            (
                                (old.location, f"`{name}` introduced {feature} here"),
                                (winner, f"but this redefinition of `{name}` discards it"),
                            ),
                        )
        return self._advice[feature]

    @cached_property
    def _unread_statements(self) -> list[list[str]]:
        """The words of each stretch of a file that a syntax error kept from being read."""
        found = []
        for file in self._grammar.project.files:
            if file.broken_names:
                starts = [0, *(definition.end for definition in file.definitions)]
                ends = [*(definition.start for definition in file.definitions), None]
                for start, end in zip(starts, ends, strict=True):
                    text = re.sub(r";.*", "", file.source.text[start:end])
                    if words := re.findall(r"[^\s.,&:=\[\]<>!#]+", text.lower()):
                        found.append(words)
        return found

    @cached_property
    def _unread_words(self) -> set[str]:
        return {word.upper() for words in self._unread_statements for word in words}

    @cached_property
    def _intended_ancestors(self) -> list[set[str]]:
        """For each type that is unreadable or lacks a parent, the types it was likely to join."""
        hierarchy, types = self._grammar.hierarchy, self._grammar.definitions.types
        meant = list(self._unread_statements)
        for name, parts in types.items():
            lacking = [
                parent for part in parts for parent in part.parents if parent not in hierarchy
            ]
            if lacking and len(meant) < _MAX_TRACED // 10:
                meant.append([name, *(t for p in lacking for t in similar_names(p, types)[:1])])
        return [
            {
                above
                for name in names
                if name in hierarchy
                for above in (name, *hierarchy.ancestors(name))
            }
            for names in meant
        ]


def routes_to(grammar: Grammar, holder: str, feature: str) -> list[FeaturePath]:
    """The paths from a type to a feature deeper in its constraint, the likeliest first."""
    if holder not in grammar.hierarchy or not grammar.is_sound(holder):
        return []
    nodes = list(grammar.constraint(holder).root.walk())[1:]
    found = [path for path, node in nodes if feature in node.features]
    for introducer in grammar.introducers.get(feature, ()) if not found else ():
        top = grammar.hierarchy.top
        found += (
            path
            for path, node in nodes
            if node.type != top
            and node.type in grammar.hierarchy
            and grammar.meet(node.type, introducer) == introducer
        )
    # A path into a daughter or a list is rarely the one that was meant.
    aside = {*grammar.settings.deleted_daughters, grammar.settings.first_feature}
    found.sort(key=lambda path: (not aside.isdisjoint(path), len(path)))
    return [(*path, feature) for path in found]


def _at(path: FeaturePath) -> str:
    return f"at {'.'.join(path)}" if path else "at its top"


def entries_without_spelling(grammar: Grammar) -> Iterator[Diagnostic]:
    path = ".".join(grammar.settings.orth_path)
    severity: Severity = "error" if grammar.habits.needs_spellings else "warning"
    for number in grammar.numbers_of("lex-entry") if path else ():
        if not grammar.has_spelling(number) and grammar.is_sound(
            entry := grammar.instances[number]
        ):
            message = f"the entry `{entry.spelling}` has no spelling: the list at {path} is empty"
            location = grammar.definitions_of(entry)[0].location
            yield Diagnostic("entry-without-spelling", severity, message, location)
