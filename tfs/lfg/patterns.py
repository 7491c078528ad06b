"""The patterns and conditions with which principles pick out nodes."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from tfs.errors import InputError
from tfs.lfg.nodes import Node

Test = Callable[[Node], bool]
ANY = "*"
_ALTERNATIVE = re.compile(r"(-[^-/]+-|[^-/]+)((?:-[^-/]+)*)(-?)(?:/(.+))?")


class _Alternative(NamedTuple):
    functions: frozenset[str]
    is_plain: bool
    lemmas: frozenset[str]

    def fits(self, node: Node) -> bool:
        functions = node.tree.functions
        return (
            self.functions.issubset(functions)
            and not (self.is_plain and functions)
            and (not self.lemmas or node.word.lemma in self.lemmas)
        )


class Pattern:
    """Alternatives such as `NP-SBJ|S-|IN/that,if`."""

    def __init__(self, text: str) -> None:
        self._by_category: dict[str, list[_Alternative]] = {}
        for part in text.split("|"):
            if not (found := _ALTERNATIVE.fullmatch(part)):
                raise InputError(f"{text!r} is no pattern; write one like NP-SBJ|IN/that,if")
            functions = frozenset(filter(None, found[2].split("-")))
            lemmas = frozenset(filter(None, (found[4] or "").split(",")))
            alternative = _Alternative(functions, bool(found[3]), lemmas)
            self._by_category.setdefault(found[1], []).append(alternative)
        self._for_any = self._by_category.get(ANY, [])
        for category, alternatives in self._by_category.items():
            alternatives += self._for_any if category != ANY else []

    @property
    def categories(self) -> set[str]:
        return set(self._by_category)

    def allows(self, category: str) -> bool:
        return bool(self._for_any) or category in self._by_category

    def fits(self, node: Node) -> bool:
        for alternative in self._by_category.get(node.category, self._for_any):
            if alternative.fits(node):
                return True
        return False


def _spine(node: Node) -> Iterator[Node]:
    while node.head:
        yield from node.daughters
        node = node.head


def _governor(node: Node) -> list[Node]:
    """The words beside the phrase that the node heads, or is a conjunct of."""
    while node.mother and (node.is_conjunct or node.mother.head is node):
        node = node.mother
        if not node.is_conjunct and (
            words := [each for each in node.sisters[: node.at] if each.tree.word]
        ):
            return words
        if node.mother and node.mother.category != node.category:
            break
    return []


def _first_word(node: Node) -> list[Node]:
    while node.daughters:
        node = next((each for each in node.daughters if not each.is_empty), node.daughters[0])
    return [node]


def _ancestor(node: Node | None, steps: int) -> list[Node]:
    for _ in range(steps):
        node = node and node.mother
    return [node] if node else []


_RELATIVES: dict[str, Callable[[Node], Iterable[Node]]] = {
    "above": lambda node: _ancestor(node, 2),
    "first": _first_word,
    "follows": lambda node: [each for each in node.sisters[: node.at] if not each.is_empty],
    "governor": _governor,
    "has": lambda node: node.daughters,
    "head": lambda node: [node.mother.head] if node.mother and node.mother.head else [],
    "is": lambda node: [node],
    "mother": lambda node: _ancestor(node, 1),
    "next": lambda node: node.sisters[node.at + 1 : node.at + 2],
    "precedes": lambda node: node.sisters[node.at + 1 :],
    "previous": lambda node: node.sisters[node.at - 1 : node.at] if node.at else [],
    "says": lambda node: [
        each for each in node.daughters if not each.is_empty and each is not node.head
    ],
    "sister": lambda node: [each for each in node.sisters if each is not node],
    "spine": _spine,
    "word": lambda node: [node.word],
}


def _side(node: Node) -> int:
    return node.at - node.mother.head.at if node.mother and node.mother.head else 0


_FLAGS: dict[str, Test] = {
    "left": lambda node: _side(node) < 0,
    "right": lambda node: _side(node) > 0,
    "empty": lambda node: node.is_empty,
    "indexed": lambda node: bool(node.index or node.word.index),
    "coordinate": lambda node: bool(node.head and node.head.is_conjunct),
    "conjunct": lambda node: node.is_conjunct,
}


def condition(text: str) -> Test:
    """A flag such as `left`, or a relation with a pattern, such as `follows=NP`. `!` negates."""
    if text.startswith("!") and not text.startswith("!!"):
        test = condition(text[1:])
        return lambda node: not test(node)
    name, _, value = text.partition("=")
    if name in _FLAGS and not value:
        return _FLAGS[name]
    if name == "fills" and value:
        kinds = set(value.split("|"))
        return lambda node: not kinds.isdisjoint(node.traces)
    if name in _RELATIVES and value:
        relatives, fits = _RELATIVES[name], Pattern(value).fits
        return lambda node: any(map(fits, relatives(node)))
    known = ", ".join([*_FLAGS, *(f"{each}=" for each in ["fills", *_RELATIVES])])
    raise InputError(f"there is no condition {text!r}; there are {known}")
