"""All that programs may rely on, as one fact a line.

At a release, save the list for tests/package/test_public_surface.py:

    cd tests && ../tools/run python -m support.surface > package/released/VERSION.txt
"""

import contextlib
import dataclasses
import inspect
import json
import re
import shutil
import tempfile
from pathlib import Path

import click
from click.testing import CliRunner
from support.tagged import treebank, write_conllu

import tfs
import tfs.tagging
from tfs.cli.app import cli
from tfs.lint import CODES

_DOCS = Path(__file__).parents[2] / "docs"
# The docs use the names of these classes' other members as ordinary words.
_ONLY_THESE = {
    "Grammar": {"path", "diagnostics"},
    "Survey": {"skipped", "to_json", "to_text", "to_csv", "to_html"},
}
# Below these keys, the keys are the grammar's own names.
_DATA_KEYS = {
    "removed",
    "removed_constraints",
    "restored",
    "instances",
    "counts",
    "features",
    "phenomena",
}
# In order, in a directory that `_lay_out` has filled. Each is also run with --json. `_` is a space.
_RUNS = """
    info example
    why example noun
    why example no-such-type
    check example
    check faulty
    parse example --explain mice_slept slept_the unknown
    show example sign
    clean example --testsuite example.txt --constraints
    compress example --testsuite example.txt
    equiv example example --testsuite example.txt
    equiv example edited --testsuite example.txt
    diff example edited
    process edited example.txt -o profile --force
    compare example-gold profile
    test example --gold example-gold --reduce clean
    test edited --gold example-gold
    test faulty --gold example-gold
    report example -o report.html --testsuite example.txt
    survey example edited
    tag eval model tagged.conllu
"""


def surface():
    return sorted({*_python(), *_options(cli, "tfs"), *_outputs(), *(f"code {c}" for c in CODES)})


def _python():
    pages = "".join(page.read_text(encoding="utf-8") for page in _DOCS.glob("*.md"))
    documented = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", pages))))
    for module in (tfs, tfs.tagging):
        for name in module.__all__:
            value, title = getattr(module, name), f"{module.__name__}.{name}"
            yield f"name {title}"
            if not inspect.isclass(value) or name in ("Parser", "Limits", "Sentence", "Location"):
                yield from _parameters(title, value)
            if inspect.isclass(value):
                yield from _members(title, value, _ONLY_THESE.get(name, documented))


def _members(title, kind, documented):
    inherited = {*dir(tuple), *dir(Exception)}
    fields = (
        [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    for base in kind.__mro__[1:]:
        if base.__name__ in (*tfs.__all__, "tuple", "Exception"):
            yield f"base {title} {base.__name__}"
    for name in documented.intersection([*dir(kind), *fields]) - inherited:
        yield f"member {title}.{name}"
        if inspect.isfunction(member := getattr(kind, name, None)):
            yield from _parameters(f"{title}.{name}", member)


def _parameters(title, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"position {title} {each.name} {place}"
        if each.kind != each.POSITIONAL_ONLY:
            yield f"keyword {title} {each.name}"
        if each.default is not each.empty:
            yield f"default {title} {each.name} {each.default!r}"


def _options(command, title):
    yield f"command {title}"
    for place, each in enumerate(p for p in command.params if isinstance(p, click.Argument)):
        yield f"argument {title} {place} {'many' if each.nargs < 0 else 'one'}"
    for each in (p for p in command.params if isinstance(p, click.Option)):
        shape = "flag" if each.is_flag else "values" if each.multiple else "value"
        for spelling in each.opts:
            yield f"option {title} {spelling} {shape}"
            yield from (f"choice {title} {spelling} {c}" for c in getattr(each.type, "choices", ()))
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from _options(command.get_command(context, name), f"{title} {name}")


def _outputs():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        _lay_out()
        for line in _RUNS.strip().splitlines():
            words = [word.replace("_", " ") for word in line.strip().split(" ")]
            yield f"status {' '.join(words)}: {CliRunner().invoke(cli, words).exit_code}"
            yield from _json_keys(words)
        yield from _json_keys(["clean", "example", "--in-place"])
        yield from _json_keys(["restore", "example", "--all"])


def _lay_out():
    tfs.copy_example(".")
    for name, old, new in (("edited", '"mouse"', '"moose"'), ("faulty", ":= ", ":= missing & ")):
        lexicon = shutil.copytree(Path("example"), Path(name)) / "lexicon.tdl"
        lexicon.write_text(lexicon.read_text("utf-8").replace(old, new, 1), "utf-8")
    with open("edited/english.tdl", "a", encoding="utf-8") as types:
        types.write("spare := sign.\n")
    write_conllu(Path("tagged.conllu"), treebank(20))
    CliRunner().invoke(cli, ["tag", "train", "--method", "hmm", "-o", "model", "tagged.conllu"])


def _json_keys(words):
    if text := CliRunner().invoke(cli, [*words, "--json"]).stdout:
        yield from (f"key {words[0]} {path}" for path in _key_paths(json.loads(text), ""))


def _key_paths(data, above):
    if isinstance(data, list):
        for item in data:
            yield from _key_paths(item, f"{above}[]")
    elif isinstance(data, dict) and above.rpartition(".")[2] not in _DATA_KEYS:
        for key, item in data.items():
            yield f"{above}.{key}"
            # Trees nest without end, and their keys are the same at every level.
            if f".{key}" not in above:
                yield from _key_paths(item, f"{above}.{key}")


if __name__ == "__main__":
    print("\n".join(surface()))
