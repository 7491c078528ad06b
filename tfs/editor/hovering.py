"""What there is to say about the name under the cursor."""

import os
import re
from collections.abc import Iterator

from tfs.compiler import Grammar, Instance
from tfs.compiler.provenance import Provenance
from tfs.editor.model import Hover
from tfs.editor.sketch import Sketch
from tfs.errors import Location
from tfs.tdl.occurrences import Cells, Occurrence, occurrences

_MARKUP = re.compile(r"([\\*_\[\]<>&#|~])|(`[^`\n]*`)")


def plain(text: str) -> str:
    """Markdown that shows a user's text as it is. Names between backquotes stay code."""
    return _MARKUP.sub(lambda found: found[2] or f"\\{found[1]}", text).replace("\n", "  \n")


class Hovering:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._provenance = Provenance(grammar)

    def prepare(self) -> None:
        grammar = self._grammar
        grammar.find_instances("")
        for file in grammar.project.files:
            file.source.location(0)
        for role in ("lex-entry", "rule"):
            for instance in map(grammar.instance, grammar.numbers_of(role)[:1]):
                self._provenance.origins(instance, grammar.settings.semantics_path)

    def at(self, text: str, at: int, cells: Cells, role: str) -> Hover | None:
        """`text` has the statement, whose definition has this role unless its name tells."""
        names = list(occurrences(text, cells))
        here = occurrence_at(names, at)
        if here is None or here.kind in ("keyword", "include"):
            return None
        subject = self._subject((here.owner or here).name, role)
        shown = subject if here.owner is None else here.name if here.kind == "type" else None
        parts = list(self._definition(shown)) if shown else []
        if here.kind == "feature":
            parts += self._feature(here.name)
        if here.owner and here.path:
            parts += self._value(subject, here, here.owner, names, role)
        is_type = isinstance(shown, str) and shown in self._grammar.definitions.types
        return Hover((here.start, here.end), parts, str(shown) * is_type) if parts else None

    def _subject(self, name: str, role: str) -> str | Instance | None:
        instances = self._grammar.find_instances(name)
        if name in self._grammar.definitions.types and (role == "type" or not instances):
            return name
        return next((each for each in instances if each.role == role), next(iter(instances), None))

    def _definition(self, subject: str | Instance) -> Iterator[str]:
        parts = self._grammar.definitions_of(subject)
        if parts:
            kind = "type" if isinstance(subject, str) else subject.role
            parents = dict.fromkeys(parent for part in parts for parent in part.parents)
            above = " & ".join(f"`{name}`" for name in parents)
            yield f"{kind} `{parts[0].spelling}` := {above} ({self._place(parts[0].location)})"
            yield from (plain(part.docstring.strip()) for part in parts if part.docstring)

    def _feature(self, name: str) -> Iterator[str]:
        grammar = self._grammar
        for introducer in grammar.introducers.get(name, ())[:1]:
            places = (self._place(part.location) for part in grammar.definitions_of(introducer))
            yield f"feature `{name}`, introduced by `{introducer}` ({next(places, '')})"

    def _value(
        self,
        subject: str | Instance | None,
        here: Occurrence,
        owner: Occurrence,
        names: list[Occurrence],
        role: str,
    ) -> Iterator[str]:
        grammar, value = self._grammar, None
        if subject and grammar.is_sound(subject):
            whole = (
                grammar.constraint(subject)
                if isinstance(subject, str)
                else grammar.structure(subject)
            )
            value = whole.type_at(here.path)
        origins = self._provenance.origins(subject, here.path) if subject and value else []
        if value is None:  # it has been written since the last compile
            sketch = Sketch(grammar, owner, names, is_type=role == "type")
            value = sketch.structure.type_at(here.path)
        if value:
            lines = (
                f"- {plain(each.describe())} ({self._place(each.location)})" for each in origins
            )
            yield "\n".join([f"`{'.'.join(here.path)}` is `{value}`", *lines])

    def _place(self, place: Location) -> str:
        return plain(str(place._replace(file=os.path.relpath(place.file, self._grammar.root))))


def occurrence_at(names: list[Occurrence], at: int) -> Occurrence | None:
    """The cursor may also stand just after a name."""
    inside = (each for each in names if each.start <= at < each.end)
    return next(inside, next((each for each in names if each.end == at), None))
