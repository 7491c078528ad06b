"""Whether one MRS says no more than another: the generator's final test."""

from collections.abc import Iterator
from typing import NamedTuple

from tfs.semantics.mrs import Mrs
from tfs.semantics.names import TypeNames

_Images = dict[str, str]  # of the general MRS's variables in the specific one


class _Part(NamedTuple):
    """A predication, a constraint, or the hook."""

    kind: str
    name: str
    roles: dict[str, str]


class Shortfall(NamedTuple):
    """`kind` is "property", "sort", or else the kind of part that has no counterpart."""

    kind: str
    message: str
    subject: str = ""  # the property, or the predicate


class Subsumer:
    """Variables map one to one, and each part needs a counterpart of its own."""

    def __init__(self, general: Mrs, names: TypeNames) -> None:
        self._general = general
        self._names = names
        self._parts = _connected_first(_parts(general))
        self._fits: dict[tuple[str, str, str], bool] = {}

    def subsumes(self, specific: Mrs) -> bool:
        return _Search(self, specific, strict=True).images is not None

    def shortfalls(self, specific: Mrs) -> list[Shortfall]:
        """Why it does not: the properties at fault, or else the part at which matching stops."""
        search = _Search(self, specific, strict=False)
        if search.images is not None:
            pairs = search.images.items()
            return [each for pair in pairs for each in self.variable_shortfalls(specific, *pair)]
        kind, name, roles = self._parts[search.furthest]
        if kind == "predication":
            shown = f"`{name}` with " + ", ".join(f"{role} {each}" for role, each in roles.items())
        else:
            shown = f"`{roles.get('left')} {name} {roles.get('right')}` in {kind}"
        message = "its top or index is another" if kind == "hook" else f"it has nothing for {shown}"
        return [Shortfall(kind, message, name)]

    def variable_shortfalls(self, specific: Mrs, ours: str, theirs: str) -> Iterator[Shortfall]:
        subsumes = self._names.value_subsumes
        wanted, found = self._general.sorts[ours], specific.sorts[theirs]
        if wanted != found and not subsumes(wanted, found):
            yield Shortfall("sort", f"{ours} is of the sort {wanted}, but the result has {found}")
        properties = specific.properties.get(theirs, {})
        for name, wanted in self._general.properties.get(ours, {}).items():
            value = properties.get(name)
            if value != wanted and not (value and subsumes(wanted, value)):
                has = f"{name} {value}" if value else f"no {name}"
                message = f"{ours} has {name} {wanted}, but the result has {has}"
                yield Shortfall("property", message, name)

    def names_fit(self, ours: _Part, theirs: _Part) -> bool:
        if ours.kind != theirs.kind or ours.name == theirs.name:
            return ours.kind == theirs.kind
        if (key := (ours.kind, ours.name, theirs.name)) not in self._fits:
            test = self._names.compatible if ours.kind == "ICONS" else self._names.subsumes
            self._fits[key] = ours.kind != "HCONS" and test(ours.name, theirs.name)
        return self._fits[key]


class _Search:
    def __init__(self, subsumer: Subsumer, specific: Mrs, *, strict: bool) -> None:
        self._subsumer = subsumer
        self._specific = specific
        self._strict = strict
        self._theirs = _parts(specific)
        self._variables = subsumer._general.sorts
        # A grammar without ICONS is not held to the input's.
        checks_icons = specific.icons is not None
        self._ours = [part for part in subsumer._parts if checks_icons or part.kind != "ICONS"]
        self.furthest = 0
        self.images = self._extend(0, {}, frozenset())

    def _extend(self, done: int, images: _Images, used: frozenset[int]) -> _Images | None:
        if done == len(self._ours):
            return images
        self.furthest = max(self.furthest, done)
        part = self._ours[done]
        for number, other in enumerate(self._theirs):
            if (
                part.kind == other.kind
                and number not in used
                and self._subsumer.names_fit(part, other)
            ):
                more = self._bind(part, other, images)
                whole = None if more is None else self._extend(done + 1, more, used | {number})
                if whole is not None:
                    return whole
        return None

    def _bind(self, part: _Part, other: _Part, images: _Images) -> _Images | None:
        for role, ours in part.roles.items():
            theirs = other.roles.get(role)
            if theirs is None:
                if part.kind != "hook":
                    return None
            elif ours in images or ours not in self._variables:
                if images.get(ours, ours) != theirs:
                    return None
            elif self._may_pair(ours, theirs, images):
                images = {**images, ours: theirs}
            else:
                return None
        return images

    def _may_pair(self, ours: str, theirs: str, images: _Images) -> bool:
        if theirs not in self._specific.sorts or theirs in images.values():
            return False
        faults = self._subsumer.variable_shortfalls(self._specific, ours, theirs)
        return not self._strict or next(faults, None) is None


def _parts(mrs: Mrs) -> list[_Part]:
    return [
        _Part("hook", "", mrs.hook),
        *(_Part("predication", each.predicate, each.roles) for each in mrs.predications),
        *(
            _Part(kind, name, {"left": left, "right": right})
            for kind, links in (("HCONS", mrs.hcons), ("ICONS", mrs.icons or ()))
            for left, name, right in links
        ),
    ]


def _connected_first(parts: list[_Part]) -> list[_Part]:
    """Each next part shares most with those before it, so that a wrong pairing soon shows."""
    ordered, pending = parts[:1], [part for part in parts[1:] if part.kind != "ICONS"]
    known = set(parts[0].roles.values())
    while pending:
        best = max(pending, key=lambda part: len(known.intersection(part.roles.values())))
        pending.remove(best)
        ordered.append(best)
        known.update(best.roles.values())
    return ordered + [part for part in parts if part.kind == "ICONS"]
