import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from support.pets import edit
from support.reductions import grammar_files

import tfs
from tfs.cli.app import cli
from tfs.renaming import renamer
from tfs.renaming.names import Subject
from tfs.renaming.places import in_settings


@pytest.fixture
def demo(tmp_path):
    example, _, _, gold = tfs.copy_example(tmp_path)
    return example, gold


@pytest.mark.parametrize(
    ("old", "new", "files"),
    [
        ("ORTH", "PHON", "ace/config.tdl core.tdl lexicon.tdl lkb/globals.lsp"),
        ("HEAD", "POS", "ace/quick-check.txt core.tdl english.tdl labels.tdl"),
        ("head", "pos", "core.tdl"),
        ("PERNUM", "PN", "core.tdl english.tdl lexicon.tdl semi.vpm"),
        ("past", "preterite", "english.tdl semi.vpm"),
        ("semarg", "variable", "ace/config.tdl core.tdl semi.vpm"),
    ],
)
def test_no_analysis_changes_and_renaming_back_gives_the_same_bytes(demo, old, new, files):
    example, gold = demo
    (example / "core.tdl").write_bytes((example / "core.tdl").read_bytes().replace(b"\n", b"\r\n"))
    before = grammar_files(example)
    done = tfs.rename(example, old, new, in_place=True)
    assert (done.passed, done.warnings) == (True, [])
    assert "Proved equivalent" in done.to_text()
    after = grammar_files(example)
    assert sorted(name for name in before if before[name] != after[name]) == files.split()
    assert (done.backup / "core.tdl.orig").exists() == ("core.tdl" in files)
    assert tfs.run_tests(example, gold=gold).passed
    tfs.rename(example, new, old, in_place=True)
    assert grammar_files(example) == before


def test_comments_strings_tags_and_instances_keep_the_name(demo):
    example, _ = demo
    entry = (
        'past := intransitive-verb-lex & [ ORTH < "past" >, KEY.ARG0.TENSE #past & %s ]. ; past\n'
    )
    edit(example / "lexicon.tdl", "dog :=", entry % "Past" + "dog :=")
    done = tfs.rename(example, "past", "pst", output=example.with_name("new"))
    assert entry % "pst" in (done.written / "lexicon.tdl").read_text()


@pytest.mark.parametrize(
    ("old", "part"),
    [("ARG1", "a role"), ("topic", "the relation of"), ("past", "the value of TENSE")],
)
def test_it_warns_when_mrss_and_gold_will_change(demo, old, part):
    example, gold = demo
    vpm = (example / "semi.vpm").read_text().split("\n")
    (example / "semi.vpm").write_text(
        "\n".join("* <> *" if "past" in line else line for line in vpm)
    )
    done = tfs.rename(example, old, "other", in_place=True)
    mrss, profile = done.warnings
    assert part in mrss.message
    assert profile.location.file == str(gold)
    assert not tfs.run_tests(example, gold=gold).passed


def test_a_name_in_a_lisp_function_is_left_with_a_warning(demo):
    with open(demo[0] / "lkb/globals.lsp", "a") as stream:
        stream.write("(defun spelling (fs) (existing-dag-at-end-of fs '(orth)))\n")
    [warning] = tfs.rename(demo[0], "ORTH", "PHON").warnings
    assert (warning.code, warning.location.file[-11:]) == ("name-remains", "globals.lsp")


@pytest.mark.parametrize("forgotten", ["semi.vpm", "english.tdl"])
def test_the_proof_catches_a_file_that_was_missed(demo, monkeypatch, forgotten):
    def edits_for(*arguments, find=renamer.edits_for):
        return {path: each for path, each in find(*arguments).items() if forgotten not in path}

    monkeypatch.setattr(renamer, "edits_for", edits_for)
    before = grammar_files(demo[0])
    assert not tfs.rename(demo[0], "past", "pst", in_place=True).passed
    assert grammar_files(demo[0]) == before


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("nuon x", 2, "did you mean `noun`?"),
        ("dog hound", 2, "it is an instance"),
        ("noun verb", 2, "already a type `verb`"),
        ("noun a.b", 2, "cannot be a name"),
        ("LTOP TOP", 2, "the engines know the feature `LTOP`"),
        ("noun x", 2, "the engines know the type `x`"),
        ("noun n --feature", 2, "there is no feature `noun`"),
        ("RELS EPS", 1, "An engine has the old name by default"),
    ],
)
def test_what_cannot_be_renamed_changes_nothing(demo, arguments, status, message):
    before = grammar_files(demo[0])
    done = CliRunner().invoke(cli, ["rename", str(demo[0]), *arguments.split(), "--in-place"])
    assert (done.exit_code, message in done.output) == (status, True)
    assert grammar_files(demo[0]) == before
    assert not (demo[0] / "tfs-backups").exists()


def test_without_a_destination_it_only_reports(demo):
    done = CliRunner().invoke(cli, ["rename", str(demo[0]), "head", "pos", "--feature", "--json"])
    data = json.loads(done.stdout)
    assert (data["old"], data["new"], data["passed"], data["written"]) == (
        "HEAD",
        "POS",
        True,
        None,
    )


@pytest.mark.parametrize(("name", "line"), [("list", 1), ("LIST", 2)])
def test_a_settings_key_tells_a_type_from_a_feature(name, line):
    text = """(setf *list-type* 'list ; a list
      *diff-list-list* 'list
      *unknown* (list 'list))"""
    subject = Subject(name, name.isupper(), is_ambiguous=True)
    [(start, _)] = in_settings(Path("globals.lsp"), text, subject, is_config=False)
    assert text.count("\n", 0, start) + 1 == line


def test_an_entry_point_that_does_not_compile_is_said_to_be_unproved(demo):
    edit(demo[0] / "lkb/globals.lsp", "*diff-list-type* 'diff-list", "*diff-list-type* 'dlist")
    [warning] = tfs.rename(demo[0], "past", "pst").warnings
    assert warning.message.endswith("so its files are edited without a proof")
