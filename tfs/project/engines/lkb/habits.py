"""Where the LKB goes its own way."""

from tfs.project.habits import Habits, by_code

LKB = Habits(
    title="the LKB",
    reader="tfs.project.engines.lkb.parameters",
    # Its user functions are code, which is never run; every grammar's use these.
    built_in_names="+ - needs-affix",
    indexes_own_spelling=True,
    affix_feature="NEEDS-AFFIX",
    reactions=by_code(
        refuses="""
            repeated-path
            syntax-error undefined-type constraint-clash unknown-feature inappropriate-feature
            cyclic-structure self-containing-type hierarchy-cycle addendum-without-base
            top-defined no-parent multiple-introducers misplaced-feature rival-introducers
            redundant-parent single-use-tag instance-addendum split-operator
            split-diff-list-bracket old-docstring constraint-ignored-by-ace quoted-symbol
            extra-comma missing-ampersand unportable-name status-clause nested-comment
            unclosed-comment stray-dot missing-file
        """,
        may_refuse="""
            affix-layout
        """,
        drops="""
            repeated-path
            stray-feature
        """,
        accepts="""
            entry-without-spelling default-constraint old-subtype-operator shared-line
            broken-path wild-card hidden-block-comment tag-case misspelt-feature redefinition
            lost-addendum
        """,
    ),
    reactions_in_instances=by_code(
        drops="""
            undefined-type constraint-clash unknown-feature inappropriate-feature
            cyclic-structure
        """,
    ),
)
