"""What a renaming changes outside the grammar, which no proof can make good."""

import gzip
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from tfs.compiler import Grammar
from tfs.errors import Diagnostic, InputError, Location
from tfs.project.journal import BACKUPS
from tfs.renaming.names import Subject
from tfs.rewriting.snapshot import Snapshot
from tfs.semantics.input_types import property_features, value_range
from tfs.text import read_bytes
from tfs.text.source import blank_line_comments

_PROFILE_DEPTH = 4
_LEFT_ALONE = (".lsp", ".lisp", ".set", ".smi", ".mem", ".vpm", "script")


def consequences(
    snapshot: Snapshot, subject: Subject, changes: Mapping[str, bytes]
) -> Iterator[Diagnostic]:
    grammar = snapshot.workspace.grammar
    escaped = re.escape(subject.name.removesuffix("_rel"))
    word = re.compile(rf"(?<![\w+*-]){escaped}(?:_rel)?(?![\w+*-])", re.IGNORECASE)
    if part := _part_in_mrs(grammar, subject):
        message = f"MRSs will change wherever `{subject.name}` is {part}"
        yield Diagnostic("mrs-changes", "warning", message, Location(str(grammar.path)))
        for table in _result_tables(snapshot.root, 0):
            if word.search(_text(table)):
                message = f"this profile has `{subject.name}`, and will no longer agree"
                fix = "`tfs test --gold ... --update` accepts the new results"
                yield Diagnostic(
                    "gold-changes", "warning", message, Location(str(table.parent)), fix
                )
    named = (
        each for entry in snapshot.workspace.entries for each in entry.project.settings.carried
    )
    files = {
        *map(os.path.realpath, snapshot.paths),
        *(file for each in named for file in each.files),
    }
    sides = {os.path.realpath(vpm.file) for vpm in [grammar.settings.vpm] if vpm}
    for path in sorted(set(map(os.path.realpath, files)) - sides):
        if path.endswith(_LEFT_ALONE):
            text = changes[path].decode(errors="replace") if path in changes else _text(Path(path))
            if found := word.search(blank_line_comments(text)):
                place = Location(path, text.count("\n", 0, found.start()) + 1)
                message = (
                    f"`{found[0]}` is left here: tfs cannot tell if it means the {subject.kind}"
                )
                yield Diagnostic(
                    "name-remains", "warning", message, place, "if so, change it by hand"
                )
    copies = (snapshot.root / BACKUPS).glob("[0-9]*/**/*.orig")
    if copy := next((each for each in copies if word.search(_text(each))), None):
        message = f"definitions that `tfs restore` brings back will still say `{subject.name}`"
        yield Diagnostic("name-remains", "warning", message, Location(str(copy)))


def _part_in_mrs(grammar: Grammar, subject: Subject) -> str:
    settings, hierarchy, name = grammar.settings, grammar.hierarchy, subject.name

    def is_below(type_name: str, tops: set[str] | list[str]) -> bool:
        return any(top in hierarchy and hierarchy.subsumes(top, type_name) for top in tops)

    def bearers(feature: str) -> list[str]:
        return grammar.introducers.get(feature, [])

    if not (settings.semantics_path or settings.is_transfer):
        return ""
    properties = property_features(grammar, settings)
    if subject.is_feature:
        is_role = any(is_below(each, bearers(settings.label_feature)) for each in bearers(name))
        if is_role and name not in settings.deleted_roles:
            return "a role"
        return "a property" * (name in properties and not settings.vpm)
    if is_below(name, value_range(grammar, settings.predicate_feature)):
        return "a predicate"
    if is_below(name, bearers(settings.icons_left) + bearers(settings.high_feature)):
        return "the relation of a constraint"
    if is_below(name, [settings.semarg_type]) and _is_copied(grammar, name, None):
        return "a variable's sort"
    for feature in sorted(properties):
        if is_below(name, value_range(grammar, feature)) and _is_copied(grammar, name, feature):
            return f"the value of {feature}"
    return ""


def _is_copied(grammar: Grammar, name: str, feature: str | None) -> bool:
    """Whether a rule such as `* <> *` takes the type through the VPM. No feature means the sort."""
    vpm, hierarchy = grammar.settings.vpm, grammar.hierarchy
    if vpm is None:
        return feature is not None
    columns = [
        (section.rules, column)
        for section in vpm.sections
        for column, path in enumerate(section.left)
        if path.rpartition(".")[2] == feature
    ]
    for rules, column in columns if feature else [(vpm.sorts, 0)]:
        for rule in (rule for rule in rules if rule.operator not in ("<<", "<=")):
            test = rule.left[column]
            is_above = (
                test in hierarchy and "=" not in rule.operator and hierarchy.subsumes(test, name)
            )
            if test in ("*", name) or is_above:
                if rule.right[column : column + 1] == ("*",):
                    return True
                if len(rule.left) == 1:
                    break
    return False


def _result_tables(folder: Path, depth: int) -> Iterator[Path]:
    """Of the profiles in the grammar's directory, and of those beside it."""
    places = [folder, *(each for each in folder.parent.iterdir() if each != folder and not depth)]
    for place in places:
        yield from filter(os.path.isfile, (place / "result", place / "result.gz"))
    for child in sorted(folder.iterdir()) if depth < _PROFILE_DEPTH else ():
        if child.is_dir() and not child.is_symlink() and not child.name.startswith("."):
            yield from _result_tables(child, depth + 1)


def _text(path: Path) -> str:
    try:
        data = read_bytes(path)
        return (gzip.decompress(data) if path.suffix == ".gz" else data).decode(errors="replace")
    except (InputError, OSError, EOFError):
        return ""
