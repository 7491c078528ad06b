"""What ACE and the LKB are predicted to do."""

import re
from pathlib import Path

import pytest
from support.faults import FAULTS, FILES, Fault, write_faulty

import tfs
from tfs.lint import CODES, check


def first_fault(code, file="types.tdl"):
    return next(fault for fault in FAULTS if (fault.code, fault.file) == (code, file))


def test_the_sound_sample_has_no_findings(tmp_path):
    result = check(write_faulty(tmp_path))
    assert result.diagnostics == ()
    assert [str(verdict) for verdict in result.engines.values()] == ["should load it"] * 2


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: f"{fault.code}-{fault.file}")
def test_each_sample_gets_its_code(tmp_path, fault):
    result = check(write_faulty(tmp_path, fault))
    assert fault.code in [found.code for found in result.diagnostics]


def test_each_code_that_predicts_has_a_sample():
    predicting = {name for name, code in CODES.items() if code.ace or code.lkb}
    assert predicting == {fault.code for fault in FAULTS}


def test_the_manual_lists_every_code_with_its_predictions():
    manual = (Path(__file__).parents[2] / "docs/check.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `([a-z-]+)` \|.*\|([^|]*)\|([^|]*)\|$", manual, re.MULTILINE)
    listed = {name: (ace.strip(), lkb.strip()) for name, ace, lkb in rows}
    assert listed == {
        name: (code.ace, code.lkb + "; drops an instance" * bool(code.lkb_instance))
        for name, code in CODES.items()
    }


def test_every_code_in_the_source_is_known():
    reported = re.compile(r'(?:Diagnostic|\.report|\.warn)\(\s*"([a-z]+(?:-[a-z]+)+)"')
    packages = ("text", "tdl", "project", "compiler", "lint")
    files = (f for name in packages for f in (Path(tfs.__file__).parent / name).glob("*.py"))
    used = {code for file in files for code in reported.findall(file.read_text(encoding="utf-8"))}
    assert len(used) > 30
    assert used - CODES.keys() == set()


def test_two_introducers_stop_the_lkb_alone(tmp_path):
    result = check(write_faulty(tmp_path, first_fault("multiple-introducers")))
    (found,) = result.diagnostics
    assert found.related[0][0].line == found.location.line - 1
    assert "has-age := pos & [ AGE *top* ]." in found.fix
    assert result.passed
    assert result.engines["ace"].refuses == ()
    assert result.engines["lkb"].refuses == ("multiple-introducers",)


def test_a_redundant_parent_says_through_which_it_is_inherited(tmp_path):
    (found,) = check(write_faulty(tmp_path, first_fault("redundant-parent"))).diagnostics
    assert "from `sign` through `word`" in found.message
    assert found.fix == "drop `sign` from the parents"


def test_a_rule_of_an_undefined_type_stops_ace_alone(tmp_path):
    result = check(write_faulty(tmp_path, first_fault("undefined-type", "rules.tdl")))
    assert [found.code for found in result.diagnostics] == ["undefined-type"]
    assert result.engines["ace"].refuses == result.engines["lkb"].drops == ("undefined-type",)
    assert result.engines["lkb"].refuses == ()


def test_a_mistyped_tag_is_one_finding(findings):
    (found,) = findings(types="pair := *top* & [ A #index, B #indx ].\n")
    assert (found.code, found.fix) == ("single-use-tag", "did you mean `#indx`?")


def test_each_engine_is_judged_by_the_files_that_it_loads(tmp_path):
    extra = Fault("", "top.tdl", ':include "types".', ':include "types".\nodd := word & sign.')
    result = check(write_faulty(tmp_path, extra))
    assert [found.code for found in result.diagnostics] == ["redundant-parent"]
    assert result.engines["lkb"].refuses == ()


def test_faults_of_the_other_entry_points_are_warnings(tmp_path):
    script = FILES["lkb/script"].replace("rules.tdl", "gone.tdl")
    script += '(mt:read-semi (lkb-pathname (parent-directory) "gone.smi"))\n'
    (write_faulty(tmp_path) / "lkb/script").write_text(script)
    result = check(tmp_path)
    missing, broken = result.diagnostics
    assert "gone.smi" in missing.message
    assert (broken.code, "gone.tdl" in broken.related[0][1]) == ("broken-entry-point", True)
    assert result.passed
    assert result.engines["lkb"].refuses == ("missing-file",)
    assert check(tmp_path / "ace/config.tdl").diagnostics == ()


def test_a_broken_usual_entry_point_is_an_error_though_another_compiles(tmp_path):
    extra = Fault("", "top.tdl", ':include "types".', ':include "types".\nodd := nothing.')
    result = check(write_faulty(tmp_path, extra))
    assert [found.code for found in result.diagnostics] == ["undefined-type", "sound-entry-point"]
    assert not result.passed
