"""What a grammar has come to need, through later edits, of all that was cleaned from it."""

from typing import NamedTuple

from tfs.compiler import Grammar, compile_project
from tfs.errors import Location
from tfs.rewriting.backups import read_backups
from tfs.rewriting.snapshot import Snapshot
from tfs.rewriting.undoing import Undo
from tfs.usage.kept import KeptTypes
from tfs.usage.live import PARSING_ROLES, LiveTypes
from tfs.usage.reasons import Reason
from tfs.usage.workspace import Workspace


class Need(NamedTuple):
    """`text` completes a sentence that starts with the type's name. `places` lead to it."""

    type: str
    text: str
    places: list[tuple[Location, str]]


class Missed(NamedTuple):
    removed: set[str]
    needs: list[Need]  # each would be live, or hold a live glb type apart; none implies another
    errors: set[tuple[str, str]]  # the codes and messages of those that restoring would leave


def missed_types(grammar: Grammar) -> Missed | None:
    """None if no clean has left a backup."""
    if not (backups := read_backups(grammar.root)):
        return None
    snapshot = Snapshot(workspace := Workspace(grammar))
    undo = Undo(snapshot, backups, None)
    removed = set(undo.result.restored_types)
    with snapshot.scratch(undo.changes()) as (_, reload):
        whole = compile_project(reload(workspace.main), encoding=workspace.encoding)
        live = LiveTypes(whole)
        live.add_instances(PARSING_ROLES)
        live.close()
        kept = KeptTypes([whole], whole.definitions.types)
        kept.add_live(live)
        kept.close()
    needs = [
        Need(name, reason.text, _places(reason, grammar))
        for name, reason in kept.reasons.items()
        if name in removed
        and name in kept.anchors
        and sum(step.type in removed for _, step in reason.chain()) == 1
    ]
    errors = {(each.code, each.message) for each in whole.diagnostics if each.severity == "error"}
    return Missed(removed, needs, errors)


def _places(reason: Reason, grammar: Grammar) -> list[tuple[Location, str]]:
    """The instances that it goes back to, where they stand now."""
    return [
        (grammar.definitions_of(instance)[0].location, f"`{step.type}` {step.text}")
        for _, step in reason.chain()
        for instance in grammar.find_instances(step.instance)[:1]
    ]
