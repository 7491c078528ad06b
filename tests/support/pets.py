"""A grammar of two-word sentences with semantics, small enough to edit in a test."""

from support.grammars import PRELUDE, write_grammar

TYPES = """\
semarg := *top*.
h := semarg.
tense := *top*.
present := tense.
past := tense.
number := *top*.
sg := number.
pl := number.
e := semarg & [ TENSE tense ].
x := semarg & [ NUM number ].
relation := *top* & [ PRED string, LBL h, ARG0 semarg ].
verb-relation := relation & [ ARG1 x ].
hook := *top* & [ LTOP h, INDEX semarg ].
mrs := *top* & [ HOOK hook, RELS diff-list, HCONS diff-list ].
qeq := *top* & [ HARG h, LARG h ].
noun := *top*.
verb := *top*.
clause := *top*.
unused := *top*.
sign := *top* & [ STEM list, ARGS list, CAT *top*, SUBJ *top*, CONT mrs ].
word := sign & [ CONT [ HOOK [ LTOP #h, INDEX #i ], RELS <! [ LBL #h, ARG0 #i ] !> ] ].
noun-word := word & [ CAT noun, CONT.HOOK.INDEX x ].
verb-word := word & [ CAT verb, SUBJ #x,
  CONT [ HOOK.INDEX e & [ TENSE present ], RELS.LIST.FIRST.ARG1 #x ] ].
subject-phrase := sign & [ CAT clause,
  CONT [ HOOK #hook, RELS [ LIST #first, LAST #last ] ],
  ARGS < [ CAT noun, CONT [ HOOK.INDEX #x, RELS [ LIST #first, LAST #middle ] ] ],
         [ CAT verb, SUBJ #x, CONT [ HOOK #hook, RELS [ LIST #middle, LAST #last ] ] ] > ].
"""
VPM = """\
h <> h
e <> e
x <> x

TENSE : TENSE
  * <> *

NUM : NUM
  * <> *
"""
SUITE = "cats purr\ncat purrs\ndogs purr\n*cats purrs\n*purr cats\n"


def entry(kind, word, lemma, number):
    path = "CONT.HOOK.INDEX" if kind == "noun" else "SUBJ"
    return (
        f'{word} := {kind}-word & [ STEM < "{word}" >, {path}.NUM {number},\n'
        f'  CONT.RELS.LIST.FIRST.PRED "_{lemma}_{kind[0]}_rel" ].\n'
    )


def write_pets(folder):
    lexicon = [
        ("noun", "cats", "cat", "pl"),
        ("noun", "cat", "cat", "sg"),
        ("noun", "dogs", "dog", "pl"),
        ("verb", "purr", "purr", "pl"),
        ("verb", "purrs", "purr", "sg"),
    ]
    return write_grammar(
        folder,
        prelude=PRELUDE,
        types=TYPES,
        lexicon="".join(entry(*row) for row in lexicon),
        rules="subj-head := subject-phrase.\n",
        roots="root := sign & [ CAT clause ].\n",
        config='semantics-path := CONT.\nvariable-property-mapping := "../semi.vpm".',
        files={"semi.vpm": VPM},
    )


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def make_runaway(grammar):
    """Adds the word `spin`, on which a rule feeds itself for ever."""
    edit(
        grammar / "lexicon.tdl",
        "cats :=",
        'spin := sign & [ STEM < "spin" >, CAT list, SUBJ null ].\ncats :=',
    )
    edit(
        grammar / "rules.tdl",
        "subj-head :=",
        "again := sign & [ CAT cons & [ REST #c ], ARGS < [ CAT #c & list ] > ].\nsubj-head :=",
    )
    edit(grammar / "lexicon.tdl", "CAT list, SUBJ null", "CAT null")


COMPOUND = """\
compound := sign & [ CAT noun,
  CONT [ HOOK #hook, RELS [ LIST #first, LAST #last ] ],
  ARGS < [ CAT noun, CONT.RELS [ LIST #first, LAST #middle ] ],
         [ CAT noun, CONT [ HOOK #hook, RELS [ LIST #middle, LAST #last ] ] ] > ].
"""


def write_compounding_pets(folder):
    """Nouns join in any order of bracketing, so 14 of them have 742,900 readings."""
    edit(write_pets(folder) / "rules.tdl", "subj-head :=", COMPOUND + "subj-head :=")
    return folder
