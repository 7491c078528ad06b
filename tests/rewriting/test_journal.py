"""A change in place, on a system with neither symbolic links nor locks."""

import errno
import json
import os
import shutil
import signal
import sys

import pytest
from support.interrupting import fresh_copies, interrupted, kill
from support.reductions import counts, grammar_files, tree

import tfs
from tfs.rewriting import switch


@pytest.fixture(autouse=True)
def poor_system(monkeypatch):
    def refuse(*_):
        raise OSError(errno.EPERM, os.strerror(errno.EPERM))

    monkeypatch.setattr(os, "symlink", refuse)
    monkeypatch.setitem(sys.modules, "fcntl", None)


@pytest.fixture
def sides(folder, tmp_path):
    return tree(folder), grammar_files(tfs.clean(folder, output=tmp_path / "new").written)


@pytest.fixture
def half_done(folder, sides):
    """One of the two files is replaced. Gives the grammar, that file, and the other."""
    for step, copy in fresh_copies(folder):
        interrupted(step, lambda copy=copy: tfs.clean(copy, in_place=True), kill)
        if (files := grammar_files(copy)) not in sides:
            names = ("types.tdl", "prelude.tdl")
            return copy, *sorted(names, key=lambda name: files[name] == sides[0][name])


@pytest.mark.parametrize("restores", [False, True])
def test_killed_at_any_step_the_next_run_finds_the_grammar_whole(folder, sides, restores):
    old, new = sides
    if restores:
        tfs.clean(folder, in_place=True)

    def change(grammar):
        return (
            tfs.restore(grammar, everything=True) if restores else tfs.clean(grammar, in_place=True)
        )

    mixtures = 0
    for step, copy in fresh_copies(folder):
        status = interrupted(step, lambda copy=copy: change(copy), kill)
        mixtures += grammar_files(copy) not in sides
        assert counts(copy, "a a") == [1]
        assert grammar_files(copy) in sides
        tfs.clean(copy, in_place=True)
        assert grammar_files(copy) == new
        assert not [
            name for name in os.listdir(copy / "tfs-backups") if name.startswith((".j", ".c"))
        ]
        tfs.restore(copy, everything=True)
        assert tree(copy) == old
        if status == 0:
            break
        assert status == -signal.SIGKILL
    assert mixtures


def test_recovery_can_itself_be_killed(half_done, sides):
    for step, copy in fresh_copies(shutil.copytree(half_done[0], half_done[0] / "../more/g")):
        status = interrupted(step, lambda copy=copy: tfs.load_grammar(copy), kill)
        assert tfs.check(copy).passed
        assert grammar_files(copy) == sides[1]
        assert (copy / "tfs-backups/001/manifest.json").exists()
        if status == 0:
            break
    assert step > 3


@pytest.mark.parametrize("edits_replaced_file", [False, True])
def test_an_edit_after_the_kill_is_kept_with_the_side_that_it_fits(
    half_done, sides, edits_replaced_file, caplog
):
    copy, replaced, pending = half_done
    edited = replaced if edits_replaced_file else pending
    with open(copy / edited, "ab") as stream:
        stream.write(b"; mine\n")
    tfs.load_grammar(copy)
    side = sides[edits_replaced_file]
    assert grammar_files(copy) == {**side, edited: side[edited] + b"; mine\n"}
    assert ("finished" if edits_replaced_file else "undone") in caplog.text
    assert (copy / "tfs-backups").exists() == edits_replaced_file


def test_a_file_that_an_editor_holds_changes_nothing(folder, sides, monkeypatch):
    calls = []

    def replace(source, target, replace=os.replace):
        if ".journal" in str(source):
            calls.append(target)
            if len(calls) == 2:
                raise PermissionError(errno.EACCES, "in use", source, None, str(target))
        replace(source, target)

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(tfs.InputError, match=r"\.tdl: nothing was changed: in use"):
        tfs.clean(folder, in_place=True)
    assert tree(folder) == sides[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [({"version": 2}, "a newer tfs"), ({"files": [["../outside", "", ""]]}, "is damaged")],
)
def test_a_journal_that_is_not_understood_is_left_alone(half_done, change, message):
    journal = half_done[0] / "tfs-backups/.journal/forward.json"
    journal.write_text(json.dumps(json.loads(journal.read_text()) | change))
    before = grammar_files(half_done[0])
    with pytest.raises(tfs.InputError, match=message):
        tfs.load_grammar(half_done[0])
    assert journal.exists()
    assert grammar_files(half_done[0]) == before


def test_two_runs_do_not_write_at_once(folder, sides):
    with switch.exclusive(folder), pytest.raises(tfs.InputError, match="another tfs"):
        tfs.clean(folder, in_place=True)
    assert tree(folder) == sides[0]
    assert not (folder / "tfs-backups").exists()
