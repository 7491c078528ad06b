"""Ill-formed MRSs."""

import random

import pytest
from click.testing import CliRunner
from delphin import mrs as pydelphin
from hypothesis import given
from hypothesis import strategies as st
from support.pets import edit, write_pets
from support.profiles import mrs

from tfs import copy_example
from tfs.cli.app import cli
from tfs.semantics.formats import to_mrs
from tfs.semantics.mrs import read_mrs
from tfs.semantics.semi import Semi
from tfs.semantics.wellformedness import mrs_faults

SEMI = """\
properties:
  present. ; and no other tense
  pl < number.
predicates:
  exist_q : ARG0 x { NUM pl }, RSTR h, BODY h.
  _cats_n < animal & thing : ARG0 x.
  _purr_v : ARG0 e.
  _purr_v : ARG0 e, [ ARG1 x ].
"""


def kinds(text, semi=None):
    return [fault.kind for fault in mrs_faults(read_mrs(text), semi)]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "", []),
        ("h0 qeq h1", "h0 qeq h9", ["no-top"]),
        (" ARG1: x3", "", ["disconnected"]),
        ("LBL: h1 ARG0: e2", "LBL: h1", ["no-arg0"]),
        ("ARG0: e2 ARG1", "ARG0: x3 ARG1", ["shared-arg0"]),
        ("h5 qeq h7", "h5 qeq h7 h8 qeq h1", ["dangling-hcons"]),
        ("h5 qeq h7", "h5 qeq h8", ["dangling-hcons"]),
        ("ICONS: <", "ICONS: < e2 focus x9", ["dangling-icons"]),
        (" h5 qeq h7", "", ["unscopable"]),
        ("ARG1: x3", "ARG1: x3 ARG2: h1", ["unscopable"]),
        ("LBL: h4 ARG0: x3", "LBL: h4 ARG0: x8", ["unscopable"]),
    ],
)
def test_each_kind_of_fault(old, new, expected):
    assert kinds(mrs().replace(old, new)) == expected


@pytest.mark.parametrize(
    ("text", "is_in_line"),
    [
        (mrs(), True),
        (mrs(noun="dogs"), False),
        (mrs(tense="past"), False),
        (mrs().replace("ARG1: x3", "ARG2: x3"), False),
    ],
)
def test_the_semi(tmp_path, text, is_in_line):
    (tmp_path / "g.smi").write_text(SEMI)
    assert kinds(text, Semi([tmp_path / "g.smi"])) == ([] if is_in_line else ["not-in-semi"])


@given(st.integers(0, 10**6))
def test_connectedness_and_arg0_agree_with_pydelphin(seed):
    pick = random.Random(seed).randrange
    relations = (
        f"[ p{n} LBL: h{pick(6)} ARG0: e{10 + pick(12)} ARG1: {'eh'[pick(2)]}{6 + pick(12)} ]"
        for n in range(1 + pick(4))
    )
    text = f"[ TOP: h30 RELS: < {' '.join(relations)} > HCONS: < h7 qeq h{pick(6)} > ]"
    found, theirs = kinds(text), to_mrs(text)
    assert ("shared-arg0" not in found) == pydelphin.has_intrinsic_variable_property(theirs)
    if "shared-arg0" not in found:
        assert ("disconnected" not in found) == pydelphin.is_connected(theirs)


def test_the_commands_name_the_rule(tmp_path):
    grammar, _, suite, _ = map(str, copy_example(tmp_path))
    test = ["test", grammar, "--testsuite", suite, "--strict-mrs"]
    assert CliRunner().invoke(cli, test).exit_code == 0
    edit(tmp_path / "example/core.tdl", "HARG #scope, LARG #noun", "LARG #noun")
    parsed = CliRunner().invoke(cli, ["parse", grammar, "The mice slept."])
    assert parsed.exit_code == 0
    assert "bad MRS: nothing is in the restriction of _the_q_rel, at `the`" in parsed.stderr
    lenient, strict = (CliRunner().invoke(cli, arguments) for arguments in (test[:-1], test))
    assert (lenient.exit_code, strict.exit_code) == (0, 1)
    assert "it cannot be scoped, at `the`" in lenient.stdout


def test_a_list_of_relations_that_is_left_open(tmp_path):
    pets = write_pets(tmp_path)
    edit(pets / "types.tdl", "LIST #middle, LAST #last", "LAST #last")
    edit(pets / "types.tdl", "LIST #first, LAST #middle", "LIST #first")
    said = CliRunner().invoke(cli, ["parse", str(pets), "cats purr"]).stderr
    assert "the list of relations is left open, at `subj-head`" in said
