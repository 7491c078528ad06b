"""Edits that rely on what `tfs clean` has removed."""

import re
import shlex
from collections.abc import Iterable

from tfs.compiler import Grammar
from tfs.errors import Diagnostic, Location, TfsError
from tfs.explain.display import short_place
from tfs.project.journal import BACKUPS

_NAMED = re.compile(r"`([^`\s]+)[^`]*`")


def with_backups_consulted(grammar: Grammar, found: list[Diagnostic]) -> list[Diagnostic]:
    """The findings, with `tfs restore` as the fix where it is one, and any silent losses."""
    if not (grammar.root / BACKUPS).is_dir():
        return found
    from tfs.rewriting.missed import missed_types

    try:
        missed = missed_types(grammar)
    except TfsError as error:
        message = f"whether the grammar needs a removed type is unknown: {error}"
        place = Location(str(grammar.root / BACKUPS))
        return [*found, Diagnostic("needs-removed-type", "note", message, place)]
    if missed is None:
        return found

    def advice(names: Iterable[str]) -> str:
        return shlex.join(["tfs", "restore", short_place(Location(str(grammar.root))), *names])

    needed = [need.type for need in missed.needs]
    advised, result = set(), []
    for each in found:
        if each.severity == "error" and (each.code, each.message) not in missed.errors:
            named = [n for n in _NAMED.findall(each.message.lower()) if n in missed.removed]
            if each in grammar.diagnostics:
                advised.update(named)
                names = named or needed or ["--all"]
                each = each._replace(fix=f"`tfs clean` removed what this needs: {advice(names)}")
        result.append(each)
    for name, text, places in missed.needs:
        if name not in advised:
            message = f"`tfs clean` removed `{name}`, which now {text}; analyses may be lost"
            place = places[-1][0] if places else Location(str(grammar.path))
            fix, related = advice([name]), tuple(places)
            result.append(Diagnostic("needs-removed-type", "warning", message, place, fix, related))
    return result
