"""A cleaned grammar goes on being edited, renamed and checked out."""

import subprocess

import pytest
from click.testing import CliRunner
from support.pets import edit
from support.reductions import agreement_grammar, entries

from tfs.cli.app import cli
from tfs.lint import check
from tfs.reduce import clean
from tfs.rewriting import restore

TYPES = "verb := *top*.\r\nnominal := *top*.\r\nnoun := nominal.\r\ngerund := nominal & verb.\r\n"
TYPES += "box := *top* & [ SHADE *top* ].\r\n"


@pytest.fixture
def folder(tmp_path):
    folder = agreement_grammar(tmp_path / "g", TYPES, {"a": "verb", "b": "noun"})
    assert clean(folder, in_place=True).removed_types == ["gerund", "box"]
    return folder


def add_word(folder, value):
    with open(folder / "lexicon.tdl", "a") as stream:
        stream.write(entries(c=value))
    return [found for found in check(folder).diagnostics if found.severity != "note"]


def test_an_edit_that_needs_a_removed_meet_is_noticed(folder):
    [found] = add_word(folder, "nominal")
    assert (found.code, found.location.line) == ("needs-removed-type", 3)
    assert found.fix == f"tfs restore {folder} gerund"
    restore(folder, ["gerund"])
    assert "needs-removed-type" not in [found.code for found in check(folder).diagnostics]


@pytest.mark.parametrize(
    ("value", "code", "name"),
    [
        ("gerund", "undefined-type", "gerund"),
        ("nominal & verb", "constraint-clash", "gerund"),
        ("[ SHADE verb ]", "unknown-feature", "box"),
    ],
)
def test_an_error_that_restoring_would_mend_says_so(folder, value, code, name):
    found = add_word(folder, value)[0]
    assert found.code == code
    assert found.fix.endswith(f"tfs restore {folder} {name}")


@pytest.mark.parametrize("value", ["noun", "nuon"])
def test_other_edits_get_no_such_advice(folder, value):
    assert not any("restore" in found.fix for found in add_word(folder, value))


@pytest.mark.parametrize("has_attributes", [True, False])
def test_backups_survive_gits_line_ends(folder, tmp_path, has_attributes):
    if not has_attributes:  # as an earlier release left them
        (folder / "tfs-backups/.gitattributes").unlink()
    (folder / ".gitattributes").write_text("* text=auto\n")
    for step in ("init", "add -A", "checkout-index -a --prefix=../clone/"):
        subprocess.run(["git", *step.split()], cwd=folder, check=True, capture_output=True)
    copy = (tmp_path / "clone/tfs-backups/001/types.tdl.orig").read_bytes()
    assert (b"\r" in copy) == has_attributes
    restore(tmp_path / "clone", everything=True)
    assert (tmp_path / "clone/types.tdl").read_bytes().decode() == TYPES.replace("\r", "")


def test_a_renamed_file_is_found_by_its_definitions(folder):
    (folder / "types.tdl").rename(folder / "core.tdl")
    edit(folder / "top.tdl", '"types"', '"core"')
    assert restore(folder, everything=True).restored == {"core.tdl": ["gerund", "box"]}
    assert (folder / "core.tdl").read_bytes().decode() == TYPES
    assert not (folder / "tfs-backups").exists()


def test_types_with_nowhere_to_go_make_the_answer_no(folder):
    edit(folder / "top.tdl", ':include "types".', "")
    result = CliRunner().invoke(cli, ["restore", str(folder), "--all"])
    assert result.exit_code == 1
    assert "Not restored: 2 types." in result.stdout
