"""Finding uses of types that are not defined."""

import difflib
from collections.abc import Collection, Iterable

from tfs.compiler.definitions import Definitions
from tfs.errors import Diagnostic
from tfs.project import Project, Settings
from tfs.tdl import Definition, TdlFile, TypeName, code, flatten

_COPY = "+copy+"  # a keyword of ACE's transfer rules, which needs no definition
_MAX_SUGGESTIONS = 50  # each search reads every name


def type_table(file: TdlFile, settings: Settings, defined: Collection[str]) -> list[str]:
    """The names that a file's type operands stand for."""
    list_types = [
        settings.list_type,
        settings.cons_type,
        settings.null_type,
        settings.diff_list_type,
    ]
    # Only ACE names the type of list cells; the other engines infer it from FIRST and REST.
    if settings.engine != "ace" and settings.cons_type not in defined:
        list_types[code.CONS_TYPE] = ""
    names = [name or settings.top_type for name in list_types] + file.types[code.PLACEHOLDERS :]
    if settings.engine == "ace" and _COPY not in defined and _COPY in names:
        names[names.index(_COPY)] = settings.top_type
    return names


def did_you_mean(name: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(name, list(known), n=3, cutoff=0.72)
    return "did you mean " + " or ".join(f"`{other}`" for other in close) + "?" if close else ""


def undefined_types(project: Project, definitions: Definitions) -> list[Diagnostic]:
    """One error for each undefined name, at its first use, with its other uses beside it."""
    settings = project.settings
    defined = {settings.top_type, *definitions.types}
    uses: dict[str, list[Definition]] = {}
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
    return [
        _undefined(name, users, settings, defined if number < _MAX_SUGGESTIONS else ())
        for number, (name, users) in enumerate(uses.items())
    ]


def _undefined(
    name: str, users: list[Definition], settings: Settings, defined: Collection[str]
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
    return Diagnostic(
        "undefined-type", "error", message, location, did_you_mean(name, defined), related
    )
