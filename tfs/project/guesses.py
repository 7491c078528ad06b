"""Settings that can be told from the TDL itself, for entry points that leave them unsaid."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from tfs.project.definitions import stated_operations
from tfs.project.loader import Loader
from tfs.project.settings import FeaturePath, Settings
from tfs.tdl import Definition
from tfs.tdl import code as op

_USUAL_TYPES = {
    "list_type": ("list", "*list*"),
    "cons_type": ("cons", "*cons*", "ne-list", "*ne-list*"),
    "null_type": ("null", "*null*", "e-list", "nil"),
    "diff_list_type": ("diff-list", "*diff-list*", "*dlist*", "dlist"),
}
_SPELLING_FEATURES = ("STEM", "ORTH", "PHON")
_DAUGHTER_FEATURES = ("ARGS", "HEAD-DTR", "NON-HEAD-DTR", "DTR", "HD-DTR", "NH-DTR")
# The LKB's and PET's usual types of variables, in the order in which they are tried.
_SORTS = {
    "event": "e",
    "ref-ind": "x",
    "non_expl-ind": "i",
    "deg-ind": "d",
    "handle": "h",
    "non_event": "p",
    "event_or_index": "i",
}
_SAMPLED_ENTRIES = 50


class Guesses:
    def __init__(self, loader: Loader) -> None:
        self._loader = loader
        self._definitions = loader.definitions("type")
        self.parents: dict[str, tuple[str, ...]] = {}
        for definition in self._definitions:
            earlier = self.parents.get(definition.name, ()) if definition.is_addendum else ()
            self.parents[definition.name] = earlier + definition.parents
        files = {unit.file for unit in loader.units if unit.role == "type"}
        self.features = {feature for file in files for feature in file.features}

    def settings(self) -> dict[str, Any]:
        """Values for the fields of Settings that no grammar can do without."""
        values: dict[str, Any] = {"top_type": self._top_type()}
        for field, names in _USUAL_TYPES.items():
            values[field] = next((name for name in names if name in self.parents), names[0])
        values["orth_path"] = self._orth_path()
        values["roots"] = tuple(
            dict.fromkeys(item.name for item in self._loader.definitions("instance"))
        )
        values["deleted_daughters"] = tuple(f for f in _DAUGHTER_FEATURES if f in self.features)
        if self.features >= {"SYNSEM", "LOCAL", "CONT", "RELS"}:
            values["semantics_path"] = ("SYNSEM", "LOCAL", "CONT")
        if "LABEL-NAME" in self.features:
            values["label_path"] = ("LABEL-NAME",)
        return values

    def variables(self, renamed: Callable[[str], str]) -> dict[str, Any]:
        """Which types are variables, and of which sort, given the grammar's names for the usual."""
        sorts = [(renamed(name), sort) for name, sort in _SORTS.items()]
        sorts = [(name, sort) for name, sort in sorts if name in self.parents]
        common = self._nearest_common_ancestor([name for name, _ in sorts])
        semarg = "semarg" if "semarg" in self.parents or not common else common
        return {"semarg_type": semarg, "variable_sorts": (*sorts, (semarg, "u")) if sorts else ()}

    def introducer(self, feature: str) -> str | None:
        """The most general type that has `feature` at its top level."""
        having = {
            definition.name: None
            for definition in self._definitions
            if feature in definition.file.features
            and any(path[0] == feature for path, _ in _paths(definition))
        }
        return next((name for name in having if having.keys().isdisjoint(self._above(name))), None)

    def _nearest_common_ancestor(self, names: list[str]) -> str | None:
        lines = [[name, *self._above(name)] for name in names]
        if not lines:
            return None
        return next((name for name in lines[0] if all(name in line for line in lines)), None)

    def _above(self, name: str) -> list[str]:
        """A type's ancestors, nearest first."""
        found = [name]
        seen = {name}
        for below in found:
            fresh = [parent for parent in self.parents.get(below, ()) if parent not in seen]
            seen.update(fresh)
            found += fresh
        return found[1:]

    def _top_type(self) -> str:
        named = {parent for parents in self.parents.values() for parent in parents}
        return "top" if "top" in named - self.parents.keys() and "*top*" not in named else "*top*"

    def _orth_path(self) -> FeaturePath:
        """Where entries usually have their first string, short of the list that holds it."""
        paths: Counter[FeaturePath] = Counter()
        for entry in self._loader.definitions("lex-entry")[:_SAMPLED_ENTRIES]:
            strings = [path for path, operation in _paths(entry) if operation == op.STRING]
            usual = [path for path in strings if path[0] in _SPELLING_FEATURES]
            for path in (usual or strings)[:1]:
                paths[path[:-1] if path[-1] == "FIRST" else path] += 1
        return paths.most_common(1)[0][0] if paths else ()


def _paths(definition: Definition) -> Iterator[tuple[FeaturePath, int]]:
    """Each operation below a definition's root, and its path."""
    return (step for step in stated_operations(definition, Settings("")) if step[0])
