import pytest
from click.testing import CliRunner

from tfs.cli.app import cli
from tfs.compiler import load_grammar
from tfs.example import copy_example
from tfs.parser import Parser


@pytest.fixture
def copy(tmp_path):
    copy_example(tmp_path / "copy")
    return tmp_path / "copy"


@pytest.mark.parametrize("entry", ["ace/config.tdl", "lkb/script"])
@pytest.mark.parametrize("expected", [("--gold", "example-gold"), ("--testsuite", "example.txt")])
def test_the_example_passes_its_suite(copy, entry, expected):
    option, name = expected
    result = CliRunner().invoke(cli, ["test", f"{copy}/example/{entry}", option, str(copy / name)])
    assert result.exit_code == 0, result.output


def test_plural_nouns_need_a_type_that_nothing_mentions(copy):
    assert Parser(load_grammar(copy / "example")).parse("the dogs bark").readings
    types = copy / "example/english.tdl"
    types.write_text(types.read_text().replace("third & plural", "third"))
    assert not Parser(load_grammar(copy / "example")).parse("the dogs bark").readings


def test_figure_2_gets_one_glb_type(copy):
    hierarchy = load_grammar(copy / "figure2").hierarchy
    glb = hierarchy.meet("a", "b")
    assert hierarchy.glb_count == 1
    assert hierarchy.is_glb(glb)
    assert sorted(hierarchy.children(glb)) == ["d", "e"]


def test_an_edited_copy_is_not_overwritten(tmp_path):
    (tmp_path / "example.txt").write_text("mine")
    result = CliRunner().invoke(cli, ["example", str(tmp_path)])
    assert result.exit_code == 2
    assert "example.txt: already exists" in result.stderr
    assert (tmp_path / "example.txt").read_text() == "mine"
    assert not (tmp_path / "example").exists()
