"""Every key of ACE's configuration, as of version 0.9.34, and how tfs treats it."""

from tfs.project.accounting import accounts

KEYS = accounts(
    modelled="""
        grammar-top transfer preprocessor preprocessor-modules variable-property-mapping
        irregular-forms irregular-form-rule-suffix parse-node-labels idiom-rules non-idiom-root
        generation-trigger-rules generation-fixup-rules
        top-type list-type cons-type null-type diff-list-type semarg-type handle-type
        orth-path semantics-path hook-path mrs-rels-list mrs-hcons-list mrs-deleted-roles
        skolem-feature invent-ltop top-hcons-type enable-icons mrs-icons-list icons-left icons-right
        label-path recursive-label-path-in-label recursive-label-path-in-sign
        parsing-roots spanning-only-rules deleted-daughters parsing-packing-restrictor
        ortho-max-rules generics-overwrite-orth generalize-edge-top-types simplify-lexicon
        chart-dependencies process-chart-dependencies-before-lexical-parsing
        token-mapping token-type lexicon-tokens-path lexicon-last-token-path token-form-path
        token-from-path token-to-path token-id-path token-postags-path token-posprobs-path
        lattice-mapping-input-path lattice-mapping-output-path lattice-mapping-context-path
        lattice-mapping-position-path
        cleanup-rules generation-roots generation-packing-restrictor generation-ignore-signs
        generation-ignore-lexemes generation-ignore-rules generic-les-for-semantic-index
        index-accessibility-filtering lex-rels-path lex-carg-path lex-pred-path rule-rels-path
        input-vpm output-vpm bidir-vpm input-relation-prefix transfer-qeq-bridge
    """,
    compared={
        "the SEM-I": "semantic-interface-2016 semantic-interface-top-type semantic-interface",
        "ranking": "maxent-model",
        "ACE's own tagger": "post-model-path",
        "options of ACE's command line": """
            fragment-only-rules robustness-marker-path robustness-marker-type
            übertag-emission-path übertag-transition-path übertag-generic-map-path
            übertag-whitelist-path ubertag-emission-path ubertag-transition-path
            ubertag-generic-map-path ubertag-whitelist-path
        """,
    },
    not_applied={
        "ACE tags each token with a tagger of its own, so unknown words may get other analyses": (
            "english-pos-tagger"
        ),
    },
    inert={
        "speed and memory": """
            quickcheck-code quickcheck-instance hyper-active-rules freezer-megabytes
            extra-erg-dag-stash
        """,
        "messages": "version ortho-warn-on-max-rules",
        "ACE no longer reads it": "generic-les-by-part-of-speech",
    },
)

# Keys that name a file which tfs does not use. ACE stops if one of the first kind is missing.
VITAL_FILES = (
    "version",
    "quickcheck-code",
    "semantic-interface-2016",
)
IGNORE_LISTS = ("generation-ignore-signs", "generation-ignore-lexemes", "generation-ignore-rules")
TRANSFER_FILES = ("input-vpm", "output-vpm", "bidir-vpm")
OPTIONAL_FILES = (
    "semantic-interface",
    "maxent-model",
    "post-model-path",
    *(key for key in KEYS if "bertag-" in key),
)
# ACE stops without these, unless the grammar is for transfer.
NEEDED = (
    "orth-path",
    "semantics-path",
    "lex-rels-path",
    "lex-carg-path",
    "lex-pred-path",
    "rule-rels-path",
)
# Files of instances, with their role.
RULE_FILES = {
    "generation-trigger-rules": "trigger-rule",
    "generation-fixup-rules": "fixup-rule",
    "cleanup-rules": "cleanup-rule",
    "idiom-rules": "idiom-rule",
    "parse-node-labels": "label",
}
KEYS_OF_FILES = {
    *("grammar-top", "preprocessor", "preprocessor-modules", "irregular-forms"),
    *("variable-property-mapping", *RULE_FILES, *VITAL_FILES, *OPTIONAL_FILES),
    *(*IGNORE_LISTS, *TRANSFER_FILES),
}
