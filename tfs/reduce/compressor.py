"""The text of a compressed grammar. Each type is rewritten where it stands, for every engine."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator

from tfs.compiler import Grammar
from tfs.compiler.own_spelling import states_spelling
from tfs.errors import Diagnostic, Location
from tfs.progress import track
from tfs.project.sharing import by_file, place_of, real_path
from tfs.reduce.engine_limits import limit_passed
from tfs.reduce.shortest_tdl import Describer
from tfs.tdl import (
    Conjunction,
    Definition,
    apply_edits,
    code,
    format_definition,
    removal_spans,
    start_with_comments,
)
from tfs.usage.analysis import Analysis, foreign_definitions
from tfs.usage.pins import REWRITTEN_ROLES, Names

_LONGEST_GLB_NAME = 60
_REST_OF_LINE = re.compile(r"[ \t]*\S")


class Compressor:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._grammar = analysis.grammar
        self._engines = list(
            {e.project.habits.title: e.project.habits for e in analysis.workspace.entries}.values()
        )
        # By type and parents: a body, and the limit that it passes.
        self._described: dict[tuple[int, ...], tuple[Conjunction, str]] = {}
        self._spellings: dict[int, str] = {}
        most_items = min(filter(None, (each.most_list_items for each in self._engines)), default=0)
        self._describer = Describer(self._grammar, self._spellings, most_items)
        self.glb_names: dict[int, str] = {}
        while helpers := self._describe_all():
            for name, why in helpers.items():
                analysis.require(name, why)
        self.rewritten = [definition.spelling for definition in self._instances]

    def changes(self) -> dict[str, bytes]:
        texts = {part: _text(part, body) for part, body in self._instances.items()}
        inserted: dict[Definition, list[str]] = {}
        self._write_types(texts, inserted)
        staying = set(map(place_of, (*texts, *foreign_definitions(self._analysis.workspace))))
        removed = {
            part
            for name, parts in self._analysis.definitions.items()
            for part in parts
            if name in self.dropped or place_of(part) not in staying
        }
        changes = {}
        for real, (file, members) in by_file({*texts, *inserted, *removed}).items():
            source = file.source
            spans = removal_spans(part for part in members if part in removed)
            edits = [(start, end, "") for start, end in spans]
            edits += [(part.start, part.end, texts[part]) for part in members if part in texts]
            for part in filter(inserted.__contains__, members):
                at = start_with_comments(part)
                at = next((start for start, end in spans if start < at < end), at)
                edits += [(at, at, text.replace("\n", source.newline)) for text in inserted[part]]
            changes[real] = source.encode(apply_edits(source.text, edits))
        return changes

    def _describe_all(self) -> dict[str, str]:
        """Gives the further types that must stay for the engines' limits, each with the reason."""
        analysis, grammar = self._analysis, self._grammar
        hierarchy, types = grammar.hierarchy, grammar.definitions.types
        self.dropped = analysis.dead | (types.keys() - analysis.required)
        self.warnings: list[Diagnostic] = []
        kept = sorted(hierarchy.numbers[name] for name in analysis.required)
        self.glb_names |= _glb_names(analysis, kept, self.glb_names)
        self._spellings |= {
            hierarchy.numbers[name]: parts[0].spelling for name, parts in types.items()
        }
        self._spellings |= {0: hierarchy.top, **self.glb_names}
        helpers: dict[str, str] = {}

        self._types: dict[int, Conjunction] = {}
        parents = _covering(grammar, set(kept))
        for number in track(kept[1:], "Writing types", len(kept) - 1):
            above = sorted(parents[number], key=self._spellings.__getitem__)
            if (key := (number, *above)) not in self._described:
                body = self._describer.describe(self._describer.finder.constraint(number), above)
                self._described[key] = body, limit_passed(body, self._engines)
            self._types[number], limit = self._described[key]
            if limit:
                name = hierarchy.names[number]
                candidates = hierarchy.declared_supertypes(name)
                helpers |= self._helper(
                    self._spellings[number], limit, types.get(name, []), candidates
                )

        self._instances: dict[Definition, Conjunction] = {}
        for role, part in self._instances_to_rewrite():
            [instance] = (i for i in grammar.find_instances(part.name) if i.role == role)
            nodes = grammar.structure(instance).raw.nodes()
            is_indexed = role.endswith("entry") and states_spelling(part, grammar.settings)
            body = self._describer.describe(nodes, [nodes[0][0]], with_spelling=is_indexed)
            self._instances[part] = body
            if limit := limit_passed(body, self._engines):
                helpers |= self._helper(part.spelling, limit, [part], [])
        return helpers

    def _helper(
        self, name: str, limit: str, parts: list[Definition], supertypes: list[str]
    ) -> dict[str, str]:
        """The dropped type that would take most off a definition which passes a limit."""
        if any(limit_passed(part.body, self._engines) == limit for part in parts):
            return {}  # its author has passed it already
        names = Names()
        for part in parts:
            names.add_instances([part], "", "")
        for candidates in (supertypes, names.types):
            if dropped := sorted(self.dropped.intersection(candidates) - self._analysis.dead):
                numbers, finder = self._grammar.hierarchy.numbers, self._describer.finder
                largest = max(dropped, key=lambda each: len(finder.constraint(numbers[each])))
                return {largest: f"keeps `{name}` from having {limit}"}
        place = parts[0].location if parts else Location(str(self._grammar.path))
        message = f"compressed, `{name}` has {limit}"
        fix = "move some of its constraints to a supertype, and --keep that"
        self.warnings.append(Diagnostic("engine-limit", "warning", message, place, fix))
        return {}

    def _write_types(
        self, texts: dict[Definition, str], inserted: dict[Definition, list[str]]
    ) -> None:
        hierarchy, types = self._grammar.hierarchy, self._grammar.definitions.types
        readers = Counter(
            real
            for entry in self._analysis.workspace.entries
            for real in {real_path(unit.file) for unit in entry.units(types=True)}
        )
        for number, body in self._types.items():
            name = hierarchy.names[number]
            if number not in self.glb_names:
                texts[types[name][0]] = _text(types[name][0], body)
                continue
            # Beside a subtype, in the file that most entry points load.
            below = (types[subtype][0] for subtype in sorted(hierarchy.declared_subtypes(name)))
            anchor = max(below, key=lambda part: readers[real_path(part.file)])
            text = format_definition(self.glb_names[number], body)
            inserted.setdefault(anchor, []).append(f"{text}\n\n")

    def _instances_to_rewrite(self) -> Iterator[tuple[str, Definition]]:
        """What others name is pinned, so these have one definition and no addenda."""
        for file, role, members in self._grammar.project.units:
            if role in REWRITTEN_ROLES:
                names = enumerate(file.types)
                words = {number << 3 | code.TYPE for number, name in names if name in self.dropped}
                for part in members if words else ():
                    if not words.isdisjoint(file.code[part.code_start : part.code_end]):
                        yield role, part


def _text(definition: Definition, body: Conjunction) -> str:
    docstring, preface = definition.docstring, ""
    if docstring and '"""' not in definition.text:  # its engine may not know the new kind
        docstring, preface = "", "".join(f"; {line}\n" for line in docstring.splitlines())
    text = format_definition(definition.spelling, body, affix=definition.affix, docstring=docstring)
    if definition.status:
        text = f"{text[:-1]}, status: {definition.status}."
    rest_of_line = _REST_OF_LINE.match(definition.file.source.lf_text, definition.end)
    if text.endswith('""".') and rest_of_line:
        text += "\n"  # ACE would take a comment on this line for part of a string
    return (preface + text).replace("\n", definition.file.source.newline)


def _covering(grammar: Grammar, kept: set[int]) -> list[list[int]]:
    """For each type, the most specific kept types above it."""
    meet = grammar.kernel.meet
    covers: list[list[int]] = []
    for parents in grammar.hierarchy.parent_numbers:
        above = {n for parent in parents for n in ([parent] if parent in kept else covers[parent])}
        covers.append([a for a in above if not any(a < b and meet(a, b) == b for b in above)])
    return covers


def _glb_names(analysis: Analysis, kept: list[int], known: dict[int, str]) -> dict[int, str]:
    """A glb type is the meet of its declared supertypes, so they name it whatever its number."""
    hierarchy = analysis.grammar.hierarchy
    taken = {*analysis.definitions, *known.values()}
    names = {}
    for number in kept:
        if hierarchy.glb_flags[number] and number not in known:
            name = full = "glb-" + "+".join(
                sorted(hierarchy.declared_supertypes(hierarchy.names[number]))
            )
            digest = hashlib.sha256(full.encode()).hexdigest()
            length = 6
            while name in taken or (len(name) > _LONGEST_GLB_NAME and name == full):
                # The last letter keeps it from looking like a variable in an MRS.
                name = f"{full[: _LONGEST_GLB_NAME - 8]}-{digest[:length]}g"
                length += 1
            taken.add(name)
            names[number] = name
    return names
