"""Annotation principles: the data file that says which equations go on which nodes."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import NamedTuple

from tfs.errors import InputError, Location
from tfs.lfg.equations import parse_alternatives, parse_equations
from tfs.lfg.fstructure import GOVERNABLE
from tfs.lfg.lemmas import LEMMATISERS
from tfs.lfg.nodes import Node
from tfs.lfg.patterns import Pattern, Test, condition
from tfs.text import read_text
from tfs.trees.tree import Tree

SUPPLIED = ("english", "labels")
VERSION = 1
_SECTIONS = ("conjuncts", "heads", "functions", "predicates", "features", "governs", "splits")
_UNIVERSAL_TAGS = {"NOUN", "VERB", "PROPN", "PRON", "ADJ", "ADP", "ADV", "DET", "AUX", "PUNCT"}
_TREES_LOOKED_AT = 100
_MOST_STRANGE_TAGS = 0.4
_CLASS = re.compile(r"@([A-Z]+)([^|\s]*)")
_COMMENT = re.compile(r"(?:^|\s);.*")


class Rule(NamedTuple):
    mother: Pattern
    daughter: Pattern
    conditions: tuple[Test, ...]
    result: str

    def fits(self, node: Node) -> bool:
        return (
            self.daughter.fits(node)
            and node.mother is not None
            and self.mother.fits(node.mother)
            and all(test(node) for test in self.conditions)
        )


class Section:
    def __init__(self) -> None:
        self.rules: list[Rule] = []
        self._by_categories: dict[tuple[str, str], list[Rule]] = {}
        self._by_mother: dict[str, list[Rule]] = {}

    def under(self, mother: Node) -> list[Rule]:
        if (found := self._by_mother.get(mother.category)) is None:
            found = [rule for rule in self.rules if rule.mother.allows(mother.category)]
            self._by_mother[mother.category] = found
        return found

    def results(self, node: Node) -> Iterator[str]:
        """Those of the rules that fit, in order."""
        if not node.mother:
            return
        key = (node.mother.category, node.category)
        if (rules := self._by_categories.get(key)) is None:
            rules = [each for each in self.under(node.mother) if each.daughter.allows(key[1])]
            self._by_categories[key] = rules
        for rule in rules:
            if rule.fits(node):
                yield rule.result


class Principles:
    """The rules in `text`. `file` is for messages."""

    def __init__(self, text: str, file: str = "<principles>") -> None:
        self.text, self._file = text, file
        self.lemmatiser = "none"
        self.sections = {name: Section() for name in _SECTIONS}
        self._classes: dict[str, list[str]] = {}
        self._section = ""
        self._has_version = False
        for number, line in enumerate(text.split("\n"), 1):
            try:
                if line := _COMMENT.sub("", line).strip():
                    self._take(line)
            except InputError as error:
                raise InputError(error.message, Location(file, number)) from None
        if not self.sections["predicates"].rules:
            raise InputError(
                "the principles have no [predicates], so no word has a PRED", Location(file)
            )

    def misfit(self, trees: Sequence[Tree]) -> str:
        """A warning if these look like another treebank's labels, or else nothing."""
        rules = (rule for section in self.sections.values() for rule in section.rules)
        named = {name for rule in rules for each in rule[:2] for name in each.categories}
        tags = Counter(leaf.category for leaf in _sample(trees))
        strange = Counter({tag: count for tag, count in tags.items() if tag not in named})
        if strange.total() <= _MOST_STRANGE_TAGS * tags.total():
            return ""
        share = strange.total() / tags.total()
        examples = ", ".join(tag for tag, _ in strange.most_common(4))
        return (
            f"{self._file}: warning: no rule names the tags of {share:.0%} of the words, such as "
            f"{examples}; this treebank needs principles of its own [unknown-labels]"
        )

    def _take(self, line: str) -> None:
        words = line.split()
        if not self._has_version:
            if words[0] != "version" or len(words) != 2:
                raise InputError(f"principles start with the line `version {VERSION}`")
            if words[1] != str(VERSION):
                raise InputError(f"this tfs reads version {VERSION}, not {words[1]}; upgrade tfs")
            self._has_version = True
        elif line.startswith("["):
            self._section = line.strip("[] ")
            if self._section not in _SECTIONS:
                raise InputError(f"there is no section {line}; there are {', '.join(_SECTIONS)}")
        elif words[0] == "lemmatiser":
            self.lemmatiser = " ".join(words[1:])
            if self.lemmatiser not in LEMMATISERS:
                raise InputError(f"the lemmatiser must be one of {', '.join(LEMMATISERS)}")
        elif words[1:2] == ["="] and re.fullmatch("@[A-Z]+", words[0]) and words[2:]:
            self._classes[words[0][1:]] = "|".join(map(self._expanded, words[2:])).split("|")
        elif self._section:
            self.sections[self._section].rules.append(self._rule(line))
        else:
            raise InputError("a rule must stand in a section, such as [functions]")

    def _rule(self, line: str) -> Rule:
        left, arrow, result = (part.strip() for part in line.partition("=>"))
        words = list(map(self._expanded, left.split()))
        words = words if words[1:2] == [">"] else ["*", ">", *words]
        if len(words) < 3 or bool(arrow) == (self._section == "conjuncts"):
            ending = "" if self._section == "conjuncts" else " => RESULT"
            raise InputError(f"a rule here has the form MOTHER > NODE CONDITION...{ending}")
        if self._section == "functions":
            parse_alternatives(result)
        elif self._section in ("predicates", "features"):
            parse_equations(result)
        elif self._section == "heads" and result not in ("first", "last"):
            raise InputError(f"a head is the `first` or the `last` that fits, not {result!r}")
        elif self._section == "governs":
            for name in result.split():
                if name.rstrip("!") not in GOVERNABLE:
                    raise InputError(f"{name!r} is none of the functions {', '.join(GOVERNABLE)}")
        return Rule(Pattern(words[0]), Pattern(words[2]), tuple(map(condition, words[3:])), result)

    def _expanded(self, word: str) -> str:
        def members(found: re.Match[str]) -> str:
            if found[1] not in self._classes:
                raise InputError(f"the class @{found[1]} is not defined above this line")
            return "|".join(member + found[2] for member in self._classes[found[1]])

        return _CLASS.sub(members, word)


def load_principles(name: str | os.PathLike[str], *, encoding: str | None = None) -> Principles:
    """Read a file of principles, or those supplied: `english` or `labels`."""
    if name in SUPPLIED:
        text = (files(__name__) / f"{name}.principles").read_text(encoding="utf-8")
        return Principles(text, f"{name}.principles")
    if not os.path.exists(name):
        message = f"there is no such file, and the supplied principles are {' and '.join(SUPPLIED)}"
        raise InputError(message, Location(os.fspath(name)))
    return Principles("\n".join(read_text(name, encoding).lines()), os.fspath(name))


def _sample(trees: Sequence[Tree]) -> list[Tree]:
    return [leaf for tree in trees[:: 1 + len(trees) // _TREES_LOOKED_AT] for leaf in tree.leaves()]


def principles_for(trees: Sequence[Tree]) -> Principles:
    """`labels` for trees from CoNLL-U or with universal tags, and otherwise `english`."""
    leaves = _sample(trees)
    universal = sum(
        leaf.properties is not None or leaf.category in _UNIVERSAL_TAGS for leaf in leaves
    )
    return load_principles("labels" if 2 * universal > len(leaves) else "english")
