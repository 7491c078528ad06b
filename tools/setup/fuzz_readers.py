"""Fuzz one of the readers with atheris (`pip install atheris`).

    python tools/setup/fuzz_readers.py tdl|config|script|pet|vpm [libFuzzer options]

Any exception but InputError is a finding, as is a broken law or an input that takes over 10 s.
"""

import os
import sys
import tempfile
from pathlib import Path

import atheris

os.environ["TFS_NO_CACHE"] = "1"

with atheris.instrument_imports(include=["tfs"]):
    import tfs.project.engines.ace.config
    import tfs.project.engines.lkb.parameters
    import tfs.project.engines.pet.top_file
    import tfs.project.loading
    import tfs.tdl.emitter
    import tfs.tdl.reader  # noqa: F401
    from tfs import project, tdl
    from tfs.errors import InputError

TYPES = r'''; -*- coding: utf-8 -*-
:begin :type.
a :< *top*. #| x #| y |# |#
b := a & "old" [ C.D < #x, "s\"" . #y >, E <! 'z, ^a\$+$ !>, F < ... >, ] """doc""".
; about b
b :+ [ FIRST #X & [ ], REST < a.b > ].
:end :type.
%(letter-set (!v ae\)))
%(wild-card (?w b))
r :=
%suffix (* s) (!v !v\ x)
b, status: rule.
:include "types".
'''
CONFIG = """grammar-top := "types.tdl".
preprocessor := a.rpp.
preprocessor-modules := a.rpp.
variable-property-mapping := "a.vpm".
irregular-forms := a.rpp.
semantic-interface-2016 := a.vpm.
chart-dependencies := "A B" "C".
token-mapping := yes.
ortho-max-rules := 3.
:begin :config.
:include "types".
:end :config.
"""
SCRIPT = r"""(set-coding-system utf-8) (pushnew :x *features*)
(lkb-load-lisp (parent-directory "a") "globals.lsp" t)
(defparameter *orth-path* `(,(vsym "A") ,@(list 'b)) "doc")
(setf *punctuation-characters* (append '(#\space #\;) #+(or :x (not :y)) '(#\U+3002)))
(let ((f (lkb-pathname (this-directory) "types.tdl")))
  (if (and (boundp '*x*) *x*) (load f) (progn (read-tdl-type-files-aux (list f)))))
(cond ((probe-file #p"a.rpp") (read-repp "a.rpp" :id :a) (read-preprocessor "a.rpp")))
(setq *repp-interactive* '(:a) *chart-dependencies* '((a) (b)) *maximal-lex-rule-applications* 2)
(mt:read-vpm "a.vpm" :semi) #| a |# (load-irregular-spellings "a.rpp")
"""
PET = """include "flop". encoding := euc-jp. #| a |# start-symbols := $a. orth-path := "A.B".
irregular-forms-only. vpm := "a". preprocessor := "a.rpp". irregs-file := "a.rpp".
punctuation-characters := "\\".". chart-dependencies := "A" "B". lexicon-tokens-path := T.
"""
VPM = "event <> e\nPNG.PN E : PERS NUM ; comment\n  3sg * >> 3 sg\n  ! [e] << * !\n"

# Target: the file that is fuzzed, its seed, and the entry point that leads to it.
TARGETS = {
    "tdl": ("fuzzed.tdl", TYPES, None),
    "config": ("config.tdl", CONFIG, ("config.tdl", "ace")),
    "script": ("script", SCRIPT, ("script", "lkb")),
    "pet": ("types.set", PET, ("types.tdl", "pet")),
    "vpm": ("a.vpm", VPM, ("config.tdl", "ace")),
}


def check_tdl(path: Path, data: bytes) -> None:
    file = tdl.read_tdl(path, as_ace=len(data) % 2 == 0)
    text = file.source.text
    assert file.source.encode(text) == data
    assert all(diagnostic.location.line > 0 for diagnostic in file.diagnostics)
    for definition in file.definitions:
        statements = tdl.flatten(definition)
        parents = [s.term for s in statements if not s.path and not s.is_implied]
        assert definition.parents == tuple(t.name for t in parents if isinstance(t, tdl.TypeName))
        definition.docstring.encode()
        tdl.format_definition(definition.name, definition.body)
    tdl.apply_edits(text, [(start, end, "") for start, end in tdl.removal_spans(file.definitions)])


def check_project(path: Path, engine: str) -> None:
    loaded = project.load_project(project.EntryPoint(path, engine))
    assert project.settings_from_json(project.settings_to_json(loaded.settings)) == loaded.settings
    loaded.mentions()
    project.find_entry_points(path)


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in TARGETS:
        sys.exit(__doc__)
    name, seed, entry = TARGETS[sys.argv[1]]
    scratch = Path(tempfile.mkdtemp(prefix="tfs-fuzz-"))
    folder, seeds = scratch / "grammar", scratch / "seeds"
    folder.mkdir()
    seeds.mkdir()
    (seeds / "seed").write_text(seed)
    types = "a := *top*.\nb := a & [ FIRST a ].\n"
    files = {"types.tdl": types, "config.tdl": CONFIG, "a.vpm": VPM, "a.rpp": ":[ ]\n^a\tb c\n"}
    for other, text in files.items():
        (folder / other).write_text(text)

    def run(data: bytes) -> None:
        # Mutated file names must not lead out of the scratch directory.
        data = data.replace(b"/", b"_") if entry else data
        (folder / name).write_bytes(data)
        try:
            if entry:
                check_project(folder / entry[0], entry[1])
            else:
                check_tdl(folder / name, data)
        except InputError as error:
            assert error.location is not None

    options = [
        f"-artifact_prefix={scratch}/",
        "-max_total_time=600",
        "-timeout=10",
        "-max_len=2048",
        *sys.argv[2:],
    ]
    atheris.Setup([sys.argv[0], str(seeds), *options], run)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
