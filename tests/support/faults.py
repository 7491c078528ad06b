"""One small grammar for both engines, and an edit to it for each code that predicts them.

The tests see that each edit gets its code; tools/corpus/engine_predictions.py runs the engines on
them. Where an engine may load a grammar without the faulty definition, "dogs bark" needs that one.
"""

from pathlib import Path
from typing import NamedTuple

SENTENCE = "dogs bark"
FILES = {
    "types.tdl": """\
string := *top*.
list := *top*.
null := list.
cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
pos := *top*.
noun := pos.
verb := pos.
clause := pos.
semarg := *top*.
hook := *top* & [ LTOP semarg, INDEX semarg ].
mrs := *top* & [ HOOK hook, RELS diff-list, HCONS diff-list ].
cat := *top* & [ POS pos, NOTE *top* ].
sign := *top* & [ STEM list, ARGS list, CAT cat, CONT mrs ].
word := sign.
phrase := sign.
noun-word := word & [ CAT.POS noun ].
""",
    "lexicon.tdl": """\
bark := word & [ STEM < "bark" >, CAT.POS verb ].
dogs := noun-word & [ STEM < "dogs" > ].
""",
    "rules.tdl": """\
subject := phrase & [ CAT.POS clause, ARGS < [ CAT.POS noun ], [ CAT.POS verb ] > ].
""",
    "affixes.tdl": """\
plural :=
%suffix (* s)
word & [ CAT.POS noun, ARGS < [ CAT.POS noun ] > ].
""",
    "roots.tdl": "root := sign & [ CAT.POS clause ].\n",
    "top.tdl": "".join(
        f':begin {environment}.\n:include "{name}".\n:end {environment.split()[0]}.\n'
        for name, environment in (
            ("types", ":type"),
            ("lexicon", ":instance :status lex-entry"),
            ("rules", ":instance :status rule"),
            ("affixes", ":instance :status lex-rule"),
            ("roots", ":instance"),
        )
    ),
    "check.qc": "QC_SIZE(1)\nPUSH(CAT) REC(0) POP\n",
    "split.rpp": ":[ \\t]\n!^(.+)$\t \\1 \n",
    "ace/config.tdl": """\
grammar-top := "../top.tdl".
preprocessor := "../split.rpp".
orth-path := STEM.
semantics-path := CONT.
lex-rels-path := CONT RELS.
lex-carg-path := CAT NOTE.
lex-pred-path := CAT NOTE.
rule-rels-path := CONT RELS.
parsing-roots := root.
generation-roots := root.
deleted-daughters := ARGS.
quickcheck-code := "../check.qc".
""",
    "lkb/script": """\
(setf *toptype* '*top* *string-type* 'string *orth-path* '(stem) *start-symbol* '(root))
(setf *list-type* 'list *empty-list-type* 'null *diff-list-type* 'diff-list)
(setf *list-head* '(first) *list-tail* '(rest) *deleted-daughter-features* '(args))
(setf *mother-feature* nil)
(defun establish-linear-precedence (rule)
  (cons nil (loop for cell = '(args) then (append cell '(rest))
                  while (existing-dag-at-end-of rule (append cell '(first)))
                  collect (append cell '(first)))))
(read-tdl-type-files-aux (list (lkb-pathname (parent-directory) "types.tdl")))
(read-tdl-lex-file-aux (lkb-pathname (parent-directory) "lexicon.tdl"))
(read-tdl-grammar-file-aux (lkb-pathname (parent-directory) "rules.tdl"))
(read-morph-file-aux (lkb-pathname (parent-directory) "affixes.tdl"))
(read-tdl-psort-file-aux (lkb-pathname (parent-directory) "roots.tdl"))
""",
}


class Fault(NamedTuple):
    code: str
    file: str
    old: str
    new: str


def write_faulty(folder, fault=None):
    for name, text in FILES.items():
        if fault and name == fault.file:
            assert text.count(fault.old) == 1
            text = text.replace(fault.old, fault.new)
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    return Path(folder)


_TYPE = "noun-word := word & [ CAT.POS noun ]."
_NEEDS_ADDENDUM = "noun-word := word & [ CAT.POS animal ].\nanimal := pos."
_RIVALS = f"{_TYPE}\na := pos & [ AGE *top* ].\nb := pos & [ AGE *top* ]."
_ENTRY = 'dogs := noun-word & [ STEM < "dogs" > ].'
_EARLY_SLIP = """pos := *top*.
box := *top* & [ INNER part ].
odd-box := box & [ AGE pos ].
part := *top* & [ AGE *top* ]."""
_MISSING_SEMI = '(mt:read-semi (lkb-pathname (parent-directory) "gone.smi"))'
_RULE = FILES["rules.tdl"].strip()


def _type(code, new):
    return Fault(code, "types.tdl", _TYPE, new)


def _both(code, template):
    """In a type, an entry and a rule. The template's fields are a name, a parent and features."""
    whole = template.replace("WHOLE", "NAME := PARENT & [ BODY ].")
    for file, old in (("types.tdl", _TYPE), ("lexicon.tdl", _ENTRY), ("rules.tdl", _RULE)):
        name, _, parent, _, rest = old.split(" ", 4)
        new = whole.replace("NAME", name).replace("PARENT", parent).replace("BODY", rest[2:-3])
        yield Fault(code, file, old, new)


FAULTS = [
    *_both("syntax-error", "NAME := PARENT & [ BODY, CAT ]."),
    *_both("syntax-error", "NAME := PARENT & [ BODY ."),
    *_both("syntax-error", "NAME := PARENT & [ BODY ]\nother := PARENT & [ BODY ]."),
    *list(_both("syntax-error", "NAME = PARENT & [ BODY ]."))[1:],
    *_both("undefined-type", "NAME := nothing & [ BODY ]."),
    *_both("undefined-type", "NAME := PARENT & [ BODY, CAT.NOTE nothing ]."),
    *_both("constraint-clash", "NAME := PARENT & [ BODY, CONT noun ]."),
    *_both("unknown-feature", "NAME := PARENT & [ BODY, CAT.NOWHERE noun ]."),
    *_both("inappropriate-feature", "NAME := PARENT & [ BODY, CAT.LTOP semarg ]."),
    *_both("cyclic-structure", "NAME := PARENT & [ BODY, CAT #c & [ NOTE #c ] ]."),
    _type("self-containing-type", "noun-word := word & [ CAT.POS noun, CAT.NOTE noun-word ]."),
    _type("hierarchy-cycle", "noun-word := word & name & [ CAT.POS noun ].\nname := noun-word."),
    *_both("addendum-without-base", "NAME :+ [ CAT.NOTE noun ].\nWHOLE"),
    _type("top-defined", f"{_TYPE}\n*top* := pos."),
    _type("no-parent", f"{_TYPE}\norphan := [ AGE *top* ]."),
    Fault("entry-without-spelling", "lexicon.tdl", _ENTRY, f"{_ENTRY}\nmute := noun-word."),
    *_both("default-constraint", "NAME := PARENT & [ BODY, CAT.NOTE /l noun ]."),
    _type("multiple-introducers", _RIVALS),
    _type("rival-introducers", f"{_RIVALS}\nodd-word := word & [ CAT.POS a ]."),
    _type("rival-introducers", f"{_RIVALS}\nodd-word := word & [ CAT.POS b ]."),
    Fault("misplaced-feature", "types.tdl", "pos := *top*.", _EARLY_SLIP),
    _type("misplaced-feature", "noun-word := word & [ CAT.POS noun, NOTE noun ]."),
    *list(_both("stray-feature", "NAME := PARENT & [ BODY, NOTE noun ]."))[1:],
    *list(_both("stray-feature", "NAME := PARENT & [ BODY, NOWHERE noun ]."))[1:],
    Fault("stray-feature", "roots.tdl", "CAT.POS clause", "CAT.POSS clause"),
    _type("redundant-parent", "noun-word := word & sign & [ CAT.POS noun ]."),
    _type("redundant-parent", "noun-word := word & *top* & [ CAT.POS noun ]."),
    _type("redundant-parent", f"{_TYPE}\nnoun-word :+ word."),
    *_both("single-use-tag", "NAME := PARENT & [ BODY, CAT.NOTE #alone ]."),
    *list(_both("instance-addendum", "WHOLE\nNAME :+ [ CAT.NOTE noun ]."))[1:],
    _type("old-subtype-operator", f"{_TYPE}\nadverb :< pos."),
    *list(_both("split-operator", "NAME : = PARENT & [ BODY ]."))[1:],
    _type("split-operator", f"{_NEEDS_ADDENDUM}\nanimal : + noun."),
    *_both("split-diff-list-bracket", "NAME := PARENT & [ BODY, CAT.NOTE < ! !> ]."),
    *_both("split-diff-list-bracket", "NAME := PARENT & [ BODY, CAT.NOTE <! ! > ]."),
    *_both("old-docstring", 'NAME := PARENT &\n"About it."\n[ BODY ].'),
    _type("constraint-ignored-by-ace", f'{_TYPE}\nsign :+ "About it." [ CAT.NOTE noun ].'),
    *_both("quoted-symbol", "NAME := PARENT & [ BODY, CAT.NOTE 'old ]."),
    *_both("extra-comma", "NAME := PARENT & [ BODY, ]."),
    *_both("missing-ampersand", "NAME := PARENT [ BODY ]."),
    *_both("unportable-name", "NAME|2 := PARENT & [ BODY ].\nWHOLE"),
    Fault("unportable-name", "lexicon.tdl", "dogs :=", "dog%27s :="),
    *_both("status-clause", "NAME := PARENT & [ BODY ], status: other."),
    *_both("shared-line", "NAME-2 := PARENT & [ BODY ]. WHOLE"),
    *_both("broken-path", "NAME := PARENT & [ BODY, CAT.\n  NOTE noun ]."),
    Fault("affix-layout", "affixes.tdl", ":=\n%suffix (* s)\n", ":= %suffix (* s) "),
    Fault("affix-layout", "affixes.tdl", ":=\n%suffix", ":= %suffix"),
    Fault("setting-for-ace", "ace/config.tdl", "lex-rels-path := CONT RELS.", ""),
    Fault("setting-for-ace", "ace/config.tdl", 'quickcheck-code := "../check.qc".', ""),
    Fault("setting-for-ace", "ace/config.tdl", "orth-path := STEM.", ""),
    Fault("missing-setting", "ace/config.tdl", 'grammar-top := "../top.tdl".', ""),
    Fault("missing-file", "ace/config.tdl", "../split.rpp", "../gone.rpp"),
    Fault("missing-file", "top.tdl", ':include "types".', ':include "types".\n:include "gone".'),
    Fault("missing-file", "lkb/script", "(read-morph", f"{_MISSING_SEMI}\n(read-morph"),
    Fault("wild-card", "affixes.tdl", "plural :=", "%(wild-card (?v aeiou))\nplural :="),
    *_both("nested-comment", "#| outer #| inner |# outer |#\nWHOLE"),
    *list(_both("unclosed-comment", "#| never closed\nWHOLE"))[1:],
    _type("unclosed-comment", f"{_NEEDS_ADDENDUM}\n#| never closed\nanimal :+ noun."),
    *list(_both("hidden-block-comment", "; #|\nWHOLE\n; |#"))[1:],
    *_both("tag-case", "NAME := PARENT & [ BODY, CONT.HOOK [ LTOP #x, INDEX #X ] ]."),
    *_both("repeated-path", "NAME := PARENT & [ BODY, CAT.NOTE noun, CAT.NOTE verb ]."),
    Fault("rule-without-daughters", "rules.tdl", _RULE, f"{_RULE}\nempty := phrase."),
    Fault("skipped-by-ace", "top.tdl", ':include "rules".', 'include "rules".'),
    Fault("refused-by-ace", "ace/config.tdl", "../check.qc", "../gone.qc"),
    Fault("refused-by-ace", "lexicon.tdl", _ENTRY, 'dogs := [ STEM < "dogs" > ] & noun-word.'),
    Fault("misread-by-ace", "lexicon.tdl", "bark :=", "\ufeffbark :="),
    *_both("stray-dot", ".\nWHOLE"),
    _type("misspelt-feature", "noun-word := word & [ CAT.POS noun, CATT.POS noun ]."),
    *_both("redefinition", "NAME := PARENT & [ BODY, CAT.NOTE verb ].\nWHOLE"),
    _type("lost-addendum", f"{_TYPE}\nnoun-word :+ [ CAT.NOTE noun ].\n{_TYPE}"),
]
