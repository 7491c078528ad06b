import pytest
from support.generating import generator_of, mrs_of, paraphrases
from support.pets import edit
from support.transfer import clause

import tfs


def explain(folder, mrs):
    found = tfs.explain_generation(generator_of(folder), mrs)
    return found.cause, " | ".join(each.message for each in found.reasons)


def test_a_predicate_with_no_entry(example, extend):
    assert explain(example, clause()) == ("generated", "")
    cause, text = explain(example, clause("_dogg_n_rel"))
    assert cause == "no-entry"
    assert "did you mean `_dog_n_rel`" in text
    assert (
        'the input has `"Jo"` at CARG, and `kim` has `"Kim"`'
        in explain(example, mrs_of(example, "kim sleeps").replace("Kim", "Jo"))[1]
    )
    extend('generation-ignore-signs := "../no.set".', {"no.set": "dog"})
    assert "generation ignores, such as `dog`" in explain(example, clause())[1]


@pytest.mark.parametrize("has_types", [True, False])
def test_the_offered_trigger_rule_works(example, extend, has_types):
    (example / "trigger.mtr").write_text("")
    for name, heading in (
        () if has_types else (("core", "Rules about MRSs"), ("english", "Generation"))
    ):
        path = example / f"{name}.tdl"
        path.write_text(path.read_text().partition(f";;; {heading}")[0])
    found = tfs.explain_generation(generator_of(example), mrs_of(example, "the dog is big"))
    [reason] = found.reasons
    assert (found.cause, reason.subject) == ("untriggered-word", "is")
    types, _, rule = reason.tdl.rpartition("names:")
    extend(core=types, files={"trigger.mtr": rule})
    assert paraphrases(example, "the dog is big") == ["The dog is big"]


def test_a_predication_that_no_phrase_takes_in(example):
    stray = clause().replace("> HCONS", '[ "_loudly_a_rel" LBL: h8 ARG0: e9 ARG1: e10 ] > HCONS')
    assert explain(example, stray) == (
        "uncovered-predication",
        '`"_loudly_a_rel"` is left out of that phrase',
    )


def test_a_predication_that_its_entry_refuses(example):
    cause, text = explain(example, clause(determiner="_a_q_rel", number="pl"))
    assert cause == "uncovered-predication"
    assert "`plural` at ARG0.PERNUM, and `a` has `third-singular`" in text


def test_the_property_that_fails_the_final_test(example):
    mrs = mrs_of(example, "the big dog barks").replace("TENSE: untensed", "TENSE: past")
    found = tfs.explain_generation(generator_of(example), mrs)
    assert (found.cause, found.reasons[0].subject) == ("final-test", "TENSE")
    assert found.reasons[0].message.startswith('"The big dog barks": ')
    assert found.reasons[0].message.endswith("has TENSE past, but the result has TENSE untensed")


def test_a_constraint_that_fails_the_final_test(example):
    cause, text = explain(example, clause()[:-1] + "ICONS: < e2 focus x4 > ]")
    assert cause == "final-test"
    assert "nothing for `e2 focus x4` in ICONS" in text


def test_a_phrase_that_no_root_accepts(example):
    edit(
        example / "roots.tdl", "SYNSEM clause", "SYNSEM clause & [ CONT.HOOK.INDEX.TENSE present ]"
    )
    cause, text = explain(example, clause())
    assert cause == "root-failure"
    assert "`root` has `present` at OWN.HOOK.INDEX.TENSE" in text


def test_check_warns_of_flags_without_which_ace_crashes(example):
    edit(example / "core.tdl", ", SUBSUME list", "")
    [found] = [each for each in tfs.check(example).diagnostics if each.code == "refused-by-ace"]
    assert found.message.endswith("in a grammar without SUBSUME")


def test_a_misspelt_feature_in_a_rule_is_one_that_ace_refuses(extend):
    rule = 'odd := copula-trigger & [ FLAGS.TRIGGER "is", CONTEXT.RELS <! [ ARG9 event ] !> ].'
    checked = tfs.check(extend(files={"trigger.mtr": rule}))
    [found] = [each for each in checked.diagnostics if each.code == "unknown-feature"]
    assert "ARG9" in found.message
    assert found.location.file.endswith("trigger.mtr")
    assert "ACE would refuse it" in checked.to_text()


def test_a_vpm_that_makes_unreadable_mrss_is_an_error_and_no_crash(example):
    (reading,) = tfs.Parser(tfs.load_grammar(example)).parse("dogs bark").readings
    edit(example / "semi.vpm", "event      <> e", 'event >> "e"\nevent << e')
    result = tfs.Generator(tfs.load_grammar(example)).generate(reading.mrs)
    assert "own MRS cannot be read" in result.error
    assert [f.location.line for f in tfs.check(example).diagnostics if f.code == "bad-vpm"] == [3]


def test_a_trigger_for_no_entry_is_reported(example):
    edit(example / "trigger.mtr", '"are-plural"', '"are-plurl"')
    (found,) = (f for f in tfs.check(example).diagnostics if f.code == "unknown-trigger")
    assert found.location.line == 5
    assert "`are-plural`" in found.fix
