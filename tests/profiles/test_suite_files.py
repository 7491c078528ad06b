"""Suites as people keep them."""

import openpyxl
import pytest
from click.testing import CliRunner
from support.pets import write_pets

from tfs import InputError, SuiteFile, process_suite, run_tests
from tfs.cli.app import cli
from tfs.profiles import read_suite

GLOSSED = """\
Language: Petish
Lines: orth translit orth-seg gloss translat
Source a: A grammar that nobody wrote

# Agreement
Source: author
Vetted: f
Judgment: g
Phenomena: {Agreement, word order}
кэтс пёр
cats purr
cat-s purr
cat-PL purr
'Cats purr.'

Source: a:12
Judgment:u
Phenomena: agreement
*кэтс пёрз
*cats purrs
*cat-s purr-s
cat-PL purr-3SG
'Cats purrs.'
"""


def suite(tmp_path, name, text, **choices):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return read_suite(SuiteFile(tmp_path / name, **choices))


def items(found):
    return [item[:3] for item in found]


def test_glossed_items_have_their_judgements_glosses_and_phenomena(tmp_path):
    first, second = suite(tmp_path, "suite", GLOSSED, input="orth-seg")
    assert items([first, second]) == [(1, "cat-s purr", 1), (2, "cat-s purr-s", 0)]
    assert (first.line, first.gloss, first.translation) == (12, "cat-PL purr", "'Cats purr.'")
    assert first.phenomena == ("agreement", "word order")


def test_the_line_that_the_grammar_can_read_is_parsed_and_the_rest_reaches_the_profile(tmp_path):
    pets = write_pets(tmp_path / "pets")
    (tmp_path / "s.txt").write_text(GLOSSED.replace("translit orth-seg", "translit ipa"))
    result = process_suite(pets, tmp_path / "s.txt", tmp_path / "gold")
    assert "`translit` line is parsed" in result.warnings[0].message
    stored = next(iter(read_suite(result.profile)))
    assert (stored.text, stored.gloss, stored.phenomena[1]) == (
        "cats purr",
        "cat-PL purr",
        "word order",
    )
    report = run_tests(pets, gold=result.profile, testsuite=tmp_path / "s.txt")
    assert ["agreement", "1/1", "0/1"] in map(str.split, report.to_text().splitlines())


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "s.txt",
            ";; plurals\n# more\n// and\na b\n*b a\n#c d\n",
            [(1, "a b", 1), (2, "b a", 0), (3, "#c d", 1)],
        ),
        (
            "s.csv",
            'Sentence,Judgment\n"a, b",g\nb a,U\nc,?\n',
            [(1, "a, b", 1), (2, "b a", 0), (3, "c", -1)],
        ),
        ("s.csv", "id;text;wf\n10;a, b;1\n20;b a;0\n", [(10, "a, b", 1), (20, "b a", 0)]),
        ("s.csv", "a b,yes\nb a,no\n", [(1, "a b", 1), (2, "b a", 0)]),
        ("s.tsv", '7\t"a" b\n8\t*b a\n', [(7, '"a" b', 1), (8, "b a", 0)]),
        ("s.txt", "\ta b\t\nb a\n", [(1, "a b", 1), (2, "b a", 1)]),
        ("s.txt", "g\ta b\nu\tb a\n", [(1, "a b", 1), (2, "b a", 0)]),
    ],
)
def test_lists_and_sheets(tmp_path, name, text, expected):
    assert items(suite(tmp_path, name, text)) == expected


@pytest.mark.parametrize(
    ("text", "message", "choices"),
    [
        (
            "a b,the first\nb a,the second\n",
            "which column has the sentences; give --input",
            {"input": "A"},
        ),
        (
            "sentence,vetted\na b,t\nb a,f\n",
            "the judgements, if any; give --judgement",
            {"judgement": "none"},
        ),
        (
            "sentence,wf\na b,g\nb a,meh\n",
            r"s.csv:3: `meh` is not a judgement",
            {"judgement": "none"},
        ),
    ],
)
def test_an_unclear_sheet_names_the_option_that_settles_it(tmp_path, text, message, choices):
    with pytest.raises(InputError, match=message):
        suite(tmp_path, "s.csv", text)
    assert items(suite(tmp_path, "s.csv", text, **choices)) == [(1, "a b", 1), (2, "b a", 1)]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("s.txt", GLOSSED.replace("cat-PL purr\n", ""), "s.txt:6: this item has 4 lines of text"),
        ("s.csv", "sentence\nyes, it does\n", "s.csv:2: this row has 2 cells"),
        ("s.xlsx", "not a zip", "not an xlsx workbook"),
        ("s.ods", "", "save the suite as text, CSV or xlsx"),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        suite(tmp_path, name, text)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["No.", "Example", "Grammatical?"],
        [4.0, "cats purr", True],
        [],
        [5, "purr cats", 0],
    ):
        book.active.append(row)
    book.create_sheet("Notes").append(["to do"])
    book.save(path := tmp_path / "s.xlsx")
    arguments = ["test", str(write_pets(tmp_path / "pets")), "--testsuite", str(path)]
    assert "give --sheet with one of Sheet, Notes" in CliRunner().invoke(cli, arguments).stderr
    assert CliRunner().invoke(cli, [*arguments, "--sheet", "Sheet"]).exit_code == 0
    assert items(read_suite(SuiteFile(path, sheet="Sheet"))) == [
        (4, "cats purr", 1),
        (5, "purr cats", 0),
    ]


def test_a_starred_item_with_an_unknown_word_is_pointed_out(tmp_path):
    (tmp_path / "s.txt").write_text("cats purr\n*cats purrs\n*ctas purrs\n")
    report = run_tests(write_pets(tmp_path / "pets"), testsuite=tmp_path / "s.txt")
    assert report.passed
    assert "1 starred item never got past an unknown word:\n  [3] *ctas" in report.to_text()
