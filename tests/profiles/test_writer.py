import gzip

import pytest
from delphin import commands, itsdb
from support.profiles import files_of, reading, write_profile

from tfs.errors import InputError
from tfs.profiles import Analysis, Outcome, read_profile, read_suite, replace
from tfs.profiles.writer import ProfileWriter, RunInfo

RUN = RunInfo("example", "fingerprint")
OUTCOMES = [
    Outcome((Analysis(*reading()), Analysis(*reading("c@ts", tense="past"))), 2),
    Outcome(error="unknown word: me@home\n"),
    Outcome(total=None, undecided="more than 5 edges"),
    Outcome((Analysis(*reading("dogs", "bark")),), 1),
]


@pytest.fixture
def suite(tmp_path):
    rows = ["10@cats purr@1@a gloss", r"20@me\shome@0@", "20@again@1@", "5@dogs bark@1@"]
    return read_suite(write_profile(tmp_path / "skeleton", {}, item=rows))


def write(directory, suite, finish=True):
    writer = ProfileWriter(directory, suite, RUN)
    writer.begin()
    for item, outcome in zip(suite, OUTCOMES, strict=True):
        writer.add(item, outcome)
    writer.finish() if finish else writer.flush()
    return directory


def test_what_is_written_is_read_back(tmp_path, suite):
    records = list(read_profile(write(tmp_path / "out", suite)))
    assert [item[:3] for item, _ in records] == [item[:3] for item in suite]
    for (_, read), written in zip(records, OUTCOMES, strict=True):
        assert [r[:2] for r in read.readings] == [r[:2] for r in written.readings]
        assert read[1:] == written[1:]


def test_pydelphin_selects_from_and_compares_our_profiles(tmp_path, suite):
    path = write(tmp_path / "out", suite)
    assert itsdb.TestSuite(path)["item"][0]["i-comment"] == "a gloss"
    rows = list(commands.select("i-input mrs where i-id = 5", path))
    assert rows == [("dogs bark", OUTCOMES[3].readings[0].mrs)]
    assert [(r["test"], r["shared"], r["gold"]) for r in commands.compare(path, path)] == [
        (0, 1, 0),
        (0, 2, 0),
    ]


@pytest.mark.parametrize("table", ["parse", "result"])
def test_a_profile_cut_at_any_byte_resumes_to_the_same_bytes(tmp_path, suite, table):
    whole = files_of(write(tmp_path / "whole", suite))
    for size in range(0, len(whole[table]), 37):
        path = write(tmp_path / "cut", suite, finish=False)
        (path / table).write_bytes(whole[table][:size])
        writer = ProfileWriter(path, suite, RUN)
        assert writer.can_resume()
        done = len(list(writer.resume()))
        for item, outcome in list(zip(suite, OUTCOMES, strict=True))[done:]:
            writer.add(item, outcome)
        writer.finish()
        assert files_of(path) == whole


def test_an_unfinished_profile_is_neither_read_nor_resumed_with_another_grammar(tmp_path, suite):
    path = write(tmp_path / "out", suite, finish=False)
    with pytest.raises(InputError, match=r"run:1: .*unfinished"):
        read_profile(path)
    assert not ProfileWriter(path, suite, RunInfo("example", "edited")).can_resume()


def test_a_newer_format_is_refused(tmp_path, suite):
    run = write(tmp_path / "out", suite) / "run"
    run.write_text(run.read_text().replace("format 1", "format 2"))
    with pytest.raises(InputError, match="upgrade"):
        read_profile(run.parent)


@pytest.mark.parametrize("can_exchange", [True, False])
def test_replacing_keeps_compression_and_other_files(tmp_path, suite, monkeypatch, can_exchange):
    if not can_exchange:
        monkeypatch.setattr(replace, "_exchange", lambda first, second: False)
    gold = write_profile(tmp_path / "golds/one", {"old": []})
    (gold / "README").write_text("ours")
    (gold / "result").unlink()
    (gold / "result.gz").write_bytes(gzip.compress(b""))
    with replace.staging(gold) as staged:
        replace.install(write(staged, suite), gold)
    assert len(read_profile(gold)) == 4
    assert {"README", "result.gz"} <= files_of(gold).keys()
    assert "result" not in files_of(gold)
    assert list(gold.parent.iterdir()) == [gold]
