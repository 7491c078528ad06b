"""Mistakes that compile."""

import pytest
from click.testing import CliRunner
from support.grammars import PRELUDE, make_parser

from tfs.cli.app import cli
from tfs.lint import check

CATS = "cat := *top*.\nn := cat.\nv := cat.\ns := cat.\n"
WALK = 'walk := sign & [ STEM < "walk" >, CAT v ].\n'
AGREEMENT = "agr := *top* & [ PERSON *top* ].\nword := sign & [ AGREEMENT agr ].\nthird := *top*.\n"


def unary(name, mother, daughter):
    return f"{name} := sign & [ CAT {mother}, ARGS < [ CAT {daughter} ] > ].\n"


def test_a_forgotten_prefix_is_suggested(findings):
    (found,) = findings(types=AGREEMENT + "name := word & [ PERSON third ].\n")
    assert (found.code, found.location.line) == ("misplaced-feature", 4)
    assert found.fix == "did you mean `AGREEMENT.PERSON`?"


@pytest.mark.parametrize("typo", ["AGREMENT", "AGREEMNET", "AGREEMENTS"])
def test_a_misspelt_feature_is_not_taken_for_a_new_one(findings, typo):
    (found,) = findings(types=AGREEMENT + f"name := word & [ {typo}.PERSON third ].\n")
    assert (found.code, found.fix) == ("misspelt-feature", "did you mean `AGREEMENT`?")


@pytest.mark.parametrize(
    "types",
    [
        "one := *top* & [ ARG1 *top* ].\ntwo := one & [ ARG2 *top* ].",
        "left := *top* & [ L-EDGE *top* ].\nboth := left & [ R-EDGE *top* ].",
        "one := *top* & [ LABEL string ].\nmany := one & [ LABELS list ].",
        "one := *top* & [ HEAD *top* ].\ntwo := one & [ HEADS *top* ].\nx := two & [ HEADS list ].",
    ],
)
def test_features_that_are_alike_on_purpose(findings, types):
    assert findings(types=types + "\n") == []


def test_a_stray_feature_in_an_entry(findings):
    lexicon = 'she := word & [ STEM < "she" >, PERSON third ].\n'
    (found,) = findings(types=AGREEMENT, lexicon=lexicon)
    assert (found.code, found.fix) == ("stray-feature", "did you mean `AGREEMENT.PERSON`?")


def test_only_entries_that_expand_alike_are_duplicates(findings):
    lexicon = (
        'bat-1 := sign & [ STEM < "bat" >, CAT "animal" ].\n'
        'bat-2 := sign & [ STEM < "bat" >, CAT "club" ].\n'
        'bat-3 := sign & [ CAT "animal", STEM.FIRST "bat" ] & [ STEM < string > ].\n'
    )
    (found,) = findings(lexicon=lexicon)
    assert (found.code, found.location.line, found.related[0][0].line) == ("duplicate-entry", 3, 1)


def test_rules_with_other_affixes_are_not_duplicates(findings):
    rules = "".join(
        f"{name} :=\n%suffix (* {ending})\nsign & [ CAT n, ARGS < [ CAT v ] > ].\n"
        for name, ending in (("a", "er"), ("b", "ing"), ("c", "er"))
    )
    (found,) = findings(types=CATS, lexicon=WALK, lexical_rules=rules)
    assert (found.code, "`c`" in found.message) == ("duplicate-rule", True)


def irregular(table, name="plural", config=""):
    return {
        "types": CATS + "plural-rule := sign & [ CAT s, ARGS < [ CAT n ] > ].\n",
        "lexicon": 'mouse := sign & [ STEM < "mouse" >, CAT n ].\n',
        "lexical_rules": f"{name} :=\n%suffix (* s)\nplural-rule.\n",
        "files": {"irregs.tab": table + "\n"},
        "config": config,
    }


def test_an_irregular_form_with_a_type_and_a_regular_form(findings):
    rule, stem = findings(**irregular("mice plural-rule mouses"))
    assert "`plural-rule` is a type, whose instance is `plural`" in rule.message
    assert (stem.message, '"mouse"' in stem.fix) == ('no entry is spelled "mouses"', True)


def test_an_irregular_form_under_a_rule_suffix(findings):
    parts = irregular("mice plural-rule mouse", "plural_r", "irregular-form-rule-suffix := _r.")
    (found,) = findings(**parts)
    assert found.message.startswith("`plural-rule` (`plural-rule_r` once the rule suffix is added)")
    assert found.fix == "write `plural`"


def test_quotes_that_hide_the_irregular_forms_from_ace(findings):
    parts = irregular("mice plural mouse", config='irregular-forms := "../irregs.tab".')
    assert [(found.code, found.location.line) for found in findings(**parts)] == [
        ("quoted-file-name", 5)
    ]


def test_a_good_irregular_form_replaces_the_regular_one(findings, tmp_path):
    parts = irregular("mice plural mouse")
    assert findings(**parts) == []
    parser = make_parser(tmp_path, **parts)
    assert [len(parser.parse(word).readings) for word in ("mice", "mouses")] == [1, 0]


@pytest.mark.parametrize("kind", ["rules", "lexical_rules"])
def test_a_rule_that_accepts_its_own_output(findings, kind):
    (found,) = findings(types=CATS, lexicon=WALK, **{kind: unary("echo", "#c", "#c")})
    assert found.message == "`echo` accepts its own output without end, starting from `walk`"


def test_rules_that_feed_each_other(findings):
    rules = unary("a", "n", "v") + unary("b", "s", "n") + unary("c", "v", "s")
    (found,) = findings(types=CATS, lexicon=WALK, lexical_rules=rules)
    assert "`a` > `b` > `c` > `a`" in found.message


@pytest.mark.parametrize(
    "rule",
    [
        "drop := sign & [ CAT #rest, ARGS < [ CAT < n . #rest > ] > ].\n",
        "again :=\n%prefix (* re)\nsign & [ CAT #c, ARGS < [ CAT #c ] > ].\n",
    ],
)
def test_a_rule_that_uses_something_up_does_not_spin(findings, rule):
    lexicon = 'give := sign & [ STEM < "give" >, CAT < n, n > ].\n'
    assert findings(types=CATS, lexicon=lexicon, lexical_rules=rule) == []


def test_a_rule_that_nothing_feeds_is_listed_with_those_that_depend_on_it(findings):
    rules = "after := sign & [ CAT list, ARGS < [ CAT v ], [ CAT s ] > ].\n" + unary("up", "s", "n")
    (found,) = findings(types=CATS, lexicon=WALK, rules=rules)
    assert found.message.startswith("`up` can never apply")
    assert [note for _, note in found.related] == ["so `after` never applies"]


def test_a_phrase_does_not_feed_a_lexical_rule(findings):
    parts = {"rules": unary("up", "n", "v"), "lexical_rules": unary("late", "s", "n")}
    (found,) = findings(types=CATS, lexicon=WALK, **parts)
    assert found.message.startswith("`late` can never apply")


def test_a_rule_for_one_word_applies_if_the_word_is_there(findings):
    rule = 'only := sign & [ CAT s, ARGS < [ CAT v, STEM < "run" > ] > ].\n'
    run = WALK.replace("walk", "run")
    assert findings(types=CATS, lexicon=WALK + run, rules=rule) == []
    assert len(findings("rule-never-applies", types=CATS, lexicon=WALK, rules=rule)) == 1


def test_a_rule_without_daughters(findings):
    (found,) = findings(types=CATS, lexicon=WALK, rules="void := sign & [ CAT s ].\n")
    assert "no daughters" in found.message


TENSES = """\
tense := *top*.
non-past := tense.
non-future := tense.
present := non-past & non-future.
habitual := non-past & non-future.
semarg := *top*.
event := semarg & [ TENSE tense ].
"""


def tensed(vpm, types=TENSES, values=("non-past", "non-future")):
    return {
        "types": types,
        "lexicon": "".join(
            f'w{n} := sign & [ STEM < "w{n}" >, CAT.TENSE {value} ].\n'
            for n, value in enumerate(values)
        ),
        "config": 'variable-property-mapping := "../semi.vpm".',
        "files": {"semi.vpm": f"event <> e\nTENSE : TENSE\n{vpm}\n"},
    }


def test_a_glb_that_the_vpm_copies_is_written_out_as_tdl(findings):
    (found,) = findings(**tensed("* <> *"))
    assert "it means present or habitual" in found.message
    assert found.related[0][0].line == 3
    repaired = "\n".join([*TENSES.splitlines()[:3], *found.fix.splitlines()[1:]])
    repaired += "\n" + "\n".join(TENSES.splitlines()[5:]) + "\n"
    assert "present-or-habitual := non-past & non-future." in repaired
    assert findings(**tensed("* <> *", repaired)) == []


def test_what_is_flagged_does_reach_the_mrs(findings, tmp_path):
    parts = tensed("* <> *")
    parts["types"] += "ep := *top* & [ PRED string, LBL semarg, ARG0 event, ARG1 *top* ].\n"
    parts["types"] += "mrs := *top* & [ RELS diff-list ].\n"
    parts["config"] += "\nsemantics-path := CAT."
    parts["lexicon"] += (
        'go := sign & [ STEM < "go" >,\n'
        ' CAT.RELS <! [ PRED "go", ARG0.TENSE non-past & non-future ] !> ].\n'
    )
    assert [found.code for found in findings(**parts)] == ["glb-in-mrs", "untyped-role"]
    result = CliRunner().invoke(cli, ["parse", str(tmp_path), "go", "go"])
    assert "ARG1: *top*" in result.stdout
    assert result.stderr.count("stands for habitual or present") == 1


def test_a_glb_that_cannot_get_out(findings):
    assert findings(**tensed("non-past <> npst\n* <> *")) == []
    assert findings(**tensed("* <> *", values=("non-past", "present"))) == []


def test_a_file_of_types_alone(tmp_path):
    path = tmp_path / "types.tdl"
    types = TENSES.replace("event := semarg & [ TENSE tense ].", "")
    path.write_text(PRELUDE + types + "ep := *top* & [ ARG0 semarg, ARG2 *top*, CARG *top* ].\n")
    role, glb = check(path).diagnostics
    assert "`ARG2: *top*`" in role.message
    assert (glb.code, glb.severity) == ("glb-in-mrs", "note")


def test_a_vpm_value_that_is_no_type(findings):
    types = "tense := *top*.\npast := tense.\nevent := *top* & [ TENSE tense ].\n"
    vpm = "TENSE : T\npast <> pst\npats <> old\n* <> *\nMOOD : M\nwish <> opt\n"
    config = 'variable-property-mapping := "../v.vpm".'
    (found,) = findings("unknown-vpm-value", types=types, config=config, files={"v.vpm": vpm})
    assert (found.location.line, found.fix) == (3, "did you mean `past`?")
