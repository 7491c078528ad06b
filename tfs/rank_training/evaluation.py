"""How often a model puts the preferred reading first."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from tfs.compiler import Grammar, load_grammar
from tfs.errors import Diagnostic, InputError, Location
from tfs.parser import Limits, Parser
from tfs.rank_training.choices import licensed, outline, skipped_lines
from tfs.rank_training.treebanks import PathLike, read_treebanks
from tfs.ranking import RankingModel
from tfs.semantics.derivations import read_tree
from tfs.text.wording import counted

_FEW = 5
_MOST_COUNTED = 2000  # an item with more readings is taken to have this many
UNAMBIGUOUS = "had no rival reading"


@dataclass
class RankerEvaluation:
    """Counts of ambiguous items. The random ones are those to expect from drawing lots."""

    items: int = 0
    at_1: int = 0
    at_5: int = 0
    random_at_1: float = 0.0
    random_at_5: float = 0.0
    skipped: dict[str, int] = field(default_factory=dict)
    warnings: list[Diagnostic] = field(default_factory=list)

    def to_text(self) -> str:
        lines = [f"Exact match on {counted(self.items, 'ambiguous item')}"]
        for rank, found, by_lot in (
            (1, self.at_1, self.random_at_1),
            (_FEW, self.at_5, self.random_at_5),
        ):
            shares = f"{found / self.items:6.1%} ({found:,}); at random {by_lot / self.items:.1%}"
            lines.append(f"  at {rank}: {shares}")
        return "\n".join(lines + skipped_lines(self.skipped))

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "warnings": [warning.to_json() for warning in self.warnings]}


def evaluate_ranker(
    grammar: Grammar | PathLike,
    treebanks: PathLike | Iterable[PathLike],
    *,
    model: RankingModel | PathLike | None = None,
    encoding: str | None = None,
    limits: Limits | None = None,
) -> RankerEvaluation:
    """`model` is by default the one that the entry point names."""
    examples = read_treebanks(treebanks, encoding)
    if not isinstance(grammar, Grammar):
        grammar = load_grammar(grammar, encoding=encoding)
    parser = Parser(grammar, limits=limits, best=_FEW, model=model)
    if parser.model is None:
        message = "the entry point names no ranking model that exists; give one with --model"
        raise InputError(message, Location(str(grammar.path)))
    skipped: Counter[str] = Counter()
    result = RankerEvaluation(warnings=parser.warnings)
    for sentence, trees in licensed(parser, examples, skipped):
        preferred = set(map(outline, trees))
        most = min(_MOST_COUNTED, parser.limits.readings)
        best, listed = (
            [outline(read_tree(reading.derivation)) in preferred for _, reading in found]
            for found in (
                sentence.best(_FEW, parser.model, mrs=False),
                sentence.best(most, None, mrs=False),
            )
        )
        if sentence.undecided:
            continue
        if all(listed):
            skipped[UNAMBIGUOUS] += 1
            continue
        result.items += 1
        result.at_1 += best[0]
        result.at_5 += any(best)
        result.random_at_1 += _chance(len(listed), max(sum(listed), 1), 1)
        result.random_at_5 += _chance(len(listed), max(sum(listed), 1), _FEW)
    if not result.items:
        raise InputError("\n".join(["no item is left to rank", *skipped_lines(skipped)]))
    result.skipped = dict(skipped)
    return result


def _chance(readings: int, preferred: int, draws: int) -> float:
    draws = min(draws, readings)
    return 1 - math.comb(readings - preferred, draws) / math.comb(readings, draws)
