"""`tfs why` and `tfs info`."""

import json

import pytest
from click.testing import CliRunner
from support.reductions import agreement_grammar

from tfs.cli.app import cli

TYPES = """\
word := *top*.
noun := word.
verb := word.
gerund := noun & verb.
spare := noun.
unused := spare.
p := *top*.
one := p & verb.
two := p & verb.
"""


@pytest.fixture
def run(tmp_path):
    folder = agreement_grammar(tmp_path, TYPES, {"a": "noun", "b": "verb", "c": "p"})
    return lambda command, *rest: CliRunner().invoke(cli, [command, str(folder), *rest])


def test_a_meet_leads_back_to_two_instances(run):
    assert run("why", "Gerund").stdout == (
        "`gerund` (types.tdl:4) is required: both clean and compress keep it.\n"
        "  `gerund` is the meet of `noun` and `verb`\n"
        "    `noun` occurs in the lex-entry `a`, at CAT (lexicon.tdl:1)\n"
        "    `verb` occurs in the lex-entry `b`, at CAT (lexicon.tdl:2)\n"
    )


@pytest.mark.parametrize(
    ("name", "status", "kinds"),
    [
        ("word", "generalisation only", ["supertype", "instance"]),
        ("one", "generalisation only", ["subtype", "meet", "instance", "instance"]),
        ("glbtype1", "required", ["meet", "instance", "instance"]),
        ("diff-list", "required", ["pin"]),
        ("spare", "dead", []),
    ],
)
def test_statuses(run, name, status, kinds):
    answer = json.loads(run("why", name, "--json").stdout)
    assert (answer["status"], [step["kind"] for step in answer["chain"]]) == (status, kinds)


def test_a_dead_type_and_an_unknown_one(run):
    assert "Only dead types name it: `unused`." in run("why", "spare").stdout
    assert "named by --keep" in run("why", "spare", "--keep", "unused").stdout
    assert (run("why", "nuon").exit_code, run("why", "a").exit_code) == (2, 2)
    assert "did you mean `noun`" in run("why", "nuon").stderr
    assert "it is an instance" in run("why", "a").stderr


def test_info(run):
    sizes = json.loads(run("info", "--json").stdout)
    assert [sizes[f"{kind}_types"] for kind in ("declared", "glb", "required")] == [16, 1, 10]
    assert sizes["instances"] == {"lex-entry": 3, "rule": 1, "instance": 1}
    assert "required types" in run("info").stdout
