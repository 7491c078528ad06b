import pytest

from tfs.errors import InputError
from tfs.project import best_entry_point, find_entry_points, load_project

CONFIG = 'grammar-top := "../top.tdl".\n'
SCRIPT = '(read-tdl-type-files-aux (list "../types.tdl"))\n'


def found(folder):
    return [(str(e.path.relative_to(folder)), e.engine) for e in find_entry_points(folder)]


def test_all_entry_points_come_best_first(grammar):
    folder = grammar(
        {
            "ace/config.tdl": CONFIG,
            "ace/another.tdl": CONFIG,
            "ace/config.tdl~": CONFIG,
            "ace/common.tdl": "orth-path := STEM.\n",
            "lkb/script": SCRIPT,
            "lkb/my-script": SCRIPT,
            "dialect/ace/config.tdl": 'grammar-top := "../../top.tdl".\n',
            ".backup/ace/config.tdl": CONFIG,
            "transcript.txt": "not Lisp",
        }
    )
    assert found(folder) == [
        ("ace/config.tdl", "ace"),
        ("ace/another.tdl", "ace"),
        ("lkb/script", "lkb"),
        ("lkb/my-script", "lkb"),
        ("top.tdl", "pet"),
        ("dialect/ace/config.tdl", "ace"),
    ]
    assert best_entry_point(folder) == find_entry_points(folder)[0]
    assert find_entry_points(folder / "lkb/script") == [(folder / "lkb/script", "lkb")]


def test_a_config_whose_files_are_gone_comes_last(grammar):
    config = CONFIG + 'preprocessor := "gone.rpp".\nvariable-property-mapping := gone.vpm.\n'
    folder = grammar({"ace/config.tdl": config, "lkb/script": SCRIPT})
    assert best_entry_point(folder).engine == "lkb"
    assert found(folder)[-1] == ("ace/config.tdl", "ace")


def test_a_nested_grammar_that_shares_types_has_the_outer_root(grammar):
    top = ':begin :type.\n:include "../../types".\n:end :type.\n'
    folder = grammar({"a/b/ace/config.tdl": CONFIG, "a/b/top.tdl": top})
    assert load_project(folder / "a").root == folder


def test_dots_after_a_symbolic_link_lead_where_the_system_says(grammar, tmp_path):
    folder = grammar({"ace/config.tdl": CONFIG})
    (tmp_path / "link").symlink_to(folder / "ace")
    assert load_project(tmp_path / "link/config.tdl").diagnostics == []


def test_no_grammar_or_several(grammar, tmp_path):
    folder = grammar({"many/a/lkb/script": SCRIPT, "many/b/lkb/script": SCRIPT, "none/x.txt": ""})
    causes = {
        "many": r"2 grammars here \(a, b\)",
        "none": "no grammar found",
        "none/x.txt": "not an ACE config",
        "gone": "no such file",
    }
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            best_entry_point(folder / name)
