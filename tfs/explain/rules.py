"""Applying rules outside the parser, where a failure can be looked at."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from tfs.compiler import Clash, Grammar, Instance, Structure
from tfs.compiler.provenance import Part
from tfs.compiler.structure import FeaturePath


class Rule:
    def __init__(self, grammar: Grammar, instance: Instance) -> None:
        self.instance = instance
        self.name = instance.spelling
        self._grammar = grammar

    @cached_property
    def structure(self) -> Structure:
        return self._grammar.structure(self.instance)

    @cached_property
    def slots(self) -> list[FeaturePath]:
        """The paths to its daughters."""
        settings = self._grammar.settings
        return self.structure.element_paths(
            settings.args_path, settings.first_feature, settings.rest_feature
        )

    @cached_property
    def mother(self) -> Structure:
        """What all its results have in common."""
        found = self.apply([])
        assert isinstance(found, Structure)  # nothing was unified
        return found

    def apply(self, daughters: Sequence[Structure | None]) -> Structure | Clash:
        """The result, without the deleted daughters. None leaves a daughter open."""
        settings = self._grammar.settings
        parts = [
            (slot, part)
            for slot, part in zip(self.slots, daughters, strict=False)
            if part is not None
        ]
        found = self.structure.unify_all(parts, cut=settings.deleted_daughters)
        if isinstance(found, Clash) and settings.generalise_edge_types and found.path in self.slots:
            # The parser would have made the daughters plain signs, so only their features count.
            pieces = [
                ((*slot, feature), piece)
                for slot, part in parts
                for feature in part.root.features
                if (piece := part.at((feature,)))
            ]
            return self.structure.unify_all(pieces, cut=settings.deleted_daughters)
        return found


@dataclass(eq=False)
class Sign:
    """A word or a phrase over some tokens, with the way it was built."""

    instance: Instance
    structure: Structure
    start: int
    end: int
    daughters: Sequence["Sign"] = ()

    def walk(self) -> Iterator["Sign"]:
        yield self
        for daughter in self.daughters:
            yield from daughter.walk()


class Rules:
    """A grammar's rules. Each expands on first use."""

    def __init__(self, grammar: Grammar) -> None:
        self.syntactic = [Rule(grammar, rule) for rule in grammar.instances_of("rule")]
        self.lexical = [Rule(grammar, rule) for rule in grammar.instances_of("lex-rule")]
        irregular = {form.rule for form in grammar.settings.irregular_forms}
        self.spelling = {
            rule: None
            for rule in self.lexical
            if grammar.affix(rule.instance) or rule.instance.name in irregular
        }
        self.free = [rule for rule in self.lexical if rule not in self.spelling]
        self._by_instance = {rule.instance: rule for rule in (*self.syntactic, *self.lexical)}

    def __getitem__(self, instance: Instance) -> Rule:
        return self._by_instance[instance]

    def named(self, name: str) -> Rule | None:
        rules = self._by_instance.values()
        return next((rule for rule in rules if rule.instance.name == name.lower()), None)

    def part(self, sign: Sign, signs: dict[Part, Sign]) -> Part:
        """A sign's derivation, for tracing values. `signs` learns which sign each part is."""
        slots = self[sign.instance].slots if sign.daughters else []
        below = [self.part(daughter, signs) for daughter in sign.daughters]
        part = Part(sign.instance, sign.structure, dict(zip(slots, below, strict=True)))
        signs[part] = sign
        return part


def never_applied(grammar: Grammar) -> str:
    """Why a rule that awaits an affix is left alone."""
    habits = grammar.habits
    return (
        f"{habits.title} leaves a rule that is {habits.affix_feature} + to spelling, and it has no"
        " affix"
    )
