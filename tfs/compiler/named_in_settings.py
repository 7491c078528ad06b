"""Types, paths and instances that an ACE configuration names, but the grammar does not have."""

from collections.abc import Iterator
from itertools import chain

from tfs.compiler.grammar import Grammar
from tfs.compiler.names import did_you_mean
from tfs.compiler.structure import Structure
from tfs.errors import Diagnostic

_TYPE_KEYS = ("list-type", "cons-type", "null-type", "diff-list-type", "semarg-type")
_SIGNS_TRIED = 50


def settings_that_lead_nowhere(grammar: Grammar) -> Iterator[Diagnostic]:
    yield from _types(grammar)
    yield from _features_of_mapping(grammar)
    yield from _non_idiom_root(grammar)
    if "semantics-path" in grammar.project.config and not grammar.settings.is_transfer:
        yield from _paths_of_mrs(grammar)


def _types(grammar: Grammar) -> Iterator[Diagnostic]:
    config, definitions = grammar.project.config, grammar.definitions
    for key in filter(config.__contains__, _TYPE_KEYS):
        name, place = config[key]
        if name.lower() not in grammar.hierarchy and name.lower() not in definitions.unreadable:
            message = f"ACE needs a type for {key}, and `{name}` is not one"
            fix = did_you_mean(name.lower(), definitions.types)
            yield Diagnostic("refused-by-ace", "warning", message, place, fix)


def _features_of_mapping(grammar: Grammar) -> Iterator[Diagnostic]:
    config = grammar.project.config
    keys = ["lexicon-tokens-path", "lexicon-last-token-path"] * bool(grammar.settings.token_paths)
    if any(map(grammar.numbers_of, ("token-mapping-rule", "lexical-filtering-rule"))):
        keys += ["lattice-mapping-input-path", "lattice-mapping-output-path"]
    for key in filter(config.__contains__, keys):
        value, place = config[key]
        for feature in [name for name in value.upper().split() if name not in grammar.features][:1]:
            message = f"the grammar has no feature {feature} for {key}, and ACE needs it"
            fix = did_you_mean(feature, grammar.features)
            yield Diagnostic("differs-from-engine", "warning", message, place, fix)


def _non_idiom_root(grammar: Grammar) -> Iterator[Diagnostic]:
    config, instances = grammar.project.config, grammar.definitions.by_role["instance"]
    if "non-idiom-root" in config and not grammar.settings.is_transfer:
        name, place = config["non-idiom-root"]
        if name.lower() not in {*instances, *grammar.definitions.unreadable}:
            message = f"ACE stops at the first reading: there is no instance `{name}`"
            fix = did_you_mean(name.lower(), instances)
            yield Diagnostic("differs-from-engine", "warning", message, place, fix)


def _paths_of_mrs(grammar: Grammar) -> Iterator[Diagnostic]:
    config, settings = grammar.project.config, grammar.settings
    lists = (settings.top_path, settings.index_path, settings.rels_path, settings.hcons_path)
    needed = {*settings.semantics_path, *chain.from_iterable(lists)}
    for feature in [name for name in settings.deleted_daughters if name in needed][:1]:
        message = f"deleted-daughters takes {feature} from every phrase, but the MRS is below it"
        place = config["deleted-daughters"].location
        yield Diagnostic("differs-from-engine", "warning", message, place)
    ends = {"icons-left": settings.icons_left, "icons-right": settings.icons_right}
    for key, feature in ends.items() if settings.icons_path else ():
        if feature not in grammar.features:
            message = f"ICONS is on, but the grammar has no feature {feature} for {key}"
            place = config.get(key, config["enable-icons"]).location
            yield Diagnostic("differs-from-engine", "warning", message, place)
    numbers = [
        *grammar.numbers_of("rule")[:_SIGNS_TRIED],
        *grammar.numbers_of("lex-entry")[:_SIGNS_TRIED],
    ]
    for key, below in (
        ("semantics-path", ()),
        ("hook-path", settings.top_path[:-1]),
        ("mrs-rels-list", settings.rels_path),
        ("mrs-hcons-list", settings.hcons_path),
    ):
        path = (*settings.semantics_path, *below)
        if key in config and not _leads_somewhere(grammar, numbers, path):
            message = f"no sign has {'.'.join(path)}, where {key} leads, so ACE cannot give MRSs"
            yield Diagnostic("differs-from-engine", "warning", message, config[key].location)
            return
    usual = (settings.top_path[:-1], settings.rels_path)
    if not any(_leads_somewhere(grammar, numbers, (*settings.semantics_path, *p)) for p in usual):
        path_name = ".".join(settings.semantics_path)
        message = f"{path_name}, where semantics-path leads, has neither a hook nor relations"
        yield Diagnostic(
            "differs-from-engine", "warning", message, config["semantics-path"].location
        )


def _leads_somewhere(grammar: Grammar, numbers: list[int], path: tuple[str, ...]) -> bool:
    """Without a sound sign, there is nothing to tell it by."""
    has_signs = False
    for sign in (grammar.expand(grammar.instance(number)) for number in numbers):
        if isinstance(sign, Structure):
            has_signs = True
            if sign.type_at(path) is not None:
                return True
    return not has_signs
