"""Grammars that tfs can run and their engine cannot. No verdict on them may be plain."""

import pytest
from support.faults import FAULTS, write_faulty
from support.grammars import make_grammar, make_parser
from support.mapping import CONFIG, LEXICON, MAPPING, map_rule
from support.pets import edit

import tfs
from tfs.parser.caveats import beyond_verdict

ANY_WORD = "[ +FORM ^(.+)!$ ]"
ICE = '[ +FORM "ice" ]'


def mapping_grammar(folder, rule, config=CONFIG):
    return make_grammar(folder, prelude=MAPPING, config=config, lexicon=LEXICON, token_rules=rule)


@pytest.mark.parametrize(
    ("inputs", "outputs", "position", "message"),
    [
        (ANY_WORD, '[ +FORM "${I1:+FORM1}" ]', "O1@I1", "`${I1:+FORM1}` cannot be read"),
        (ANY_WORD, '[ +FORM "${I1:+FORM:1" ]', "O1@I1", "cannot be read"),
        (ANY_WORD, '[ +FORM "${I1:+FROM:1}" ]', "O1@I1", "a place that has no pattern"),
        (ANY_WORD, '[ +FORM "${I1:+FORM:2}" ]', "O1@I1", "asks for group 2 of `^(.+)!$`"),
        (ANY_WORD, ICE, "", "does not place O1"),
        (ANY_WORD, f"{ICE}, {ICE}", "O1<O2, I1<O1", "does not place O2"),
        (ANY_WORD, f"{ICE}, {ICE}", "O1@I1, O2@O1", "`@` relates two outputs"),
        (ANY_WORD, ICE, "O1@I1, ^<<I1", "`^` and `$` can only"),
        (ANY_WORD, '[ +FROM "0" ]', "O1@I1", "O1 has no string at +FORM"),
        ("", "", "", "no input and no context"),
    ],
)
def test_a_mapping_rule_at_which_ace_stops(tmp_path, inputs, outputs, position, message):
    grammar = mapping_grammar(tmp_path, map_rule("mend", inputs, "", outputs, position))
    (found,) = beyond_verdict(grammar)
    assert message in found.message
    assert (found.location.file, found.location.line) == (str(tmp_path / "token_rules.tdl"), 1)
    assert found in tfs.check(grammar).diagnostics


@pytest.mark.parametrize(
    ("inputs", "contexts", "form", "position"),
    [
        (ANY_WORD, "", '"${I1:+FORM:1}"', "O1@I1"),
        (ANY_WORD, "", '"${lc(I1: +FORM :1}"', "O1@I1"),
        ("", "[ +FORM ^(.+)!$ ]", '"${I1:+FORM:1}"', "O1@I1"),
        ("[ +FORM ^.+!$, +TO #form ]", "", '"ice", +TO #form', "I1@O1"),
    ],
)
def test_rules_that_ace_takes_are_run_and_leave_the_verdict_whole(
    tmp_path, inputs, contexts, form, position
):
    rule = map_rule("mend", inputs, contexts, f"[ +FORM {form} ]", position)
    grammar = mapping_grammar(tmp_path, rule)
    assert beyond_verdict(grammar) == []
    assert len(tfs.Parser(grammar).parse("ice!").readings) == 1


def test_group_zero_is_the_whole_match(tmp_path):
    rule = map_rule("glue", "[ +FORM ^i.e$ ]", "", '[ +FORM "${I1:+FORM:0}cream" ]', "O1@I1")
    (reading,) = tfs.Parser(mapping_grammar(tmp_path, rule)).parse("ice").readings
    assert '("icecream")' in reading.derivation


def test_no_pattern_matches_a_token_longer_than_ace_copies(tmp_path):
    rule = map_rule("shorten", "[ +FORM ^x+$ ]", "", ICE, "O1@I1")
    parser = make_parser(
        tmp_path, prelude=MAPPING, config=CONFIG, lexicon=LEXICON, token_rules=rule
    )
    assert [len(parser.parse("x" * length).readings) for length in (253, 254)] == [1, 0]


def test_a_mapping_path_that_no_rule_has(tmp_path):
    rule = map_rule("mend", ANY_WORD, "", ICE, "O1@I1")
    grammar = mapping_grammar(tmp_path, rule, f"{CONFIG}lattice-mapping-output-path := +OUTPU.")
    (found,) = beyond_verdict(grammar)
    assert "+OUTPUT" in found.fix


@pytest.mark.parametrize("engine", ["ace", "lkb"])
@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: f"{fault.code}-{fault.file}")
def test_whatever_check_says_the_engine_refuses_limits_a_verdict(tmp_path, fault, engine):
    entry = write_faulty(tmp_path, fault) / {"ace": "ace/config.tdl", "lkb": "lkb/script"}[engine]
    result = tfs.check(entry)
    verdict = result.engines[engine]
    # A missing file is followed as the engine does, with a warning from every command.
    doubts = {*verdict.refuses, *verdict.may_refuse} - {"missing-file"}
    if result.passed and any(f.code in doubts and f.severity != "note" for f in result.diagnostics):
        assert doubts & {found.code for found in beyond_verdict(tfs.load_grammar(entry))}
    else:
        assert not result.passed or not doubts - {"setting-for-ace"}


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("ace/config.tdl", "rule-rels-path := OWN RELS.", "", "ACE needs them: rule-rels-path"),
        ("labels.tdl", 'LABEL-NAME "Adv"', "LABEL-NAME string", "ACE crashes on the label"),
        ("ace/config.tdl", ":= ARGS HEAD-DTR", ":= HEAD-DTR", "forgets the type of a rule"),
        ("ace/config.tdl", "HEAD-DTR OTHER-DTR.", "HEAD-DTR OTHER-DTR HCONS.", "takes HCONS"),
        ("core.tdl", "degree := individual.", "degree := [ ].", "names no parent"),
    ],
)
def test_a_slip_that_only_troubles_ace_is_neither_equivalent_nor_a_plain_pass(
    tmp_path, file, old, new, message
):
    sound, slipped = (tfs.copy_example(tmp_path / name)[0] for name in "ab")
    edit(slipped / file, old, new)
    proof = tfs.prove(sound, slipped)
    assert not proof.proved
    assert message in proof.to_text()
    (tmp_path / "suite.txt").write_text("dogs bark\n")
    text = tfs.run_tests(slipped, testsuite=tmp_path / "suite.txt").to_text()
    assert "PASS only for what tfs has understood" in text


@pytest.mark.parametrize(
    ("config", "vpm", "message"),
    [
        ("non-idiom-root := plain.", "handle <> h", "there is no instance `plain`"),
        ("non-idiom-root := root.", "handle >> h", "a type for the sort `h`"),
        ("diff-list-type := diff-list,.", "handle <> h", "a type for diff-list-type"),
        ("diff-list-type := .", "handle <> h", "a type for diff-list-type"),
        (CONFIG.replace(":= TOKENS", ":= TOKEN"), "handle <> h", "no feature TOKEN for"),
    ],
)
def test_a_setting_that_leads_ace_nowhere(tmp_path, config, vpm, message):
    types = "handle := *top*.\nmtr := *top* & [ EQUAL list, SUBSUME list, CFROM list, CTO list ].\n"
    config += '\nidiom-rules := "../i.mtr".\nvariable-property-mapping := "../v.vpm".'
    files = {"i.mtr": "any := mtr.\n", "v.vpm": f"{vpm}\n"}
    grammar = make_grammar(tmp_path, prelude=MAPPING, types=types, config=config, files=files)
    (found,) = beyond_verdict(grammar)
    assert message in found.message


def test_a_file_name_ends_at_its_last_quote(tmp_path):
    grammar = tfs.copy_example(tmp_path)[0]
    edit(grammar / "ace/config.tdl", '"../trigger.mtr".', '"../trigger.mtr". .')
    assert len(tfs.load_grammar(grammar).numbers_of("trigger-rule")) == 4


def test_text_is_not_passed_for_a_grammar_that_ace_cannot_tokenise(tmp_path):
    grammar = tfs.copy_example(tmp_path)[0]
    edit(grammar / "ace/config.tdl", "preprocessor :=", ";preprocessor :=")
    (tmp_path / "suite.txt").write_text("dogs bark\n")
    text = tfs.run_tests(grammar, testsuite=tmp_path / "suite.txt").to_text()
    assert "PASS only for what tfs has understood" in text
    assert beyond_verdict(tfs.load_grammar(grammar)) == []


@pytest.mark.parametrize(("config", "count"), [("", 1), ("mrs-deleted-roles := CFROM CTO.", 0)])
def test_with_token_mapping_rules_about_mrss_need_spans(tmp_path, config, count):
    types = "mtr := *top* & [ EQUAL list, SUBSUME list ].\n"
    config = f'{CONFIG}{config}\ngeneration-trigger-rules := "../t.mtr".'
    files = {"t.mtr": "any := mtr.\n"}
    grammar = make_grammar(tmp_path, prelude=MAPPING, types=types, config=config, files=files)
    assert ["without CFROM and CTO" in f.message for f in beyond_verdict(grammar)] == [True] * count
