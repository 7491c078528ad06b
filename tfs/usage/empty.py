"""Types that only link others in the hierarchy, and the parents that their children get."""

from collections import Counter
from collections.abc import Container, Iterable, Set

from tfs.compiler import Grammar
from tfs.project.definitions import stated_operations
from tfs.project.sharing import place_of, real_path
from tfs.tdl import Definition, code


def empty_types(
    grammar: Grammar, candidates: Set[str], staying: Iterable[Definition], frozen: Container[str]
) -> frozenset[str]:
    """`staying` has every type definition that a plain clean leaves, of any entry point."""
    found = set(candidates)
    parts: Counter[str] = Counter()
    for part in staying:
        parts[part.name] += 1
        file, own = part.file, grammar.definitions.types.get(part.name, [])
        words = file.code[part.code_start : part.code_end]
        if len(words) > len(part.parents):
            found.discard(part.name)
            for word, (path, _) in zip(
                words, stated_operations(part, grammar.settings), strict=True
            ):
                if path and word & 7 == code.TYPE:
                    found.discard(file.types[word >> 3])
        # Only the parents in a type's one definition for this entry point can be rewritten.
        if real_path(file) in frozen or [place_of(part)] != list(map(place_of, own[:1])):
            found.difference_update((part.name, *part.parents))
    return frozenset(name for name in found if parts[name] == 1)


def new_parents(grammar: Grammar, name: str, gone: Set[str]) -> dict[str, list[str]]:
    """For each parent that goes, the nearest remaining ancestors that no other parent implies."""
    hierarchy, types = grammar.hierarchy, grammar.definitions.types
    written = dict.fromkeys(parent for part in types[name] for parent in part.parents)

    def nearest(parent: str) -> list[str]:
        queue, seen = [parent], {parent}
        for each in queue:
            above = types[each][0].parents or (hierarchy.top,) if each in gone else ()
            queue += (other for other in above if other not in seen)
            seen.update(above)
        return [each for each in queue if each not in gone]

    heirs = {parent: nearest(parent) for parent in written if parent in gone}
    everyone = {*written.keys() - gone, *(each for names in heirs.values() for each in names)}
    taken = set(written)
    for parent, names in heirs.items():
        heirs[parent] = [
            each
            for each in names
            if each not in taken
            and not any(other != each and hierarchy.subsumes(each, other) for other in everyone)
        ]
        taken.update(names)
    return heirs
