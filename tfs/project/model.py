"""What loading an entry point gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from tfs.errors import Diagnostic, Location
from tfs.project.discovery import EntryPoint
from tfs.project.habits import Habits
from tfs.project.settings import Settings

if TYPE_CHECKING:
    from tfs.tdl import Definition, TdlFile


# The roles that TDL names by `:status`.
STATUS_ROLES = (
    "lex-entry",
    "generic-lex-entry",
    "rule",
    "lex-rule",
    "token-mapping-rule",
    "lexical-filtering-rule",
    "post-generation-mapping-rule",
)
# These rewrite MRSs, each at a stage of its own.
TRANSFER_ROLES = ("idiom-rule", "transfer-rule", "trigger-rule", "fixup-rule", "cleanup-rule")
# The engines build these by rules of their own, or not at all.
UNPREDICTED_ROLES = (*TRANSFER_ROLES, "post-generation-mapping-rule", "other")
INSTANCE_ROLES = (*STATUS_ROLES, "instance", "label", *TRANSFER_ROLES)
# Among a project's inputs: a file that the engine reads and tfs does not, so that its being there
# is all that affects the result.
UNREAD = ""


class Setting(NamedTuple):
    value: str
    location: Location


class Unit(NamedTuple):
    """A run of one file's definitions that have the same role.

    That is "type", one of INSTANCE_ROLES (roots are "instance"), or "other": read and ignored.
    """

    file: "TdlFile"
    role: str
    definitions: "Sequence[Definition]"


@dataclass(eq=False, repr=False)
class Project:
    entry: EntryPoint
    habits: Habits
    root: Path  # the grammar's directory
    settings: Settings
    config: dict[str, Setting]  # as written, in an ACE configuration
    units: list[Unit]  # in load order
    files: "list[TdlFile]"  # every TDL file that was read, once, with or without definitions
    letter_sets: dict[str, str]
    wild_cards: dict[str, str]
    diagnostics: list[Diagnostic]
    inputs: dict[Path, str | None]  # digests of all that affected the result; None: absent
    lost_type_files: dict[Location, Path]  # that could not be read, by where they are named
    find_mentions: Callable[[], dict[str, Location]]
    _mentions: dict[str, Location] | None = field(default=None, init=False)

    def mentions(self) -> dict[str, Location]:
        """Every name, in lower case, that a setting, a resource or the engine itself may rely on.

        Many are not names of anything in the grammar. An engine's own have line 0 of the entry.
        """
        if self._mentions is None:
            self._mentions = self.find_mentions()
        return self._mentions
