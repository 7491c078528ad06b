import json
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from support.pets import SUITE, edit, entry, make_runaway, write_pets
from support.profiles import files_of, write_profile

from tfs.errors import GrammarError, InputError
from tfs.parser import Limits
from tfs.profiles import read_profile, writer
from tfs.reduce import clean
from tfs.regression import process_suite, run_tests


def groups(report):
    return [(group["title"], group["size"]) for group in report.to_json()["groups"]]


def to_past(grammar):
    edit(grammar / "types.tdl", "TENSE present", "TENSE past")


def test_an_unchanged_grammar_passes(pets, gold, command):
    result = command("test", pets, "--gold", gold)
    assert result.exit_code == 0
    assert "3/3 (100.0%)" in result.stdout


def test_a_changed_property_is_one_group(pets, gold, command):
    to_past(pets)
    result = command("test", pets, "--gold", gold)
    assert result.exit_code == 1
    assert "1. 3 items: property TENSE\n     present -> past  on _purr_v_rel\n" in result.stdout
    assert "2." not in result.stdout.split("1. ")[1]


def test_lost_and_gained_readings_name_their_cause(pets, gold):
    edit(pets / "lexicon.tdl", entry("noun", "dogs", "dog", "pl"), "")
    edit(pets / "lexicon.tdl", "SUBJ.NUM sg", "SUBJ.NUM number")
    report = run_tests(pets, gold=gold)
    assert [c.status for c in report.results[0].comparison.changes] == ["lost", "gained"]
    assert groups(report)[0] == ("lost readings (lexical gap)", 1)
    assert groups(report)[1][0].startswith("gained readings, using")


def test_judgements_alone(pets, suite):
    assert run_tests(pets, testsuite=suite).passed
    suite.write_text(SUITE + "cat purr\n*dogs purr\n")
    report = run_tests(pets, testsuite=suite)
    assert [(c.item.id, c.status) for c in report.results[0].comparison.changes] == [
        (6, "unparsed"),
        (7, "overgenerated"),
    ]


def test_a_limit_is_not_taken_for_no_parse(tmp_path, pets, suite, command):
    suite.write_text("*spin\ncats purr\n")
    gold = process_suite(pets, suite, tmp_path / "gold").profile
    before = files_of(gold)
    make_runaway(pets)
    for options in (["--testsuite", suite], ["--gold", gold], ["--gold", gold, "--update"]):
        result = command("test", pets, *options, "--max-edges", 50)
        assert result.exit_code == 1
        assert "1 item undecided" in result.stdout
    assert files_of(gold) == before


def test_another_engine_may_state_a_property_that_says_nothing(tmp_path, pets, suite):
    def gold_with(value):
        ((_, outcome),) = read_profile(process_suite(pets, suite, tmp_path / value).profile)
        derivation, mrs, _ = outcome.readings[0]
        readings = [(derivation, mrs.replace("INDEX: e2", f"INDEX: e2 [ e TENSE: {value} ]"))]
        return write_profile(tmp_path / f"lkb-{value}", {"cats purr": readings}, "LKB")

    suite.write_text("cats purr\n")
    edit(pets / "semi.vpm", "TENSE : TENSE\n  * <> *", "TENSE : TENSE\n  past <> past")
    assert run_tests(pets, gold=gold_with("TENSE")).passed
    assert groups(run_tests(pets, gold=gold_with("PAST"))) == [("property TENSE", 1)]


def test_items_must_match_the_golds(pets, suite, gold):
    suite.write_text(SUITE.replace("dogs", "\nmice"))
    with pytest.raises(InputError, match=r"suite.txt:4: item 3, 'mice purr', is not in .*item:3"):
        run_tests(pets, gold=gold, testsuite=suite)


def test_the_only_grammars_faults_are_raised(pets, gold):
    edit(pets / "types.tdl", "past := tense", "past := tnese")
    with pytest.raises(GrammarError, match="tnese"):
        run_tests(pets, gold=gold)
    with pytest.raises(InputError, match="give --gold"):
        run_tests(pets)


def test_update_creates_accepts_and_extends_gold(tmp_path, pets, suite):
    def update(**options):
        report = run_tests(pets, gold=tmp_path / "new/gold", update=True, **options)
        assert report.passed
        assert run_tests(pets, gold=tmp_path / "new/gold").passed
        return report.results[0].update

    assert update(testsuite=suite) == "updated"
    assert update() == "unchanged"
    to_past(pets)
    assert update() == "updated"
    suite.write_text("*cat purr\n" + SUITE)
    assert update(testsuite=suite) == "updated"
    assert len(read_profile(tmp_path / "new/gold")) == 6
    assert [path.name for path in (tmp_path / "new").iterdir()] == ["gold"]


@pytest.mark.parametrize("step", ["begin", "add", "finish"])
def test_a_failed_update_leaves_the_gold_as_it_was(pets, gold, monkeypatch, command, step):
    def full_disk(*_):
        raise OSError(28, "No space left on device", "result")

    before, neighbours = files_of(gold), sorted(gold.parent.iterdir())
    to_past(pets)
    monkeypatch.setattr(writer.ProfileWriter, step, full_disk)
    assert command("test", pets, "--gold", gold, "--update").exit_code == 2
    assert (files_of(gold), sorted(gold.parent.iterdir())) == (before, neighbours)


def test_a_treebank_is_tested_but_never_updated(pets, gold):
    (gold / "preference").write_text("1@1@0\n")
    edit(pets / "rules.tdl", "subj-head :=", "twin := subject-phrase.\nsubj-head :=")
    assert run_tests(pets, gold=gold).passed
    with pytest.raises(InputError, match="treebank"):
        run_tests(pets, gold=gold, update=True)


def test_junit_has_one_case_an_item_and_keeps_text_as_text(tmp_path, pets, suite, command):
    make_runaway(pets)
    suite.write_text('cats purr\n<b> & "\x01" ]]>\nspin\n')
    command("test", pets, "--testsuite", suite, "--junit", tmp_path / "r.xml", "--max-edges", 50)
    (cases,) = ElementTree.parse(tmp_path / "r.xml").getroot()
    assert [cases.get(name) for name in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert [(case.get("name"), [verdict.tag for verdict in case]) for case in cases] == [
        ("1: cats purr", []),
        ('2: <b> & "\ufffd" ]]>', ["failure"]),
        ("3: spin", ["error"]),
    ]


@pytest.mark.parametrize("jobs", [1, 2])
def test_reductions_are_tested_too(pets, gold, command, jobs):
    before = files_of(pets)
    options = ["--reduce", "clean", "--reduce", "compress", "--jobs", jobs]
    result = command("test", pets, "--gold", gold, *options)
    assert result.exit_code == 0, result.output
    assert "After clean: PASS: 5 items" in result.stdout
    assert "After compress: PASS: 5 items" in result.stdout
    assert files_of(pets) == before


def test_a_reduction_that_changes_an_analysis_fails(pets, gold, monkeypatch):
    def unsound(*arguments, **options):
        reduction = clean(*arguments, **options)
        edit(reduction.written / "lexicon.tdl", "_purr_v", "_bark_v")
        return reduction

    monkeypatch.setattr("tfs.reduce.cleaning.clean", unsound)
    report = run_tests(pets, gold=gold, reduce=["clean"])
    assert [result.passed for result in report.results] == [True, False]
    assert groups(report) == [("predicate _purr_v_rel", 3)]


@pytest.fixture
def collection(tmp_path, gold):
    for name in ("a", "b", "c", "d"):
        write_pets(tmp_path / "grammars" / name)
        shutil.copytree(gold, tmp_path / "golds" / name)
    return tmp_path / "grammars", tmp_path / "golds"


@pytest.mark.parametrize("jobs", [1, 2])
def test_many_grammars_share_their_groups_and_survive_broken_ones(collection, command, jobs):
    grammars, golds = collection
    assert command("test", grammars, "--gold", golds, "--jobs", jobs).exit_code == 0
    edit(grammars / "a/types.tdl", "past := tense", "past := tnese")
    (golds / "b/result").unlink()
    to_past(grammars / "c")
    to_past(grammars / "d")
    result = command("test", grammars, "--gold", golds, "--jobs", jobs, "--json")
    data = json.loads(result.stdout)
    assert result.exit_code == 1
    assert [(group["title"], group["size"]) for group in data["groups"]] == [("property TENSE", 6)]
    assert "tnese" in data["grammars"][0]["error"]
    assert "'result' is missing" in data["grammars"][1]["error"]
    text = command("test", grammars, "--gold", golds).stdout
    assert "1. 6 items in 2 grammars: property TENSE" in text
    assert "0 of 4 grammars pass (10 items); 2 could not be tested" in text


def test_a_grammar_without_gold_fails_and_a_stray_directory_does_not(collection):
    (collection[0] / "notes").mkdir()
    shutil.rmtree(collection[1] / "d")
    report = run_tests(collection[0], gold=collection[1])
    assert [(r.name, r.passed) for r in report.results[2:]] == [("c", True), ("d", False)]


def test_a_directory_of_suites_creates_a_directory_of_gold(tmp_path, collection):
    (tmp_path / "suites").mkdir()
    for name in "abcd":
        (tmp_path / f"suites/{name}.txt").write_text(SUITE)
    run_tests(collection[0], testsuite=tmp_path / "suites", gold=tmp_path / "new", update=True)
    assert run_tests(collection[0], gold=tmp_path / "new").passed


def test_a_manifest_gives_each_grammar_its_own_terms(tmp_path, collection):
    to_past(collection[0] / "a")
    (tmp_path / "tests.toml").write_text(
        '\ufeff[[test]]\ngrammar = "grammars/a"\ngold = "golds/a"\n'
        '[[test]]\nname = "trees"\ngrammar = "grammars/a"\ngold = "golds/a"\ncompare = ["trees"]\n'
        '[[test]]\ngrammar = "grammars/b/ace/config.tdl"\ntestsuite = "suite.txt"\n',
        encoding="utf-8",
    )
    assert [(r.name, r.passed) for r in run_tests(tmp_path / "tests.toml").results] == [
        ("grammars/a", False),
        ("trees", True),
        ("grammars/b/ace/config.tdl", True),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "one or more"),
        ("\n[[test]\n", "toml:2: not valid TOML"),
        ("version = 2\n", "reads version 1"),
        ('\n[[test]]\ngrammar = "g"\nglod = "x"\n', "toml:2: unknown key 'glod'"),
        ('[[test]]\ngrammar = "g"\n', "needs `gold`"),
        ('[[test]]\ngrammar = 3\ngold = "x"\n', "must be a string"),
        ('[[test]]\ngrammar = "g"\ngold = "x"\ncompare = [1]\n', "`compare` must list"),
        ('[[test]]\ngrammar = "g"\ngold = "x"\n' * 2, "toml:4: a second test"),
    ],
)
def test_a_bad_manifest_is_explained(tmp_path, text, message):
    (tmp_path / "tests.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        run_tests(tmp_path / "tests.toml")


@pytest.fixture
def repository(pets):
    if not shutil.which("git"):
        pytest.skip("needs git")

    def git(*arguments):
        identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
        command = ["git", *identity, "-c", "commit.gpgsign=false", *arguments]
        return subprocess.run(command, cwd=pets.parent, check=True, capture_output=True).stdout

    git("init")
    git("add", "pets")
    git("commit", "-m", "Start")
    return git


def test_against_a_revision_lists_changed_items_and_definitions(pets, suite, repository):
    edit(pets / "types.tdl", "unused := *top*.", "; a comment\nunused   := *top*.")
    report = run_tests(pets, testsuite=suite, against="HEAD", limits=Limits())
    assert (report.passed, report.results[0].definitions) == (True, [])
    to_past(pets)
    edit(pets / "types.tdl", "unused   :=", "future :=")
    status = repository("status", "--porcelain")
    report = run_tests(pets, testsuite=suite, against="HEAD")
    assert groups(report) == [("property TENSE", 3)]
    assert {change[:5] for change in report.results[0].definitions} == {
        ("type", "verb-word", "changed", "CONT.HOOK.INDEX.TENSE present -> past", True),
        ("type", "future", "added", "", True),
        ("type", "unused", "removed", "", True),
        ("lex-entry", "purr", "changed", "", False),
        ("lex-entry", "purrs", "changed", "", False),
    }
    assert "present -> past  (types.tdl:25)" in report.to_text()
    assert "instances that follow: purr, purrs" in report.to_text()
    assert repository("status", "--porcelain") == status


def test_a_lost_reentrancy_is_named(pets, suite, repository):
    edit(
        pets / "types.tdl",
        "[ CAT verb, SUBJ #x, CONT [ HOOK #hook",
        "[ CAT verb, CONT [ HOOK #hook",
    )
    edit(pets / "types.tdl", "CONT [ HOOK.INDEX #x, RELS", "CONT [ RELS")
    edit(pets / "types.tdl", "[ CAT verb, CONT", "[ CAT verb, SUBJ semarg, CONT")
    change = run_tests(pets, testsuite=suite, against="HEAD").results[0].definitions[0]
    assert change.name == "subject-phrase"
    assert "is no longer shared with" in change.detail


def test_a_bad_revision_is_explained(pets, suite, repository, command):
    def error(revision):
        result = command("test", pets, "--testsuite", suite, f"--against={revision}")
        assert result.exit_code == 2
        return result.stderr

    assert "no revision 'nope'" in error("nope")
    assert "no revision '--all'" in error("--all")
    edit(pets / "types.tdl", "past := tense", "past := tnese")
    repository("commit", "-am", "Break")
    edit(pets / "types.tdl", "past := tnese", "past := tense")
    assert "HEAD:pets/types.tdl:5" in error("HEAD")
