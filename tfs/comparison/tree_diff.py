"""The smallest parts in which two derivations differ."""

from collections.abc import Iterator

from tfs.comparison.difference import ABSENT, Difference
from tfs.comparison.notation import Standard, node_form, tree_form
from tfs.semantics.derivations import Tree


def tree_differences(before: Tree, after: Tree, standard: Standard) -> Iterator[Difference]:
    if tree_form(before, standard) == tree_form(after, standard):
        return
    old_chain, new_chain = _unary_chain(before), _unary_chain(after)
    old, new = old_chain[-1], new_chain[-1]
    place = f'"{words(after)}"'
    if _division(old) != _division(new):
        shared = {tree_form(node, standard) for node in before.walk()}
        shared &= {tree_form(node, standard) for node in after.walk()}
        # Unary rules that both have on top are not part of the difference.
        while len(before.daughters) == len(after.daughters) == 1 and before.name == after.name:
            before, after = before.daughters[0], after.daughters[0]
        shown = (_bracketed(tree, shared, standard) for tree in (before, after))
        yield Difference("subtree", before.name, *shown)
        return
    old_names, new_names = _trim([n.name for n in old_chain], [n.name for n in new_chain])
    if old_names or new_names:
        subject = (old_names or new_names)[0]
        was, is_now = (" over ".join(names) or ABSENT for names in (old_names, new_names))
        yield Difference("rule", subject, was, is_now, place)
    elif [node_form(n, standard) for n in old_chain] != [node_form(n, standard) for n in new_chain]:
        # A phrase's positions differ when its words' do, and those are reported.
        below = [
            difference
            for pair in zip(old.daughters, new.daughters, strict=True)
            for difference in tree_differences(*pair, standard)
        ]
        yield from below or [Difference("word", "", _located(before), _located(after))]
        return
    for pair in zip(old.daughters, new.daughters, strict=True):
        yield from tree_differences(*pair, standard)


def words(tree: Tree) -> str:
    return " ".join(node.form for node in tree.walk() if node.form)


def _located(tree: Tree) -> str:
    return f'"{words(tree)}" at {tree.start}-{tree.end}'


def _unary_chain(tree: Tree) -> list[Tree]:
    chain = [tree]
    while len(chain[-1].daughters) == 1:
        chain.append(chain[-1].daughters[0])
    return chain


def _division(tree: Tree) -> list[int]:
    """How many entries each daughter covers."""
    return [sum(not node.daughters for node in daughter.walk()) for daughter in tree.daughters]


def _trim(old: list[str], new: list[str]) -> tuple[list[str], list[str]]:
    while old and new and old[0] == new[0]:
        old, new = old[1:], new[1:]
    while old and new and old[-1] == new[-1]:
        old, new = old[:-1], new[:-1]
    return old, new


def _bracketed(tree: Tree, shared: set[tuple[object, ...]], standard: Standard) -> str:
    """Subtrees that both sides have shrink to their words."""
    if tree_form(tree, standard) in shared:
        return f'"{words(tree)}"'
    inside = [_bracketed(daughter, shared, standard) for daughter in tree.daughters]
    return f"({tree.name} {' '.join(inside) or tree.form})"
