"""Which of the grammar's predicates and entries an MRS calls for."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

from tfs.compiler import Grammar, Instance
from tfs.compiler.image import unpack_lists
from tfs.kernel import native
from tfs.semantics.mrs import bare_predicate, unquoted
from tfs.semantics.names import TOP_PREDICATE
from tfs.semantics.semi import read_semi

Triggered = list[tuple[int, native.Structure | None]]  # entries, each with any constraint
_SIGNS = ("lex-entry", "generic-lex-entry", "rule", "lex-rule")
_REMEMBERED = 4096


class SemanticLexicon:
    def __init__(self, grammar: Grammar, raw: native.Generator) -> None:
        self._grammar = grammar
        self._raw = raw
        self._hierarchy = grammar.hierarchy
        self._ignored = set(grammar.settings.ignored_in_generation)
        self._is_normalised = grammar.settings.normalise_predicates
        self.related = lru_cache(_REMEMBERED)(self._related)

    def as_in_grammar(self, predicate: str) -> str:
        """PyDelphin drops quotes and `_rel`. They are put back if the grammar needs them."""
        if self._is_normalised:
            return bare_predicate(predicate)
        if predicate[0] == '"' or self.is_known(predicate):
            return predicate
        whole = f"{predicate}_rel"
        if whole.lower() in self._hierarchy:
            return whole
        return f'"{whole}"' if self.is_known(whole) else predicate

    def is_known(self, predicate: str) -> bool:
        """Whether it is a type, or some entry or rule that generation uses has it."""
        keys = self._keys(predicate)
        return any(isinstance(key, int) or any(self._raw.uses(key)) for key in keys) or bool(
            self.generics(predicate)
        )

    def generics(self, predicate: str) -> list[int]:
        return self._generics.get(predicate, [])

    def entry(self, name: str) -> int | None:
        return self._entries.get(name.lower())

    def predicates_of(self, sign: int) -> list[str]:
        return list(map(self._grammar.kernel.name, self._meanings[sign]))

    def users(self, predicate: str) -> list[Instance]:
        """The entries and rules that have it, whether or not generation ignores them."""
        wanted = self._plain(predicate)
        name = self._grammar.kernel.name
        types = {each for each in self._all_predicates if self._plain(name(each)) == wanted}
        numbers = (n for n, meaning in enumerate(self._meanings) if not types.isdisjoint(meaning))
        return [each for each in map(self._grammar.instance, numbers) if each.role in _SIGNS]

    def predicates(self) -> set[str]:
        """All that the grammar's signs have, as an MRS would but without quotes."""
        return {self._plain(self._grammar.kernel.name(each)) for each in self._all_predicates}

    def triggered(self, matches: Iterable[tuple[int, str, native.Structure | None]]) -> Triggered:
        """Each entry once, or once for each of its most general constraints."""
        found: dict[int, list[native.Structure | None]] = {}
        for _, name, constraint in matches:
            if (entry := self.entry(name)) is not None and name.lower() not in self._ignored:
                _absorb(found.setdefault(entry, []), constraint)
        return [(entry, each) for entry, constraints in found.items() for each in constraints]

    def _plain(self, predicate: str) -> str:
        return bare_predicate(predicate) if self._is_normalised else predicate.strip('"')

    @cached_property
    def _meanings(self) -> list[Sequence[int]]:
        """Each instance's predicates."""
        return [each[1:] for each in unpack_lists(self._grammar.image.meanings)]

    @cached_property
    def _all_predicates(self) -> set[int]:
        return {each for meaning in self._meanings for each in meaning}

    def _keys(self, name: str) -> list[int | str]:
        if self._is_normalised:
            texts = ["predsort"] if name == TOP_PREDICATE else [name, f"{name}_rel"]
        else:
            texts = [unquoted(name) if name[0] == '"' else name]
        types = self._hierarchy.numbers
        return [*texts, *(types[text.lower()] for text in texts if text.lower() in types)]

    def _related(self, predicate: str) -> Sequence[int | str]:
        """The predicate, and all that are more general or more specific."""
        keys = self._keys(predicate)
        if self._is_normalised:
            semi, name = read_semi(self._grammar), predicate.lower()
            if semi and name in semi.predicates:
                names = {*semi.predicates.above(name), *semi.predicates.below(name), TOP_PREDICATE}
                keys += (key for each in names - {name} for key in self._keys(each))
            return [key for key in keys if self._raw.uses(key)[0]]
        for key in list(keys):
            if isinstance(key, int) and key in self._predicate_types:
                below = self._reached(key, self._hierarchy.child_numbers)
                keys += (
                    self._reached(key, self._hierarchy.parent_numbers) & self._predicate_types
                ) | below
                if not below.isdisjoint(self._above_strings):
                    keys += self._all_predicates
            elif isinstance(key, str) and self._raw.uses(key)[0]:
                keys += self._above_strings
        return [key for key in keys if self._raw.uses(key)[0]]

    @staticmethod
    def _reached(start: int, steps: Sequence[Sequence[int]]) -> set[int]:
        found, pending = {start}, [start]
        while pending:
            pending += (fresh := set(steps[pending.pop()]) - found)
            found |= fresh
        return found

    @cached_property
    def _predicate_types(self) -> set[int]:
        top = self._hierarchy.numbers.get("predsort")
        return set() if top is None else self._reached(top, self._hierarchy.child_numbers)

    @cached_property
    def _above_strings(self) -> set[int]:
        string = self._hierarchy.numbers.get(self._grammar.settings.string_type, 0)
        return self._reached(string, self._hierarchy.parent_numbers) & self._predicate_types

    @cached_property
    def _generics(self) -> dict[str, list[int]]:
        grammar, found = self._grammar, dict[str, list[int]]()
        for entry in grammar.instances_of("generic-lex-entry"):
            if entry.name in grammar.settings.generation_generics:
                name = grammar.structure(entry).type_at(grammar.settings.entry_predicate_path) or ""
                found.setdefault(bare_predicate(name) if self._is_normalised else name, []).append(
                    entry.number
                )
        return found

    @cached_property
    def _entries(self) -> dict[str, int]:
        grammar = self._grammar
        numbers = (*grammar.numbers_of("generic-lex-entry"), *grammar.numbers_of("lex-entry"))
        spellings = grammar.instance_spellings
        return {spellings[number].lower(): number for number in numbers}


def _absorb(known: list[native.Structure | None], new: native.Structure | None) -> None:
    """As in ACE, a constraint that takes the place of two leaves the second unconstrained."""
    has_replaced = False
    for at, old in enumerate(known):
        if new is not None and (old is None or old.subsumes(new)):
            return
        if new is None or (old is not None and new.subsumes(old)):
            known[at] = None if has_replaced else new
            has_replaced = True
    if not has_replaced:
        known.append(new)
