"""All that an engine reads is modelled, inert, or said to be not understood."""

import pytest
from support.faults import Fault, write_faulty

from tfs.compiler import load_grammar
from tfs.lint import check
from tfs.project import load_project

MOTHER = "(setf *mother-feature* nil)"


def with_setting(folder, line):
    return write_faulty(
        folder, Fault("", "ace/config.tdl", "parsing-roots", f"{line}\nparsing-roots")
    )


def with_form(folder, form):
    return write_faulty(folder, Fault("", "lkb/script", MOTHER, f"{MOTHER}\n{form}")) / "lkb/script"


def warnings(path):
    found = load_grammar(path).not_understood
    return [(each.message, each.location.line) for each in found if each.severity != "note"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("invent-top := yes.", "does not know the setting `invent-top`"),
        ("english-pos-tagger := enabled.", "does not apply the setting `english-pos-tagger`"),
        ("semantics-path := CAT CONT.", "no sign has CAT.CONT"),
        ("semantics-path := CAT.", "neither a hook nor relations"),
        ("enable-icons := yes.\nicons-left := POS.", "no feature IC-RIGHT for icons-right"),
        ("semarg-type := variable.", "ACE needs a type for semarg-type"),
        ('generation-ignore-signs := "gone.txt".', "ACE needs it"),
    ],
)
def test_a_key_that_tfs_cannot_vouch_for_is_reported_once_with_its_line(tmp_path, line, message):
    [(said, number)] = warnings(with_setting(tmp_path, line))
    assert (message in said, number) == (True, 9)


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ("(setf *most-specific-only-p* t)", "does not apply the parameter"),
        ("(defparameter *my-own* 3)", "does not know the parameter `*my-own*`"),
        ("(patch-the-parser)", "does not run the call of `patch-the-parser`"),
        ("(when (my-test) (setf *orth-path* '(stem)))", "cannot tell which way"),
    ],
)
def test_so_is_a_form_of_a_script(tmp_path, form, message):
    [(said, number)] = warnings(with_form(tmp_path, form))
    assert (message in said, number) == (True, 5)


def test_and_a_setting_of_pet(tmp_path):
    folder = write_faulty(tmp_path)
    (folder / "top.set").write_text("start-symbols := $root.\nhyper.\nmoon-phase := full.\n")
    [(said, number)] = warnings(folder / "top.tdl")
    assert ("`moon-phase`" in said, number) == (True, 3)


def test_a_string_over_two_lines_is_not_vouched_for(tmp_path):
    folder = write_faulty(tmp_path, Fault("", "lexicon.tdl", '"dogs"', '"do\ngs"'))
    assert "line break in a string of `dogs`" in warnings(folder)[0][0]


def test_what_is_inert_passes_in_silence(tmp_path):
    assert warnings(with_setting(tmp_path / "a", "freezer-megabytes := 512.")) == []
    assert warnings(with_form(tmp_path / "b", '(setf *fs-type-font-size* 9) (format t "hi")')) == []


def test_saved_preferences_count(tmp_path):
    script = with_form(tmp_path, '(load-lkb-preferences (this-directory) "user-prefs.lsp")')
    (script.parent / "user-prefs.lsp").write_text("(defparameter *start-symbol* '(word))\n")
    assert load_project(script).settings.roots == ("word",)


def test_a_script_may_reach_two_directories_up(tmp_path):
    form = '(read-tdl-psort-file-aux (lkb-pathname (grandparent-directory) "shared.tdl"))'
    script = with_form(tmp_path / "language", form)
    (tmp_path / "shared.tdl").write_text("fragment := sign.\n")
    assert load_grammar(script).find_instances("fragment")


@pytest.mark.parametrize(
    ("file", "old", "new", "refuses", "drops"),
    [
        ("types.tdl", "word := sign.", 'word := sign.\nword :+ """Doc.""".', True, False),
        ("types.tdl", "word := sign.", "word := sign.\nÉtat := pos.\nodd := état.", True, False),
        ("lexicon.tdl", "dogs := noun-word &", 'dogs := noun-word & """a\n#| b""" &', False, True),
        ("top.tdl", ':include "rules".', ':include "rules"', False, True),
        ("ace/config.tdl", 'quickcheck-code := "../check.qc".', "transfer := yes.", False, False),
    ],
)
def test_ace_is_predicted(tmp_path, file, old, new, refuses, drops):
    folder = write_faulty(tmp_path, Fault("", file, old, new))
    verdict = check(folder / "ace/config.tdl").engines["ace"]
    assert (bool(verdict.refuses), bool(verdict.drops)) == (refuses, drops)


@pytest.mark.parametrize(
    ("text", "is_read"),
    [
        ('(in-package :user) ; v1.2\n(defparameter *v* "1.2 (new)" \'(a . b))', True),
        ('(defparameter *v* "1") #+:never (stop/here)', True),
        ("(defparameter *v* 1.2)", False),
        ('(defparameter *v/w* "1")', False),
        ('(defparameter *v* "1"', False),
    ],
)
def test_the_version_file_must_be_lisp_that_ace_can_read(tmp_path, text, is_read):
    folder = with_setting(tmp_path, 'version := "../v.lsp".')
    (folder / "v.lsp").write_text(text)
    assert (warnings(folder) == []) == is_read
