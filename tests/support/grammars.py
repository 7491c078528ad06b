"""Small grammars, written to disk for a test."""

from pathlib import Path

from tfs.compiler import load_grammar
from tfs.parser import Parser

PRELUDE = """\
string := *top*.
list := *top*.
null := list.
cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
"""

SIGN = "sign := *top* & [ STEM list, ARGS list, CAT *top* ].\n"

_ENVIRONMENTS = {
    "types": ":type",
    "lexicon": ":instance :status lex-entry",
    "generics": ":instance :status generic-lex-entry",
    "rules": ":instance :status rule",
    "lexical_rules": ":instance :status lex-rule",
    "token_rules": ":instance :status token-mapping-rule",
    "filter_rules": ":instance :status lexical-filtering-rule",
    "roots": ":instance",
}


def write_grammar(folder, *, prelude=PRELUDE + SIGN, config="", files=None, **parts):
    """An ACE grammar: `types=...` goes to types.tdl, `lexicon=...` to lexicon.tdl, and so on.

    `config` is added to ace/config.tdl, and `files` maps further names to their text.
    """
    folder = Path(folder)
    assert parts.keys() <= _ENVIRONMENTS.keys()
    parts = {"types": "", "roots": "root := sign.\n", **parts}
    top = [':begin :type.\n:include "prelude".\n:end :type.\n']
    for name, environment in _ENVIRONMENTS.items():
        if name in parts:
            kind = environment.split()[0]
            top.append(f':begin {environment}.\n:include "{name}".\n:end {kind}.\n')
    written = {
        "top.tdl": "".join(top),
        "prelude.tdl": prelude,
        "ace/config.tdl": 'grammar-top := "../top.tdl".\north-path := STEM.\n'
        f"parsing-roots := root.\ndeleted-daughters := ARGS.\n{config}\n",
        **{f"{name}.tdl": text for name, text in parts.items()},
        **(files or {}),
    }
    for name, text in written.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8", newline="")
    return folder


def make_grammar(folder, **parts):
    return load_grammar(write_grammar(folder, **parts))


def make_parser(folder, *, limits=None, **parts):
    return Parser(make_grammar(folder, **parts), limits=limits)
