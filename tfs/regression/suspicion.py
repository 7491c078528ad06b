"""How far each definition goes with the failing items, and not with those that pass."""

import math
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Set

from tfs.compiler import Grammar
from tfs.project.sharing import SHARED_CORE
from tfs.regression.results import Suspect
from tfs.tdl import Definition, Tag, TypeName, flatten

Key = tuple[bool, str]  # whether it is a type, and its name

_OF_A_MERE_NAME = 0.7  # `a := b.` leaves little room for a slip
_OF_THE_CORE = 0.5  # few edit it
_OF_A_LONE_TAG = 1.0
_OF_A_VACUOUS_TYPE = 0.5


def prior(suspect: Suspect) -> float:
    return _OF_THE_CORE if os.path.basename(suspect.location.file) in SHARED_CORE else 1.0


class Spectrum:
    """An item uses its rules and entries, and all the types that they inherit from."""

    def __init__(self, grammar: Grammar, passing: Mapping[frozenset[str], int]) -> None:
        self._grammar = grammar
        self._keys: dict[str, set[Key]] = {}
        self._passing: Counter[Key] = Counter()
        for names, count in passing.items():
            self._passing.update(dict.fromkeys(self.used(names), count))

    def used(self, names: Iterable[str]) -> set[Key]:
        return set().union(*map(self._inherited, names))

    def scores(self, failing: list[Set[str]]) -> dict[Key, float]:
        """Ochiai's coefficient, from 0 to 1."""
        counts = Counter(key for names in failing for key in self.used(names))
        return {
            key: count / math.sqrt(len(failing) * (count + self._passing[key])) * self._weight(key)
            for key, count in counts.items()
        }

    def passing(self, key: Key) -> int:
        return self._passing[key]

    def definitions(self, key: Key) -> list[Definition]:
        is_type, name = key
        subjects = [name] if is_type else self._grammar.find_instances(name)
        return [part for subject in subjects for part in self._grammar.definitions_of(subject)]

    def oddity(self, key: Key, *, too_lax: bool) -> tuple[float, Suspect] | None:
        """Something in a definition that looks like a slip, with what it adds to its score."""
        grammar = self._grammar
        for part in self.definitions(key):
            stated = flatten(part, grammar.settings) if "[" in part.text else []
            counts = Counter(each.term for each in stated if isinstance(each.term, Tag))
            for path, term, location, is_implied in stated:
                place = location._replace(column=0)
                if isinstance(term, Tag) and counts[term] == 1:
                    return _OF_A_LONE_TAG, Suspect(
                        place, key[1], f"its tag `#{term.name}` occurs only once"
                    )
                is_value = path[1:] and isinstance(term, TypeName) and not is_implied
                if (
                    too_lax
                    and is_value
                    and len(stated) - len(part.parents) == 1
                    and self._is_vacuous(path[-1], term)
                ):
                    return _OF_A_VACUOUS_TYPE, Suspect(
                        place, key[1], f"its one constraint, on {path[-1]}, rules nothing out"
                    )
        return None

    def _is_vacuous(self, feature: str, term: object) -> bool:
        holders = map(self._grammar.constraint, self._grammar.introducers.get(feature, ()))
        return any(term == TypeName(holder.type_at([feature]) or "") for holder in holders)

    def _weight(self, key: Key) -> float:
        parts = self.definitions(key)
        is_mere_name = all(p.code_end - p.code_start <= 1 and not p.affix for p in parts)
        return _OF_A_MERE_NAME if is_mere_name else 1.0

    def _inherited(self, name: str) -> set[Key]:
        if name not in self._keys:
            types = self._grammar.definitions.types
            found = [parent for part in self.definitions((False, name)) for parent in part.parents]
            for each in found:
                above = (parent for part in types.get(each, ()) for parent in part.parents)
                found += [parent for parent in above if parent not in found]
            self._keys[name] = {(False, name), *((True, each) for each in found if each in types)}
        return self._keys[name]
