import subprocess

import pytest
from support.pets import edit, write_compounding_pets
from support.profiles import write_profile

import tfs

LONG = "cat " * 13 + "dogs purr"
IN_A_COMPOUND = "[ CAT noun, CONT.RELS [ LIST #first"


@pytest.fixture
def suite(tmp_path):
    (tmp_path / "suite.txt").write_text(f"cats purr\n{LONG}\n")
    return tmp_path / "suite.txt"


def test_a_long_item_neither_fails_a_reduction_nor_passes_whole(tmp_path, suite):
    result = tfs.clean(write_compounding_pets(tmp_path / "g"), testsuite=suite)
    comparison = result.proof.suite
    [(item, compared)] = comparison.partly_compared
    assert (result.passed, item.text) == (True, LONG)
    assert compared.startswith("the same forest of 742,900 trees")
    assert "PASS in part: 1 item, no difference" in comparison.to_text()
    assert comparison.to_json()["partly_compared"][0]["reason"] == compared


@pytest.mark.parametrize(
    ("file", "old", "new", "status"),
    [
        ("lexicon.tdl", "_dog_n_rel", "_hound_n_rel", "changed"),
        ("rules.tdl", IN_A_COMPOUND, IN_A_COMPOUND.replace("[ C", "word & [ C", 1), "lost"),
        (
            "lexicon.tdl",
            "dogs :=",
            'rare := sign & [ STEM < "cat", "dogs" >, CAT noun ].\ndogs :=',
            "gained",
        ),
    ],
)
def test_a_change_that_only_a_long_item_shows_is_caught(tmp_path, suite, file, old, new, status):
    grammar = write_compounding_pets(tmp_path / "g")
    git = ["git", "-C", grammar, "-c", "user.name=t", "-c", "user.email=t@example.org"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "First"]):
        subprocess.run([*git, *command], check=True)
    assert tfs.run_tests(grammar, testsuite=suite, against="HEAD").passed
    edit(grammar / file, old, new)
    report = tfs.run_tests(grammar, testsuite=suite, against="HEAD")
    changes = report.results[0].comparison.changes
    assert [(change.item.text, change.status) for change in changes] == [(LONG, status)]


@pytest.mark.parametrize("reduce", [(), ("clean",)])
def test_a_treebank_is_rebuilt_and_a_failure_names_node_and_clash(tmp_path, reduce):
    grammar, limits = write_compounding_pets(tmp_path / "g"), tfs.Limits(readings=500)
    [reading] = tfs.Parser(tfs.load_grammar(grammar), best=1).parse(LONG).readings
    gold = write_profile(tmp_path / "gold", {LONG: [reading[:2]]}, preference=["1@1@0"])
    assert tfs.run_tests(grammar, gold=gold, reduce=reduce, limits=limits).passed
    edit(grammar / "rules.tdl", IN_A_COMPOUND, IN_A_COMPOUND.replace("[ C", "word & [ C", 1))
    edit(grammar / "types.tdl", "unused :=", "phrase := sign.\nunused :=")
    edit(grammar / "rules.tdl", "compound := sign", "compound := phrase")
    text = tfs.run_tests(grammar, gold=gold).to_text()
    assert "preferred reading fails at compound" in text
    assert "of daughter 1: `word` against `phrase`" in text


def test_a_treebank_says_which_word_the_sentence_no_longer_has(tmp_path):
    grammar = write_compounding_pets(tmp_path / "g")
    [reading] = tfs.Parser(tfs.load_grammar(grammar)).parse("dogs purr").readings
    gold = write_profile(tmp_path / "gold", {"dogs purr": [reading[:2]]}, preference=["1@1@0"])
    edit(grammar / "lexicon.tdl", '"dogs"', '"doggs"')
    assert "preferred reading fails at dogs" in tfs.run_tests(grammar, gold=gold).to_text()
