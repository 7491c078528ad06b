"""What is to be renamed, and whether it may be."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from tfs.compiler import Grammar
from tfs.compiler.names import did_you_mean
from tfs.errors import InputError, Location
from tfs.project import Settings
from tfs.project.mentions import BUILT_IN_FEATURES, BUILT_IN_TYPES
from tfs.project.settings import Vpm
from tfs.usage.workspace import Workspace

_PORTABLE = re.compile(r"""[^\s"&,.:;<>\[\]^!#$%'()/=|\\]+""")
_FEATURE_FIELDS = re.compile(
    r".*_(feature|path|restrictor)|mapping_.*|recursive_.*|icons_.*|chart_dependencies"
    r"|deleted_(daughters|roles|properties)"
)
# The engines read rules about MRSs, and constants, by these.
_READ_BY_NAME = """
    carg input context filter output flags optional equal subsume trigger trigger-constraint
"""


class Subject(NamedTuple):
    """`is_ambiguous`: something of another kind has the name too, as `head` and HEAD do."""

    name: str
    is_feature: bool
    is_ambiguous: bool = False

    @property
    def kind(self) -> str:
        return "feature" if self.is_feature else "type"

    def folded(self, name: str) -> str:
        return name.upper() if self.is_feature else name.lower()


def subject_of(workspace: Workspace, name: str, kind: str | None) -> Subject:
    """If a name is of both kinds, capitals mean the feature."""
    grammar, place = workspace.grammar, Location(str(workspace.root))
    is_type, is_feature = (
        name.lower() in grammar.definitions.types,
        name.upper() in grammar.features,
    )
    if kind is None and is_type != is_feature:
        kind = "type" if is_type else "feature"
    wants_feature = kind == "feature" if kind else name.isupper()
    if not (is_feature if wants_feature else is_type):
        known = grammar.features if wants_feature else grammar.definitions.types
        advice = did_you_mean(name.upper() if wants_feature else name.lower(), known)
        if grammar.find_instances(name):
            advice = "it is an instance, and only types and features can be renamed"
        message = f"there is no {kind or 'type or feature'} `{name}`"
        raise InputError(message + f"; {advice}" * bool(advice), place)
    is_ambiguous = (is_type and is_feature) or bool(grammar.find_instances(name))
    return Subject(name.upper() if wants_feature else name.lower(), wants_feature, is_ambiguous)


def check_new_name(workspace: Workspace, subject: Subject, new: str) -> None:
    place, folded = Location(str(workspace.root)), subject.folded(new)
    if not _PORTABLE.fullmatch(new) or not new.isprintable():
        raise InputError(f"`{new}` cannot be a name: leave out spaces and punctuation", place)
    built_in = (BUILT_IN_FEATURES + _READ_BY_NAME) if subject.is_feature else BUILT_IN_TYPES
    for entry in workspace.entries:
        project = entry.project
        known = f"{built_in} {project.habits.built_in_names}".split()
        for name in (name for name in (subject.name, folded) if name.lower() in known):
            raise InputError(f"the engines know the {subject.kind} `{name}` by that name", place)
        tables = (file.features if subject.is_feature else file.types for file in project.files)
        is_defined = not subject.is_feature and folded in entry.definitions.types
        if is_defined or any(folded in table for table in tables):
            raise InputError(f"there is already a {subject.kind} `{folded}`", place)
        settings = project.settings
        if (
            renamed_settings(settings, subject._replace(name=folded), "?", workspace.grammar)
            != settings
        ):
            message = f"the settings or the VPM already name a {subject.kind} `{folded}`"
            raise InputError(message, Location(str(entry.path)))


def renamed_settings(settings: Settings, subject: Subject, new: str, grammar: Grammar) -> Settings:
    def swap(value: Any) -> Any:
        if isinstance(value, str):
            return new if value == subject.name else value
        return tuple(map(swap, value))

    changes: dict[str, Any] = {}
    for field, value in vars(settings).items():
        is_feature = bool(_FEATURE_FIELDS.fullmatch(field))
        if is_feature if subject.is_feature else field.endswith(("_type", "deleted_predicates")):
            changes[field] = swap(value)
    if not subject.is_feature:
        changes["variable_sorts"] = tuple((swap(a), b) for a, b in settings.variable_sorts)
        if not grammar.find_instances(subject.name):
            changes |= {
                name: swap(getattr(settings, name)) for name in ("roots", "generation_roots")
            }
    if paths := settings.token_paths:
        own = {
            k: swap(v) for k, v in vars(paths).items() if (k != "token_type") == subject.is_feature
        }
        changes["token_paths"] = replace(paths, **own)
    for field, side in vpm_sides(settings).items():
        changes[field] = _renamed_vpm(getattr(settings, field), side, subject, swap)
    return replace(settings, **changes)


def vpm_sides(settings: Settings) -> dict[str, str]:
    """For each VPM that there is, the side that has the grammar's own names."""
    inward = "left" if settings.reverses_input_vpm else "right"
    sides = {"vpm": "left", "output_vpm": "left", "input_vpm": inward}
    return {field: side for field, side in sides.items() if getattr(settings, field)}


def _renamed_vpm(vpm: Vpm, side: str, subject: Subject, swap: Callable[[str], str]) -> Vpm:
    def renamed(part: Any) -> Any:
        def word(found: re.Match[str]) -> str:
            folded = subject.folded(found[0])
            return swap(folded) if folded == subject.name else found[0]

        return replace(
            part, **{side: tuple(re.sub(r"[^.\[\]]+", word, v) for v in getattr(part, side))}
        )

    if subject.is_feature:
        return replace(vpm, sections=tuple(map(renamed, vpm.sections)))
    sections = (replace(each, rules=tuple(map(renamed, each.rules))) for each in vpm.sections)
    return replace(vpm, sorts=tuple(map(renamed, vpm.sorts)), sections=tuple(sections))
