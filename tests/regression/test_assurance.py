"""A pass must be about the grammar and the gold that the user meant."""

import json
import subprocess
import sys

import pytest
from support.faults import write_faulty
from support.pets import edit
from support.profiles import RELATIONS, reading, write_profile

import tfs
from tfs.errors import InputError
from tfs.regression import run_tests
from tfs.regression.cluster import _Shipment, _Unpacked
from tfs.regression.worker import ParserOptions, Source, Task


def git(folder, *arguments):
    identity = ["-c", "user.name=t", "-c", "user.email=t@example.invalid"]
    subprocess.run(["git", "-C", folder, *identity, *arguments], check=True, capture_output=True)


def commit(folder):
    git(folder, "init")
    git(folder, "add", "-A")
    git(folder, "commit", "-m", "all")


def test_no_other_entry_point_stands_in(tmp_path, command):
    folder = write_faulty(tmp_path / "g")
    edit(folder / "top.tdl", ':include "rules".', ':include "rules".\nextra := nothing.')
    (tmp_path / "s.txt").write_text("dogs bark\n")
    assert command("test", folder / "lkb/script", "--testsuite", tmp_path / "s.txt").exit_code == 0
    result = command("test", folder, "--testsuite", tmp_path / "s.txt")
    assert result.exit_code == 2
    assert "undefined type `nothing`" in result.stderr


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_pass_says_what_it_does_not_cover(pets, gold, command, jobs):
    edit(pets / "ace/config.tdl", "orth-path", "moon-phase := full.\north-path")
    result = command("test", pets, "--gold", gold, "-j", jobs)
    assert result.exit_code == 0
    assert result.stderr.count("tfs does not know the setting `moon-phase`") == 1
    assert result.stdout.splitlines()[-1].startswith("PASS only for what tfs has understood: 5")
    [record] = json.loads(command("test", pets, "--gold", gold, "--json").stdout)["grammars"]
    assert [found["line"] for found in record["not_understood"]] == [2]


def move_lexicon(pets, folder, name):
    folder.mkdir()
    (pets / "lexicon.tdl").rename(folder / "words.tdl")
    edit(pets / "top.tdl", '"lexicon"', f'"{name}"')


def test_a_revision_has_its_submodules(pets, suite):
    move_lexicon(pets, pets / "shared", "shared/words")
    commit(pets / "shared")
    commit(pets)
    assert run_tests(pets, testsuite=suite, against="HEAD").passed
    edit(pets / "shared/words.tdl", '"dogs"', '"dgos"')
    [change] = run_tests(pets, testsuite=suite, against="HEAD").results[0].comparison.changes
    assert (change.item.text, change.status) == ("dogs purr", "lost")


@pytest.mark.parametrize("where", ["outside", "ignored", "linked"])
def test_a_revision_that_is_not_whole_is_refused(pets, suite, where):
    if where == "ignored":
        (pets / ".gitignore").write_text("lexicon.tdl\n")
    else:
        name = "../shared/words" if where == "outside" else "link/words"
        move_lexicon(pets, pets.parent / "shared", name)
        (pets / "link").symlink_to(pets.parent / "shared")
    commit(pets)
    with pytest.raises(InputError, match=r"the revision HEAD loads .*(does not hold|is today)"):
        run_tests(pets, testsuite=suite, against="HEAD")


@pytest.mark.parametrize("options", ["-n 1 --tsdb-notes", "-n1", "-1", "-1Tq"])
def test_a_profile_of_the_best_readings_says_nothing_of_the_others(tmp_path, pets, gold, options):
    edit(gold / "run", "@tfs 0.1.0@@", f"@ACE 0.9.34@{options}@")
    edit(pets / "rules.tdl", "subj-head :=", "twin := subject-phrase.\nsubj-head :=")
    assert run_tests(pets, gold=gold).passed
    edit(pets / "rules.tdl", "subj-head :=", "renamed :=")
    assert not run_tests(pets, gold=gold).passed


def test_a_full_forest_and_a_virtual_profile_are_refused_by_name(tmp_path, pets):
    forest = write_profile(tmp_path / "forest", {"cats purr": []}, edge=["1@1"])
    (forest / "relations").write_text(f"{RELATIONS}\nedge:\n e-id :integer\n parse-id :integer\n")
    with pytest.raises(InputError, match="full-forest profile"):
        run_tests(pets, gold=forest, update=True)
    write_profile(tmp_path / "part", {"cats purr": [reading()]})
    (tmp_path / "joined").mkdir()
    (tmp_path / "joined/virtual").write_text('"part"\n')
    with pytest.raises(InputError, match="virtual profile"):
        run_tests(pets, gold=tmp_path / "joined")


def test_suites_may_be_tokens(tmp_path, pets, command):
    tokens = '(1, 0, 1, 1, "cats", 0, "{}", "N" 1) (2, 1, 2, 1, "purr", 0, "null")\n'
    (tmp_path / "s.yy").write_text(tokens.format("null"))
    assert command("process", pets, tmp_path / "s.yy", "-o", tmp_path / "p", "--yy").exit_code == 0
    assert command("test", pets, "--testsuite", tmp_path / "p", "--yy-rules").exit_code == 0
    assert command("test", pets, "--gold", tmp_path / "p").exit_code == 1
    (tmp_path / "s.yy").write_text(tokens.format("plural"))
    assert "--yy-rules" in command("test", pets, "--testsuite", tmp_path / "s.yy", "--yy").stderr


def test_a_worker_takes_the_paths_of_a_windows_client(tmp_path, pets):
    files = {
        "C:\\work\\" + str(path.relative_to(pets)).replace("/", "\\"): path.read_bytes()
        for path in pets.rglob("*.*")
    }
    entry = "C:\\work\\ace\\config.tdl"
    shipment = _Shipment("id", entry, files, frozenset(), ParserOptions.of(None))
    batch = _Unpacked(shipment, str(tmp_path)).run(Task(Source(entry), ["cats purr"]))
    assert (batch.entry, batch.outcomes[0].total) == (entry, 1)


def test_a_script_without_a_main_guard_is_told_so(tmp_path, pets, suite):
    (tmp_path / "script.py").write_text(
        "import sys, tfs\nfrom tfs.regression import pool\n"
        "pool.sys = type('sys', (), {'platform': 'darwin'})\n"
        f"tfs.run_tests({str(pets)!r}, testsuite={str(suite)!r}, jobs=2)\n"
    )
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert done.stderr.count("Traceback") == 1
    assert 'if __name__ == "__main__":' in done.stderr.splitlines()[-1]


def test_what_only_stops_ace_is_said_once_by_each_command(tmp_path, command):
    grammar = tfs.copy_example(tmp_path)[0]
    edit(grammar / "labels.tdl", 'LABEL-NAME "Adv"', "LABEL-NAME string")
    (suite := tmp_path / "s.txt").write_text("dogs bark\ncats sleep\n")
    tested = command("test", grammar, "--testsuite", suite)
    processed = command("process", grammar, suite, "-o", tmp_path / "profile")
    assert [each.stderr.count("ACE crashes on the label") for each in (tested, processed)] == [1, 1]
