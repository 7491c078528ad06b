"""Expanded structures in a form that compresses well. assets/avm.js reads it."""

from typing import Any

from tfs.compiler import Grammar, Structure

_LITERAL = -1


class StructureTable:
    """A structure is [codes, strings], with a code for each node met on a depth-first walk.

    A code n >= 0 is a new node of the nth shape: its type, and its features in the order in which
    their values follow. A code ~n is the nth node again. A node of type -1 takes the next string.
    """

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._type_count = len(grammar.hierarchy)
        self._shapes: dict[tuple[int, ...], int] = {}

    def encode(self, structure: Structure) -> tuple[list[int], list[str]]:
        nodes, shapes = structure.raw.nodes(), self._shapes
        codes: list[int] = []
        strings: list[str] = []
        met: dict[int, int] = {}
        pending = [0]
        while pending:
            node = pending.pop()
            if node in met:
                codes.append(~met[node])
                continue
            met[node] = len(met)
            kind, arcs = nodes[node]
            if kind >= self._type_count:
                strings.append(self._grammar.kernel.name(kind))
                kind = _LITERAL
            shape: tuple[int, ...] = (kind,)
            if arcs:
                features, values = zip(*arcs, strict=True)
                shape += features
                pending += reversed(values)
            codes.append(shapes.setdefault(shape, len(shapes)))
        return codes, strings

    def to_json(self) -> dict[str, Any]:
        """`defaults` has each feature's value type in the type that introduces it."""
        return {
            "shapes": list(self._shapes),
            "defaults": [self._default(feature) for feature in self._grammar.features],
        }

    def _default(self, feature: str) -> int | None:
        grammar = self._grammar
        introducers = grammar.introducers.get(feature)
        value = introducers and grammar.constraint(introducers[0]).type_at([feature])
        return grammar.hierarchy.numbers.get(value) if value else None
