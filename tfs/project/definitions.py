"""Which definitions count: redefinitions replace, addenda extend."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from tfs.errors import Diagnostic
from tfs.project.model import INSTANCE_ROLES, Project
from tfs.project.settings import Settings

if TYPE_CHECKING:
    from tfs.tdl import Definition

_PATHS_SHOWN = 4


class Definitions:
    """By role and name, the definition in force followed by its addenda, in load order."""

    def __init__(self, project: Project) -> None:
        self.by_role: dict[str, dict[str, list[Definition]]] = {
            role: {} for role in ("type", *INSTANCE_ROLES)
        }
        self.types = self.by_role["type"]
        # Definitions and addenda that a later definition replaced, by role and name.
        self.shadowed: dict[tuple[str, str], list[Definition]] = {}
        self.diagnostics: list[Diagnostic] = []
        self.unreadable = frozenset().union(*(file.broken_names for file in project.files))
        for _, role, definitions in project.units:
            if (known := self.by_role.get(role)) is None:
                continue
            for definition in definitions:
                if definition.is_addendum or definition.name in known:
                    self._add_again(definition, role)
                else:
                    known[definition.name] = [definition]
        self._drop_top(project.settings.top_type)
        self.diagnostics += (self._redefinition(*key, project.settings) for key in self.shadowed)

    def _add_again(self, definition: "Definition", role: str) -> None:
        known = self.by_role[role]
        name, earlier = definition.spelling, known.get(definition.name)
        if earlier is None:
            if definition.name not in self.unreadable:
                message = f"`{name} :+` extends a definition that has not been loaded yet"
                fix = f"define `{name}` with `:=` first, or load its file earlier"
                self.diagnostics.append(
                    Diagnostic("addendum-without-base", "error", message, definition.location, fix)
                )
        elif definition.is_addendum:
            earlier.append(definition)
        else:
            self.shadowed.setdefault((role, definition.name), []).extend(earlier)
            known[definition.name] = [definition]

    def _redefinition(self, role: str, name: str, settings: Settings) -> Diagnostic:
        current, earlier = self.by_role[role].get(name, []), self.shadowed[role, name]
        kept = {path for part in current for path in stated_paths(part, settings)}
        related = []
        lost_in_all: list[str] = []
        for old in earlier:
            paths = dict.fromkeys(stated_paths(old, settings))
            lost = [
                ".".join(path)
                for path in paths
                if path not in kept and (len(path) == 1 or path[:-1] in kept)
            ]
            lost_in_all += lost
            kind = "addendum" if old.is_addendum else "definition"
            detail = f", with {_listed(lost)}" if lost else ""
            related.append((old.location, f"this {kind} is discarded{detail}"))
        winner = (current or earlier)[0]
        message = f"`{winner.spelling}` is defined again; the last definition wins"
        if lost_in_all:
            message += f", and discards {_listed(list(dict.fromkeys(lost_in_all)))}"
        # An addendum that a file loaded twice brings back is not lost.
        addenda = {part.text for part in earlier if part.is_addendum}
        if addenda - {part.text for part in current}:
            fix = "move the addendum after this definition, or write `:+` here"
            return Diagnostic(
                "lost-addendum", "warning", message, winner.location, fix, tuple(related)
            )
        return Diagnostic("redefinition", "warning", message, winner.location, "", tuple(related))

    def _drop_top(self, top: str) -> None:
        for definition in self.types.pop(top, ()):
            message = f"`{top}` is built in, and cannot be defined"
            self.diagnostics.append(
                Diagnostic("top-defined", "error", message, definition.location, "remove this")
            )


def stated_paths(definition: "Definition", settings: Settings) -> Iterator[tuple[str, ...]]:
    """The path to each feature that a definition writes. Quicker than `flatten`: no parsing."""
    from tfs.tdl import code

    return (path for path, step in stated_operations(definition, settings) if step == code.ENTER)


def stated_operations(
    definition: "Definition", settings: Settings
) -> Iterator[tuple[tuple[str, ...], int]]:
    """Each operation of a definition's code, with the path at which it leaves off."""
    from tfs.tdl import code

    file = definition.file
    in_lists = (
        settings.first_feature,
        settings.rest_feature,
        settings.list_feature,
        settings.last_feature,
    )
    path: tuple[str, ...] = ()
    for word in file.code[definition.code_start : definition.code_end]:
        operand, operation = divmod(word, 8)
        if operation == code.ENTER:
            path = (*path, file.features[operand] or in_lists[operand])
        elif operation == code.LEAVE:
            path = path[: len(path) - operand]
        yield path, operation


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _PATHS_SHOWN} more" if len(names) > _PATHS_SHOWN else ""
    return ", ".join(names[:_PATHS_SHOWN]) + more
