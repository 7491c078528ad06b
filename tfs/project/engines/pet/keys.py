"""Every setting of flop and cheap, and how tfs treats it."""

from tfs.project.accounting import accounts

KEYS = accounts(
    modelled="""
        encoding special-name-top special-name-string special-name-list special-name-cons
        special-name-nil special-name-difflist special-name-attr-first special-name-attr-rest
        special-name-attr-list special-name-attr-last rule-status-values lexrule-status-values
        lexentry-status-values generic-lexentry-status-values token-mapping-rule-status-values
        lexical-filtering-rule-status-values orth-path rule-args-path start-symbols
        spanning-only-rules deleted-daughters packing-restrictor irregs-file lex-rule-suffix
        irregular-forms-only orthographemics-maximum-chain-depth chart-dependencies
        unidirectional-chart-dependencies lex-exhaustive punctuation-characters preprocessor
        repp-tokenizer repp-calls lexicon-tokens-path lexicon-last-token-path token-form-path
        token-from-path token-to-path token-id-path token-postags-path token-posprobs-path
        chart-mapping-input-path chart-mapping-output-path chart-mapping-context-path
        chart-mapping-position-path pn-label-type vpm mrs-path mrs-initial-semantics-path
        mrs-psoa-top-h-path mrs-psoa-index-path mrs-psoa-liszt-path mrs-psoa-rh-cons-path
        mrs-rel-name-path mrs-rel-handel-path mrs-sc-arg-feature mrs-outscpd-feature
        mrs-ignored-sem-features mrs-ignored-extra-features mrs-event-type mrs-ref-ind-type
        mrs-non-expl-ind-type mrs-deg-ind-type mrs-handle-type mrs-non-event-type
        mrs-event-or-index-type
    """,
    compared={
        "options of cheap's command line": """
            posmapping generic-le-suffixes pos-completion type-to-pos default-les
            predict-lexentry-status-values tnt-command tnt-arguments tnt-mapping
            tnt-utterance-start tnt-utterance-end smaf-conf repp-modules trivial-tokenizer yy
            k2y k2y-disfavoured-relations k2y-pred-names k2y-role-names k2y-type-names
        """,
        "ranking": "sm lexsm gm pcfg",
        "what is made of an MRS afterwards": """
            postload-lisp-files mrs-value-feats mrs-carg-path mrs-cfrom-path mrs-cto-path
            mrs-rel-cfrom-feature mrs-rel-cto-feature mrs-relation-suffix mrs-bv-feature
            mrs-scope-feat mrs-root-path mrs-main-semantics-path mrs-construction-semantics-path
            mrs-top-semantics-type mrs-true-type mrs-false-type ersatz-carg-path sem-attr
            label-path label-path-tail
        """,
        "node labels": """
            pn-label-fs-path pn-label-path pn-local-path pn-meta-type pn-prefix-path
            pn-recursive-path pn-suffix-path
        """,
        "the way flop stores its definitions": """
            special-name-symbol special-name-attr-args affixes-are-instances dont-expand
            pseudo-types lex-entries-can-fail affixation-path postload-files
        """,
        "the engine's own limits, which it reports": "limit memlimit",
    },
    # These do nothing while they are absent, or have an empty value.
    not_applied={
        "PET then looks words up in another way": """
            case-sensitive translate-iso-chars class-name-char fullform-file extdict-path
            extdict-mapping extdict-discount morph-path
        """,
        "PET then allows fewer chains of affixes": """
            orthographemics-duplicate-filter orthographemics-minimum-stem-length
        """,
        "PET then treats some rules or entries in another way": """
            infl-rule-status-values weak-status-values depressive-rules
        """,
        "PET then cuts other features": "dag-restrictor restrictor-delete restrictor-only",
        "PET then stops at the first reading": "one-solution one-meaning",
        "PET then writes other MRSs": "mrs-top-hcons mrs-dummy-relations",
        "flop then loads further definitions": "preload-files",
    },
    inert={
        "speed": """
            qc-structure qc-structure-unif qc-structure-subs rule-keyargs keyarg-marker-path
            head-dtr-path true-type hyper
        """,
        "messages and the order of printing": """
            version-file version-string grammar-info verbose tokenizer-output
            mrs-feat-priority-list mrs-extra-priority-list
        """,
    },
)
