"""From a treebank to a model file."""

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tfs.compiler import Grammar, load_grammar
from tfs.errors import InputError, Location
from tfs.parser import Limits, Parser
from tfs.rank_training.choices import choices, skipped_lines
from tfs.rank_training.maxent import MaxentTrainer
from tfs.rank_training.recurring import fragment_counts
from tfs.rank_training.treebanks import PathLike, read_treebanks
from tfs.ranking.features import MOST_ANCESTORS, Labelled
from tfs.ranking.mem_files import is_ours, mem_lines
from tfs.text.wording import counted

METHODS = ("maxent", "dop")


@dataclass
class RankerTraining:
    """`ambiguous` counts the trees that had a rival. `skipped` counts others by their cause."""

    model: Path
    trees: int
    ambiguous: int
    skipped: dict[str, int]
    features: int
    fragments: int
    variance: float

    def to_text(self) -> str:
        fragments = f" and {counted(self.fragments, 'fragment')}" if self.fragments else ""
        lines = [
            f"{self.model}: {counted(self.features, 'feature')}{fragments}, variance"
            f" {self.variance:g}",
            f"Learnt from {counted(self.trees, 'tree')}, {self.ambiguous:,} with rival readings.",
        ]
        return "\n".join(lines + skipped_lines(self.skipped))

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "model": str(self.model)}


def train_ranker(
    grammar: Grammar | PathLike,
    treebanks: PathLike | Iterable[PathLike],
    output: PathLike,
    *,
    method: str = "maxent",
    ancestors: int = MOST_ANCESTORS,
    variance: float | None = None,
    force: bool = False,
    encoding: str | None = None,
    limits: Limits | None = None,
) -> RankerTraining:
    """Write a `.mem` file. Only `force` replaces a file that is not a model from tfs."""
    if method not in METHODS:
        raise InputError(f"the method is one of {', '.join(METHODS)}")
    if ancestors not in range(MOST_ANCESTORS + 1) or not (variance is None or 0 < variance < 1e9):
        raise InputError(f"give 0 to {MOST_ANCESTORS} ancestors, and a variance above 0")
    output = Path(output)
    _check_place(output, force)
    examples = read_treebanks(treebanks, encoding)
    if not isinstance(grammar, Grammar):
        grammar = load_grammar(grammar, encoding=encoding)
    skipped: Counter[str] = Counter()
    trainer, preferred = MaxentTrainer(), list[Labelled]()
    for choice in choices(Parser(grammar, limits=limits, model=False), examples, skipped):
        preferred.append(choice.readings[0])
        if len(choice.readings) > choice.preferred:
            trainer.add(choice)
    weights, variance = trainer.fit(ancestors, variance) if trainer.items else ({}, 0.0)
    if not weights:
        message = (
            f"nothing to learn: none of {counted(len(examples), 'tree')} can be told from a rival"
            " reading"
        )
        raise InputError("\n".join([message, *skipped_lines(skipped)]))
    fragments = fragment_counts(preferred) if method == "dop" else {}
    spellings = {
        rule.name: rule.spelling
        for rule in grammar.instances_of("rule") + grammar.instances_of("lex-rule")
    }
    counted_fragments = ((count, fragment) for fragment, count in fragments.items())
    lines = mem_lines(weights, counted_fragments, len(preferred), lambda n: spellings.get(n, n))
    _write(output, lines)
    sizes = len(weights), len(fragments)
    return RankerTraining(output, len(preferred), trainer.items, dict(skipped), *sizes, variance)


def _check_place(output: Path, force: bool) -> None:
    place = Location(str(output))
    if output.is_dir() or not output.parent.is_dir():
        raise InputError("a model is a file in a directory that exists", place)
    if output.exists() and not force and not is_ours(output):
        raise InputError("this file is not a model that tfs wrote; --force replaces it", place)


def _write(output: Path, lines: Iterable[str]) -> None:
    target = output.resolve()
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        with open(partial, "w", encoding="utf-8", newline="\n") as stream:
            stream.writelines(f"{line}\n" for line in lines)
        os.replace(partial, target)
    finally:
        partial.unlink(missing_ok=True)
