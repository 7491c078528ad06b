"""From a failing test to the line."""

import subprocess

import pytest
from support.pets import edit

from tfs import copy_example, run_tests

SLIPS = [
    (
        "english.tdl",
        "subject := noun-phrase & [ CAT.HEAD.CASE nominative ]",
        "nominative",
        "accusative",
    ),
    ("irules.tdl", "(!p !ps)", "s)", "z)"),
    ("rules.tdl", "specifier-head :=", "spec", "; spec"),
    ("lexicon.tdl", "dog := common-noun-lex", "common-noun-lex", "intransitive-verb-lex"),
]


@pytest.fixture
def demo(tmp_path):
    return copy_example(tmp_path)


def slip(grammar, file, line, old, new):
    text = (grammar / file).read_text()
    (grammar / file).write_text(text.replace(line, line.replace(old, new), 1))
    return file, text[: text.index(line)].count("\n") + 1


def places(report):
    found = report.results[0].diagnoses[0].suspects
    return [(each.location.file.rpartition("/")[2], each.location.line) for each in found]


@pytest.mark.parametrize("change", SLIPS, ids=lambda change: change[0])
def test_without_git_the_line_is_among_the_first(demo, change):
    grammar, _, _, gold = demo
    assert slip(grammar, *change) in places(run_tests(grammar, gold=gold))


@pytest.mark.parametrize("change", SLIPS[:3], ids=lambda change: change[0])
@pytest.mark.parametrize("basis", ["gold", "testsuite"])
def test_with_git_the_edit_that_accounts_for_a_group_beats_harmless_ones(demo, change, basis):
    grammar, _, suite, gold = demo
    for step in ("init", "add -A", "-c user.name=t -c user.email=t@example.invalid commit -m all"):
        subprocess.run(["git", *step.split()], cwd=grammar, check=True, capture_output=True)
    place = slip(grammar, *change)
    edit(grammar / "roots.tdl", ":=", ":= *top* &")
    edit(grammar / "lexicon.tdl", '"_dog_n_rel"', '"_dog_n_rel" & string')
    report = run_tests(grammar, **{basis: gold if basis == "gold" else suite})
    assert places(report)[0] == place
    assert [each.is_edit for each in report.results[0].diagnoses[0].suspects].count(True) == 1
    assert "undoing it mends" in report.to_text()
    assert report.to_json()["grammars"][0]["diagnoses"][0]["suspects"][0]["line"] == place[1]


def test_one_item_is_explained_unless_that_is_turned_off(demo):
    grammar, _, _, gold = demo
    slip(grammar, *SLIPS[0])
    assert "`accusative`" in "".join(
        line
        for each in run_tests(grammar, gold=gold).results[0].diagnoses
        for line in each.explanation
    )
    assert run_tests(grammar, gold=gold, explain=False).results[0].diagnoses == []
