"""Where a definition makes a value contain itself. The kernel only notices that it does."""

from tfs.compiler.grammar import Grammar, Instance
from tfs.compiler.structure import FeaturePath, Node
from tfs.tdl import Tag, TypeName, flatten


def find_cycle(grammar: Grammar, subject: str | Instance) -> tuple[FeaturePath, FeaturePath] | None:
    """A path, and a longer one that leads back to the same value. Types play no part."""
    merged: dict[Node, Node] = {}

    def current(node: Node) -> Node:
        while node in merged:
            node = merged[node]
        return node

    def merge(a: Node, b: Node) -> None:
        pending = [(a, b)]
        while pending:
            a, b = map(current, pending.pop())
            if a is not b:
                merged[b] = a
                pending += (
                    (a.features.setdefault(f, value), value) for f, value in b.features.items()
                )

    root = Node("", None)
    for definition in grammar.definitions_of(subject):
        tags: dict[str, Node] = {}
        for path, term, *_ in flatten(definition, grammar.settings):
            node = root
            for feature in path:
                node = current(node).features.setdefault(feature, Node("", None))
            if isinstance(term, Tag):
                merge(tags.setdefault(term.name, node), node)
            elif (
                isinstance(term, TypeName)
                and term.name in grammar.hierarchy
                and grammar.is_sound(term.name)
            ):
                merge(node, grammar.constraint(term.name).root)

    open_paths: dict[Node, FeaturePath] = {}
    finished: set[Node] = set()
    stack: list[tuple[Node, FeaturePath | None]] = [(current(root), ())]
    while stack:
        node, reached = stack.pop()
        if reached is None:
            finished.add(node)
        elif node in open_paths and node not in finished:
            return open_paths[node], reached
        elif node not in finished:
            open_paths[node] = reached
            stack.append((node, None))
            stack += ((current(value), (*reached, f)) for f, value in node.features.items())
    return None
