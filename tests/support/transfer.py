"""A small transfer grammar for the example's MRSs, and MRSs to give it."""

from support.grammars import PRELUDE

import tfs

TYPES = """\
predsort := *top*.
string := predsort.
animal_rel := predsort.
cat_rel := animal_rel.
dog_rel := animal_rel.
+ := *top*.
tense := *top*.
pres := tense.
past := tense.
untensed := tense.
number := *top*.
sg := number.
pl := number.
person := *top*.
1 := person.
2 := person.
3 := person.
u := *top* & [ INSTLOC string ].
h := u.
i := u.
e := i & [ TENSE tense ].
x := i & [ PERS person, NUM number ].
relation := *top* & [ PRED predsort, LBL h ].
arg0-relation := relation & [ ARG0 i ].
arg1-relation := arg0-relation & [ ARG1 u ].
arg2-relation := arg1-relation & [ ARG2 u ].
name-relation := arg0-relation & [ CARG string ].
quantifier-relation := arg0-relation & [ RSTR h, BODY h ].
qeq := *top* & [ HARG h, LARG h ].
mrs := *top* & [ LTOP h, INDEX i, RELS list, HCONS list ].
flags := *top* & [ OPTIONAL *top*, EQUAL list, SUBSUME list ].
any-rule := *top* & [ INPUT mrs, CONTEXT mrs, FILTER mrs, OUTPUT mrs, FLAGS flags ].
rule := any-rule & [ INPUT [ LTOP #h, INDEX #i ], OUTPUT [ LTOP #h, INDEX #i ] ].
optional-rule := rule & [ FLAGS.OPTIONAL + ].
renaming := rule &
  [ INPUT.RELS < [ LBL #h, ARG0 #0, ARG1 #1, ARG2 #2 ] >,
    OUTPUT.RELS < [ LBL #h, ARG0 #0, ARG1 #1, ARG2 #2 ] > ].
noun-renaming := rule &
  [ INPUT.RELS < [ LBL #h, ARG0 #x ] >, OUTPUT.RELS < [ LBL #h, ARG0 #x ] > ].
unused := *top*.
"""
CONFIG = """\
transfer := yes.
grammar-top := "top.tdl".
semarg-type := u.
mrs-rels-list := RELS.
mrs-hcons-list := HCONS.
hook-path := .
invent-ltop := no.
"""
TOP = """\
:begin :type.
:include "types.tdl".
:end :type.
:begin :instance :status rule.
:include "rules.mtr".
:end :instance.
"""


def write_transfer(folder, rules, config="", files=None):
    types = PRELUDE.replace("string := *top*.\n", "") + TYPES
    written = {
        "config.tdl": CONFIG + config,
        "top.tdl": TOP,
        "types.tdl": types,
        "rules.mtr": rules,
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in (written | (files or {})).items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder / "config.tdl"


def make_transferer(folder, rules, config="", files=None, **options):
    return tfs.Transferer(tfs.load_grammar(write_transfer(folder, rules, config, files)), **options)


def renaming(name, old, new, more=""):
    return (
        f'{name} := noun-renaming & [ INPUT.RELS < [ PRED "{old}" ] >,\n'
        f'  OUTPUT.RELS < [ PRED "{new}" ] >{more} ].\n'
    )


def clause(
    noun="_dog_n_rel", verb="_bark_v_rel", tense="past", number="sg", determiner="_the_q_rel"
):
    """As the example grammar has "the dog barked"."""
    return (
        f"[ LTOP: h0 INDEX: e2 [ e TENSE: {tense} ] RELS: <"
        f' [ "{determiner}" LBL: h3 ARG0: x4 [ x PERS: 3 NUM: {number} ] RSTR: h5 BODY: h6 ]'
        f' [ "{noun}" LBL: h7 ARG0: x4 ] [ "{verb}" LBL: h1 ARG0: e2 ARG1: x4 ] >'
        " HCONS: < h0 qeq h1 h5 qeq h7 > ]"
    )
