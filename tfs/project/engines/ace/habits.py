"""Where ACE goes its own way."""

from tfs.project.habits import Habits, by_code

ACE = Habits(
    title="ACE",
    reader="tfs.project.engines.ace.config",
    reads_tdl_as_ace=True,
    infers_everywhere=False,
    types_list_cells=True,
    needs_sound_labels=True,
    needs_spellings=True,
    roots_may_be_types=False,
    tries_roots_as_listed=False,
    generics_need_tokens=False,
    inflects_orth=True,
    escapes_spellings=True,
    folds_irregular_forms=False,
    loses_bare_entries=True,
    ignores_clashing_repeats=True,
    uses_boost_patterns=True,
    runs_repp_as_ace=True,
    folds_letter_set_names=True,
    guesses_unbound_letters=False,
    folds_later_words=False,
    bisects_homographs=True,
    lexical_rules_take_phrases=False,
    most_daughters=8,
    most_tags=256,
    longest_definition=100_000,
    reactions=by_code(
        refuses="""
            refused-by-ace rule-without-daughters
            syntax-error undefined-type constraint-clash unknown-feature inappropriate-feature
            cyclic-structure self-containing-type hierarchy-cycle addendum-without-base
            top-defined no-parent entry-without-spelling default-constraint missing-ampersand
            status-clause shared-line broken-path affix-layout wild-card missing-setting
            setting-for-ace
        """,
        may_refuse="""
            misread-by-ace
            misplaced-feature rival-introducers split-diff-list-bracket missing-file
        """,
        drops="""
            skipped-by-ace
            split-operator unclosed-comment hidden-block-comment
        """,
        accepts="""
            repeated-path
            multiple-introducers stray-feature redundant-parent single-use-tag instance-addendum
            old-subtype-operator old-docstring constraint-ignored-by-ace quoted-symbol
            extra-comma unportable-name nested-comment tag-case stray-dot misspelt-feature
            redefinition lost-addendum
        """,
    ),
)
