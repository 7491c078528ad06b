"""Messages that point the right way."""

import pytest
from support.faults import Fault, write_faulty
from support.grammars import make_parser, write_grammar
from support.reductions import entries

from tfs import GrammarError, Parser, check, copy_example, describe, explain_sentence, load_grammar
from tfs.explain.display import description_to_text, explanation_to_text

SPLITS_AT_APOSTROPHES = {
    "config": "preprocessor := ../t.rpp.",
    "files": {"t.rpp": ":[ ']\n!^(.+)$\t \\1 \n"},
}


def findings(path, code):
    return [found for found in check(path).diagnostics if found.code == code]


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return load_grammar(copy_example(tmp_path_factory.mktemp("demo"))[0])


def test_neighbours_are_tried_in_the_other_order(example):
    [hint] = explain_sentence(Parser(example), "mice the slept").hints
    assert '"the mice" for "mice the", joined by `specifier-head`' in hint
    agreement = explain_sentence(Parser(example), "the mice sleeps")
    assert (agreement.hints, agreement.attempts[0].name) == ((), "subject-head")


def test_an_affix_that_is_one_letter_off_is_offered(example):
    [problem] = explain_sentence(Parser(example), "the dogz bark").words
    [near] = problem.near_forms
    assert (near.form, near.rule) == ("dogs", "plural-noun")


@pytest.mark.parametrize(
    ("spelling", "text", "said", "code"),
    [
        ("cafe\u0301", "café", "differs only in Unicode normalisation", "unnormalised-spelling"),
        ("ma'u", "ma'u", 'the tokeniser splits that into "ma", "u"', "unreachable-entry"),
    ],
)
def test_an_entry_that_only_looks_like_the_token(tmp_path, spelling, text, said, code):
    lexicon = f'word := sign & [ STEM < "{spelling}" > ].\n'
    parser = make_parser(tmp_path, lexicon=lexicon, **SPLITS_AT_APOSTROPHES)
    assert said in explanation_to_text(explain_sentence(parser, text))
    assert [found.severity for found in findings(tmp_path, code)] == ["note"]


def test_a_rule_that_awaits_an_affix_in_the_lkb(tmp_path):
    folder = write_faulty(
        tmp_path,
        Fault("", "types.tdl", "word := sign.", "+ := *top*.\nword := sign & [ NEEDS-AFFIX + ]."),
    )
    (folder / "affixes.tdl").write_text("zero := word & [ ARGS < word > ].\n")
    script = folder / "lkb/script"
    assert "NEEDS-AFFIX +" in findings(script, "rule-never-applies")[0].message
    explained = explain_sentence(Parser(load_grammar(script)), "dogs", rule="zero")
    assert "`zero` is never applied" in explained.hints[0]


def test_a_missing_file_of_types_comes_before_what_it_defines(tmp_path):
    folder = write_faulty(tmp_path)
    (folder / "types.tdl").unlink()
    with pytest.raises(GrammarError) as caught:
        load_grammar(folder / "ace/config.tdl")
    cause, effect, *_ = caught.value.diagnostics
    assert (cause.code, effect.fix) == (
        "missing-file",
        "it may be defined in types.tdl, which is missing",
    )
    assert check(folder / "ace/config.tdl").diagnostics[0] == cause


def test_a_cycle_has_its_path_and_its_tags(tmp_path):
    types = "none := *top* & [ GAP [ LIST #l, LAST #l ] ].\none := none & [ GAP <! *top* !> ].\n"
    [found] = findings(write_grammar(tmp_path, types=types), "cyclic-structure")
    assert found.message.endswith("GAP.LIST.REST is the same as GAP.LIST")
    assert {place.line for place, _ in found.related} == {1, 2}


@pytest.mark.parametrize(
    ("value", "fix"),
    [
        ("null | cons", "no disjunction"),
        ("null|cons", "no disjunction"),
        ("~null", "no negation"),
        ("“word”", "straight quotes"),
        ("“two words”", "straight quotes"),
    ],
)
def test_notation_from_elsewhere(tmp_path, value, fix):
    assert fix in check(write_grammar(tmp_path, lexicon=entries(a=value))).diagnostics[0].fix


def test_one_file_is_checked_within_its_grammar(tmp_path):
    folder = write_faulty(tmp_path, Fault("", "types.tdl", "phrase := sign.", "phrase :< sign."))
    assert check(folder / "lexicon.tdl").diagnostics == ()
    assert [found.code for found in check(folder / "types.tdl").diagnostics] == [
        "old-subtype-operator"
    ]


def test_show_names_the_type_that_introduces_a_feature(example):
    assert "introduced by" in description_to_text(describe(example, "PERNUM")[0])
    assert [each.kind for each in describe(example, "HEAD")] == ["feature", "type"]
    assert [each.kind for each in describe(example, "head")] == ["type"]


def test_lint_finds_a_shadowed_label_and_a_rule_type_without_a_rule(tmp_path):
    grammar = copy_example(tmp_path)[0]
    assert findings(grammar, "shadowed-label") == []
    labels = grammar / "labels.tdl"
    labels.write_text(
        'any := label & [ LABEL-NAME "X", SYNSEM.CAT.HEAD noun ].\n' + labels.read_text()
    )
    assert ["`np-label`" in found.message for found in findings(grammar, "shadowed-label")] == [
        True,
        False,
    ]
    assert "`head-subject-phrase`" in findings(grammar, "rule-type-unused")[-1].message
