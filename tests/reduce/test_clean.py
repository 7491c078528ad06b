"""What cleaning writes, and what it refuses to."""

import json
import os

import pytest
from click.testing import CliRunner
from support.reductions import agreement_grammar, counts, declared, entries, grammar_files, tree

from tfs.cli.app import cli
from tfs.errors import InputError
from tfs.parser import Limits
from tfs.reduce import clean, compress
from tfs.rewriting import restore

TYPES = '''\
;;; -*- coding: utf-8 -*-

; About nouns.
noun := *top*.   ; stays

; An idea that went nowhere.
spare := noun
  """Its docstring.""".  ; and its remark

verb  :=  *top* .
gerund := noun & verb.
'''
CLEANED = """\
;;; -*- coding: utf-8 -*-

; About nouns.
noun := *top*.   ; stays

verb  :=  *top* .
gerund := noun & verb.
"""


@pytest.fixture
def folder(tmp_path):
    files = {"notes/README": "Not TDL.\n", ".git/HEAD": "ref\n"}
    return agreement_grammar(tmp_path / "g", TYPES, {"a": "noun", "b": "verb"}, files=files)


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)))


def test_the_output_is_a_whole_grammar_with_originals_and_lists(folder, tmp_path):
    before = tree(folder)
    result = clean(folder, output=tmp_path / "deep" / "out")
    assert result.removed == {"types.tdl": ["spare"]}
    assert tree(folder) == before
    del before[".git/HEAD"]
    assert grammar_files(result.written) == before | {"types.tdl": CLEANED.encode()}
    assert (result.backup / "types.tdl.orig").read_text() == TYPES
    assert (result.backup / "types.tdl.removed").read_text() == "spare\n"


def test_without_a_destination_it_only_reports(folder):
    before = tree(folder)
    done = run("clean", folder)
    assert done.exit_code == 0
    assert "types.tdl: 1 type\n    spare\n" in done.stdout
    assert "ace/config.tdl" in done.stderr
    assert json.loads(run("clean", folder, "--json").stdout)["removed_types"] == ["spare"]
    assert tree(folder) == before


@pytest.mark.parametrize(
    ("encoding", "newline"),
    [("euc-jp", "\n"), ("shift_jis", "\r\n"), ("utf-16", "\r\n"), ("utf-8-sig", "\r")],
)
def test_a_file_keeps_its_encoding_and_line_ends(folder, tmp_path, encoding, newline):
    def saved(text):
        text = text.replace("utf-8", encoding.removesuffix("-sig")).replace("nouns", "名詞")
        return text.replace("\n", newline).encode(encoding)

    (folder / "types.tdl").write_bytes(saved(TYPES))
    compressed = compress(folder, output=tmp_path / "small").written / "types.tdl"
    assert "名詞" in (text := compressed.read_bytes().decode(encoding))
    assert set("\r\n").isdisjoint(text.replace(newline, ""))
    clean(folder, in_place=True)
    assert (folder / "types.tdl").read_bytes() == saved(CLEANED)
    restore(folder, ["spare"])
    assert (folder / "types.tdl").read_bytes() == saved(TYPES)


def test_keep_and_keep_file(folder):
    assert clean(folder, keep=["SPARE"]).removed == {}
    assert clean(folder, keep_files=["types.tdl"]).removed == {}
    assert clean(folder, keep_files=[folder / "types.tdl"]).removed == {}
    with pytest.raises(InputError, match="did you mean `spare`"):
        clean(folder, keep=["spar"])
    with pytest.raises(InputError, match="no definitions from matrix"):
        clean(folder, keep_files=["matrix.tdl"])


@pytest.mark.parametrize("command", ["clean", "compress"])
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("bad := noun & [ F ].", "types.tdl:12"),
        ("bad := nuon.", "undefined type `nuon`"),
        ("bad := worse.\nworse := bad.", "inherits from itself"),
        ("bad := *top* & [ SELF bad ].", "bad"),
        ("bad := sign & [ STEM noun ].", "STEM"),
    ],
)
def test_a_faulty_grammar_gives_its_place_and_nothing_is_written(folder, command, fault, cause):
    (folder / "types.tdl").write_text(f"{TYPES}{fault}\n")
    done = run(command, folder, "-o", output := folder.with_name("out"))
    assert done.exit_code == 2
    assert "types.tdl:12" in done.stderr
    assert cause in done.stderr
    assert not output.exists()


def test_a_directory_that_is_not_empty_needs_force(folder, tmp_path):
    output = tmp_path / "out"
    output.mkdir()
    (output / "mine.txt").write_text("mine")
    done = run("clean", folder, "-o", output)
    assert done.exit_code == 2
    assert "--force" in done.stderr
    assert os.listdir(output) == ["mine.txt"]
    for _ in range(2):
        assert run("clean", folder, "-o", output, "--force").exit_code == 0
    assert (output / "mine.txt").read_text() == "mine"
    assert sorted(os.listdir(output / "tfs-backups")) == [".gitattributes", "001"]


def test_the_output_may_not_hold_the_grammar_even_with_force(folder, tmp_path):
    (tmp_path / "alias").symlink_to(folder)
    before = tree(folder)
    for output in (folder, tmp_path, folder / "ace", tmp_path / "alias"):
        with pytest.raises(InputError, match="holds the grammar"):
            clean(folder, output=output, force=True)
    assert tree(folder) == before


def test_the_output_may_lie_inside_the_grammar(folder):
    clean(folder, output=folder / "out")
    assert not (folder / "out" / "out").exists()
    assert clean(folder).removed_types == ["spare"]


def test_force_does_not_write_through_links(folder, tmp_path):
    output, elsewhere = tmp_path / "out", tmp_path / "elsewhere"
    output.mkdir()
    elsewhere.mkdir()
    (elsewhere / "precious").write_text("precious")
    (output / "types.tdl").symlink_to(elsewhere / "precious")
    (output / "ace").symlink_to(elsewhere)
    (output / "tfs-backups").symlink_to(elsewhere)
    clean(folder, output=output, force=True)
    assert tree(elsewhere) == {"precious": b"precious"}
    assert (output / "types.tdl").read_text() == CLEANED


def test_force_refuses_a_leftover_that_the_grammar_would_load(folder, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "irregs.tab").write_text("went past go\n")
    with pytest.raises(InputError, match="would load this file"):
        clean(folder, output=tmp_path / "out", force=True)
    assert os.listdir(tmp_path / "out") == ["irregs.tab"]


def share_types(folder, how):
    shared = folder.with_name("shared")
    shared.mkdir()
    (folder / "types.tdl").rename(shared / "types.tdl")
    if how == "link":
        (folder / "types.tdl").symlink_to(shared / "types.tdl")
    else:
        name = "../shared/types" if how == "relative" else shared / "types"
        top = folder / "top.tdl"
        top.write_text(top.read_text().replace('"types"', f'"{name}"'))
    return shared


@pytest.mark.parametrize("how", ["link", "relative"])
def test_shared_files_are_cleaned_in_the_copy_only(folder, tmp_path, how):
    shared = share_types(folder, how)
    output = tmp_path / "nested" / "out"
    result = clean(folder, output=output)
    assert (shared / "types.tdl").read_text() == TYPES
    assert os.listdir(output.parent) == ["out"]
    assert "spare" not in declared(result.written)
    restore(result.written, ["spare"])
    assert "spare" in declared(result.written)


@pytest.mark.parametrize("how", ["link", "relative", "absolute"])
def test_in_place_leaves_files_outside_the_grammar_alone(folder, how):
    shared = share_types(folder, how)
    result = clean(folder, in_place=True)
    assert result.passed
    assert [w.code for w in result.warnings if w.code != "misread-by-ace"] == ["file-left-alone"]
    assert (shared / "types.tdl").read_text() == TYPES


def test_a_file_with_an_absolute_name_is_not_changed(folder, tmp_path):
    shared = share_types(folder, "absolute")
    result = clean(folder, output=tmp_path / "out")
    assert (result.written, result.removed) == (tmp_path / "out", {})
    assert counts(result.written, "a b") == [1]
    with pytest.raises(InputError, match="absolute name"):
        compress(folder, output=tmp_path / "small")
    assert (shared / "types.tdl").read_text() == TYPES


def test_links_within_the_grammar_stay_links(folder, tmp_path):
    (folder / "types.tdl").rename(folder / "notes" / "real.tdl")
    (folder / "types.tdl").symlink_to(folder / "notes" / "real.tdl")
    (folder / "loop").symlink_to(".")
    for written in (clean(folder, output=tmp_path / "out"), clean(folder, in_place=True)):
        link = written.written / "types.tdl"
        assert link.resolve() == written.written / "notes" / "real.tdl"
        assert link.read_text() == CLEANED


def test_an_entry_point_that_does_not_compile_keeps_what_it_names(folder):
    (folder / "old.tdl").write_text(
        ':begin :type.\n:include "prelude".\n:include "types".\n:end :type.\n'
        ":begin :instance.\nthing := spare & long-gone.\n:end :instance.\n"
    )
    result = clean(folder)
    assert result.passed
    assert result.removed == {}
    [warning] = result.warnings
    assert "old.tdl does not compile, so every type that it names is kept" in warning.message
    assert "long-gone" in str(warning)


def test_an_entry_point_with_a_clash_counts_as_not_compiling(folder):
    top = (folder / "top.tdl").read_text()
    (folder / "old.tdl").write_text(
        f"{top}:begin :instance.\nx := spare & verb.\n:end :instance.\n"
    )
    result = clean(folder)
    assert (result.passed, result.removed) == (True, {})
    assert result.proved_entry_points == ["ace/config.tdl", "top.tdl"]
    assert "old.tdl does not compile" in result.warnings[0].message


def test_entry_points_with_types_of_their_own(folder, tmp_path):
    extra = ":begin :type.\nodd := spare.\nidle := verb.\n:end :type.\n"
    extra += f":begin :instance :status lex-entry.\n{entries(c='odd')}:end :instance.\n"
    (folder / "large.tdl").write_text((folder / "top.tdl").read_text() + extra)
    for reducer in (clean, compress):
        result = reducer(folder, output=tmp_path / reducer.__name__)
        assert result.removed["large.tdl"] == ["idle"]
        assert "large.tdl" in result.proved_entry_points
        assert counts(result.written / "large.tdl", "a c", "b c") == [1, 0]


def test_it_warns_of_a_removed_type_in_a_file_that_nothing_loads(folder):
    (folder / "draft.tdl").write_text("; spare\nfine := noun & [ SPARE verb ].\nidea := spare.\n")
    (folder / "old-copy.tdl").write_text(TYPES)
    [warning] = clean(folder).warnings
    assert (warning.location.file, warning.location.line) == (str(folder / "draft.tdl"), 3)
    assert "`spare`" in warning.message


def test_nothing_is_written_if_the_proof_fails(folder, tmp_path, monkeypatch):
    monkeypatch.setattr("tfs.usage.analysis.Analysis.dead", frozenset({"gerund"}))
    before = tree(folder)
    for options in (["--in-place"], ["-o", tmp_path / "out"]):
        done = run("clean", folder, *options)
        assert done.exit_code == 1
        assert "meet in `gerund` in A, but do not unify in B" in done.stdout
        assert "Nothing was written" in done.stdout
    assert tree(folder) == before
    assert not (tmp_path / "out").exists()


def test_nothing_is_written_if_the_suite_is_undecided(folder, tmp_path):
    (suite := tmp_path / "suite.txt").write_text("a b\na b a b a b\n")
    result = clean(folder, output=tmp_path / "out", testsuite=suite, limits=Limits(edges=8))
    assert (result.proof.proved, result.passed, result.written) == (True, False, None)
    assert not (tmp_path / "out").exists()
    assert clean(folder, testsuite=suite).proof.suite.items == 2
