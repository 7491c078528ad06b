"""`tfs check`, and the project file."""

import json

import pytest
from click.testing import CliRunner
from support.faults import Fault, write_faulty

from tfs.cli.app import cli
from tfs.errors import InputError
from tfs.lint import check


def with_types(folder, text):
    return write_faulty(
        folder, Fault("", "types.tdl", "phrase := sign.", f"phrase := sign.\n{text}")
    )


def run(*arguments):
    return CliRunner().invoke(cli, ["check", *map(str, arguments)])


@pytest.mark.parametrize(
    ("options", "status"),
    [((), 0), (("--strict",), 1), (("--engine", "ace"), 0), (("--engine", "lkb"), 1)],
)
def test_the_exit_status_for_a_warning(tmp_path, options, status):
    assert run(with_types(tmp_path, "odd := word & sign."), *options).exit_code == status


def test_an_error_has_an_excerpt_with_a_caret(tmp_path):
    result = run(with_types(tmp_path, "odd := wrod. ; \x1b[2J"))
    assert result.exit_code == 1
    assert "     17 | odd := wrod. ; \ufffd[2J\n        |        ^\n" in result.stdout
    assert "fix: did you mean `word`?" in result.stdout


def test_json(tmp_path):
    data = json.loads(run(with_types(tmp_path, "odd := wrod."), "--json").stdout)
    (found,) = data["diagnostics"]
    assert (found["code"], found["severity"], found["line"]) == ("undefined-type", "error", 17)
    assert (found["file"], found["excerpt"]) == (str(tmp_path / "types.tdl"), "odd := wrod.")
    assert data["engines"]["lkb"]["refuses"] == ["undefined-type"]


def test_what_cannot_be_checked(tmp_path):
    assert run(tmp_path / "nowhere").exit_code == 2


def test_many_findings_of_one_code_are_folded(tmp_path):
    with_types(tmp_path, "".join(f"odd{n} := word & sign.\n" for n in range(8)))
    assert "and 5 more [redundant-parent]" in run(tmp_path).stdout
    assert run(tmp_path, "--all").stdout.count("already inherits") == 8


def test_redundant_constraints_are_listed_on_request(tmp_path):
    with_types(tmp_path, "name := noun-word & [ CAT.POS noun ].")
    assert "redundant-constraint" not in run(tmp_path).stdout
    assert "types.tdl:17: note" in run(tmp_path, "--redundant").stdout


@pytest.mark.parametrize(
    ("item", "left"),
    [
        ('"redundant-parent"', 0),
        ('{ code = "redundant-parent", name = "ODD" }', 1),
        ('{ file = "typ*.tdl" }', 0),
        ('{ code = "redundant-parent", file = "rules.tdl" }', 2),
    ],
)
def test_silencing(tmp_path, item, left):
    with_types(tmp_path, "odd := word & sign.\nodder := word\n & sign.")
    (tmp_path / "tfs.toml").write_text(f"version = 1\n[check]\nignore = [{item}]\n", "utf-8-sig")
    result = check(tmp_path)
    assert (len(result.diagnostics), result.silenced) == (left, 2 - left)
    assert result.engines["lkb"].refuses == ("redundant-parent",)
    assert len(check(tmp_path, silence=False).diagnostics) == 2


def test_errors_cannot_be_silenced(tmp_path):
    with_types(tmp_path, "odd := wrod.")
    (tmp_path / "tfs.toml").write_text('[check]\nignore = ["undefined-type"]\n')
    assert not check(tmp_path).passed


@pytest.mark.parametrize(
    ("text", "line", "complaint"),
    [
        ("version = 2\n[future]", 1, "format version 2"),
        ('[check]\nignore = [\n"redefiniton"]', 3, "did you mean `redefinition`"),
        ("[check]\nignroe = []", 2, "unknown key `ignroe`"),
        ("[check]\nignore = [3]", 2, "each item"),
        ("\n[check", 2, "not TOML"),
    ],
)
def test_a_bad_project_file(tmp_path, text, line, complaint):
    (write_faulty(tmp_path) / "tfs.toml").write_text(text)
    with pytest.raises(InputError, match=complaint) as raised:
        check(tmp_path)
    assert raised.value.location.line == line
