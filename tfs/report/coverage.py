"""What a grammar makes of a test suite, and which of its rules and entries the suite uses."""

import os
import re
from collections import Counter
from itertools import count
from typing import Any, NamedTuple

from tfs.compiler import Grammar
from tfs.explain.display import explanation_to_text
from tfs.explain.no_parse import explain_last
from tfs.parser import Limits, Parser, ParseResult, Tree
from tfs.profiles import Item, Outcome, Suite
from tfs.profiles.suites import UNGRAMMATICAL
from tfs.profiles.summary import Coverage as Tally
from tfs.profiles.summary import count_phenomena
from tfs.progress import track

_MOST_EXPLAINED = 300
_LEXICAL_ROLES = ("lex-entry", "generic-lex-entry")
_RULE_ROLES = ("rule", "lex-rule")
# A node of a derivation. The last group is set if words follow, and not a daughter.
_NODE = re.compile(r'"(?:[^"\\]|\\.)*"|\(\d+ (\S+) \S+ \d+ \d+ (?=\((")?)')


class Coverage(NamedTuple):
    counts: dict[str, Any]
    items: list[dict[str, Any]]
    readings: list[list[Any]]  # for each item, the first few: [tree, MRS]
    uses: list[int | None]  # for each instance, how many items; None if derivations omit its role
    phenomena: dict[str, Tally]


def measure_coverage(grammar: Grammar, suite: Suite, limits: Limits, kept: int) -> Coverage:
    parser = Parser(grammar, limits=limits, model=False)
    numbers = {
        (role in _LEXICAL_ROLES, instance.spelling): instance.number
        for role in reversed(_LEXICAL_ROLES + _RULE_ROLES)
        for instance in grammar.instances_of(role)
    }
    tally = Tally()
    uses: Counter[tuple[bool, str]] = Counter()
    items, readings = [], []
    phenomena: dict[str, Tally] = {}
    explained = count()

    def encode(tree: Tree) -> list[Any]:
        subject = len(grammar.hierarchy) + numbers[not tree.daughters, tree.name]
        return [tree.label, subject, tree.form, [encode(below) for below in tree.daughters]]

    for item in track(suite, "Parsing", len(suite)):
        labelled, result = _parse(parser, item.text, limits, kept)
        uses.update(
            {
                (bool(has_words), name)
                for reading in result.readings
                for name, has_words in _NODE.findall(reading.derivation)
                if name
            }
        )
        outcome = Outcome(total=None if result.undecided else len(result.readings))
        tally.count(item, outcome)
        count_phenomena(phenomena, item, outcome)
        items.append(_summary(item, result))
        if items[-1]["verdict"] == "missed" and next(explained) < _MOST_EXPLAINED:
            parser.limits = limits
            text = explanation_to_text(explain_last(parser, result))
            for root in (grammar.root, os.path.relpath(grammar.root)):  # a report is for passing on
                text = text.replace(f" {root}{os.sep}", " ").replace(f"({root}{os.sep}", "(")
            items[-1]["explanation"] = text
        readings.append([[encode(r.tree), r.mrs] for r in labelled.readings[:kept] if r.tree])
    per_instance = [
        uses[instance.role in _LEXICAL_ROLES, instance.spelling]
        if instance.role in _LEXICAL_ROLES + _RULE_ROLES
        else None
        for instance in grammar.instances
    ]
    undecided = sum(item["verdict"] == "undecided" for item in items)
    counts = {"items": len(items), "undecided": undecided, **tally.to_json()}
    return Coverage(counts, items, readings, per_instance, phenomena)


def _parse(parser: Parser, text: str, limits: Limits, kept: int) -> tuple[ParseResult, ParseResult]:
    """Labelling costs more than parsing, so an ambiguous item is parsed again without it."""
    parser.limits = limits._replace(readings=min(kept, limits.readings))
    labelled = parser.parse(text, trees=True)
    if not labelled.undecided or parser.limits == limits:
        return labelled, labelled
    parser.limits = limits
    return labelled, parser.parse(text)


def _summary(item: Item, result: ParseResult) -> dict[str, Any]:
    if result.undecided:
        verdict = "undecided"
    elif item.judgement == UNGRAMMATICAL:
        verdict = "overgenerated" if result.readings else "rejected"
    else:
        verdict = "parsed" if result.readings else "missed"
    return {
        "id": item.id,
        "text": item.text,
        "mark": "*" if item.judgement == UNGRAMMATICAL and not item.text.startswith("*") else "",
        "verdict": verdict,
        "readings": len(result.readings),
        "gloss": item.gloss,
        "translation": item.translation,
        "phenomena": item.phenomena,
        "note": result.undecided or result.error,
    }
