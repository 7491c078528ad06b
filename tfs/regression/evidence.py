"""What became of one failing item, and which lines had a part in that."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from tfs.comparison.tally import ItemChange
from tfs.compiler import Grammar
from tfs.errors import Location
from tfs.explain.display import attempt_lines, word_lines
from tfs.explain.model import Attempt
from tfs.explain.no_parse import explain_sentence
from tfs.explain.rebuilding import Obstacle, Rebuilder
from tfs.explain.spelling import Speller, affix_place
from tfs.parser import Parser
from tfs.profiles import Outcome
from tfs.semantics.derivations import Tree, names_in, read_tree
from tfs.semantics.mrs import NotationError

_OF_THE_RULE = 0.7
_OF_A_LINK = 0.3  # a tag that carries a value, beside the statement that gives it


@dataclass
class Evidence:
    """What became of one item. `lines` are the places that have a part in it, with weights."""

    explanation: list[str] = field(default_factory=list)
    lines: dict[Location, tuple[float, str]] = field(default_factory=dict)
    names: set[str] = field(default_factory=set)

    def add_attempt(self, attempt: Attempt, weight: float = 1.0) -> None:
        for value in attempt.values:
            for source in value.sources:
                for link in source.links:
                    self.lines.setdefault(
                        link.location,
                        (
                            weight * _OF_A_LINK,
                            f"its `{link.tag}` carries `{value.name}` to the clash",
                        ),
                    )
                self.lines[source.location] = weight, f"it gives the clashing `{value.name}`"


class Examiner:
    def __init__(self, grammar: Grammar, parser: Parser | None) -> None:
        """Without a `parser`, items that never parsed go unexplained."""
        self._grammar, self._parser = grammar, parser
        self._rebuilder = Rebuilder(grammar)

    def examine(self, change: ItemChange, expected: Outcome, now: Outcome) -> Evidence:
        found = Evidence(names=set(change.uses))
        before = expected.readings
        if change.status == "changed":
            found.names.update(*(names_in(each.derivation) for each in (*before, *now.readings)))
        if change.status in ("lost", "changed"):
            kept = {_outline(tree) for tree in _trees(each.derivation for each in now.readings)}
            for tree in _trees(each.derivation for each in before):
                if _outline(tree) not in kept and self._blocks(tree, found):
                    return found
        if not now.readings and self._parser:
            explained = explain_sentence(self._parser, change.item.text)
            found.explanation += explained.hints
            found.names.update(
                name.lower() for piece in explained.constituents for name in piece.names
            )
            for problem in explained.words[:1]:
                found.explanation += word_lines(problem)
                found.lines |= {
                    near.location: (0.5, f'it gives "{near.form}"') for near in problem.near_forms
                }
                found.lines |= (
                    {problem.location: (1.0, "it stops the word")} if problem.location else {}
                )
            found.explanation += (
                line for each in explained.attempts[:1] for line in attempt_lines(each)
            )
            attempts = (
                *explained.attempts,
                *(a for word in explained.words for a in word.attempts),
            )
            for rank, attempt in reversed(list(enumerate(attempts, 1))):
                found.add_attempt(attempt, 1 / rank)
                found.names.add(attempt.name.lower())
                found.names.update(
                    s.instance.lower() for value in attempt.values for s in value.sources
                )
        elif change.status in ("gained", "overgenerated"):
            known = {_outline(tree) for tree in _trees(each.derivation for each in before)}
            outlines = map(_outline, _trees(each.derivation for each in now.readings))
            found.explanation += [f"it parses as {each}" for each in outlines if each not in known][
                :1
            ]
        return found

    def _blocks(self, tree: Tree, found: Evidence) -> bool:
        """Whether an earlier reading can no longer be built; if so, `found` learns why."""
        obstacle = self._rebuilder.rebuild(tree)
        if isinstance(obstacle, Obstacle):
            if obstacle.attempt:
                found.explanation += attempt_lines(obstacle.attempt)
                found.add_attempt(obstacle.attempt)
                self._add_rule(obstacle.attempt.name, found)
            else:
                found.explanation.append(obstacle.message)
                if place := obstacle.location or self._commented_out(obstacle.node):
                    found.lines[place] = (
                        2.0,
                        obstacle.message
                        if obstacle.location
                        else f"`{obstacle.node}` is in a comment",
                    )
        elif not self._misspells(tree, found):
            return False
        found.names.update(node.name for node in tree.walk())
        return True

    def _add_rule(self, name: str, found: Evidence) -> None:
        """Its own type puts together what the clashing statements say."""
        grammar = self._grammar
        for rule in grammar.find_instances(name)[:1]:
            for part in grammar.definitions_of(grammar.lexical_type(rule))[:1]:
                found.lines.setdefault(
                    part.location, (_OF_THE_RULE, "it is the type of the rule that fails")
                )

    def _misspells(self, tree: Tree, found: Evidence) -> bool:
        """Whether the entries and spelling rules of a tree no longer give its words."""
        grammar = self._grammar

        def spelt(node: Tree) -> tuple[str, str] | None:
            """A word's spelling so far, and its token."""
            instance = next(iter(grammar.find_instances(node.name)))
            if not node.daughters:
                own = " ".join(grammar.orthography(instance)).lower()
                is_entry = instance.role == "lex-entry"
                step = (
                    (own, node.form.lower())
                    if is_entry and not grammar.settings.token_paths
                    else None
                )
                place = grammar.definitions_of(instance)[0].location
            else:
                step, *_ = [spelt(daughter) for daughter in node.daughters]
                if step is None or instance.role != "lex-rule" or not grammar.affix(instance):
                    return step if instance.role == "lex-rule" else None
                step = self._speller.inflect(instance, step[0]) or "", step[1]
                place = affix_place(grammar, instance)
            if (
                step
                and not (step[0] and step[0][: max(len(step[0]) - 1, 1)] in step[1])
                and not found.lines
            ):
                message = f'`{instance.spelling}` gives "{step[0]}", which does not fit "{step[1]}"'
                found.explanation.append(message)
                found.lines[place] = 2.0, "its spelling does not fit"
            return step

        spelt(tree)
        return bool(found.lines)

    def _commented_out(self, name: str) -> Location | None:
        pattern = re.compile(rf"(?im)^[;#| \t]*{re.escape(name)}\s*:=")
        for file in self._grammar.project.files:
            if match := pattern.search(file.source.lf_text):
                return file.source.location(match.start())._replace(column=0)
        return None

    @cached_property
    def _speller(self) -> Speller:
        return Speller(self._grammar)


def _trees(derivations: Iterator[str]) -> Iterator[Tree]:
    for derivation in derivations:
        with contextlib.suppress(NotationError):
            yield read_tree(derivation)


def _outline(tree: Tree) -> str:
    return (
        f"({tree.name} {' '.join(map(_outline, tree.daughters))})" if tree.daughters else tree.name
    )
