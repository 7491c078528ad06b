"""Scoring trees by their brackets, and f-structures by their triples."""

import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from tfs.errors import InputError, Location
from tfs.lfg.batches import annotate_treebank, parse_text
from tfs.lfg.model import LfgModel
from tfs.lfg.principles import Principles
from tfs.lfg.triples import Triple
from tfs.lfg.views.sentences import Result
from tfs.text import read_text
from tfs.text.wording import counted
from tfs.trees.reading import NO_WORDS, read_trees
from tfs.trees.scoring import Score, score_brackets
from tfs.trees.tree import Tree, escaped

_Path = str | os.PathLike[str]
_Slot = tuple[str, int]


class _Partial(NamedTuple):
    """A gold that judges only the `closed` slots. An item has its right answers and its kind."""

    items: dict[_Slot, tuple[set[int], str]]
    closed: set[_Slot]


class _Sentence(NamedTuple):
    place: Location
    words: list[str]
    triples: set[Triple]
    tree: Tree | None = None
    partial: _Partial | None = None


@dataclass
class Evaluation:
    """`scores` has a row for `brackets`, `triples`, and kinds of triple, as far as they apply."""

    sentences: int = 0
    failed: int = 0
    scores: dict[str, Score] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        scores = {name: score.to_json() for name, score in self.scores.items()}
        return {"sentences": self.sentences, "failed": self.failed, "scores": scores}

    def to_text(self) -> str:
        rows = [
            f"{name if name in ('brackets', 'triples') else '  ' + name:12}{s.right + s.missed:8,}"
            f"{s.precision:11.1f}{s.recall:8.1f}{s.f1:7.1f}"
            for name, s in self.scores.items()
        ]
        summary = f"{counted(self.sentences, 'sentence')}, {self.failed:,} without an analysis"
        return "\n".join([f"{'gold':>20}  precision  recall     F1", *rows, summary])

    def _row(self, name: str) -> Score:
        return self.scores.setdefault(name, Score())


def evaluate(
    gold: _Path,
    test: _Path | None = None,
    *,
    model: LfgModel | None = None,
    principles: Principles | None = None,
    encoding: str | None = None,
) -> Evaluation:
    """Each file has trees, or triples as JSON lines. With no `test`, the model parses the gold."""
    wanted = _read(gold, None, model.principles if model else principles, encoding, is_gold=True)
    evaluation = Evaluation(len(wanted))
    if test is not None:
        found = _read(test, model, None if model else principles, encoding, is_gold=False)
    elif model:
        lines = (" ".join(map(escaped, each.words)) for each in wanted)
        results = list(parse_text(model, lines, tokenised=True))
        failures = zip(wanted, results, strict=True)
        evaluation.warnings = [f"{s.place}: {r.error.message}" for s, r in failures if r.error]
        found = list(map(_of_result, results))
    else:
        raise InputError("name the file to score, or a --model that is to parse the gold's words")
    if len(found) != len(wanted):
        message = f"it has {counted(len(found), 'sentence')}, but the gold has {len(wanted):,}"
        raise InputError(message, Location(os.fspath(test or gold)))
    if wanted[0].tree and any(each.tree for each in found):
        evaluation._row("brackets")
    evaluation._row("triples")
    for truth, guess in zip(wanted, found, strict=True):
        _score(truth, guess, evaluation)
    ordered = sorted(
        evaluation.scores, key=lambda n: (n != "brackets", n != "triples", n.isupper(), n)
    )
    evaluation.scores = {name: evaluation.scores[name] for name in ordered}
    return evaluation


def _score(truth: _Sentence, guess: _Sentence, evaluation: Evaluation) -> None:
    if guess.words and truth.words and [*map(escaped, guess.words)] != [*map(escaped, truth.words)]:
        raise InputError(f"the words are not those at {truth.place}", guess.place)
    evaluation.failed += not (guess.words or guess.triples)
    if truth.tree and "brackets" in evaluation.scores:
        score_brackets(truth.tree, guess.tree, evaluation.scores["brackets"])
    for kind, function, *counts in _judged(truth, guess.triples):
        kinds = [] if not kind else [kind] if kind == "local" else ["non-local", kind]
        for name in ["triples", function, *kinds]:
            evaluation._row(name).add(*counts)


def _judged(truth: _Sentence, triples: set[Triple]) -> Iterator[tuple[str, str, int, int, int]]:
    """A kind, a function, and how many were right, in the gold and in the test."""
    if truth.partial is None:
        for triple in truth.triples | triples:
            is_wanted, is_found = triple in truth.triples, triple in triples
            yield "", triple[0], is_wanted and is_found, is_wanted, is_found
        return
    for (function, head), (answers, kind) in truth.partial.items.items():
        is_right = any((function, head, each) in triples for each in answers)
        yield kind, function, is_right, 1, is_right
    for function, head, dependent in triples:
        answers, kind = truth.partial.items.get((function, head), (set(), "local"))
        if (function, head) in truth.partial.closed and dependent not in answers:
            yield kind, function, 0, 0, 1


def _read(
    path: _Path,
    model: LfgModel | None,
    principles: Principles | None,
    encoding: str | None,
    *,
    is_gold: bool,
) -> Sequence[_Sentence]:
    lines = [] if os.path.isdir(path) else read_text(path, encoding).lines()
    if next(filter(str.strip, lines), "").lstrip().startswith("{"):
        numbered = enumerate(lines, 1)
        return [
            _of_json(line, Location(os.fspath(path), n)) for n, line in numbered if line.strip()
        ]
    treebank = read_trees(path, encoding=encoding)
    for error in treebank.errors:
        # In a parser's output, () is a sentence that failed.
        if is_gold or error.message != NO_WORDS:
            raise error
    return list(map(_of_result, annotate_treebank(treebank, principles=principles, model=model)))


def _of_result(result: Result) -> _Sentence:
    if not result.analyses:
        return _Sentence(result.location, [], set())
    best = result.analyses[0]
    return _Sentence(result.location, best.tree.words(), set(best.triples), best.tree)


def _of_json(line: str, place: Location) -> _Sentence:
    try:
        data = json.loads(line)
        words = list(map(str, data.get("tokens", ())))
        if "gold" not in data:
            return _Sentence(
                place, words, {(str(f), int(h), int(d)) for f, h, d in data["triples"]}
            )
        items = {
            (str(item["f"]), int(item["head"])): (set(map(int, item["deps"])), str(item["kind"]))
            for item in data["gold"]
        }
        closed = {(str(function), int(head)) for function, head in data["closed"]}
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError, OverflowError):
        message = 'expected a JSON object with "triples", or with "gold" and "closed"'
        raise InputError(message, place) from None
    return _Sentence(place, words, set(), None, _Partial(items, closed))
