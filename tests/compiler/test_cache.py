import os
import shutil
import subprocess
import sys

import pytest

from tfs import cache
from tfs.compiler import load_grammar, loading
from tfs.example import copy_example
from tfs.parser import Parser


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("TFS_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def example(tmp_path):
    copy_example(tmp_path / "copy")
    return tmp_path / "copy" / "example"


@pytest.fixture
def compilations(monkeypatch):
    done, real = [], loading.compile_project
    monkeypatch.setattr(loading, "compile_project", lambda *a, **k: done.append(1) or real(*a, **k))
    return done


def edit_in_disguise(path, old, new):
    """The size and the time stamp stay as they were."""
    status, text = path.stat(), path.read_text()
    assert old in text
    assert len(old) == len(new)
    path.write_text(text.replace(old, new))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def test_a_cached_grammar_parses_alike(store, example, compilations):
    cold, warm = (Parser(load_grammar(example)).parse("the dog barks") for _ in range(2))
    assert cold.readings
    assert warm.readings == cold.readings
    assert len(compilations) == 1


@pytest.mark.parametrize("entry", ["ace/config.tdl", "lkb/script"])
def test_every_file_that_is_read_invalidates_it(store, example, compilations, entry):
    opened = set()
    sys.addaudithook(
        lambda event, args: event == "open" and opened is not None and opened.add(args[0])
    )
    load_grammar(example / entry)
    read, opened = {str(name) for name in opened if str(name).startswith(str(example))}, None
    kinds = {os.path.splitext(name)[1] for name in read}
    assert kinds >= {".tdl", ".vpm", ".tab", ".rpp" if entry.startswith("ace") else ".lsp"}
    for count, name in enumerate(sorted(filter(os.path.isfile, read)), 2):
        with open(name, "a") as stream:
            stream.write("\n")
        load_grammar(example / entry)
        assert len(compilations) == count, name


def test_an_edit_is_seen_whatever_its_size_and_time(store, example):
    load_grammar(example)
    edit_in_disguise(example / "lexicon.tdl", '< "dog" >', '< "hog" >')
    assert Parser(load_grammar(example)).parse("the hog barks").readings


def test_a_file_that_appears_invalidates_it(store, example):
    table = example / "irregs.tab"
    shutil.move(table, example / "aside")
    assert not load_grammar(example).settings.irregular_forms
    shutil.move(example / "aside", table)
    assert load_grammar(example).settings.irregular_forms


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[: len(data) // 2], lambda data: data[:-9] + b"\1" * 9],
)
def test_a_damaged_entry_is_rebuilt_silently(store, example, compilations, damage, capsys):
    load_grammar(example)
    for entry in store.iterdir():
        entry.write_bytes(damage(entry.read_bytes()))
    for _ in range(2):
        assert Parser(load_grammar(example)).parse("the dog barks").readings
    assert len(compilations) == 2
    assert capsys.readouterr() == ("", "")


def test_an_unwritable_place_costs_only_time(store, example):
    store.write_text("a file, not a directory")
    assert Parser(load_grammar(example)).parse("the dog barks").readings


def test_the_size_is_bounded_and_other_files_are_spared(store, monkeypatch):
    monkeypatch.setenv("TFS_CACHE_MEGABYTES", "1")
    store.mkdir()
    (store / "notes.txt").write_text("mine")
    names = [cache.key("test", str(number)) for number in range(30)]
    for age, name in enumerate(names):
        cache.write(name, [bytes(100_000)])
        os.utime(store / name, (age, age))
    assert sum(entry.stat().st_size for entry in store.iterdir()) <= 1 << 20
    assert cache.read(names[-1])
    assert not cache.read(names[0])
    assert (store / "notes.txt").exists()


def test_concurrent_runs_agree(store, example):
    command = [sys.executable, "-m", "tfs", "parse", example, "the dog barks"]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(3)]
    assert len({run.communicate()[0] for run in runs}) == 1
    assert [run.returncode for run in runs] == [0, 0, 0]
