import pytest
from delphin.repp import REPP

from tfs.project import load_project

SCRIPT = """
(lkb-load-lisp (parent-directory) "Version.lsp" t)
(lkb-load-lisp (this-directory) "globals.lsp")
(lkb-load-lisp (this-directory) "user-fns.lsp")
(time (progn
  (read-tdl-type-files-aux
    (list (lkb-pathname (parent-directory) "types.tdl")
          #+(or :never (not :lkb)) (lkb-pathname (parent-directory) "absent.tdl")))))
#| (read-tdl-grammar-file-aux #| nested |# "absent.tdl") |#
(if (and (boundp '*lexdb-params*) *lexdb-params*)
    (read-tdl-lex-file-aux "absent.tdl")
  (read-cached-lex-if-available (list (lkb-pathname (parent-directory) "my words.tdl"))))
(pushnew :mine *features*)
#+:mine (read-tdl-psort-file-aux (lkb-pathname (parent-directory) "roots.tdl"))
"""
GLOBALS = r"""
(defparameter *toptype* '*top*)
(def-lkb-parameter lkb::*list-type* 'SEQ "A docstring (with a bracket.")
(defparameter *orth-path* '(stem))
(defparameter *base* `(,(vsym "SEM")))
(setf *initial-semantics-path* (append *base* (list (vsym "CONT")))
      *psoa-top-h-path* nil)
(defparameter *start-symbol* 'root)
(defparameter *maximal-lex-rule-applications* 3)
(defparameter *punctuation-characters*
  (append '(#\space #\; #\" #\( #\] #\') #+:ics '(#\ideographic_full_stop)))
"""


def lkb(grammar, script="", settings="", **files):
    files = {name.replace("_", "."): text for name, text in files.items()}
    more = {"lkb/script": SCRIPT + script, "lkb/globals.lsp": GLOBALS + settings}
    more["lkb/user-fns.lsp"] = ""
    return load_project(grammar(more | files))


def tokens(project, text):
    rules = project.settings.tokeniser.rules
    return [token.form for token in REPP.from_string("\n".join(rules)).tokenize(text).tokens]


def test_a_script_is_followed_as_data(grammar):
    project = lkb(grammar)
    assert [found.message for found in project.diagnostics] == [
        "tfs does not know the parameter `*base*`"
    ]
    assert [unit.role for unit in project.units] == ["type", "lex-entry", "instance"]
    settings = project.settings
    assert (settings.engine, settings.list_type, settings.cons_type) == ("lkb", "seq", "pair")
    assert (settings.semantics_path, settings.top_path) == (("SEM", "CONT"), ())
    assert settings.roots == ("root",)
    assert (settings.invent_top, settings.irregular_forms_only) == (False, False)
    assert project.inputs[project.root / "Version.lsp"] is None


def test_variables_have_sorts_without_a_vpm(grammar):
    types = "index := *top*.\nevent := index.\nthing := index.\n"
    project = lkb(grammar, settings='(setf *ref-ind-type* (vsym "thing"))', types_tdl=types)
    assert project.settings.semarg_type == "index"
    assert project.settings.variable_sorts == (("event", "e"), ("thing", "x"), ("index", "u"))
    assert "event" in project.mentions()
    read_vpm = '(mt:read-vpm "../old.vpm" :semi)'
    vpm = lkb(grammar, read_vpm, types_tdl=types, old_vpm="A : B\n* <> *\n").settings.vpm
    assert (vpm.sorts[0].left, vpm.sorts[0].right) == (("event",), ("e",))


def test_the_lkb_splits_at_its_punctuation(grammar):
    text = "a-b;c]d。'tis dogs' o'clock '"
    assert tokens(lkb(grammar), text) == ["a-b", "c", "d", "'tis", "dogs", "s", "o", "clock"]


def test_an_old_preprocessor_replaces_whole_tokens(grammar):
    project = lkb(
        grammar,
        '(read-preprocessor (lkb-pathname (parent-directory) "p.fsr"))',
        p_fsr=":[ ]+\n^[0-9]+\t\tNumber\n!,\t ,\n",
    )
    assert tokens(project, "12, a12") == ["Number", ",", "a12"]


@pytest.mark.parametrize(
    ("script", "code"),
    [
        ("(progn (a)", "bad-lisp"),
        ('(a "b)', "bad-lisp"),
        ("(" * 5000, "bad-lisp"),
        ("(read-tdl-grammar-file-aux (my-files))", "unclear-script"),
        ("(dolist (f files) (read-tdl-grammar-file-aux f))", "unclear-script"),
        ('(read-tdl-grammar-file-aux "gone.tdl")', "missing-file"),
        ('(lkb-load-lisp (this-directory) "script")', "include-cycle"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_in_a_script_have_a_place(grammar, script, code):
    (fault,) = (d for d in lkb(grammar, script).diagnostics if d.code != "not-understood")
    assert (fault.code, fault.severity) == (code, "error")
    assert fault.location.line == SCRIPT.count("\n") + 1


def test_parameters_that_keep_doubling_stay_small(grammar):
    doubling = "(setf a '(x))" + "(setf a (append a a) b `(,@a ,@a))" * 200
    assert lkb(grammar, settings=doubling + "(setf *orth-path* a)").settings.orth_path == ("STEM",)


def test_pet_settings(grammar):
    folder = grammar(
        {
            "pet/flop.set": 'special-name-list := "seq".\nirregs-file := "irregs.tab".\n',
            "pet/top.set": 'include "common".\nstart-symbols := $root #| $old |# $frag.\n',
            "pet/common.set": 'rule-status-values := syntax.\north-path := "ORTH.LIST".\n'
            'irregular-forms-only.\npunctuation-characters := "\\".;". ; a comment\n'
            'chart-dependencies := "A.B" "C".\n',
            "irregs.tab": "mice plural mouse\n",
            "roots.tdl": "root := sign.\nr := sign, status: syntax.\nnp := label.\n",
        }
    )
    project = load_project(folder)
    settings = project.settings
    assert (settings.engine, settings.list_type) == ("pet", "seq")
    assert (settings.roots, settings.orth_path) == (("root", "frag"), ("ORTH", "LIST"))
    assert settings.irregular_forms_only
    assert settings.irregular_forms[0].stem == "mouse"
    assert settings.chart_dependencies == ((("A", "B"), ("C",)), (("C",), ("A", "B")))
    assert [unit.role for unit in project.units[2:]] == ["instance", "rule", "label"]
    assert tokens(project, 'a.b;"c-d') == ["a", "b", "c-d"]


def test_plain_tdl_files_need_no_settings(grammar):
    folder = grammar({"irregs.tab": "mice plural mouse\n"})
    assert load_project(folder / "types.tdl").settings.roots == ("*top*",)
    settings = load_project(folder / "top.tdl").settings
    assert (settings.irregular_forms[0].form, settings.irregular_forms_only) == ("mice", True)
    assert (settings.orth_path, settings.roots) == (("STEM",), ("root",))
    assert [unit.role for unit in load_project(folder / "types.tdl").units] == ["type"]
