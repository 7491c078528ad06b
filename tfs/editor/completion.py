"""What can be written at the cursor."""

from collections.abc import Iterator
from itertools import islice

from tfs.compiler import Grammar, Structure
from tfs.editor.model import Completion, Suggestion
from tfs.editor.sketch import Sketch
from tfs.tdl.occurrences import Cells, FeaturePath, Occurrence, occurrences

_MOST = 200
_CURSOR = "\ue000"  # a letter of no name


def complete(grammar: Grammar, text: str, at: int, cells: Cells, role: str) -> Completion:
    """`text` has the statement. `role` is that of a definition which the grammar lacks so far."""
    names = list(occurrences(text[:at] + _CURSOR + text[at:], cells))
    here = next((each for each in names if each.start <= at < each.end), None)
    if here is None or here.owner is None or here.kind not in ("type", "feature", "tag"):
        return Completion(at, [])
    names.remove(here)
    start = text[here.start : at]
    if here.kind == "tag":
        tags = (each.name for each in names if each.kind == "tag" and each.owner == here.owner)
        return Completion(here.start, [Suggestion(tag, "tag") for tag in dict.fromkeys(tags)])
    is_type = _is_type(grammar, here.owner, role)
    sketch = Sketch(grammar, here.owner, names, is_type=is_type)
    if here.kind == "feature":
        found = _features(grammar, sketch, here.path[:-1], start.upper())
    elif is_type and not here.path:
        found = _parents(grammar, here.owner, start.lower())
    else:
        found = _values(grammar, sketch, here.path, start.lower())
    listed = list(islice(found, _MOST + 1))
    return Completion(here.start, listed[:_MOST], bool(start) or len(listed) > _MOST)


def _is_type(grammar: Grammar, owner: Occurrence, role: str) -> bool:
    is_type, is_instance = (
        owner.name in grammar.definitions.types,
        grammar.find_instances(owner.name),
    )
    return is_type if is_type != bool(is_instance) else role == "type"


def _features(
    grammar: Grammar, sketch: Sketch, path: FeaturePath, start: str
) -> Iterator[Suggestion]:
    """Those that the value has; then, below the top, those that would narrow its type."""
    node = sketch.structure.at(path) if sketch.reach(path) else None
    if node is None:
        return
    candidates = [name for name in grammar.introducers if name.startswith(start)]
    values = {name: node.type_at([name]) for name in candidates}
    yield from (Suggestion(name, "feature", value) for name, value in values.items() if value)
    for name in (name for name in candidates if path and not values[name]):
        if _unifies(grammar, node, introducer := grammar.introducers[name][0]):
            yield Suggestion(name, "feature", f"of {introducer}")


def _parents(grammar: Grammar, owner: Occurrence, start: str) -> Iterator[Suggestion]:
    """A new type is itself the meet of its parents, so any will do that makes no cycle."""
    hierarchy = grammar.hierarchy
    below = {owner.name, *(hierarchy.descendants(owner.name) if owner.name in hierarchy else ())}
    return (Suggestion(name, "type") for name in _declared(grammar, start) if name not in below)


def _values(
    grammar: Grammar, sketch: Sketch, path: FeaturePath, start: str
) -> Iterator[Suggestion]:
    """Those that say something come first."""
    node = sketch.structure.at(path) if sketch.reach(path) else None
    if node is None or node.type not in grammar.hierarchy:
        return
    above = set(grammar.hierarchy.ancestors(node.type))
    for name in sorted(_declared(grammar, start), key=above.__contains__):
        if _unifies(grammar, node, name):
            yield Suggestion(name, "type", "says nothing new" * (name in above))


def _declared(grammar: Grammar, start: str) -> list[str]:
    names = (grammar.hierarchy.top, *grammar.definitions.types)
    return sorted(name for name in names if name.startswith(start) and name in grammar.hierarchy)


def _unifies(grammar: Grammar, node: Structure, name: str) -> bool:
    return (
        node.type in grammar.hierarchy
        and grammar.meet(node.type, name) is not None
        and grammar.is_sound(name)
        and isinstance(node.unify(grammar.constraint(name)), Structure)
    )
