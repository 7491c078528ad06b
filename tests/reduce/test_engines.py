"""Reductions that must not break the user's engine."""

import re

import pytest
from support.faults import Fault, write_faulty
from support.grammars import write_grammar
from support.pets import edit, write_pets
from support.reductions import agreement_grammar, counts, declared, tree

from tfs.compiler import load_grammar
from tfs.errors import GrammarError, InputError
from tfs.reduce import clean, compress
from tfs.tdl import read_tdl

BOTH = pytest.mark.parametrize("reducer", [clean, compress])
LOADS_WORDS = '(read-tdl-lex-file-aux (lkb-pathname (parent-directory) "lexicon.tdl"))'


def definition(path, name):
    return next(each for each in read_tdl(path).definitions if each.name == name)


@pytest.mark.parametrize(
    "form", [f"(defun words () {LOADS_WORDS})\n(words)", "(load-lexdb-from-script)"]
)
def test_a_script_that_loads_unseen_is_not_reduced(tmp_path, form):
    folder = write_faulty(tmp_path, Fault("", "lkb/script", LOADS_WORDS, form))
    before = tree(folder)
    with pytest.raises(GrammarError, match="unclear-script"):
        clean(folder / "lkb/script", in_place=True)
    assert tree(folder) == before


def test_beside_another_entry_point_it_keeps_what_any_file_names(tmp_path):
    folder = write_faulty(
        tmp_path, Fault("", "lkb/script", LOADS_WORDS, "(load-lexdb-from-script)")
    )
    edit(folder / "types.tdl", "phrase := sign.", "phrase := sign.\nrare := word.\nidle := word.")
    (folder / "more-words.tdl").write_text('yak := rare & [ STEM < "yak" > ].\n')
    assert clean(folder).removed_types == ["idle"]


@BOTH
def test_a_grammar_without_a_lexicon_is_refused(tmp_path, reducer):
    with pytest.raises(InputError, match="no lexical entries were found"):
        reducer(write_grammar(tmp_path, types="noun := sign.\n"))


@BOTH
def test_a_transfer_grammar_keeps_every_predicate_and_property(tmp_path, reducer):
    types = """\
predsort := *top*.
animal_rel := predsort.
yak_rel := animal_rel.
number := *top*.
dual := number.
semarg := *top*.
x := semarg & [ NUM number ].
relation := *top* & [ PRED predsort, ARG0 semarg ].
mtr := *top* & [ INPUT relation ].
idle := *top*.
"""
    rules = "generalise := mtr & [ INPUT.PRED animal_rel ].\n"
    folder = write_grammar(tmp_path, types=types, rules=rules, config="transfer := yes.")
    (folder / "top.tdl").write_text(re.sub(r'"\.', '.tdl".', (folder / "top.tdl").read_text()))
    result = reducer(folder)
    assert (result.passed, result.removed_types) == (True, ["idle"])


def test_the_generator_can_still_be_given_less_than_the_grammar_says(tmp_path):
    folder = write_pets(tmp_path / "g")
    tenses = "nonpast := tense.\nvague := tense.\npresent := nonpast.\nfuture := nonpast."
    edit(folder / "types.tdl", "present := tense.", tenses)
    result = compress(folder, output=tmp_path / "small")
    assert "nonpast" in declared(result.written)
    assert result.lost_inputs == ["future", "past", "vague"]
    assert "the generator will no longer take them" in result.to_text()


@BOTH
def test_a_configuration_that_includes_another_is_an_entry_point(tmp_path, reducer):
    folder = write_pets(tmp_path / "g")
    (folder / "ace/loose.tdl").write_text(
        ':include "config".\ngeneration-fixup-rules := "fix.tdl".\n'
    )
    (folder / "ace/fix.tdl").write_text("fix := unused.\n")
    result = reducer(folder, output=tmp_path / "out")
    assert "ace/loose.tdl" in result.proved_entry_points
    assert counts(result.written / "ace/loose.tdl", "cats purr") == [1]


@BOTH
def test_a_statement_that_ace_skips_stays_skipped(tmp_path, reducer):
    folder = write_pets(tmp_path / "g")
    with open(folder / "types.tdl", "a") as stream:
        stream.write("noun-word : + [ CONT.HOOK.INDEX.NUM sg ].\n")
    result = reducer(folder, output=tmp_path / "out")
    assert result.warnings[0].code == "split-operator"
    assert counts(folder, "cats purr") == counts(result.written, "cats purr") == [1]


def test_files_that_only_the_engine_reads_come_along(tmp_path):
    folder = write_pets(tmp_path / "home/g")
    (tmp_path / "home/model.mem").write_text("weights\n")
    edit(folder / "ace/config.tdl", "orth-path", 'maxent-model := "../../model.mem".\north-path')
    assert (
        clean(folder, output=tmp_path / "out").written / "../model.mem"
    ).read_text() == "weights\n"


@pytest.mark.parametrize(
    ("types", "body"),
    [
        ('yak := sign & [ STEM < "a" > ].', 'yak & [ STEM < "a" >, CAT loose & tight ]'),
        ("yak := sign & [ STEM #s, ALIAS #s ].", 'yak & [ STEM < "a" >, CAT loose & tight ]'),
    ],
)
def test_a_rewritten_entry_still_states_its_spelling(tmp_path, types, body):
    types += "\nloose := *top*.\ntight := loose.\n"
    folder = write_grammar(tmp_path / "g", types=types, lexicon=f"a := {body}.\n")
    result = compress(folder, output=tmp_path / "out")
    assert result.rewritten_instances == ["a"]
    assert 'STEM < "a" >' in (result.written / "lexicon.tdl").read_text()


def test_features_keep_their_order_and_their_spelling(tmp_path):
    types = "base := *top* & [ ZED string, année string, ALPHA string ].\n"
    folder = agreement_grammar(tmp_path / "g", types, {"a": "base"})
    text = definition(compress(folder, output=tmp_path / "out").written / "types.tdl", "base").text
    assert re.findall(r"(\w+) string", text) == ["ZED", "année", "ALPHA"]


def test_a_supertype_stays_where_flop_could_not_read_the_result(tmp_path):
    def shared(numbers):
        return ", ".join(f"L{n} #t{n}, R{n} #t{n}" for n in numbers)

    slots = ", ".join(f"L{n} *top*, R{n} *top*" for n in range(40))
    types = f"box := *top* & [ {slots} ].\nfront := box & [ {shared(range(20))} ].\n"
    types += f"back := box & [ {shared(range(20, 40))} ].\nwhole := front & back.\n"
    result = compress(
        agreement_grammar(tmp_path / "g", types, {"a": "whole"}), output=tmp_path / "o"
    )
    assert len(declared(result.written) & {"front", "back"}) == 1
    assert definition(result.written / "types.tdl", "whole").text.count("#") == 40


def test_a_long_list_is_written_in_pieces_that_flop_can_read(tmp_path):
    items = ", ".join(["atom"] * 20)
    types = (
        f"atom := *top*.\nbox := *top* & [ ALL list ].\nfront := box & [ ALL < {items}, ... > ].\n"
    )
    types += f"whole := front & [ ALL{'.REST' * 20} < {items} > ].\n"
    result = compress(
        agreement_grammar(tmp_path / "g", types, {"a": "whole"}), output=tmp_path / "o"
    )
    [pair] = definition(result.written / "types.tdl", "whole").body.terms[-1].pairs
    assert len(pair.value.terms[0].items) == 32


def test_a_comment_after_a_docstring_does_not_join_two_statements_for_ace(tmp_path):
    folder = agreement_grammar(
        tmp_path / "g", 'p := *top* """Doc.""".  ; why\nq := p.\n', {"a": "p", "b": "q"}
    )
    assert load_grammar(compress(folder, output=tmp_path / "out").written).caveats == []


def test_constraints_stay_in_a_definition_that_ace_reads_oddly(tmp_path):
    types = "p := *top*.\nq := *top*.\nbox := *top* & [ F p ].\nodd := box & [ F p, F q ].\n"
    result = clean(agreement_grammar(tmp_path, types, {"a": "odd"}), constraints=True)
    assert (result.passed, result.removed_constraints) == (True, {})
