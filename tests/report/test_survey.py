import csv
import io
import json

import pytest
from click.testing import CliRunner
from support.grammars import write_grammar

from tfs.cli.app import cli
from tfs.errors import InputError
from tfs.report import survey
from tfs.report.categories import read_categories

CORE = "always := sign.\nsometimes := sign.\nnever := sign.\n+nv := sign.\n"


def member(folder, *used, core=CORE):
    roots = "".join(f"root{n or ''} := {name}.\n" for n, name in enumerate(("always", *used)))
    return write_grammar(
        folder,
        types=':include "core".\nown := sign.\n',
        roots=roots,
        files={"core.tdl": core},
    )


@pytest.fixture
def family(tmp_path):
    member(tmp_path / "family/a", "sometimes")
    member(tmp_path / "family/b")
    member(tmp_path / "family/=c", core=CORE + "newer := sign.\n")
    return tmp_path / "family"


def run(*arguments):
    return CliRunner().invoke(cli, ["survey", *map(str, arguments)])


@pytest.mark.parametrize("jobs", [1, 2])
def test_core_types_are_dead_in_all_some_or_none(family, jobs):
    types = survey(family, jobs=jobs).to_json()["types"]
    assert {each["name"]: (each["extent"], each["dead_in"]) for each in types} == {
        "always": ("none", []),
        "sometimes": ("some", ["=c", "b"]),
        "never": ("all", ["=c", "a", "b"]),
        "+nv": ("all", ["=c", "a", "b"]),
        "newer": ("all", ["=c"]),
    }


def test_categories_give_the_columns(family, tmp_path):
    kinds = tmp_path / "kinds.csv"
    kinds.write_text("never,Not_Covered\nsometimes,abandoned\nnewer,experiment\nnevre,example\n")
    result = run(family, "--categories", kinds, "--json")
    table = {
        row["dead_in"]: {name: count for name, count in row["counts"].items() if count}
        for row in json.loads(result.stdout)["table"]
    }
    assert table.pop("Total")["total"] == 4
    assert table == {
        "all": {"not covered": 1, "experiment": 1, "unclassified": 1, "total": 3},
        "=c, b": {"abandoned": 1, "total": 1},
    }
    assert "kinds.csv:4" in result.stderr
    assert "did you mean `never`" in result.stderr


def test_many_grammars_are_grouped_by_share(family):
    for name in "def":
        member(family / "more" / name, "sometimes")
    rows = survey(family).table()
    assert rows == [("all", [3]), ("fewer than half", [1]), ("Total", [4])]


def test_no_csv_cell_can_become_a_formula_and_the_file_reads_back(family, tmp_path):
    (tmp_path / "kinds.csv").write_text('+nv,=1+1\nnever,"@x;=2"\n')
    run(family, "--categories", tmp_path / "kinds.csv", "-o", tmp_path / "out.csv")
    rows = list(csv.reader(io.StringIO((tmp_path / "out.csv").read_text())))
    assert "'=c" in rows[0]
    assert ["'+nv", "'=1+1"] in [row[:2] for row in rows]
    assert not [cell for row in rows for cell in row if cell.startswith(tuple("=+-@\t\r"))]
    again = read_categories(tmp_path / "out.csv", None)
    assert {name: entry.category for name, entry in again.items()} == {
        "+nv": "=1+1",
        "never": "@x;=2",
    }


def test_a_broken_grammar_is_left_out_and_named(family):
    member(family / "broken", "missing")
    result = run(family, family / "a")
    assert result.exit_code == 1
    assert "5 core types in 3 grammars" in result.stdout
    assert "broken is left out" in result.stderr
    assert "roots.tdl:2" in result.stderr


def test_grammars_without_a_core_are_refused(tmp_path):
    result = run(write_grammar(tmp_path))
    assert result.exit_code == 2
    assert "--core" in result.stderr


def test_the_categories_are_not_overwritten(family, tmp_path):
    kinds = tmp_path / "kinds.csv"
    kinds.write_text("never,example\n")
    assert run(family, "--categories", kinds, "-o", kinds).exit_code == 2
    assert kinds.read_text() == "never,example\n"


@pytest.mark.parametrize(
    "data",
    [
        b"a,not covered\nb,example\n",
        b"# mine\r\n\r\nA ; Not-Covered\r\n;\r\nb;example;a remark\r\nc;\r\n",
        "My types\nnote\tCategory\tType\nx\tnot covered\ta\n\texample\tb\n".encode("utf-16"),
        b'\xef\xbb\xbfsep=,\n"type","category"\n"a","not covered"\n"b","example"',
    ],
)
def test_categories_as_people_save_them(tmp_path, data):
    (tmp_path / "kinds").write_bytes(data)
    found = read_categories(tmp_path / "kinds", None)
    assert {name: entry.category for name, entry in found.items()} == {
        "a": "not covered",
        "b": "example",
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,example\nb abandoned\n", "kinds:2: expected a type's name"),
        ("a,example\na,abandoned\n", "kinds:2: `a` is already 'example', on line 1"),
        ('a,example\nb,"open\nc,example\n', "kinds:2: not valid CSV"),
        ("", "kinds: expected lines"),
    ],
)
def test_bad_categories(tmp_path, text, message):
    (tmp_path / "kinds").write_text(text)
    with pytest.raises(InputError, match=message):
        read_categories(tmp_path / "kinds", None)
