"""Reading bracketed trees in any layout. A fault costs only the tree that it is in."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from tfs.errors import InputError, Location
from tfs.trees.tree import MAX_DEPTH, ROOT, Tree

_TOKEN = re.compile(r"[()]|[^ \t\r\n\f\v()\ufeff\x1a]+")
_ROOT_LABELS = ("", ROOT, "TOP", "VROOT", "S1")
_ROOT_START = re.compile(r"\s*\(\s*(?:\(|(?:ROOT|TOP|VROOT|S1)\b)")
# SGML, the Penn Treebank's banner, and comments.
_BETWEEN_TREES = re.compile(r"\s*(?:<.*>\s*$|\*x\*|#|;|%|//)")
_UNLABELLED = "X"  # the Penn Treebank's label for an unknown category
_MOST_JOINED_BLOCKS = 1000


class _Block(NamedTuple):
    """Lines, with their numbers, from a bracket at the left margin up to the next."""

    lines: list[tuple[int, str]]
    balance: int


def parse_brackets(lines: list[str], file: str) -> Iterator[tuple[Location, Tree | InputError]]:
    """Each tree, or what is wrong with it."""
    blocks = list(_blocks(lines))
    at = 0
    while at < len(blocks):
        end = _end_of_tree(blocks, at)
        numbered = [line for block in blocks[at:end] for line in block.lines]
        at = end
        try:
            yield from list(_trees(numbered, file))
        except InputError as error:
            yield Location(file, numbered[0][0]), error


def _blocks(lines: list[str]) -> Iterator[_Block]:
    lines = [line.lstrip("\ufeff") for line in lines]
    margin = min((line.index("(") for line in lines if line.lstrip().startswith("(")), default=0)
    current: list[tuple[int, str]] = []
    balance = 0
    for number, line in enumerate(lines, 1):
        if not line.strip() or (balance <= 0 and _BETWEEN_TREES.match(line)):
            continue
        first = line.lstrip()[0]
        is_at_margin = first == "(" and line.index("(") == margin
        # A stray closing bracket on a line of its own belongs to the tree before it.
        if current and first != ")" and (balance == 0 or is_at_margin):
            yield _Block(current, balance)
            current, balance = [], 0
        current.append((number, line))
        balance += line.count("(") - line.count(")")
    if current:
        yield _Block(current, balance)


def _end_of_tree(blocks: list[_Block], first: int) -> int:
    """A tree that is not indented goes on over several blocks."""
    balance = 0
    for at in range(first, min(len(blocks), first + _MOST_JOINED_BLOCKS)):
        if at > first and _ROOT_START.match(blocks[at].lines[0][1]):
            return at
        balance += blocks[at].balance
        if balance <= 0:
            return at + 1
    return first + 1


def _trees(lines: list[tuple[int, str]], file: str) -> Iterator[tuple[Location, Tree]]:
    stack: list[tuple[list[str], list[Tree]]] = []
    start = Location(file)
    for number, line in lines:
        place = Location(file, number)
        for token in _TOKEN.findall(line):
            if token == "(":
                if not stack:
                    start = place
                elif len(stack) >= MAX_DEPTH:
                    raise InputError(f"the tree is over the limit of {MAX_DEPTH} levels", place)
                stack.append(([], []))
            elif not stack:
                if token == ")":
                    raise InputError("unbalanced brackets: this ) closes nothing", place)
                raise InputError(f"{token[:40]!r} stands outside any bracket", place)
            elif token != ")":
                if stack[-1][1]:
                    raise InputError(f"the word {token[:40]!r} has no tag; write (TAG word)", place)
                stack[-1][0].append(token)
            elif len(stack) > 1:
                node = _node(*stack.pop(), place)
                stack[-1][1].append(node)
            else:
                yield start, _root(*stack.pop(), place)
    if stack:
        raise InputError(
            f"unbalanced brackets: the tree that starts here lacks {len(stack)} )", start
        )


def _node(atoms: list[str], children: list[Tree], place: Location) -> Tree:
    if not atoms:
        if not children:
            raise InputError("a pair of brackets is empty", place)
        return Tree(_UNLABELLED, children)
    if children and len(atoms) > 1:
        raise InputError(f"the word {atoms[1][:40]!r} has no tag; write (TAG word)", place)
    if not children and len(atoms) != 2:
        raise InputError(f"({' '.join(atoms)[:60]}) should be a tag and one word", place)
    return Tree.labelled(atoms[0], children, "" if children else atoms[1])


def _root(atoms: list[str], children: list[Tree], place: Location) -> Tree:
    if " ".join(atoms) in _ROOT_LABELS:
        return Tree(ROOT, children)
    return Tree(ROOT, [_node(atoms, children, place)])
