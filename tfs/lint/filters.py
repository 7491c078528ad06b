"""Lexical filtering rules whose result depends on the order of the lexicon."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

from tfs.compiler import Grammar, Instance, Structure
from tfs.compiler.structure import FeaturePath
from tfs.errors import Diagnostic


def check_filter_order(grammar: Grammar) -> Iterator[Diagnostic]:
    """Of two homographs that can each be the other's context, the one that is tried first goes."""
    rules = list(filter(grammar.is_sound, grammar.instances_of("lexical-filtering-rule")))
    homographs: dict[tuple[str, ...], list[Instance]] = {}
    for entry in grammar.instances_of("lex-entry") if rules else ():
        homographs.setdefault(tuple(map(str.lower, grammar.orthography(entry))), []).append(entry)
    groups = [entries for entries in homographs.values() if len(entries) > 1]
    for rule in rules:
        if pair := next(_pairs_that_fit_both_ways(grammar, rule, groups), None):
            first, second = (entry.spelling for entry in pair)
            message = (
                f"`{rule.spelling}` fits the homographs `{first}` and `{second}` both ways round, "
                "so which one stays depends on their order, and on the rest of the lexicon"
            )
            related = tuple(
                (grammar.definitions_of(entry)[0].location, f"`{entry.spelling}` is here")
                for entry in pair
            )
            fix = "give the entries a value that fits only the input, or only the context"
            place = grammar.definitions_of(rule)[0].location
            yield Diagnostic("order-dependent-filter", "warning", message, place, fix, related)


def _pairs_that_fit_both_ways(
    grammar: Grammar, instance: Instance, groups: list[list[Instance]]
) -> Iterator[tuple[Instance, Instance]]:
    settings, rule = grammar.settings, grammar.structure(instance)
    inputs, contexts = (
        rule.element_paths(path, settings.first_feature, settings.rest_feature)
        for path in (settings.mapping_input, settings.mapping_context)
    )
    if (len(inputs), len(contexts)) != (1, 1) or "<" in (
        rule.string_at(settings.mapping_position) or ""
    ):
        return

    def fits(*placed: tuple[FeaturePath, Instance]) -> bool:
        parts = [(path, grammar.structure(entry)) for path, entry in placed]
        return isinstance(rule.unify_all(parts), Structure)

    @cache
    def fits_either_slot(model: Instance) -> bool:
        return grammar.is_sound(model) and fits((inputs[0], model)) and fits((contexts[0], model))

    for entries in groups:
        suspects = [entry for entry in entries if fits_either_slot(grammar.model_of(entry))]
        for a, b in combinations(suspects, 2):
            if fits((inputs[0], a), (contexts[0], b)) and fits((inputs[0], b), (contexts[0], a)):
                yield a, b
