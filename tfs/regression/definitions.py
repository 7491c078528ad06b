"""The types and instances whose expanded constraints differ between two versions of a grammar."""

import os
from collections.abc import Iterator

from tfs.compiler import Alignment, Grammar, Instance, Node, Structure
from tfs.compiler.as_written import written_parents, written_statements
from tfs.regression.results import DefinitionChange

_Subject = str | Instance
_EDITS_SHOWN = 4


def changed_definitions(old: Grammar, new: Grammar) -> list[DefinitionChange]:
    """Those that were edited come first; the others only inherit or contain a change."""
    return sorted(_Versions(old, new).changes(), key=lambda change: not change.edited)


def _subjects(grammar: Grammar) -> dict[tuple[str, str], _Subject]:
    hierarchy = grammar.hierarchy
    found: dict[tuple[str, str], _Subject] = {
        ("type", name): name for name in hierarchy.names if not hierarchy.is_glb(name)
    }
    return found | {(instance.role, instance.name): instance for instance in grammar.instances}


def _expanded(grammar: Grammar, subject: _Subject) -> Structure | None:
    if isinstance(subject, str):
        return grammar.constraint(subject) if grammar.is_sound(subject) else None
    found = grammar.expand(subject)
    return found if isinstance(found, Structure) else None


def _written(grammar: Grammar, subject: _Subject) -> list[list[str]]:
    return [definition.text.split() for definition in grammar.definitions_of(subject)]


def _place(grammar: Grammar, subject: _Subject) -> str:
    parts = grammar.definitions_of(subject)[:1]
    return "".join(f"{os.path.relpath(part.file.path, grammar.root)}:{part.line}" for part in parts)


def _lasting_name(grammar: Grammar, name: str) -> str:
    """A glb type's number means nothing in another version; its supertypes do."""
    hierarchy = grammar.hierarchy
    if name in hierarchy and hierarchy.is_glb(name):
        return " & ".join(sorted(hierarchy.declared_supertypes(name)))
    return name


class _Versions:
    def __init__(self, old: Grammar, new: Grammar) -> None:
        self._old, self._new = old, new
        self._alignment = Alignment(old.vocabulary, new.vocabulary)

    def changes(self) -> Iterator[DefinitionChange]:
        before, after = _subjects(self._old), _subjects(self._new)
        for key, subject in after.items():
            if key not in before:
                yield DefinitionChange(*key, "added", place=_place(self._new, subject))
                continue
            one, other = _expanded(self._old, before[key]), _expanded(self._new, subject)
            differs = not self._same(one, other)
            if _written(self._old, before[key]) == _written(self._new, subject):
                if differs:
                    yield DefinitionChange(*key, "changed", edited=False)
            elif differs:
                detail = self._edit(before[key], subject)
                if not detail and one and other:
                    detail = self._first_difference(one.root, other.root)
                yield DefinitionChange(
                    *key, "changed", detail, True, self._where(before[key], subject)
                )
            elif detail := self._other_difference(before[key], subject):
                yield DefinitionChange(
                    *key, "changed", detail, True, self._where(before[key], subject)
                )
        for key in before:
            if key not in after:
                yield DefinitionChange(*key, "removed", place=_place(self._old, before[key]))

    def _edit(self, before: _Subject, after: _Subject) -> str:
        """The edit as it was written."""
        parts = []
        for lead, read in (("supertypes ", written_parents), ("", written_statements)):
            was, now = read(self._old, before), read(self._new, after)
            lost, gained = ([e for e in a if e not in b] for a, b in ((was, now), (now, was)))
            if len(lost) == 1 and " = " in lost[0] and not any(" = " in each for each in gained):
                parts.append(lost[0].replace(" = ", " is no longer shared with ", 1))
            elif len(lost) == len(gained) == 1:
                path = lost[0].rpartition(" ")[0]
                is_value = path and " = " not in lost[0] and gained[0].startswith(f"{path} ")
                new = gained[0].removeprefix(f"{path} ") if is_value else gained[0]
                parts.append(f"{lead}{lost[0]} -> {new}")
            elif lost or gained:
                edits = [f"- {each}" for each in lost] + [f"+ {each}" for each in gained]
                more = ", ..." if edits[_EDITS_SHOWN:] else ""
                parts.append(lead + ", ".join(edits[:_EDITS_SHOWN]) + more)
        return "; ".join(parts)

    def _where(self, before: _Subject, after: _Subject) -> str:
        """The first line that the earlier version did not have."""
        known = {
            line.strip()
            for part in self._old.definitions_of(before)
            for line in part.text.splitlines()
        }
        for part in self._new.definitions_of(after):
            for offset, line in enumerate(part.text.splitlines()):
                if line.strip() not in known:
                    return f"{os.path.relpath(part.file.path, self._new.root)}:{part.line + offset}"
        return _place(self._new, after)

    def _same(self, one: Structure | None, other: Structure | None) -> bool:
        if one is None or other is None:
            return one is other
        pairs = self._alignment.add(one, other)
        if pairs is not None and all(
            _lasting_name(self._old, a) == _lasting_name(self._new, b) for a, b in pairs
        ):
            return True
        self._alignment.forget()  # it reports each pair once, and a bad one must show every time
        return False

    def _other_difference(self, before: _Subject, after: _Subject) -> str:
        """An edit that leaves the structure alone may still change what it does."""
        if isinstance(before, str) and isinstance(after, str):
            was = sorted(self._old.hierarchy.declared_supertypes(before))
            now = sorted(self._new.hierarchy.declared_supertypes(after))
            return "" if was == now else f"supertypes {' & '.join(was)} -> {' & '.join(now)}"
        if isinstance(before, Instance) and isinstance(after, Instance):
            return "" if self._old.affix(before) == self._new.affix(after) else "its affix pattern"
        return ""

    def _first_difference(self, before: Node, after: Node) -> str:
        partner: dict[Node, tuple[Node, str]] = {}
        reverse: dict[Node, str] = {}
        queue = [("", before, after)]
        for path, one, other in queue:
            if one in partner:
                if partner[one][0] is not other:
                    return f"{path} is no longer shared with {partner[one][1]}"
                continue
            if other in reverse:
                return f"{path} is now shared with {reverse[other]}"
            partner[one], reverse[other] = (other, path), path
            was, now = _lasting_name(self._old, one.type), _lasting_name(self._new, other.type)
            if was != now:
                return f"{path} {was} -> {now}".lstrip()
            for feature in one.features | other.features:
                below = f"{path}.{feature}".lstrip(".")
                if feature not in one.features or feature not in other.features:
                    return f"{below} is {'new' if feature in other.features else 'gone'}"
                queue.append((below, one.features[feature], other.features[feature]))
        return ""
