import json
import shutil
import subprocess

import pytest
from click.testing import CliRunner
from support.grammars import write_grammar

from tfs.cli.app import cli
from tfs.report import diff

BASE = """\
x := *top*.
y := *top*.
pair := *top* & [ LEFT *top*, RIGHT *top* ].
"""


@pytest.fixture
def compare(tmp_path):
    def compared(before, after):
        a = write_grammar(tmp_path / "a", types=BASE + before)
        return diff(a, write_grammar(tmp_path / "b", types=BASE + after)).to_json()

    return compared


def edits(changes):
    return [(change["type"], change["lost"], change["gained"]) for change in changes]


def test_added_removed_moved_and_changed(compare):
    result = compare(
        "old := x.\nmover := x.\nedited := pair & [ LEFT x ].\nheir := edited.\n",
        "new := y.\nmover := y.\nedited := pair & [ LEFT #a & y, RIGHT #a ].\nheir := edited.\n",
    )
    assert edits(result["added"]) == [("new", [], ["y"])]
    assert edits(result["removed"]) == [("old", ["x"], [])]
    assert edits(result["moved"]) == [("mover", ["x"], ["y"])]
    assert edits(result["changed"]) == [("edited", ["LEFT x"], ["LEFT y", "LEFT = RIGHT"])]
    assert result["affected"] == ["heir"]
    assert result["changed"][0]["line"] == 6


def test_layout_order_tags_and_addenda_are_no_difference(compare):
    result = compare(
        "t := pair & x & [ LEFT #one & [ FIRST y ], RIGHT #one ].\n",
        'T := x & pair """Doc.""" [ RIGHT #two,\n  LEFT #two ].\n; note\nt :+ [ LEFT.FIRST y ].\n',
    )
    assert not result["differs"]


def test_a_longer_list_is_a_change(compare):
    result = compare("t := pair & [ LEFT < x > ].\n", "t := pair & [ LEFT < x, y > ].\n")
    assert edits(result["changed"]) == [
        ("t", ["LEFT.REST null"], ["LEFT.REST.FIRST y", "LEFT.REST.REST null"])
    ]


def test_renumbered_glb_types_affect_nothing(compare):
    tangle = "d := x & y.\ne := x & y.\nt := pair & [ LEFT x & y ].\n"
    other = "a := *top*.\nb := *top*.\nc1 := a & b.\nc2 := a & b.\n"
    other += "y1 := *top*.\nz := *top*.\nz1 := y1 & z.\nz2 := y1 & z.\n"
    result = compare(tangle, other + tangle)
    assert result["affected"] == []
    assert (result["a"]["glb_types"], result["b"]["glb_types"]) == (1, 3)


def test_shapes(compare):
    result = compare("", "both := x & y.\ndeep := both.\ndeeper := deep.\n")
    a, b = result["a"], result["b"]
    assert (a["max_depth"], b["max_depth"]) == (2, 4)
    assert (a["multiple_inheritance"], b["multiple_inheritance"]) == (0, 1)
    assert b["declared_types"] == a["declared_types"] + 3
    assert b["in_use"] == a["in_use"] < a["declared_types"]


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_against_a_revision(tmp_path):
    write_grammar(tmp_path, types="old := sign.\n")
    git = ["git", "-C", tmp_path, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "first"]):
        subprocess.run([*git, *step], check=True, capture_output=True)
    command = ["diff", str(tmp_path), "--against", "HEAD"]
    same = CliRunner().invoke(cli, command)
    assert (same.exit_code, same.stdout.splitlines()[-1]) == (0, "No type differs.")
    (tmp_path / "types.tdl").write_text("new := sign.\n")
    result = CliRunner().invoke(cli, [*command, "--json"])
    assert result.exit_code == 1
    assert json.loads(result.stdout)["removed"][0]["file"] == "HEAD:types.tdl"
    assert "  new := sign  (types.tdl:1)" in CliRunner().invoke(cli, command).stdout
