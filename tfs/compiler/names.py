"""Finding uses of types that are not defined."""

import difflib
import re
from collections.abc import Collection, Iterable

from tfs.errors import Diagnostic, Severity
from tfs.project import Project, Settings
from tfs.project.definitions import Definitions
from tfs.project.engines import HABITS
from tfs.tdl import Definition, TdlFile, TypeName, code, flatten
from tfs.tdl.findings import NO_DISJUNCTION
from tfs.text.wording import counted

COPY = "+copy+"  # a keyword of transfer rules, which needs no definition
_FROM_LOST_FILES = ("undefined-type", "addendum-without-base", "unknown-feature")
_MAX_SUGGESTIONS = 50  # each search reads every name
_SEPARATOR = re.compile(r"[-_]")


def type_table(file: TdlFile, settings: Settings, defined: Collection[str]) -> list[str]:
    """The names that a file's type operands stand for."""
    list_types = [
        settings.list_type,
        settings.cons_type,
        settings.null_type,
        settings.diff_list_type,
    ]
    if not HABITS[settings.engine].types_list_cells and settings.cons_type not in defined:
        list_types[code.CONS_TYPE] = ""
    return [name or settings.top_type for name in list_types] + file.types[code.PLACEHOLDERS :]


def similar_names(name: str, known: Iterable[str]) -> list[str]:
    """The likeliest first. A name made of the same words in another order counts too."""
    letters, most = set(name), max(2, len(name) // 3)
    known = [other for other in known if len(letters.symmetric_difference(other)) <= most]
    words = sorted(_SEPARATOR.split(name))
    reordered = [
        other
        for other in known
        if len(other) == len(name) and other != name and sorted(_SEPARATOR.split(other)) == words
    ]
    close = difflib.get_close_matches(name, known, n=3, cutoff=0.72)
    return list(dict.fromkeys(reordered + close))[:3]


def did_you_mean(name: str, known: Iterable[str]) -> str:
    close = similar_names(name, known)
    return "did you mean " + " or ".join(f"`{other}`" for other in close) + "?" if close else ""


def undefined_types(project: Project, definitions: Definitions) -> list[Diagnostic]:
    """One diagnostic for each undefined name, at its first use, with its other uses beside it."""
    settings = project.settings
    defined = {settings.top_type, COPY, *definitions.types}
    uses: dict[str, list[Definition]] = {}
    needed: set[str] = set()
    for file, role, members in project.units:
        if role not in definitions.by_role:
            continue
        missing = {
            number << 3 | code.TYPE: name
            for number, name in enumerate(type_table(file, settings, defined))
            if name not in defined and name not in definitions.unreadable
        }
        if not missing or missing.keys().isdisjoint(file.code):
            continue
        for definition in members:
            if definition in definitions.by_role[role].get(definition.name, ()):
                for word in missing.keys() & file.code[definition.code_start : definition.code_end]:
                    uses.setdefault(missing[word], []).append(definition)
                    if not is_dispensable(role, settings):
                        needed.add(missing[word])
    found = []
    for number, (name, users) in enumerate(uses.items()):
        fix = _advice(name, definitions, may_search=number < _MAX_SUGGESTIONS)
        found.append(
            _undefined(name, users, settings, "error" if name in needed else "warning", fix)
        )
    return found


def with_cause_first(project: Project, found: list[Diagnostic]) -> list[Diagnostic]:
    """If a file of types is missing and types are undefined, the one explains the other."""
    lost = project.lost_type_files
    effects = [each for each in found if each.code in _FROM_LOST_FILES and each.severity == "error"]
    causes = [each for each in found if each.code == "missing-file" and each.location in lost]
    if not (causes and effects):
        return found
    names = " or ".join(dict.fromkeys(lost[each.location].name for each in causes))
    so = f", which may be why {counted(len(effects), 'name')} cannot be found"
    fix = f"it may be defined in {names}, which is missing"
    first = [each._replace(severity="error", message=each.message + so) for each in causes]
    is_effect = set(effects).__contains__
    return first + [
        each._replace(fix=fix) if is_effect(each) else each for each in found if each not in causes
    ]


def is_dispensable(role: str, settings: Settings) -> bool:
    """Whether the engine carries on, and parses as before, without a faulty instance."""
    return role == "label" and not HABITS[settings.engine].needs_sound_labels


def _advice(name: str, definitions: Definitions, *, may_search: bool) -> str:
    if name[0] in "“”„‘’«" or name[-1] in "“”‘’»":
        return 'use straight quotes: `"`'
    if name[0] in "~¬" and name[1:] in definitions.types:
        return f"TDL has no negation; define a common supertype of all the values but `{name[1:]}`"
    if "|" in name.strip("|") and set(name.split("|")) <= definitions.types.keys():
        return NO_DISJUNCTION
    for role, members in definitions.by_role.items():
        if name in members and role != "label" and name not in members[name][0].parents:
            place = members[name][0].location
            return f"`{name}` is an instance ({role}, {place}), and only types can be used here"
    return did_you_mean(name, definitions.types) if may_search else ""


def _undefined(
    name: str, users: list[Definition], settings: Settings, severity: Severity, fix: str
) -> Diagnostic:
    first, *others = users
    location = next(
        (
            stated.location
            for stated in flatten(first, settings)
            if isinstance(stated.term, TypeName) and stated.term.name == name
        ),
        first.location,
    )
    message = f"`{first.spelling}` uses the undefined type `{name}`"
    if len(others) > 5:
        message += f", as do {len(others)} other definitions"
    related = tuple((other.location, f"also used by `{other.spelling}`") for other in others[:5])
    return Diagnostic("undefined-type", severity, message, location, fix, related)
