"""A type or an instance, expanded, with where each value comes from."""

from collections import Counter
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from tfs.compiler import Grammar, Instance, Node
from tfs.compiler.failures import routes_to
from tfs.compiler.names import did_you_mean
from tfs.compiler.provenance import Origin, Part, Provenance
from tfs.compiler.structure import FeaturePath
from tfs.errors import InputError, Location


class Row(NamedTuple):
    """A value. Rows with one `tag` share it; only the first of them has its features below."""

    path: FeaturePath
    value: str
    tag: int  # 0 if the value is not shared
    is_repeat: bool
    is_cut: bool  # it has features, which lie beyond the depth asked for
    origins: tuple[Origin, ...]


class Description(NamedTuple):
    name: str
    kind: str  # "type", "glb type", "feature", or an instance's role
    locations: tuple[Location, ...]  # of the definition and its addenda
    docstring: str
    parents: tuple[str, ...]
    children: tuple[str, ...]
    instances: tuple[str, ...]  # that name a type as their parent
    path: FeaturePath
    rows: tuple[Row, ...]  # empty if it has a fault


def describe(
    grammar: Grammar, name: str, path: str | Iterable[str] = (), *, depth: int | None = None
) -> list[Description]:
    """The type and each instance of this name. `path` may be dotted, as in TDL.

    A feature of that name comes first if `name` is in capitals, or if there is nothing else.
    """
    features = path.replace(".", " ").split() if isinstance(path, str) else path
    wanted = tuple(feature.upper() for feature in features)
    subjects: list[str | Instance] = [name.lower()] if name.lower() in grammar.hierarchy else []
    subjects += grammar.find_instances(name)
    provenance = Provenance(grammar)
    is_feature = name.upper() in grammar.introducers and not wanted
    feature = [_feature(grammar, provenance, name.upper())] if is_feature else []
    if feature and not subjects:
        return feature
    if not subjects:
        known = [*grammar.hierarchy.names, *(instance.name for instance in grammar.instances)]
        advice = did_you_mean(name.upper(), grammar.introducers) if name.isupper() else ""
        advice = advice or did_you_mean(name.lower(), known)
        raise InputError(f"there is no type or instance `{name}`" + (advice and f"; {advice}"))
    found, errors = [], []
    for subject in subjects:
        try:
            rows = _rows(grammar, provenance, subject, wanted, depth)
        except InputError as error:
            errors.append(error)
        else:
            found.append(_description(grammar, subject, wanted, rows))
    if not found:
        raise errors[0]
    return feature + found if name.isupper() else found


def _feature(grammar: Grammar, provenance: Provenance, feature: str) -> Description:
    """It has a row for each type that introduces it."""
    rows = []
    for name in filter(grammar.is_sound, grammar.introducers[feature]):
        value = grammar.constraint(name).root.features[feature].type
        parts = grammar.definitions_of(name)
        stated = (each for part in parts for each in provenance.statements(part))
        for first in islice((each for each in stated if each.path[:1] == (feature,)), 1):
            origin = Origin(value, name, first.location, (feature,), "", (), Part(name))
            rows.append(Row((feature,), value, 0, False, False, (origin,)))
    places = tuple(row.origins[0].location for row in rows)
    return Description(feature, "feature", places, "", (), (), (), (), tuple(rows))


def _description(
    grammar: Grammar, subject: str | Instance, path: FeaturePath, rows: tuple[Row, ...]
) -> Description:
    hierarchy, parts = grammar.hierarchy, grammar.definitions_of(subject)
    parents = [*dict.fromkeys(parent for part in parts for parent in part.parents)]
    children: list[str] = []
    instances: list[str] = []
    if isinstance(subject, Instance):
        name, kind = subject.spelling, subject.role
    elif hierarchy.is_glb(subject):
        name, kind = subject, "glb type"
        parents, children = hierarchy.declared_supertypes(name), hierarchy.declared_subtypes(name)
    else:
        name, kind = subject, "type"
        for role, members in grammar.definitions.by_role.items():
            for others in members.values():
                if any(subject in other.parents for other in others):
                    (children if role == "type" else instances).append(others[0].spelling)
    return Description(
        name,
        kind,
        tuple(part.location for part in parts),
        "\n\n".join(filter(None, (part.docstring for part in parts))),
        tuple(parents),
        tuple(children),
        tuple(instances),
        path,
        rows,
    )


def _rows(
    grammar: Grammar,
    provenance: Provenance,
    subject: str | Instance,
    start: FeaturePath,
    depth: int | None,
) -> tuple[Row, ...]:
    if not grammar.is_sound(subject):
        return ()
    is_type = isinstance(subject, str)
    whole = grammar.constraint(subject) if isinstance(subject, str) else grammar.structure(subject)
    top = _follow(grammar, whole.root, start)
    uses = Counter(value for _, node in top.walk() for value in node.features.values())
    aside = grammar.settings.deleted_daughters
    tags: dict[Node, int] = {}
    shown: set[Node] = set()
    rows = []
    pending = [(start, top)]
    while pending:
        path, node = pending.pop()
        tag = tags.setdefault(node, len(tags) + 1) if uses[node] > 1 else 0
        is_repeat = node in shown
        is_cut = bool(node.features) and not is_repeat and len(path) - len(start) == depth
        origins = (
            provenance.origins(subject, path) if not is_repeat and (path or not is_type) else []
        )
        rows.append(Row(path, node.type, tag, is_repeat, is_cut, tuple(origins)))
        if not is_repeat and not is_cut:
            shown.add(node)
            # The daughters go last, so that shared values are spelt out where readers look first.
            features = sorted(node.features, key=lambda feature: feature in aside)
            pending += (((*path, feature), node.features[feature]) for feature in features[::-1])
    return tuple(rows)


def _follow(grammar: Grammar, node: Node, path: FeaturePath) -> Node:
    for depth, feature in enumerate(path):
        if feature not in node.features:
            where = f"at {'.'.join(path[:depth])}" if depth else "at the top"
            routes = routes_to(grammar, node.type, feature)[:1]
            advice = did_you_mean(feature, node.features)
            if routes:
                advice = f"did you mean `{'.'.join(path[:depth] + routes[0] + path[depth + 1 :])}`?"
            advice = advice or f"its features are: {', '.join(node.features) or 'none'}"
            raise InputError(f"the `{node.type}` {where} has no feature {feature}; {advice}")
        node = node.features[feature]
    return node
