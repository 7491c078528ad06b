"""The LKB's parameters, without their asterisks, and the calls of scripts: how tfs treats each."""

from tfs.project.accounting import accounts

PARAMETERS = accounts(
    modelled="""
        toptype string-type list-type empty-list-type diff-list-type list-head list-tail
        diff-list-list diff-list-last orth-path args-path start-symbol non-idiom-root
        deleted-daughter-features packing-restrictor spanning-only-rules chart-dependencies
        maximal-lex-rule-applications lex-rule-suffix irregular-forms-only-p
        punctuation-characters repp-interactive token-type lexicon-tokens-path
        lexicon-last-token-path token-form-path token-from-path token-to-path token-id-path
        token-postags-path token-posprobs-path label-path local-path recursive-path
        initial-semantics-path psoa-top-h-path psoa-index-path psoa-xarg-path psoa-liszt-path
        psoa-rh-cons-path psoa-icons-path rel-name-path rel-handel-path sc-arg-feature
        outscpd-feature instloc-path iarg1-feature iarg2-feature ignored-sem-features
        ignored-extra-features dummy-relations top-hcons normalize-predicates-p event-type
        ref-ind-type non_expl-ind-type deg-ind-type handle-type non_event-type event_or_index-type
    """,
    compared={
        "generation": """
            gen-start-symbol gen-ignore-rules gen-rule-ids gen-first-only-p gen-packing-p
            gen-filtering-p gen-equate-qeqs-p gen-scoring-hook gen-extract-surface-hook
            duplicate-lex-ids bypass-equality-check semantics-index-path alt-semantics-index-path
            main-semantics-path construction-semantics-path slash-semantics-path
            top-semantics-type top-semantics-entry top-level-rel-types top-level-variables
            intersective-rule-names null-semantics-hack-p allow-sloppy-message-matching-p
            fix-spelling-fn fragment-start-symbols mrs-rule-condition-path ordered-mrs-rule-list
            inverted-mrs-rule-list generic-lexical-entries mrs-extras-defaults mrs-extras-filter
            alt-orth-path true-type false-type translate-grid transfer-edge-limit
            transfer-filter-p transfer-lm-p transfer-debug-p semi-p
        """,
        "what is made of an MRS afterwards": """
            bv-feature scope-feat scoping-ignored-roles quant-rel-types qeq-type value-feats
            sem-relation-suffix variable-type-mapping var-extra-conversion-table
            pos-sensitive-rmrs-p algebra-ignore-feats algebra-ignore-paths non-slot-features
            hook-type hook-path ltop-path index-path xarg-path c-cont-path mod-spec-type mod-anc
            target-ancs-path canonical-bindings fragment-p root-path psoa-a-cons-path
            rel-cfrom-feature rel-cto-feature rel-lnk-path first-path rest-path
            non-empty-list-type ersatz-carg-path ersatzes-with-no-carg relation-label-path
        """,
        "ranking": "unpacking-scoring-hook",
        "node labels": "label-fs-path label-template-type prefix-path suffix-path",
        "the engine's own limits, which it reports": """
            chart-limit maximum-number-of-edges maximum-number-of-tasks unpack-edge-allowance
        """,
        "the way the LKB stores or finds its definitions": """
            lexdb-params leaf-types description-persistence affix-type affix-class-feature
            affix-pattern-feature letter-set-feature letter-set-char-feature
            letter-set-match-feature rule-affix-feature morph-rule-type
        """,
    },
    # These do nothing while they are nil.
    not_applied={
        "the LKB then accepts only the most specific affix pattern": "most-specific-only-p",
        "the LKB then stops at the first readings": "first-only-p",
        "the LKB then parses without these rules": "parse-ignore-rules current-language",
        "the LKB then finds a rule's mother at that feature": "mother-feature",
        "the LKB then makes entries for unknown words": "unknown-word-types",
        "the LKB then calls Lisp code": "foreign-morph-fn sense-unif-fn",
        "the LKB then reads brackets in the input as constraints": "bracketing-p",
        "the LKB then adds character spans of its own": "characterize-p lnkp",
        "the LKB then unifies the root into each reading": "substantive-roots-p",
        "the LKB then treats tokens in another way": "morph-option repp-characterize-p",
    },
    inert={
        "display": """
            display-type-hierarchy-on-load simple-tree-display show-lex-rules show-lnk-p
            show-morphology show-spelling-rules lex-rule-show-one-step rich-tree-labels-p
            feature-ordering feat-priority-list property-order shrunk-types last-parses
            last-generate-from-edge maximum-list-pane-items giving-demo-p alex-mode
            mrs-results-check recording-word comparison-dependencies-font-size
            comparison-discriminant-font-size comparison-tree-font-size dialog-font-size
            fs-title-font-size fs-type-font-size parse-tree-font-size summary-tree-font-size
            type-tree-font-size
        """,
        "treebanking": """
            discriminant-path tree-discriminants-mode tree-discriminants-separator
            tree-results-show tree-use-node-labels-p
        """,
        "speed and memory": """
            active-parsing-p hyper-activity-p chart-packing-p check-paths check-path-count
            rule-keys head-path head-daughter-path key-daughter-path key-daughter-type dag-pool
            dag-pool-size gc-before-reload cdb-ascii-p known-cyclic-rules
        """,
        "names and places of files": """
            grammar-version grammar-directory user-params-file current-grammar-load-file
            psorts-temp-file psorts-temp-index-file leaf-temp-file predicates-temp-file
            semantics-temp-file features mrs-loaded lkb-system-version
        """,
        "the LKB no longer reads it": """
            conj-ind-type difference-list-type eventtime-type full_ref-ind-type group_lab-type
            hole-type individual-type label-type psoa-event-path
        """,
    },
)

# The calls that load TDL, with the role of what they load.
TDL_ROLES = {
    "read-tdl-type-files-aux": "type",
    "read-tdl-type-file-aux": "type",
    "read-tdl-leaf-type-file-aux": "type",
    "read-cached-leaf-types-if-available": "type",
    "read-tdl-lex-file-aux": "lex-entry",
    "read-cached-lex-if-available": "lex-entry",
    "read-cached-sublex-if-available": "lex-entry",
    "read-tdl-grammar-file-aux": "rule",
    "read-tdl-lex-rule-file-aux": "lex-rule",
    "read-morph-file-aux": "lex-rule",
    "read-tdl-psort-file-aux": "instance",
    "read-tdl-start-file-aux": "instance",
    "read-tdl-parse-node-file-aux": "label",
    "read-tdl-idioms-file-aux": "other",
    "read-token-mapping-file-aux": "token-mapping-rule",
    "read-lexical-filtering-file-aux": "lexical-filtering-rule",
    "read-post-generation-mapping-file-aux": "post-generation-mapping-rule",
    "read-transfer-rules": "transfer-rule",
}
RESOURCE_READERS = (
    "load-irregular-spellings",
    "read-vpm",
    "read-semi",
    "read-repp",
    "read-preprocessor",
)
LISP_LOADERS = ("lkb-load-lisp", "load-lkb-preferences", "load")
# These load definitions from a database, from a dialogue or in the older syntax of paths.
_UNSEEN = """
    load-lexdb-from-script initialize-lexdb load-new-lex-entries load-scratch-lex read-type-file
    read-type-file-aux read-type-files read-type-files-aux read-leaf-type-file-aux
    read-general-leaf-type-files-aux read-lex-file read-lex-file-aux read-grammar-file
    read-grammar-file-aux read-lex-rule-file read-lex-rule-file-aux read-morph-file
    read-psort-file-aux read-parse-nodes-file read-script-file-aux read-transfer-types
"""
UNSEEN_LOADERS = frozenset(_UNSEEN.split())

CALLS = accounts(
    modelled=" ".join((*TDL_ROLES, *RESOURCE_READERS, *LISP_LOADERS))
    + """
        setf setq defparameter def-lkb-parameter defvar defconstant set-coding-system
        grammar-encoding progn time ignore-errors eval-when with-package handler-bind let let*
        if when unless cond
    """,
    compared={
        "generation": "read-gen-rule-file read-mrs-rule-file-aux",
        "ranking": "read-model read-mem",
    },
    not_applied={},
    inert={
        "display": """
            format print princ terpri pprint write-line lui-initialize load-display-settings
        """,
        "it only indexes or checks what is loaded": """
            index-for-generator index-lexical-rules index-grammar-rules batch-check-lexicon
            set-temporary-lexicon-filenames
        """,
        "Lisp's own housekeeping": """
            in-package export use-package declaim proclaim declare gc quote function
            initialize-transfer
        """,
    },
)
