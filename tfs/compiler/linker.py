"""Joining a project's files into one numbered image."""

import json
from array import array
from bisect import bisect_right
from functools import cached_property
from itertools import chain

import tfs.cache as cache
from tfs.compiler.image import (
    AffixPattern,
    Image,
    hierarchy_from_sections,
    hierarchy_to_sections,
    pack_names,
)
from tfs.compiler.names import COPY, type_table
from tfs.errors import Diagnostic, GrammarError
from tfs.hierarchy import MAX_GLB_TYPES, MAX_TYPES, Hierarchy, TooManyTypesError, close, find_cycles
from tfs.kernel import native
from tfs.project import Project
from tfs.project.definitions import Definitions
from tfs.project.model import INSTANCE_ROLES, TRANSFER_ROLES
from tfs.tdl import Definition, Regex, String, TdlFile, Term, TypeName, code

_UNDEFINED = {COPY: native.COPY}
_PATTERN_MARK = "\uffff"
# For an engine that does not infer types everywhere.
_INFERENCE_BY_ROLE = {
    "instance": native.Inference.none,
    "label": native.Inference.none,
    "token-mapping-rule": native.Inference.full,
    "lexical-filtering-rule": native.Inference.full,
    "post-generation-mapping-rule": native.Inference.full,
}


class Linker:
    def __init__(self, project: Project, definitions: Definitions) -> None:
        self.project = project
        self.definitions = definitions
        self.diagnostics: list[Diagnostic] = []
        self.faulty_types: set[str] = set()  # on a cycle: their constraints cannot be built
        # Linked code to run in place of some definitions' own, each with the reasons.
        self.replacements: dict[Definition, tuple[bytes, list[Diagnostic]]] = {}
        self._offsets: dict[TdlFile, int] = {}
        self._replaced: dict[Definition, tuple[int, int]] = {}  # where that code lies
        self._literals: dict[str, int] = {}

    def link(self, encoding: str | None) -> Image:
        project, settings = self.project, self.project.settings
        hierarchy = self._hierarchy
        used = (unit for unit in project.units if unit.role in self.definitions.by_role)
        files = list(dict.fromkeys(unit.file for unit in used))
        list_features = [
            settings.first_feature,
            settings.rest_feature,
            settings.list_feature,
            settings.last_feature,
        ]
        named = (file.features[code.PLACEHOLDERS :] for file in files)
        has_rewriting = any(self.definitions.by_role[role] for role in TRANSFER_ROLES)
        ranks = _numbered(chain(list_features, *named, [native.OVERRIDES] * has_rewriting))
        features = _numbered(sorted(ranks))
        ranks["CARG"] = 0  # ACE meets it in its configuration, before any other role
        patterns = {file: [_PATTERN_MARK + text for text in file.regexes] for file in files}
        strings = (file.strings for file in files)
        self._literals = literals = _numbered(chain(*strings, *patterns.values()), len(hierarchy))

        programs = []
        size = 0
        for file in files:
            self._offsets[file] = size
            size += len(file.code)
            types = type_table(file, settings, hierarchy.numbers)
            programs.append(
                native.link(
                    file.code.tobytes(),
                    [
                        hierarchy.numbers.get(name, _UNDEFINED.get(name, native.UNDEFINED))
                        for name in types
                    ],
                    [literals[text] for text in file.strings],
                    [literals[text] for text in patterns[file]],
                    [features[name] for name in list_features + file.features[code.PLACEHOLDERS :]],
                )
            )
        for definition, (words, _) in self.replacements.items():
            programs.append(words)
            self._replaced[definition] = size, (size := size + len(words) // 4)

        instances: list[list[Definition]] = []
        roles = {}
        inference = b""
        for role in INSTANCE_ROLES:
            members = self.definitions.by_role[role]
            roles[role] = (len(instances), len(instances) + len(members))
            instances += members.values()
            inference += bytes([self._inference(role).value]) * len(members)
        affixes: dict[int, AffixPattern] = {
            number: part.affix
            for number in range(*roles["lex-rule"])
            for part in instances[number]
            if part.affix
        }
        return Image(
            entry=project.entry,
            root=project.root,
            encoding=encoding,
            inputs=project.inputs,
            settings=settings,
            diagnostics=[],
            letter_sets=project.letter_sets,
            wild_cards=project.wild_cards,
            features=list(features),
            feature_ranks=[ranks[name] for name in features],
            roles=roles,
            affixes=affixes,
            hierarchy=hierarchy,
            code=b"".join(programs),
            segments=self._segments(hierarchy, instances),
            inference=inference,
            literals=pack_names(literals),
            instance_names=pack_names(parts[0].spelling for parts in instances),
        )

    def definition_at(self, position: int) -> Definition:
        """The definition that a word of the linked code came from."""
        for definition, (start, end) in self._replaced.items():
            if start <= position < end:
                return definition
        file = next(
            file
            for file, offset in self._offsets.items()
            if offset <= position < offset + len(file.code)
        )
        within = position - self._offsets[file]
        return file.definitions[bisect_right(file.definitions, within, key=lambda d: d.code_end)]

    def number_of(self, term: Term) -> int:
        """That of a type or a literal; the top type's for any other term."""
        if isinstance(term, TypeName):
            return self._hierarchy.numbers.get(term.name, native.UNDEFINED)
        if isinstance(term, Regex):
            return self._literals[_PATTERN_MARK + term.pattern]
        return self._literals[term.text] if isinstance(term, String) else 0

    def _inference(self, role: str) -> native.Inference:
        infers_everywhere = self.project.habits.infers_everywhere
        if role in TRANSFER_ROLES:
            is_inferred = infers_everywhere or role != "idiom-rule"
            return native.Inference.rewriting if is_inferred else native.Inference.rewriting_none
        if infers_everywhere:
            return native.Inference.full
        return _INFERENCE_BY_ROLE.get(role, native.Inference.inner)

    def _segments(self, hierarchy: Hierarchy, instances: list[list[Definition]]) -> bytes:
        types = ((hierarchy.numbers[name], parts) for name, parts in self.definitions.types.items())
        words: list[int] = []
        for owner, parts in chain(types, enumerate(instances, len(hierarchy))):
            for part in parts:
                offset = self._offsets[part.file]
                span = self._replaced.get(part) or (
                    offset + part.code_start,
                    offset + part.code_end,
                )
                words += (owner, *span)
        return array("I", words).tobytes()

    @cached_property
    def _hierarchy(self) -> Hierarchy:
        top, types = self.project.settings.top_type, self.definitions.types
        if len(types) > MAX_TYPES:
            raise self._refusal(next(reversed(types)), f"has more than {MAX_TYPES:,} types")
        declared: dict[str, list[str]] = {top: []}
        for name, parts in types.items():
            named = (parent for part in parts for parent in part.parents)
            declared[name] = [parent for parent in named if parent in types] or [top]
        entry = cache.key("hierarchy", json.dumps(declared))
        if sections := cache.read(entry):
            return hierarchy_from_sections(sections)
        hierarchy = self._close(declared)
        if not self.faulty_types:
            cache.write(entry, hierarchy_to_sections(hierarchy))
        return hierarchy

    def _close(self, declared: dict[str, list[str]]) -> Hierarchy:
        try:
            while (hierarchy := close(declared)) is None:
                self._break_cycles(declared)
        except TooManyTypesError as error:
            raise self._refusal(
                error.culprit,
                f"needs more than {MAX_GLB_TYPES:,} glb types; `{error.culprit}` is one of the "
                "types whose subtypes overlap with those of many others",
            ) from None
        return hierarchy

    def _break_cycles(self, declared: dict[str, list[str]]) -> None:
        for cycle, members in find_cycles(declared):
            first, *others = (self.definitions.types[name][0] for name in cycle)
            message = f"`{cycle[0]}` inherits from itself: {' := '.join([*cycle, cycle[0]])}"
            related = tuple(
                (part.location, f"`{part.name}` is on the cycle") for part in others[:9]
            )
            self.diagnostics.append(
                Diagnostic("hierarchy-cycle", "error", message, first.location, "", related)
            )
            self.faulty_types |= members
            for name in members:
                outside = [parent for parent in declared[name] if parent not in members]
                declared[name] = outside or [self.project.settings.top_type]

    def _refusal(self, name: str, excess: str) -> GrammarError:
        location = self.definitions.types[name][0].location
        return GrammarError(
            [Diagnostic("too-many-types", "error", f"the hierarchy {excess}", location)]
        )


def _numbered(names: "chain[str] | list[str]", first: int = 0) -> dict[str, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names), first)}
