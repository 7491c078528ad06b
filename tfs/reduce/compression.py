"""Compression: only the required types stay, and the constraints of the others move down."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from tfs.compiler import Grammar
from tfs.errors import Diagnostic, InputError, Location
from tfs.memory import collection_paused
from tfs.progress import track
from tfs.project.sharing import by_file, place_of, real_path
from tfs.reduce.results import Reduction
from tfs.reduce.shortest_tdl import Describer
from tfs.reduce.summary import summarise
from tfs.reduce.verification import open_suite, verify
from tfs.rewriting.output_directory import check_output, write_output
from tfs.rewriting.snapshot import PathLike, Snapshot, open_resolved
from tfs.tdl import (
    Conjunction,
    Definition,
    apply_edits,
    code,
    format_definition,
    removal_span,
    removal_spans,
)
from tfs.usage.analysis import Analysis, foreign_definitions
from tfs.usage.pins import REWRITTEN_ROLES
from tfs.usage.workspace import Workspace

if TYPE_CHECKING:
    from tfs.parser import Limits

_LONGEST_GLB_NAME = 60


@collection_paused()
def compress(
    grammar: Grammar | PathLike,
    *,
    output: PathLike | None = None,
    keep: Iterable[str] = (),
    testsuite: PathLike | None = None,
    force: bool = False,
    encoding: str | None = None,
    limits: "Limits | None" = None,
) -> Reduction:
    """Write the smallest equivalent grammar to `output`, or without one just report.

    The result is written only if it is proved equivalent and passes the suite; see `passed`.
    """
    suite = open_suite(testsuite, encoding)
    snapshot = Snapshot(workspace := Workspace(open_resolved(grammar, encoding)))
    if output is not None:
        check_output(Path(output), snapshot, force=force)
    compressor = _Compressor(analysis := Analysis(workspace, keep))
    changes = compressor.changes()
    for real in sorted(snapshot.anchored & changes.keys()):
        message = "this file is loaded by an absolute name, so a copy of the grammar cannot change"
        raise InputError(f"{message} it; use a relative name", Location(real))
    proofs = verify(snapshot, changes, suite, limits)

    # The text is written for one hierarchy. It may not do for an entry point with other types.
    unfit = [
        (family, proof)
        for family, proof in proofs
        if not (proof.proved or family.members[0].has_types_of(workspace.main))
    ]
    fit = [result for result in proofs if result not in unfit]
    result = summarise("compress", analysis, compressor.dropped, fit)
    result.declared_glb_types = sorted(compressor.glb_names.values())
    result.rewritten_instances = compressor.rewritten
    needed = {path for family, _ in fit for one in family.members for path in one.project.inputs}
    omitted = {entry.path for family, _ in unfit for entry in family.members} - needed
    for family, proof in unfit:
        for entry in family.members:
            fate = "is left out" if entry.path in omitted else "must not be used by itself"
            result.warnings.append(
                Diagnostic(
                    "entry-point-left-out",
                    "warning",
                    f"this entry point has other type definitions, and {fate}: "
                    + proof.differences[0].message,
                    Location(str(entry.path)),
                    "name it as the grammar, to compress it separately",
                )
            )
    if result.passed and output is not None:
        write_output(Path(output), snapshot, changes, backup=None, omit=omitted)
        result.written = Path(output, snapshot.root.relative_to(snapshot.base))
    return result


class _Compressor:
    """Each type is rewritten where it stands, so that the files still serve every engine."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._grammar = grammar = analysis.grammar
        hierarchy, types = grammar.hierarchy, grammar.definitions.types
        self.dropped = analysis.dead | (types.keys() - analysis.required)
        self.rewritten: list[str] = []
        self._kept = sorted(hierarchy.numbers[name] for name in analysis.required)
        self.glb_names = _glb_names(analysis, self._kept)
        spellings = {hierarchy.numbers[name]: parts[0].spelling for name, parts in types.items()}
        self._spellings = {0: hierarchy.top, **spellings, **self.glb_names}
        self._describer = Describer(grammar, self._spellings)

    def changes(self) -> dict[str, bytes]:
        texts: dict[Definition, str] = {}
        inserted: dict[Definition, list[str]] = {}
        self._write_types(texts, inserted)
        for role, definition in self._instances_to_rewrite():
            [instance] = (
                i for i in self._grammar.find_instances(definition.name) if i.role == role
            )
            nodes = self._grammar.structure(instance).raw.nodes()
            texts[definition] = _text(definition, self._describer.describe(nodes, [nodes[0][0]]))
            self.rewritten.append(definition.spelling)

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
            for part in members:
                for text in inserted.get(part, ()):
                    start, _ = removal_span(part)
                    edits.append((start, start, text.replace("\n", source.newline)))
            changes[real] = source.encode(apply_edits(source.text, edits))
        return changes

    def _write_types(
        self, texts: dict[Definition, str], inserted: dict[Definition, list[str]]
    ) -> None:
        grammar, describer = self._grammar, self._describer
        hierarchy, types = grammar.hierarchy, grammar.definitions.types
        parents = _covering(grammar, set(self._kept))
        readers = Counter(
            real
            for entry in self._analysis.workspace.entries
            for real in {real_path(unit.file) for unit in entry.units(types=True)}
        )
        for number in track(self._kept[1:], "Writing types", len(self._kept) - 1):
            name = hierarchy.names[number]
            above = sorted(parents[number], key=self._spellings.__getitem__)
            body = describer.describe(describer.finder.constraint(number), above)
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
    return (preface + text).replace("\n", definition.file.source.newline)


def _covering(grammar: Grammar, kept: set[int]) -> list[list[int]]:
    """For each type, the most specific kept types above it."""
    meet = grammar.kernel.meet
    covers: list[list[int]] = []
    for parents in grammar.hierarchy.parent_numbers:
        above = {n for parent in parents for n in ([parent] if parent in kept else covers[parent])}
        covers.append([a for a in above if not any(a < b and meet(a, b) == b for b in above)])
    return covers


def _glb_names(analysis: Analysis, kept: list[int]) -> dict[int, str]:
    """A glb type is the meet of its declared supertypes, so they name it whatever its number."""
    hierarchy = analysis.grammar.hierarchy
    taken = set(analysis.definitions)
    names = {}
    for number in kept:
        if hierarchy.glb_flags[number]:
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
