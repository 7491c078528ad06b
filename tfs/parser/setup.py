"""A grammar's settings, in the numbers that the kernel's parser takes."""

import re
from collections.abc import Sequence

from tfs.compiler import Grammar, Instance
from tfs.errors import InputError, Location
from tfs.kernel import native
from tfs.parser.mapping import mapping_rules
from tfs.project.settings import TokenPaths
from tfs.semantics.extraction import mrs_setup

_AFFIX_SYMBOL = re.compile(r"\\.|[!?].|.", re.DOTALL)
# The Matrix's append lists record how each list was put together, so no two phrases look alike.
APPEND_BOOKKEEPING = ("APPEND",)


def root_conditions(grammar: Grammar, wanted: Sequence[str] | None = None) -> list[Instance | str]:
    """Instances in the order of their definitions, then types where the engine allows them."""
    wanted = grammar.settings.roots if wanted is None else wanted
    roots: list[Instance | str] = [
        instance
        for role in ("instance", "label")
        for instance in grammar.instances_of(role)
        if instance.name in wanted
    ]
    found = {root.name for root in roots if isinstance(root, Instance)}
    if grammar.habits.roots_may_be_types:
        roots += [name for name in wanted if name not in found and name in grammar.hierarchy]
    return roots


def sign_setup(
    grammar: Grammar, roots: Sequence[Instance | str], restrictor: set[str]
) -> native.ParserSetup:
    """What parsing and generation have in common."""
    settings, numbers, types = grammar.settings, grammar.path_numbers, grammar.hierarchy.numbers
    setup = native.ParserSetup()
    first, rest = settings.first_feature, settings.rest_feature
    setup.set_list_features(*numbers((first, rest, settings.list_feature, settings.last_feature)))
    setup.set_instances(grammar.image.instance_names, grammar.image.spellings)
    setup.null_type = types.get(settings.null_type, 0)
    setup.args = numbers(settings.args_path)
    setup.orth = numbers(settings.orth_path)
    setup.inflect_orth = grammar.habits.inflects_orth
    setup.deleted_daughters = numbers(settings.deleted_daughters)
    # The forest must keep the way to the daughters, and the cells of the lists that hold them.
    setup.packing_restrictor = numbers(restrictor - {*settings.args_path, first, rest})
    if settings.generalise_edge_types:
        setup.edge_type = types.get("sign", native.NONE)
    setup.roots = [
        types[root] if isinstance(root, str) else len(types) + root.number for root in roots
    ]
    _add_rules(setup, grammar)
    if settings.semantics_path:
        setup.mrs = mrs_setup(grammar)
    return setup


def parser_setup(grammar: Grammar) -> native.ParserSetup:
    settings, numbers, habits = grammar.settings, grammar.path_numbers, grammar.habits
    setup = sign_setup(grammar, root_conditions(grammar), _packing_restrictor(grammar))
    setup.entries = list(grammar.numbers_of("lex-entry"))
    if settings.token_paths or not habits.generics_need_tokens:
        setup.generic_entries = list(grammar.numbers_of("generic-lex-entry"))
    # ACE's chains are shorter than its setting says.
    setup.max_spelling_rules = min(max(settings.ortho_max_rules - 1, 0), 1000)
    setup.irregulars_block = settings.irregular_forms_only
    setup.escape_spellings = habits.escapes_spellings and not settings.token_paths
    setup.ascii_case_in_later_words = not habits.folds_later_words
    setup.guess_unbound_letters = habits.guesses_unbound_letters
    has_filters = bool(grammar.numbers_of("lexical-filtering-rule"))
    setup.homographs_as_bisected = habits.bisects_homographs and has_filters
    setup.generics_overwrite_orth = settings.generics_overwrite_orth
    setup.dependencies = [(numbers(a), numbers(b)) for a, b in settings.chart_dependencies]
    setup.dependencies_first = settings.dependencies_before_lexical_rules
    for instance in grammar.instances_of("instance"):
        if instance.name == settings.non_idiom_root:
            setup.non_idiom_root = len(grammar.hierarchy) + instance.number
    if settings.token_paths:
        setup.tokens = _token_setup(grammar, settings.token_paths)
        setup.token_rules = mapping_rules(grammar, "token-mapping-rule")
    setup.filter_rules = mapping_rules(grammar, "lexical-filtering-rule")
    return setup


def _packing_restrictor(grammar: Grammar) -> set[str]:
    """Any restrictor gives the same readings, so the grammar's is extended where that helps."""
    settings = grammar.settings
    lists = (settings.rels_path, settings.hcons_path, settings.icons_path)
    cut = {*settings.packing_restrictor, *APPEND_BOOKKEEPING}
    cut |= {path[0] for path in lists if path and settings.semantics_path}
    if not settings.packing_restrictor and len(settings.orth_path) == 1:
        cut |= set(settings.orth_path)
    return cut


def _token_setup(grammar: Grammar, paths: TokenPaths) -> native.TokenSetup:
    if paths.token_type not in grammar.hierarchy:
        message = f"token mapping is on, but the token type `{paths.token_type}` is not defined"
        raise InputError(message, Location(str(grammar.path)))
    setup = native.TokenSetup()
    setup.type = grammar.hierarchy.numbers[paths.token_type]
    setup.tags = grammar.path_numbers(paths.pos_tags)
    setup.probabilities = grammar.path_numbers(paths.pos_probabilities)
    for name in ("form", "start", "end", "id", "lexicon_tokens", "lexicon_last_token"):
        setattr(setup, name, grammar.path_numbers(getattr(paths, name)))
    return setup


def _add_rules(setup: native.ParserSetup, grammar: Grammar) -> None:
    settings, image = grammar.settings, grammar.image
    letters = {
        **{f"!{name}": members for name, members in image.letter_sets.items()},
        **{f"?{name}": members for name, members in image.wild_cards.items()},
    }
    setup.letter_sets = [_lower_case(members) for members in letters.values()]
    variables = {
        name: number + (native.LETTER_SET if name[0] == "!" else native.WILD_CARD)
        for number, name in enumerate(letters)
    }
    irregulars: dict[str, list[tuple[str, str]]] = {}
    for entry in settings.irregular_forms:
        pair = (entry.stem, entry.form)
        if grammar.habits.folds_irregular_forms:
            pair = (entry.stem.lower(), entry.form.lower())
        irregulars.setdefault(entry.rule, []).append(pair)

    rules = []
    for instance in grammar.instances_of("rule") + grammar.instances_of("lex-rule"):
        affix = grammar.affix(instance)
        is_spelling_rule = bool(affix) or instance.name in irregulars
        if not is_spelling_rule and awaits_affix(grammar, instance):
            continue
        rule = native.RuleSetup()
        rule.instance = instance.number
        rule.spanning_only = instance.name in settings.spanning_only_rules
        if instance.role == "lex-rule":
            kind, pairs = affix or ("suffix", [("*", "*")])
            rule.lexical = True
            rule.irregulars = irregulars.get(instance.name, ())
            if is_spelling_rule:
                rule.spelling = True
                rule.prefix = kind == "prefix"
                try:
                    sides = [[as_engine_reads(grammar, side) for side in pair] for pair in pairs]
                    rule.affixes = [(_side(a, variables), _side(b, variables)) for a, b in sides]
                except KeyError as error:
                    message = (
                        f"`{instance.spelling}` uses the undeclared letter set {error.args[0]}"
                    )
                    raise InputError(
                        message, grammar.definitions_of(instance)[0].location
                    ) from None
        rules.append(rule)
        if rule.lexical and not is_spelling_rule and grammar.habits.lexical_rules_take_phrases:
            rules.append(again := native.RuleSetup())
            again.instance, again.phrases_only = instance.number, True
            again.spanning_only = rule.spanning_only
    setup.rules = rules


def as_engine_reads(grammar: Grammar, side: str) -> str:
    """One side of an affix pattern, with the names of the letter sets that it will really use."""
    if not grammar.habits.folds_letter_set_names:
        return side
    return "".join(s.lower() if s[0] == "!" else s for s in _AFFIX_SYMBOL.findall(side))


def awaits_affix(grammar: Grammar, rule: Instance) -> bool:
    """The LKB leaves such a rule to morphology, which never calls for one without a pattern."""
    feature = grammar.habits.affix_feature
    return feature in grammar.features and grammar.structure(rule).type_at([feature]) == "+"


def _lower_case(text: str) -> list[int]:
    return [ord(character.lower()[0]) for character in text]


def _side(pattern: str, variables: dict[str, int]) -> list[int]:
    symbols = []
    for symbol in _AFFIX_SYMBOL.findall("" if pattern == "*" else pattern):
        if symbol in variables or (len(symbol) == 2 and symbol[0] == "!"):
            symbols.append(variables[symbol])
        else:
            symbols += _lower_case(symbol[1:] if symbol[0] == "\\" and symbol[1:] else symbol)
    return symbols
