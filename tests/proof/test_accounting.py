"""What the proof does with all that tfs does not run."""

import json

import pytest
from click.testing import CliRunner
from support.faults import Fault, write_faulty
from support.pets import edit, write_pets

from tfs.cli.app import cli
from tfs.proof import prove


def pets(folder, config="", **files):
    write_pets(folder)
    with open(folder / "ace/config.tdl", "a") as stream:
        stream.write(f"{config}\n")
    for name, text in files.items():
        (folder / name.replace("_", ".")).write_text(text)
    return folder


@pytest.mark.parametrize(
    ("ours", "theirs", "message"),
    [
        ("", "moon-phase := full.", "only B has the setting `moon-phase`"),
        ("moon-phase := new.", "moon-phase := full.", "is `new` in A, but `full` in B"),
        ("english-pos-tagger := enabled.", "", "only A has the setting `english-pos-tagger`"),
        ("generation-roots := root.", "", "`generation roots` is `root` in A, but not set in B"),
        ("", "parsing-packing-restrictor := SUBJ.", "`packing restrictor` is not set in A"),
        ("", 'version := "gone.lsp".', "only in B: the file ace/gone.lsp does not exist"),
    ],
)
def test_a_setting_that_is_not_inert_must_agree(tmp_path, ours, theirs, message):
    proof = prove(pets(tmp_path / "a", ours), pets(tmp_path / "b", theirs))
    assert not proof.proved
    assert message in proof.to_text()


@pytest.mark.parametrize("key", ["moon-table", "maxent-model"])
def test_so_must_the_files_that_it_names(tmp_path, key):
    a, b, c = (
        pets(tmp_path / name, f'{key} := "../list.txt".', list_txt=text)
        for name, text in (("a", "cats\n"), ("b", "dogs\n"), ("c", "cats\r\n"))
    )
    assert f"list.txt, which the setting `{key}` names, differs" in prove(a, b).to_text()
    assert prove(a, c).proved


def test_an_unknown_key_on_both_sides_limits_the_verdict(tmp_path):
    a, b = (pets(tmp_path / name, "moon-phase := full.") for name in "ab")
    text = CliRunner().invoke(cli, ["equiv", str(a), str(b)])
    assert text.exit_code == 0
    assert "Proved equivalent" not in text.output
    assert "config.tdl:7: tfs does not know the setting `moon-phase`" in text.stdout
    data = json.loads(CliRunner().invoke(cli, ["equiv", str(a), str(b), "--json"]).stdout)
    assert [found["line"] for found in data["not_understood"]] == [7]


def test_trigger_and_fixup_rules_are_not_interchangeable(tmp_path):
    a, b = (
        pets(tmp_path / name, f'generation-{name}-rules := "../more.tdl".', more_tdl="r := sign.\n")
        for name in ("trigger", "fixup")
    )
    assert "only A has the trigger-rule `r`" in prove(a, b).to_text()


def test_the_first_root_that_ace_tries_is_the_first_defined(tmp_path):
    roots = ["root := sign.\n", "fragment := sign.\n"]
    a = pets(tmp_path / "a", "parsing-roots := root fragment.", roots_tdl="".join(roots))
    b = pets(tmp_path / "b", "parsing-roots := root fragment.", roots_tdl="".join(roots[::-1]))
    c = pets(tmp_path / "c", "parsing-roots := fragment root.", roots_tdl="".join(roots))
    assert "the roots are defined in another order" in prove(a, b).to_text()
    assert prove(a, c).proved


def test_a_value_that_only_the_generator_takes_counts(tmp_path):
    a, b = pets(tmp_path / "a"), pets(tmp_path / "b")
    edit(a / "types.tdl", "present := tense.", "nonpast := tense.\npresent := nonpast.")
    assert "the generator's input may have `nonpast`" in prove(a, b).to_text()
    for side in (a, b):
        edit(side / "semi.vpm", "TENSE\n  * <> *", "TENSE\n  * >> *")
    assert prove(a, b).proved


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("lkb/script", "(setf *mother-feature* nil)", "(setf *whim* 3)", "`*whim*`"),
        ("lkb/script", "(cons nil", "(list nil", "`establish-linear-precedence` differs"),
        (
            "lexicon.tdl",
            '[ STEM < "dogs" > ]',
            '[ STEM #s, CAT.NOTE #s & < "dogs" > ]',
            "the LKB never finds `dogs`",
        ),
    ],
)
def test_scripts_are_accounted_for_too(tmp_path, file, old, new, message):
    a, b = write_faulty(tmp_path / "a"), write_faulty(tmp_path / "b", Fault("", file, old, new))
    assert message in prove(a / "lkb/script", b / "lkb/script").to_text(everything=True)
