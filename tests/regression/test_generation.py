import json
import shutil
import subprocess
from pathlib import Path

import pytest
from support.pets import edit

import tfs

CUR = 'cur := common-noun-lex & [ ORTH < "cur" >, KEY.PRED "_dog_n_rel" ].\ndog :='


@pytest.fixture
def demo(tmp_path):
    example, _, suite, gold = tfs.copy_example(tmp_path)
    return example, suite, gold


def groups(report):
    found = report.to_json()["grammars"][0]["generation"]["groups"]
    return [(each["kind"], each["cause"], len(each["strings"])) for each in found]


@pytest.mark.parametrize("jobs", [1, 2])
def test_every_item_of_the_example_comes_back(demo, jobs):
    example, suite, _ = demo
    report = tfs.run_tests(example, testsuite=suite, generate=True, jobs=jobs, reduce=["compress"])
    assert report.passed
    assert "28 of 28 grammatical items back; 0 starred items out" in report.to_text()
    assert "no difference in 35 generated strings" in report.to_text()


def test_items_that_do_not_come_back_are_grouped_by_cause(demo, tmp_path):
    example, suite, _ = demo
    edit(example / "trigger.mtr", "is-trigger", "; is-trigger")
    edit(example / "ace/config.tdl", "orth-path", 'generation-ignore-rules := "no".\north-path')
    (example / "ace/no").write_text("bare-plural\n")
    assert tfs.run_tests(example, testsuite=suite).passed
    report = tfs.run_tests(example, testsuite=suite, generate=True)
    assert groups(report) == [
        ("not back", "generation ignores `bare-plural`", 2),
        ("not back", "no rule triggers `is`, which has no meaning", 1),
    ]
    assert report.to_text().splitlines()[-1].startswith("FAIL")
    report.write_junit(tmp_path / "junit.xml")
    assert (tmp_path / "junit.xml").read_text().count("<failure") == 3


def test_a_starred_item_that_comes_out_fails_though_it_does_not_parse(demo, tmp_path):
    example, *_ = demo
    edit(example / "lexicon.tdl", "dog :=", CUR.replace('"cur"', '"hot_dog"'))
    suite = tmp_path / "suite.txt"
    suite.write_text("*The hot dog barks.\nThe dog barks.\n")
    assert tfs.run_tests(example, testsuite=suite).passed
    assert groups(tfs.run_tests(example, testsuite=suite, generate=True)) == [
        ("starred", "with `cur`", 1)
    ]


def test_gold_keeps_strings_and_changes_are_put_down_to_an_entry(demo):
    example, _, gold = demo
    assert (
        "the gold has no generated strings"
        in tfs.run_tests(example, gold=gold, generate=True).to_text()
    )
    updates = [tfs.run_tests(example, gold=gold, generate=True, update=True) for _ in range(2)]
    assert [report.results[0].update for report in updates] == ["updated", "unchanged"]
    edit(example / "lexicon.tdl", "dog :=", CUR)
    edit(example / "trigger.mtr", "am-trigger", "; am-trigger")
    assert tfs.run_tests(example, gold=gold).passed
    gained, lost = groups(tfs.run_tests(example, gold=gold, generate=True))
    assert (gained[:2], lost) == (("gained", "with `cur`"), ("lost", "with `am`", 1))


def test_version_1_of_the_strings_opens_and_a_later_one_is_refused(demo):
    example, _, gold = demo
    stored = Path(
        shutil.copy(Path(__file__).with_name("generated-1.jsonl"), gold / "generated.jsonl")
    )
    faults = (
        tfs.run_tests(example, gold=gold, generate=True).results[0].comparison.generation.faults
    )
    assert "The dog barks" not in [each.text for each in faults]
    assert [each.text for each in faults if each.kind == "lost"] == ["Dogs do bark"]
    edit(stored, '"version": 1', '"version": 2')
    with pytest.raises(tfs.InputError, match="version 2; this tfs reads version 1"):
        tfs.run_tests(example, gold=gold, generate=True)


def test_against_a_revision(demo, tmp_path):
    example, suite, _ = demo
    for step in ("init", "add -A", "-c user.name=t -c user.email=t@example.invalid commit -m all"):
        subprocess.run(["git", *step.split()], cwd=tmp_path, check=True, capture_output=True)
    edit(example / "lexicon.tdl", "dog :=", CUR)
    [group] = groups(tfs.run_tests(example, testsuite=suite, against="HEAD", generate=True))
    assert group[:2] == ("gained", "with `cur`")


def test_the_proof_and_its_suite_cover_generation(demo, tmp_path):
    example, suite, _ = demo
    for reduce in (tfs.clean, tfs.compress):
        done = reduce(example, testsuite=suite, generate=True)
        assert done.passed
        assert "35 generated strings" in done.to_text()
    other = shutil.copytree(example, tmp_path / "other")
    edit(other / "ace/config.tdl", "orth-path", 'generation-ignore-signs := "no".\north-path')
    (other / "ace/no").write_text("loudly\n")
    proof = tfs.prove(example, other, testsuite=suite, generate=True)
    assert "only B has `loudly`" in proof.to_text()
    assert json.dumps(proof.to_json()).count('"kind": "lost"') == 1
    with pytest.raises(tfs.InputError, match="needs --testsuite"):
        tfs.prove(example, other, generate=True)


def test_a_supertype_that_only_an_input_could_name_is_part_of_the_proof(demo, tmp_path):
    example, *_ = demo
    edit(example / "lexicon.tdl", '"_dog_n_rel"', "dog_rel")
    other = shutil.copytree(example, tmp_path / "other")
    for folder, parent in ((example, "pet_rel"), (other, "predsort")):
        edit(folder / "core.tdl", "bool :=", f"pet_rel := predsort.\ndog_rel := {parent}.\nbool :=")
    assert "`pet_rel`" in tfs.prove(example, other).to_text()
    assert tfs.compress(example).passed
