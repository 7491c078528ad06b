"""Where the parser follows an engine against the author's intent, and `check` says so."""

import pytest
from support.grammars import write_grammar
from support.reductions import AGREE, entries

from tfs.compiler import load_grammar
from tfs.lint import check
from tfs.parser import Parser

PADDED = ":[ ]+\n!^(.+)$\t \\1 \n"


def suffix(pairs, name="affix"):
    return f"{name} :=\n%suffix {pairs}\nsign & [ ARGS < sign > ].\n"


def readings(path, *sentences):
    parser = Parser(load_grammar(path))
    return [len(parser.parse(text).readings) for text in sentences]


def codes(path):
    return [found.code for found in check(path).diagnostics if found.severity != "note"]


def tokeniser(folder, rules):
    files = {"t.rpp": rules}
    return write_grammar(
        folder, lexicon=entries(a="*top*"), config="preprocessor := ../t.rpp.", files=files
    )


@pytest.mark.parametrize(
    ("rule", "text", "tokens"),
    [
        ("![^\\w ]\t ", "किताब, كَتَبَ", "किताब كَتَبَ"),
        ("!\\<un\t", "undo fun", "do fun"),
        ("!\\Q+\\E\t ", "a+b", "a b"),
        ("!\\d\t", "a1٣", "a٣"),
        ("!^ *-\t", "- - a - b", "a - b"),
        ("!a{,2}\t", "aa{,2}", "a"),
        ("![\\W\\S]\tx", "a-b", "axb"),
        ("![+-\\d]\t", "ad+e", "e"),
    ],
)
def test_patterns_are_boosts(tmp_path, rule, text, tokens):
    parser = Parser(load_grammar(tokeniser(tmp_path, f"{PADDED}{rule}\n")))
    assert [token.form for token in parser.tokenise(text)] == tokens.split()


@pytest.mark.parametrize(
    "pattern", ["[[.,]", "[[=]", "[[:u pper:]]", "[\\w-.]", "[a-z-.]", "[\\1]", "^?a", "a\\b+"]
)
def test_a_pattern_that_boost_refuses_is_an_error(tmp_path, pattern):
    assert codes(tokeniser(tmp_path, f"{PADDED}!{pattern}\t\n")) == ["bad-tokeniser-rule"]


@pytest.mark.parametrize("pattern", ["[\\[.,]", "[\\w.-]", "[^-a]", "[a-z-]", "[a-c0-9]", "(^)?a"])
def test_its_mended_form_is_not(tmp_path, pattern):
    assert "bad-tokeniser-rule" not in codes(tokeniser(tmp_path, f"{PADDED}!{pattern}\tx\n"))


@pytest.mark.parametrize(
    ("row", "count", "expected"),
    [("häuser affix Haus", 1, []), ("Häuser affix haus", 0, ["never-matches"])],
)
def test_an_irregular_stem_may_have_capitals_but_its_form_may_not(tmp_path, row, count, expected):
    rule = 'affix :=\n%suffix (* e)\nsign & [ CAT "plural", ARGS < [ CAT "stem" ] > ].\n'
    lexicon = 'haus := sign & [ STEM < "Haus" >, CAT "stem" ].\n'
    write_grammar(tmp_path, lexicon=lexicon, lexical_rules=rule, files={"irregs.tab": f"{row}\n"})
    assert readings(tmp_path, "Häuser") == [count]
    assert codes(tmp_path) == expected


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (r'''"it\'s"''', ["misread-by-ace"]),
        (r'"a\\\-"', ["misread-by-ace"]),
        (r'"a\\-\""', []),
        (r"^a\.$", []),
        ('"a" ; not \\here\n', []),
    ],
)
def test_a_needless_backslash_in_a_string_stays_there_in_ace(tmp_path, value, expected):
    write_grammar(tmp_path, lexicon=f'a := sign & [ STEM < "a" >, CAT {value} ].\n')
    assert codes(tmp_path) == expected


@pytest.mark.parametrize(
    ("body", "count"),
    [
        ("#x & sign", 1),
        ("sign & [ CAT sign ] & #x", 1),
        ("sign & [ CAT sign ] & #x & [ STEM list ]", 1),
        ("sign & [ CAT [ STEM list ] & #x & sign, ARGS.FIRST #x ]", 0),
    ],
)
def test_ace_misreads_a_tag_on_a_whole_definition(tmp_path, body, count):
    write_grammar(tmp_path, types=f"word := {body}.\n")
    assert codes(tmp_path).count("misread-by-ace") == count


@pytest.mark.parametrize("rules", [":[ ]+\n", f"{PADDED}=a-b\n", f"{PADDED}!\\p{{L}}\tx\n"])
def test_a_tokeniser_that_ace_runs_in_another_way_gets_a_warning(tmp_path, rules):
    assert codes(tokeniser(tmp_path, rules)) == ["differs-from-engine"]


def test_of_two_values_for_one_path_ace_keeps_the_first(tmp_path):
    lexicon = entries(a="p", b="q", c="p, CAT q")
    folder = write_grammar(
        tmp_path, types="p := *top*.\nq := *top*.\n", lexicon=lexicon, rules=AGREE
    )
    assert readings(folder, "a c", "b c") == [1, 0]
    assert codes(folder) == ["repeated-path"]


@pytest.mark.parametrize(
    "spelling", [":BEGIN :instance :status rule.", ":begin :instance :Status rule."]
)
def test_a_directive_that_ace_does_not_know_is_skipped(tmp_path, spelling):
    folder = write_grammar(tmp_path, lexicon=entries(a="*top*"), rules=AGREE)
    top = folder / "top.tdl"
    top.write_text(top.read_text().replace(":begin :instance :status rule.", spelling))
    assert readings(folder, "a a") == [0]
    assert "skipped-by-ace" in codes(folder)


@pytest.mark.parametrize(
    ("parts", "text"),
    [
        ({"lexicon": 'name := sign & [ STEM < "Нова", "Гора" > ].\n'}, "Нова Гора"),
        ({"lexical_rules": "%(letter-set (!v ae))\n" + suffix("(!v s)")}, "bs"),
    ],
)
def test_what_ace_never_matches_is_not_matched_here(tmp_path, parts, text):
    folder = write_grammar(tmp_path, **{"lexicon": entries(ba="*top*"), **parts})
    assert readings(folder, text) == [0]
    assert "never-matches" in codes(folder)


def test_a_token_may_name_its_spelling_rules(tmp_path):
    rules = suffix("(* s)", "plural") + suffix("(* x)", "dual")
    parser = Parser(
        load_grammar(write_grammar(tmp_path, lexicon=entries(cat="*top*"), lexical_rules=rules))
    )
    token = '(1, 0, 1, <0:4>, 1, "cat" "cats", 0, "dual", "N" 1)'
    assert "dual" in parser.parse_yy(token, rules=True).readings[0].derivation
    assert "dual" not in parser.parse_yy(token).readings[0].derivation


def test_only_under_ace_are_lexical_rules_kept_from_phrases(tmp_path):
    folder = write_grammar(
        tmp_path,
        types="word := *top*.\npair := *top*.\nlifted := *top*.\n",
        lexicon=entries(a="word"),
        rules="join := sign & [ CAT pair, ARGS < [ CAT word ], [ CAT word ] > ].\n",
        lexical_rules="lift := sign & [ CAT lifted, ARGS < [ CAT pair ] > ].\n",
        roots="root := sign & [ CAT lifted ].\n",
    )
    assert readings(folder, "a a") + readings(folder / "top.tdl", "a a") == [0, 1]


def test_pet_never_matches_a_capital_in_an_affix(tmp_path):
    folder = write_grammar(tmp_path, lexicon=entries(a="*top*"), lexical_rules=suffix("(* -PL)"))
    assert "differs-from-engine" in codes(folder / "top.tdl")


def test_a_filter_that_fits_homographs_both_ways_round_gets_a_warning(tmp_path):
    folder = write_grammar(
        tmp_path,
        types="filter := *top* & [ +INPUT list, +CONTEXT list, +OUTPUT list, +POSITION string ].\n",
        lexicon='a1 := sign & [ STEM < "a" >, CAT "1" ].\n'
        'a2 := sign & [ STEM < "a" >, CAT "2" ].\n',
        filter_rules="one := filter & [ +INPUT < sign >, +CONTEXT < sign >, +OUTPUT < >,"
        ' +POSITION "I1@C1" ].\n',
    )
    assert readings(folder, "a") == [1]
    assert codes(folder) == ["order-dependent-filter"]
