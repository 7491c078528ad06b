"""The points on which engines differ. Each one's answers are in its folder of `engines`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

# "drops": the grammar loads, but without that definition. "": no prediction.
Reaction = Literal["", "accepts", "drops", "may refuse", "refuses"]


@dataclass(frozen=True)
class Habits:
    """The layers above ask these questions, and never which engine it is."""

    title: str
    reader: str  # the module whose `load(loader)` follows an entry point
    built_in_names: str = ""  # further types and features that its own code looks up

    # Compiling.
    reads_tdl_as_ace: bool = False
    infers_everywhere: bool = True  # also in roots, in labels and at an instance's top node
    types_list_cells: bool = False  # if not, FIRST and REST imply their type
    needs_sound_labels: bool = False
    needs_spellings: bool = False  # an entry with none is an error
    ignores_clashing_repeats: bool = False  # of one path within one pair of brackets
    indexes_own_spelling: bool = False  # an entry is found only by what its own definition states

    # Limits on one rule or definition; 0: none.
    most_daughters: int = 0
    most_tags: int = 0
    most_conjuncts: int = 0
    most_list_items: int = 0
    longest_definition: int = 0  # bytes

    # Parsing.
    uses_boost_patterns: bool = False  # and not Perl's
    runs_repp_as_ace: bool = False  # each search starts afresh, on what follows the last match
    folds_letter_set_names: bool = False  # in affix patterns, but not where they are declared
    guesses_unbound_letters: bool = True  # tries all of a set that only the stem's side has
    folds_later_words: bool = True  # of a multiword entry, beyond ASCII
    folds_affixes: bool = True  # if not, one with a capital never matches
    bisects_homographs: bool = False  # which decides the order that filtering rules see
    lexical_rules_take_phrases: bool = True  # those without an affix
    roots_may_be_types: bool = True
    tries_roots_as_listed: bool = True  # in the setting; if not, as they are defined
    generics_need_tokens: bool = True  # they are left alone unless tokens can restrain them
    inflects_orth: bool = False  # a spelling rule writes its result at the orth path
    escapes_spellings: bool = False  # tokens are looked up among spellings as written in TDL
    folds_irregular_forms: bool = True
    affix_feature: str = ""  # a rule with `+` here and no affix pattern never applies
    loses_bare_entries: bool = False  # as readings, if they have no rule on them
    generates: bool = True

    # What it does with a grammar that has a diagnostic of this code.
    reactions: Mapping[str, Reaction] = field(default_factory=dict)
    reactions_in_instances: Mapping[str, Reaction] = field(default_factory=dict)


def by_code(**codes: str) -> dict[str, Reaction]:
    """A table of reactions, from the codes that get each: `may_refuse="one-code another"`."""
    reactions: dict[str, Reaction] = {
        "accepts": "accepts",
        "drops": "drops",
        "may_refuse": "may refuse",
        "refuses": "refuses",
    }
    return {code: reactions[key] for key, listed in codes.items() for code in listed.split()}
