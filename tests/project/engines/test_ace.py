import json

import pytest

from tfs import cache
from tfs.errors import InputError
from tfs.project import load_project, settings_from_json, settings_to_json

CONFIG = 'grammar-top := "../top.tdl".\north-path := stem.\nparsing-roots := Root.\n'


def load(grammar, more="", **files):
    files = {name.replace("_", "."): text for name, text in files.items()}
    return load_project(grammar({"ace/config.tdl": CONFIG + more, **files}))


def roles(project):
    return [(unit.role, [d.name for d in unit.definitions]) for unit in project.units]


def faults(project):
    return [(d.code, d.location.file.split("/")[-1], d.location.line) for d in project.diagnostics]


def test_roles_follow_environments_in_load_order(grammar):
    project = load(
        grammar,
        ':begin :type.\n:include "../extra".\n:end :type.\n'
        'parse-node-labels := "../labels.tdl".\nidiom-rules := ../idioms.mtr.\n',
        extra_tdl="a := *top*.\n:begin :instance :status rule.\nr := a.\n"
        ":end :instance.\nb := a.\n",
        roots_tdl='root := sign.\n:include "labels".\n',
        labels_tdl="s := sign.\n",
        idioms_mtr="i := a.\n",
    )
    assert roles(project) == [
        ("type", ["a"]),
        ("rule", ["r"]),
        ("type", ["b"]),
        ("type", ["string", "seq", "pair", "end", "sign"]),
        ("lex-entry", ["dog"]),
        ("instance", ["root"]),
        ("idiom-rule", ["i"]),
        ("label", ["s"]),
    ]
    assert project.diagnostics == []
    assert project.root.name == "grammar"


def test_settings_and_resources(grammar):
    project = load(
        grammar,
        "list-type := x.\nLIST-TYPE := Seq.\nenable-icons := Yes.\ninvent-ltop := no.\n"
        'hook-path := H.\nchart-dependencies := "A B" "C"\n.\northo-max-rules := 3.\n'
        'preprocessor := "../main.rpp".\npreprocessor-modules := ../extra.rpp.\n'
        'variable-property-mapping := "../semi.vpm".\n'
        "irregular-forms := ../irregs.tab.\nirregular-form-rule-suffix := _rule.\n",
        main_rpp="<shared.rpp\r\n>extra\r\n:[ ]\r\n",
        shared_rpp="!-\t \n",
        extra_rpp="!a\tb\n",
        semi_vpm="Event <> e ; sorts\npng.pn : PERS NUM\n 3SG >> 3 sg\n",
        irregs_tab='"\nmice PLURAL mouse\n; a comment\n"\n',
    )
    settings = project.settings
    assert (settings.list_type, settings.orth_path, settings.roots) == ("seq", ("STEM",), ("root",))
    assert (settings.icons_path, settings.invent_top) == (("ICONS", "LIST"), False)
    assert (settings.top_path, settings.ortho_max_rules) == (("H", "LTOP"), 3)
    assert settings.chart_dependencies == ((("A", "B"), ("C",)),)
    assert settings.tokeniser.rules == ("!-\t ", ">extra", ":[ ]")
    assert settings.tokeniser.modules == {"extra": ("!a\tb",)}
    assert settings.vpm.sorts[0].left == ("event",)
    (section,) = settings.vpm.sections
    assert (section.left, section.rules[0].right) == (("PNG.PN",), ("3", "sg"))
    assert [(f.form, f.rule, f.stem) for f in settings.irregular_forms] == [
        ("mice", "plural_rule", "mouse")
    ]
    assert settings_from_json(json.loads(json.dumps(settings_to_json(settings)))) == settings


def test_inputs_cover_what_was_read_and_what_was_missed(grammar):
    project = load(grammar, roots_tdl=':include "Types".\n:include "gone".\n')
    present = {path: digest for path, digest in project.inputs.items() if digest}
    assert len(present) == 5
    assert all(cache.digest(path.read_bytes()) == digest for path, digest in present.items())
    absent = {path.name for path in project.inputs.keys() - present.keys()}
    assert absent == {"Types.tdl", "gone.tdl", "irregs.tab"}
    assert faults(project) == [("missing-file", "roots.tdl", 1), ("missing-file", "roots.tdl", 2)]
    assert "types.tdl" in project.diagnostics[0].fix


def test_mentions(grammar):
    project = load(
        grammar,
        'generation-roots := gen-root.\nsemantic-interface-2016 := "../a.smi".\n',
        a_smi="include: b.smi\n",
        b_smi="include: a.smi\npredicates:\n  _dog_n < animal : ARG0 x.\n",
        globals_lsp="; 'commented\n(defparameter *x* `(,(vsym \"Deg-Ind\") 'other))\n#| 'old |#\n",
        pet_set='path := "A.B".\nroots := $start.\n',
    )
    mentions = project.mentions()
    assert mentions.keys() >= {"gen-root", "_dog_n_rel", "animal", "other", "b", "start", "qeq"}
    assert mentions.keys().isdisjoint({"commented", "old"})
    assert mentions["deg-ind"][:2] == (str(project.root / "globals.lsp"), 2)


@pytest.mark.parametrize(
    ("more", "files", "expected"),
    [
        ("", {"roots_tdl": ':include "top".\n'}, ("include-cycle", "roots.tdl", 1)),
        ("preprocessor := ../a.rpp.\n", {"a_rpp": "<a.rpp\n:[ ]\n"}, ("include-cycle", "a.rpp", 1)),
        ("grammar-top := gone.tdl.\n", {}, ("missing-file", "config.tdl", 4)),
        ("ortho-max-rules := many.\n", {}, ("bad-setting", "config.tdl", 4)),
        ('chart-dependencies := "A".\n', {}, ("bad-setting", "config.tdl", 4)),
        ("label-path := b\nc := d.\n", {}, ("run-on-setting", "config.tdl", 4)),
        ("", {"roots_tdl": b'\nr := s & [ A "\xe9" ].'}, ("unreadable-file", "roots.tdl", 2)),
        (
            "variable-property-mapping := ../a.vpm.\n",
            {"a_vpm": "A : B\nx y <> z\n"},
            ("bad-vpm", "a.vpm", 2),
        ),
    ],
)
def test_faults_have_a_place(grammar, more, files, expected):
    assert faults(load(grammar, more, **files)) == [expected]


@pytest.mark.parametrize(("files", "times"), [(100, 1), (50, 2)])
def test_endless_includes_are_refused(grammar, files, times):
    chain = {f"f{n}_tdl": f':include "f{n + 1}".\n' * times for n in range(files)}
    project = load(grammar, roots_tdl=':include "f0".\n', **chain)
    assert "include-limit" in {d.code for d in project.diagnostics}


def test_a_file_without_a_coding_line_follows_its_siblings(grammar):
    project = load(
        grammar,
        types_tdl="; coding: euc-jp\n名詞 := *top*.\n".encode("euc-jp"),
        roots_tdl="犬 := 名詞.\n".encode("euc-jp"),
    )
    assert roles(project)[-1] == ("instance", ["犬"])
    assert ("assumed-encoding", "roots.tdl", 1) in faults(project)
    assert {code for code, *_ in faults(project)} == {"assumed-encoding", "misread-by-ace"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_config_from_windows(grammar, encoding):
    folder = grammar({"my.tdl": CONFIG.replace("../", "").replace("\n", "\r\n").encode(encoding)})
    project = load_project(folder)
    assert (project.entry.engine, project.settings.roots) == ("ace", ("root",))
    assert faults(project) == [("misread-by-ace", "my.tdl", 1)]


def test_only_an_unusable_entry_file_raises(grammar):
    with pytest.raises(InputError, match=r"config\.tdl:1: .*--encoding"):
        load_project(grammar({"ace/config.tdl": b"caf\xe9 := x.\n"}))
