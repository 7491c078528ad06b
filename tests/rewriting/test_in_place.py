"""An in-place change is all or nothing."""

import errno
import os
import signal

import pytest
from support.interrupting import fresh_copies, interrupted, kill
from support.reductions import counts, grammar_files, tree

from tfs.errors import InputError
from tfs.reduce import clean
from tfs.rewriting import restore, switch


def test_killed_at_any_step_the_grammar_is_whole_and_nothing_is_lost(folder, tmp_path):
    old, new = tree(folder), grammar_files(clean(folder, output=tmp_path / "new").written)
    seen = []
    for step, copy in fresh_copies(folder):
        status = interrupted(step, lambda copy=copy: clean(copy, in_place=True), kill)
        assert grammar_files(copy) in (old, new)
        assert counts(copy, "a a") == [1]
        seen.append(grammar_files(copy) == new)
        clean(copy, in_place=True)
        assert grammar_files(copy) == new
        assert sorted(os.listdir(copy / "tfs-backups")) == [".gitattributes", "001"]
        assert not any(path.is_symlink() for path in copy.rglob("*"))
        restore(copy, everything=True)
        assert tree(copy) == old
        if status == 0:
            break
        assert status == -signal.SIGKILL
    assert seen == sorted(seen)
    assert min(seen.count(False), seen.count(True)) > 10


def test_a_full_disk_changes_nothing(folder):
    def no_space(event, arguments):
        is_creating = event == "open" and arguments[2] & os.O_CREAT
        if is_creating or event in ("os.mkdir", "os.symlink"):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    old = tree(folder)
    refusals = 0
    for step, copy in fresh_copies(folder):
        status = interrupted(step, lambda copy=copy: clean(copy, in_place=True), no_space)
        if status == 2:
            refusals += 1
            assert tree(copy) == old
            assert not any(path.is_symlink() for path in copy.rglob("*"))
        elif status == 0:
            break
    assert refusals > 10


def test_a_second_clean_keeps_the_first_backup(folder):
    old = tree(folder)
    first = clean(folder, in_place=True, keep=["second"])
    kept = tree(first.backup)
    second = clean(folder, in_place=True)
    assert (first.backup.name, second.backup.name) == ("001", "002")
    assert tree(first.backup) == kept
    assert clean(folder, in_place=True).backup is None
    restore(folder, everything=True)
    assert tree(folder) == old


def test_files_keep_their_permissions(folder):
    (folder / "types.tdl").chmod(0o640)
    clean(folder, in_place=True)
    assert (folder / "types.tdl").stat().st_mode & 0o777 == 0o640


def test_an_edit_made_meanwhile_is_not_overwritten(folder, monkeypatch):
    from tfs.reduce import cleaning

    def verify_and_edit(*arguments, verify=cleaning.verify):
        (folder / "types.tdl").write_text("noun := *top*. ; just saved\n")
        return verify(*arguments)

    monkeypatch.setattr(cleaning, "verify", verify_and_edit)
    with pytest.raises(InputError, match="changed while"):
        clean(folder, in_place=True)
    assert "just saved" in (folder / "types.tdl").read_text()
    assert "first" in (folder / "prelude.tdl").read_text()


def test_two_runs_do_not_write_at_once(folder):
    with switch.exclusive(folder), pytest.raises(InputError, match="another tfs"):
        clean(folder, in_place=True)
