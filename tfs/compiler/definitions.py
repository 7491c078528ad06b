"""Which definitions count: redefinitions replace, addenda extend."""

from typing import TYPE_CHECKING

from tfs.errors import Diagnostic
from tfs.project import Project

if TYPE_CHECKING:
    from tfs.tdl import Definition

INSTANCE_ROLES = (
    "lex-entry",
    "generic-lex-entry",
    "rule",
    "lex-rule",
    "token-mapping-rule",
    "lexical-filtering-rule",
    "post-generation-mapping-rule",
    "instance",
    "label",
    "idiom-rule",
    "transfer-rule",
)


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
            related = tuple(
                (old.location, f"this {'addendum' if old.is_addendum else 'definition'} is lost")
                for old in earlier
            )
            message = f"`{name}` is defined again; the last definition wins"
            self.diagnostics.append(
                Diagnostic("redefinition", "warning", message, definition.location, "", related)
            )

    def _drop_top(self, top: str) -> None:
        for definition in self.types.pop(top, ()):
            message = f"`{top}` is built in, and cannot be defined"
            self.diagnostics.append(
                Diagnostic("top-defined", "error", message, definition.location, "remove this")
            )
