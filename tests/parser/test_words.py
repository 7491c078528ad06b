import pytest
from support.grammars import make_parser
from support.trees import shapes

from tfs import InputError


def entry(name, *words, extra=""):
    spelling = ", ".join(f'"{word}"' for word in words or [name])
    return f'{name} := sign & [ STEM < {spelling} >, CAT "stem"{extra} ].\n'


def rule(name, affix, before='"stem"', after='"word"'):
    return f"{name} :=\n{affix}\nsign & [ CAT {after}, ARGS < [ CAT {before} ] > ].\n"


def accepted(parser, *texts):
    return [text for text in texts if parser.parse(text).readings]


def test_lookup_ignores_case_and_keeps_the_spelling(tmp_path):
    parser = make_parser(tmp_path, lexicon=entry("tree", "Ärbre"))
    assert shapes(parser.parse("äRBRE\r")) == ['(tree ("äRBRE"))']


def test_every_matching_pair_counts_but_gives_one_reading(tmp_path):
    rules = rule("plural", "%suffix (* s) (y ies) (y ys)")
    parser = make_parser(tmp_path, lexicon=entry("fly"), lexical_rules=rules)
    for form in ("flies", "flys"):
        assert shapes(parser.parse(form)) == [f'(plural (fly ("{form}")))']


def test_a_letter_set_binds_one_letter(tmp_path):
    rules = "%(letter-set (!c pt))\n" + rule("past", "%suffix (!c !c!ced)")
    parser = make_parser(tmp_path, lexicon=entry("tap") + entry("tab"), lexical_rules=rules)
    assert accepted(parser, "tapped", "tapted", "tabbed") == ["tapped"]


def test_an_undeclared_letter_set_is_an_error_with_its_line(tmp_path):
    with pytest.raises(InputError, match=r"lexical_rules.tdl:1: .*!q"):
        make_parser(tmp_path, lexical_rules=rule("past", "%suffix (!q !qed)"))


def test_an_irregular_form_blocks_the_regular_one(tmp_path):
    parser = make_parser(
        tmp_path,
        lexicon=entry("go") + entry("walk"),
        lexical_rules=rule("past", "%suffix (* ed)"),
        files={"irregs.tab": '"\nwent past go\n"\n'},
        config="irregular-forms := ../irregs.tab.",
    )
    assert accepted(parser, "went", "goed", "walked") == ["went", "walked"]


def test_affixes_go_on_the_ends_of_a_multiword_entry_suffixes_first(tmp_path):
    rules = rule("s", "%suffix (* s)", "string", "string") + rule(
        "ex", "%prefix (* ex-)", "string", "string"
    )
    parser = make_parser(tmp_path, lexicon=entry("m", "jack", "in", "box"), lexical_rules=rules)
    assert shapes(parser.parse("ex-jack in boxs")) == ['(ex (s (m ("ex-jack in boxs"))))']
    assert accepted(parser, "jacks in box", "jack ins box", "jack in ex-box") == []


def test_chains_are_shorter_than_the_configured_bound(tmp_path):
    parser = make_parser(
        tmp_path,
        lexicon=entry("a"),
        lexical_rules=rule("more", "%suffix (* o)", "string", "string"),
        config="ortho-max-rules := 3.",
    )
    assert accepted(parser, "ao", "aoo", "aooo") == ["ao", "aoo"]


def test_a_rule_that_changes_nothing_applies_once(tmp_path):
    rules = rule("same", "%suffix (t t)", "string", "string")
    parser = make_parser(tmp_path, lexicon=entry("let"), lexical_rules=rules)
    assert shapes(parser.parse("let")) == ['(same (let ("let")))']


def test_a_silent_rule_may_stand_between_spelling_rules(tmp_path):
    rules = rule("one", "%suffix (* a)", after='"1"') + rule("zero", "", '"1"', '"2"')
    rules += rule("two", "%suffix (* b)", '"2"')
    parser = make_parser(tmp_path, lexicon=entry("x"), lexical_rules=rules)
    for _ in ("worked out", "remembered"):
        assert shapes(parser.parse("xab")) == ['(two (zero (one (x ("xab")))))']
    assert parser.parse("xb").error == 'lexical gap: no finished word for "xb"'


def test_as_in_ace_a_backslash_in_a_spelling_stays_escaped(tmp_path):
    parser = make_parser(tmp_path, lexicon=entry("odd", r"a\\b"))
    assert accepted(parser, r"a\\b", r"a\b") == [r"a\\b"]


def test_a_chart_dependency_needs_a_partner_somewhere(tmp_path):
    parser = make_parser(
        tmp_path,
        types="needy := sign & [ WANTS string ].\nparticle := sign & [ GIVES string ].\n",
        lexicon='give := needy & [ STEM < "give" >, WANTS "up" ].\n'
        + "".join(f'{w} := particle & [ STEM < "{w}" >, GIVES "{w}" ].\n' for w in ("up", "on")),
        rules="join := sign & [ ARGS < sign, sign > ].\n",
        config='chart-dependencies := "WANTS" "GIVES".',
    )
    assert accepted(parser, "give up", "up give", "give on") == ["give up", "up give"]


def test_a_spelling_may_be_a_string_instead_of_a_list(tmp_path):
    lexicon = 'dog := sign & [ CAT "dog" ].\ncat := sign & [ CAT "cat" ].\n'
    parser = make_parser(tmp_path, lexicon=lexicon, config="orth-path := CAT.")
    assert shapes(parser.parse("cat")) == ['(cat ("cat"))']
