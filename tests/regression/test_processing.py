import json
import os
import signal
import subprocess
import sys

import pytest
from delphin import derivation, itsdb
from delphin.codecs import simplemrs
from support.pets import SUITE, edit, make_runaway
from support.profiles import files_of, write_profile

from tfs.errors import InputError
from tfs.parser import Parser
from tfs.profiles import read_profile
from tfs.regression import process_suite
from tfs.regression.runner import WORKER_DIED

forks = pytest.mark.skipif(sys.platform != "linux", reason="children must inherit a patch")


def on_item(monkeypatch, text, action):
    parse = Parser.parse

    def patched(self, given):
        if given == text:
            action()
        return parse(self, given)

    monkeypatch.setattr(Parser, "parse", patched)


def interrupt():
    raise KeyboardInterrupt


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def test_pydelphin_reads_the_profile_and_ids_are_kept(tmp_path, pets, command):
    skeleton = write_profile(tmp_path / "s", {}, item=["10@cats purr@1@gloss", "30@mice purr@1@"])
    assert command("process", pets, skeleton, "-o", tmp_path / "out").exit_code == 0
    profile = itsdb.TestSuite(tmp_path / "out")
    assert [(row["i-id"], row["readings"]) for row in profile["parse"]] == [(10, 1), (30, 0)]
    assert "mice" in profile["parse"][1]["error"]
    (result,) = profile["result"]
    assert derivation.from_string(result["derivation"]).entity == "subj-head"
    assert [ep.predicate for ep in simplemrs.decode(result["mrs"]).rels] == ["_cat_n", "_purr_v"]


def test_an_item_that_hits_a_limit_is_recorded_as_undecided(tmp_path, pets, suite, command):
    make_runaway(pets)
    suite.write_text("spin\ncats purr\n")
    result = command("process", pets, suite, "-o", tmp_path / "out", "--max-edges", 50, "--json")
    assert result.exit_code == 1
    assert "again" in json.loads(result.stdout)["undecided"][0]["reason"]
    assert [outcome.total for _, outcome in read_profile(tmp_path / "out")] == [None, 1]


def test_nothing_is_overwritten_by_accident(tmp_path, pets, suite, gold):
    (gold / "notes").write_text("mine")
    before = files_of(gold)
    with pytest.raises(InputError, match="--force"):
        process_suite(pets, suite, gold)
    with pytest.raises(InputError, match="its own test suite"):
        process_suite(pets, gold, gold, force=True)
    assert files_of(gold) == before
    suite.write_text("cats purr\n")
    process_suite(pets, suite, gold, force=True)
    assert (len(read_profile(gold)), (gold / "notes").read_text()) == (1, "mine")
    (pets / "run").write_text("a script")
    with pytest.raises(InputError, match="not a profile"):
        process_suite(pets, suite, pets, force=True)


def test_an_interrupted_run_resumes(tmp_path, pets, suite, gold, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        on_item(patch, "dogs purr", interrupt)
        process_suite(pets, suite, tmp_path / "out")
    on_item(monkeypatch, "cats purr", lambda: pytest.fail("parsed again"))
    result = process_suite(pets, suite, tmp_path / "out")
    assert (result.resumed, result.coverage.covered) == (2, 3)
    assert files_of(tmp_path / "out") == files_of(gold)


def test_an_edited_grammar_does_not_resume(tmp_path, pets, suite, monkeypatch):
    on_item(monkeypatch, "dogs purr", interrupt)
    with pytest.raises(KeyboardInterrupt):
        process_suite(pets, suite, tmp_path / "out")
    edit(pets / "types.tdl", "TENSE present", "TENSE past")
    with pytest.raises(InputError, match="another grammar"):
        process_suite(pets, suite, tmp_path / "out")


@pytest.mark.skipif(sys.platform == "win32", reason="no locks")
def test_a_live_run_is_not_taken_for_an_interrupted_one(tmp_path, pets, suite, monkeypatch):
    arguments = [sys.executable, "-m", "tfs", "process", pets, suite, "-o", tmp_path / "out"]
    rivals = []
    on_item(monkeypatch, "dogs purr", lambda: rivals.append(subprocess.run(arguments, stderr=-1)))
    process_suite(pets, suite, tmp_path / "out")
    assert b"another run is writing here" in rivals[0].stderr


def test_several_processes_write_the_same_bytes_as_one(tmp_path, pets, suite):
    suite.write_text(SUITE * 60)
    one, three = (process_suite(pets, suite, tmp_path / str(n), jobs=n).profile for n in (1, 3))
    assert files_of(one) == files_of(three)


@forks
def test_an_item_that_kills_its_worker_costs_only_itself(tmp_path, pets, suite, monkeypatch):
    suite.write_text(SUITE * 30 + "fatal\n" + SUITE * 30)
    on_item(monkeypatch, "fatal", die)
    result = process_suite(pets, suite, tmp_path / "out", jobs=2)
    assert [(item.id, reason) for item, reason in result.undecided] == [(151, WORKER_DIED)]
    assert result.coverage.covered == 180


@forks
def test_a_worker_killed_once_costs_nothing(tmp_path, pets, suite, gold, monkeypatch):
    def die_once():
        if not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            die()

    on_item(monkeypatch, "dogs purr", die_once)
    process_suite(pets, suite, tmp_path / "out", jobs=2)
    assert (tmp_path / "died").exists()
    assert files_of(tmp_path / "out") == files_of(gold)
