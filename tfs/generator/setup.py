"""A grammar's generation settings, in the numbers that the kernel takes."""

from tfs.compiler import Grammar, Instance
from tfs.errors import InputError, Location
from tfs.kernel import native
from tfs.parser.mapping import mapping_rules, pattern_matcher
from tfs.parser.setup import APPEND_BOOKKEEPING, root_conditions, sign_setup


def generation_roots(grammar: Grammar) -> list[Instance | str]:
    settings, place = grammar.settings, Location(str(grammar.path))
    if settings.is_transfer:
        raise InputError("cannot generate: this is a transfer grammar; see `tfs transfer`", place)
    if not settings.semantics_path:
        raise InputError("cannot generate: the grammar has no semantics", place)
    wanted = settings.generation_roots or (() if settings.engine == "ace" else settings.roots)
    if roots := root_conditions(grammar, wanted):
        return roots
    fault = (
        f"none of the roots ({', '.join(wanted)}) is defined"
        if wanted
        else "generation-roots is not set"
    )
    raise InputError(f"cannot generate: {fault}", place)


def open_generator(grammar: Grammar, roots: list[Instance | str]) -> native.Generator:
    settings, numbers = grammar.settings, grammar.path_numbers
    restrictor = (
        settings.generation_restrictor if settings.engine == "ace" else settings.packing_restrictor
    )
    setup = sign_setup(grammar, roots, set(restrictor))
    setup.rules = [rule for rule in setup.rules if not rule.phrases_only]
    setup.filter_rules = mapping_rules(grammar, "post-generation-mapping-rule")

    own = native.GeneratorSetup()
    own.set_meanings(grammar.image.meanings)
    own.entry_rels = numbers(settings.entry_relations)
    own.rule_rels = numbers(settings.rule_relations)
    own.entry_constant = numbers(settings.entry_constant_path)
    own.filters_inaccessible = settings.filters_inaccessible
    own.cut_from_results = numbers(APPEND_BOOKKEEPING)
    signs = [*grammar.numbers_of("lex-entry"), *(rule.instance for rule in setup.rules)]
    if ignored := set(settings.ignored_in_generation):
        spellings = grammar.instance_spellings
        signs = [number for number in signs if spellings[number].lower() not in ignored]
    own.signs = signs
    return native.Generator(grammar.kernel, setup, own, pattern_matcher(grammar))
