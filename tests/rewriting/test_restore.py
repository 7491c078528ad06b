"""Putting types back."""

import json

import pytest
from click.testing import CliRunner
from support.reductions import agreement_grammar, counts, tree

from tfs.cli.app import cli
from tfs.errors import GrammarError, InputError
from tfs.reduce import clean
from tfs.rewriting import restore

TYPES = """\
;;; -*- coding: utf-8 -*-

; This type comes first.
colour := *top*.
noun := *top*.

;;;;;;;; Unused so far

; About boxes.
box := *top* & [ SHADE colour ].
painted := *top* & [ CAT2 [ SHADE *top* ] ].
verb := *top*.

gerund := noun & verb.
adverb := *top*.
final := noun."""


@pytest.fixture
def folder(tmp_path):
    made = agreement_grammar(tmp_path / "g", TYPES, {"a": "noun", "d": "adverb"})
    clean(made, in_place=True)
    return made


def edit(path, old, new):
    text = path.read_bytes().decode()
    assert old in text
    path.write_bytes(text.replace(old, new).encode())


def test_a_type_comes_back_with_what_its_definition_needs(folder):
    assert restore(folder, ["Painted"]).restored == {"types.tdl": ["colour", "box", "painted"]}
    assert (folder / "types.tdl").read_text().startswith(TYPES.partition("verb :=")[0])
    assert "verb := *top*.\n\ngerund" not in (folder / "types.tdl").read_text()


def test_one_by_one_in_any_order_gives_the_original(folder):
    for name in ("final", "verb", "colour", "painted"):
        restore(folder, [name])
    assert (folder / "types.tdl").read_text() == TYPES
    assert not (folder / "tfs-backups").exists()


def test_a_grammar_that_has_grown_into_a_removed_type(folder):
    with open(folder / "lexicon.tdl", "a") as stream:
        stream.write('b := sign & [ STEM < "b" >, CAT verb ].\n')
    done = CliRunner().invoke(cli, ["restore", str(folder), "verb", "--json"])
    assert json.loads(done.stdout)["restored_types"] == ["verb", "gerund"]
    assert counts(folder, "a b") == [1]


def test_later_edits_stay(folder):
    types = folder / "types.tdl"
    edit(types, "noun := *top*.", "new := *top*.\nnoun := *top* &\n  [ CASE new ].  ; edited")
    edit(types, "adverb := *top*.\n", "adverb := *top*.\nappended := new.\n")
    edit(types, "\n", "\r\n")
    restore(folder, everything=True)
    expected = TYPES.replace("final := noun.", "final := noun.\nappended := new.\n").replace(
        "noun := *top*.", "new := *top*.\nnoun := *top* &\n  [ CASE new ].  ; edited"
    )
    assert types.read_bytes().decode() == expected.replace("\n", "\r\n")


def test_the_coding_line_stays_first_when_the_neighbours_are_gone(folder):
    (folder / "types.tdl").write_text("; coding: utf-8\nadverb := *top*. noun := *top*.")
    restore(folder, everything=True)
    assert (
        (folder / "types.tdl").read_text().startswith("; coding: utf-8\n; This type comes first.\n")
    )
    assert len(clean(folder).removed_types) == 6


def test_a_type_that_was_defined_anew_is_not_doubled(folder):
    edit(folder / "types.tdl", "adverb :=", "verb := noun.\nadverb :=")
    assert "verb" not in restore(folder, everything=True).restored_types
    assert (folder / "types.tdl").read_text().count("\nverb :=") == 1


def test_it_refuses_to_break_a_grammar_that_compiles(folder):
    clashing = "box := *top* & [ F *top* ].\nnoun := box & [ F null ].\nverb := box & [ F string ]."
    edit(folder / "types.tdl", "noun := *top*.", clashing)
    before = tree(folder)
    with pytest.raises(GrammarError, match="nothing was restored"):
        restore(folder, ["gerund"])
    assert tree(folder) == before
    assert "does not compile" in restore(folder, ["gerund"], force=True).warnings[0].message


def test_unknown_names(folder, tmp_path):
    with pytest.raises(InputError, match="did you mean `gerund`"):
        restore(folder, ["gerunds"])
    with pytest.raises(InputError, match="--all"):
        restore(folder)
    assert "defined already" in restore(folder, ["noun"]).warnings[0].message
    with pytest.raises(InputError, match="nothing to restore"):
        restore(agreement_grammar(tmp_path / "other", "", {"a": "string"}), everything=True)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("manifest.json", '"version": 1', '"version": 2', "upgrade tfs"),
        ("manifest.json", '"files"', '"fi', "damaged"),
        ("manifest.json", '"end": ', '"end": 999', "does not fit"),
        ("types.tdl.orig", "colour", "color", "has changed"),
    ],
)
def test_a_backup_that_cannot_be_trusted_is_refused(folder, file, old, new, message):
    edit(folder / "tfs-backups" / "001" / file, old, new)
    before = tree(folder)
    with pytest.raises(InputError, match=message):
        restore(folder, everything=True)
    assert tree(folder) == before


def test_a_manifest_cannot_lead_to_a_file_that_the_grammar_does_not_load(folder, tmp_path):
    (tmp_path / "other.tdl").write_text("mine := *top*.\n")
    edit(folder / "tfs-backups/001/manifest.json", '"path": "types.tdl"', '"path": "../other.tdl"')
    assert list(restore(folder, everything=True).restored) == ["types.tdl"]
    assert (tmp_path / "other.tdl").read_text() == "mine := *top*.\n"
