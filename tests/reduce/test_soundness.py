"""Each rule of docs/soundness.md, on a grammar where ignoring it changes an analysis."""

import pytest
from support.grammars import PRELUDE, write_grammar
from support.reductions import agreement_grammar, analyses, counts, declared, naively_without

from tfs.compiler import load_grammar
from tfs.errors import GrammarError, InputError
from tfs.parser.labels import Labeller
from tfs.proof import prove
from tfs.reduce import clean, compress

SPARE = "spare := *top*.\n"


def assert_needed(folder, names, sentence, entry=""):
    """Deleting these types changes the analysis. The proof sees that; the reducers do better."""
    before = analyses(folder / entry, sentence)
    naive = naively_without(folder, *names)
    assert analyses(naive / entry, sentence) != before
    assert not prove(folder / entry, naive / entry).proved
    assert_preserved(folder, sentence, entry)
    assert set(names) <= declared(folder.with_name("clean") / entry)


def assert_preserved(folder, sentence, entry=""):
    for reducer in (clean, compress):
        result = reducer(folder, output=folder.with_name(reducer.__name__))
        assert result.passed
        assert "spare" in result.removed_types
        assert analyses(result.written / entry, sentence) == analyses(folder / entry, sentence)


def test_a_meet_is_live_though_nothing_names_it(tmp_path):
    types = SPARE + "noun := *top*.\nverb := *top*.\ngerund := noun & verb.\n"
    folder = agreement_grammar(tmp_path / "g", types, {"a": "noun", "b": "verb"})
    assert_needed(folder, ["gerund"], "a b")


def test_a_meet_can_meet_a_third_type(tmp_path):
    types = SPARE + "p := *top*.\nq := *top*.\nr := *top*.\n"
    types += "pq := p & q.\npr := p & r.\nqr := q & r.\npqr := pq & pr & qr.\n"
    folder = agreement_grammar(tmp_path / "g", types, {"a": "p", "b": "q", "c": "r"})
    assert_needed(folder, ["pqr"], "a b c")


def test_the_constraint_of_a_meet_brings_in_values_that_meet_again(tmp_path):
    types = SPARE + "red := *top*.\nblue := *top*.\npurple := red & blue.\n"
    types += "box := *top* & [ F *top* ].\np := box.\nq := box.\npq := p & q & [ F red ].\n"
    folder = agreement_grammar(tmp_path / "g", types, {"a": "p", "b": "q", "c": "[ F blue ]"})
    assert_needed(folder, ["purple"], "a b c")


def test_roots_count_as_instances(tmp_path):
    types = SPARE + "noun := *top*.\nverb := *top*.\ngerund := noun & verb.\n"
    roots = "root := sign & [ CAT verb ].\n"
    folder = agreement_grammar(tmp_path / "g", types, {"a": "noun"}, roots=roots)
    assert_needed(folder, ["gerund"], "a")


def test_labels_count_as_instances(tmp_path):
    types = SPARE + "noun := *top*.\nverb := *top*.\ngerund := noun & verb.\n"
    folder = agreement_grammar(
        tmp_path / "g",
        types + "label := sign & [ LNAME string ].\n",
        {"a": "noun"},
        config='parse-node-labels := "../labels.tdl".',
        files={"labels.tdl": 'v := label & [ CAT verb, LNAME "V" ].\n'},
    )

    def label(path):
        grammar = load_grammar(path, use_cache=False)
        return Labeller(grammar).label(grammar.structure(grammar.find_instances("a")[0]))

    assert (label(folder), label(naively_without(folder, "gerund"))) == ("V", "")
    assert label(clean(folder, output=tmp_path / "clean").written) == "V"
    assert label(compress(folder, output=tmp_path / "compress").written) == "V"


def test_a_glb_type_must_not_collapse_into_one_of_its_subtypes(tmp_path):
    types = (
        SPARE + "yes := *top*.\nno := *top*.\nbox := *top* & [ F *top* ].\np := box.\nq := box.\n"
    )
    types += "used := p & q & [ F yes ].\nunused := p & q & [ F no ].\n"
    words = {"a": "p", "b": "q", "c": "[ F no ]", "d": "used"}
    assert_needed(agreement_grammar(tmp_path / "g", types, words), ["unused"], "a b c")


def test_a_glb_type_must_not_gain_ancestors(tmp_path):
    types = (
        SPARE + "yes := *top*.\nno := *top*.\nbox := *top* & [ F *top* ].\np := box.\nq := box.\n"
    )
    types += "r := box & [ F yes ].\none := p & q & r.\ntwo := p & q & r.\nthree := p & q.\n"
    words = {"a": "p", "b": "q", "c": "[ F no ]"}
    assert_needed(agreement_grammar(tmp_path / "g", types, words), ["three"], "a b c")


def test_types_in_the_vpm_are_pinned(tmp_path):
    types = SPARE + (
        "semarg := *top*.\nevent := semarg & [ TENSE tense ].\ntense := *top*.\n"
        "nonpast := tense.\npresent := tense.\npresent :+ nonpast.\n"
        "hook := *top* & [ LTOP semarg, INDEX semarg ].\nmrs := *top* & [ HOOK hook ].\n"
    )
    folder = agreement_grammar(
        tmp_path / "g",
        types,
        {"a": "[ HOOK.INDEX [ TENSE present ] ]"},
        config='semantics-path := CAT.\nvariable-property-mapping := "../semi.vpm".',
        files={"semi.vpm": "event <> e\nsemarg <> h\n\nTENSE : TENSE\n  nonpast <> now\n"},
    )
    assert "TENSE: now" in analyses(folder, "a")[0][0][1]
    naive = naively_without(folder, "present", only_last=True)
    (naive / "types.tdl").write_text(
        (naive / "types.tdl").read_text().replace("nonpast := tense.", "")
    )
    assert "TENSE: now" not in analyses(naive, "a")[0][0][1]
    assert not prove(folder, naive).proved
    assert_preserved(folder, "a")


def test_a_setting_pins_the_type_that_it_names(tmp_path):
    folder = write_grammar(
        tmp_path / "g",
        types=SPARE + "start := sign & [ CAT string ].\n",
        lexicon='a := sign & [ STEM < "a" > ].\n',
        files={
            "lkb/script": '(load "globals.lsp")\n(read-tdl-type-files-aux (list "../prelude.tdl"'
            ' "../types.tdl"))\n(read-tdl-lex-file-aux "../lexicon.tdl")\n',
            "lkb/globals.lsp": "(defparameter *start-symbol* 'start)\n"
            "(defparameter *orth-path* '(STEM))\n",
        },
    )
    assert counts(folder / "lkb/script", "a") == [1]
    with pytest.raises(InputError, match="roots"):
        counts(naively_without(folder, "start") / "lkb/script", "a")
    assert_preserved(folder, "a", "lkb/script")


def test_the_introducer_of_a_feature_in_a_trigger_rule_is_pinned(tmp_path):
    folder = agreement_grammar(
        tmp_path / "g",
        SPARE + "ternary := *top* & [ ARG3 *top* ].\n",
        {"a": "string"},
        config='generation-trigger-rules := "../trigger.mtr".',
        files={"trigger.mtr": "trigger := sign & [ CAT [ ARG3 string ] ].\n"},
    )

    def trigger_expands(path):
        try:
            grammar = load_grammar(path, use_cache=False)
        except GrammarError:
            return False
        return grammar.is_sound(grammar.find_instances("trigger")[0])

    assert trigger_expands(folder)
    assert not trigger_expands(naively_without(folder, "ternary"))
    assert_preserved(folder, "a")
    assert trigger_expands(tmp_path / "clean")
    assert trigger_expands(tmp_path / "compress")


def test_sem_i_predicates_and_the_user_pin_types(tmp_path):
    folder = agreement_grammar(
        tmp_path / "g",
        SPARE + "_walk_v_rel := *top*.\nmine := *top*.\nnoun := *top*.\nboth := mine & noun.\n",
        {"a": "noun"},
        config='semantic-interface-2016 := "../core.smi".',
        files={"core.smi": "predicates:\n\n_walk_v : ARG0 e.\n"},
    )
    assert {"mine", "both"} <= set(clean(folder).removed_types)
    for reducer in (clean, compress):
        removed = reducer(folder, keep=["Mine"]).removed_types
        assert "spare" in removed
        assert not {"_walk_v_rel", "mine", "both"} & set(removed)


def test_a_kept_definition_keeps_the_meet_that_it_needs_to_expand(tmp_path):
    types = SPARE + "red := *top*.\nblue := *top*.\npurple := red & blue.\n"
    folder = agreement_grammar(
        tmp_path / "g",
        types,
        {"a": "string"},
        prelude=PRELUDE
        + "sign := *top* & [ STEM list, ARGS list, CAT *top* ].\n"
        + "template := *top* & [ F red & blue ].\n",
    )
    with pytest.raises(GrammarError):
        load_grammar(naively_without(folder, "purple"))
    result = clean(folder, keep_files=["prelude.tdl"])
    assert result.passed
    assert result.removed_types == ["spare"]


def test_a_removed_type_takes_its_shadowed_definitions_along(tmp_path):
    types = "noun := *top*.\nverb := *top*.\nspare := noun & verb.\nspare := noun.\n"
    folder = agreement_grammar(tmp_path / "g", types, {"a": "noun", "b": "verb"})
    assert counts(folder, "a b") == [0]
    assert counts(naively_without(folder, "spare", only_last=True), "a b") == [1]
    assert_preserved(folder, "a b")
    assert "spare" not in (tmp_path / "clean" / "types.tdl").read_text()


def test_a_removed_type_takes_its_addenda_along(tmp_path):
    top = ':begin :type.\n:include "prelude".\n:include "types".\n'
    top += "spare :+ [ F string ].\n:end :type.\n"
    top += ':begin :instance :status lex-entry.\n:include "lexicon".\n:end :instance.\n'
    top += ':begin :instance.\n:include "roots".\n:end :instance.\n'
    folder = agreement_grammar(tmp_path / "g", SPARE, {"a": "string"}, files={"top.tdl": top})
    with pytest.raises(GrammarError, match="addendum-without-base"):
        load_grammar(naively_without(folder, "spare"))
    assert_preserved(folder, "a")


def test_another_entry_point_keeps_what_it_needs(tmp_path):
    types = SPARE + "noun := *top*.\nverb := *top*.\ngerund := noun & verb.\n"
    folder = agreement_grammar(tmp_path / "g", types, {"a": "noun"})
    (folder / "more.tdl").write_text('b := sign & [ STEM < "b" >, CAT verb ].\n')
    top = (folder / "top.tdl").read_text().replace('"lexicon".', '"lexicon".\n:include "more".')
    (folder / "large.tdl").write_text(top)
    config = (folder / "ace/config.tdl").read_text().replace("top.tdl", "large.tdl")
    (folder / "ace/large.tdl").write_text(config)
    assert_needed(folder, ["gerund"], "a b", "ace/large.tdl")


def test_compression_keeps_one_introducer_for_each_feature(tmp_path):
    types = SPARE + "box := *top* & [ F *top* ].\np := box.\nq := box.\nyes := *top*.\n"
    words = {"a": "p & [ F yes ]", "b": "q & [ F yes ]"}
    folder = agreement_grammar(tmp_path / "g", types, words)
    folder.joinpath("lexicon.tdl").write_text(
        folder.joinpath("lexicon.tdl").read_text()
        + 'c := sign & [ STEM < "c" >, CAT #x & [ F yes ], ARGS < #x & q > ].\n'
    )
    pushed_down = naively_without(folder, "box", "p", "q")
    with open(pushed_down / "types.tdl", "a") as stream:
        stream.write("p := *top* & [ F *top* ].\nq := *top* & [ F *top* ].\n")
    with pytest.raises(GrammarError):  # F now implies p, even on a node that is to be q
        load_grammar(pushed_down)
    assert_preserved(folder, "b c")
    assert load_grammar(tmp_path / "compress").introducers["F"] == ["box"]


def test_compression_moves_constraints_down(tmp_path):
    types = SPARE + "yes := *top*.\nno := *top*.\nbox := *top* & [ F *top* ].\n"
    types += "general := box & [ F yes ].\np := general.\n"
    folder = agreement_grammar(tmp_path / "g", types, {"a": "p", "b": "[ F no ]"})
    relinked = naively_without(folder, "general", "p")
    with open(relinked / "types.tdl", "a") as stream:
        stream.write("p := box.\n")
    assert (counts(folder, "a b"), counts(relinked, "a b")) == ([0], [1])
    assert not prove(folder, relinked).proved
    assert_preserved(folder, "a b")
    assert "general" not in declared(tmp_path / "compress")


def test_compression_declares_live_glb_types(tmp_path):
    types = SPARE + "p := *top*.\nq := *top*.\none := p & q.\ntwo := p & q.\n"
    folder = agreement_grammar(tmp_path / "g", types, {"a": "p", "b": "q"})
    assert counts(naively_without(folder, "one", "two"), "a b") == [0]
    assert_preserved(folder, "a b")
    assert "glb-p+q := p & q." in (tmp_path / "compress" / "types.tdl").read_text()
    assert not {"one", "two"} & declared(tmp_path / "compress")
