"""Comparing two grammars by parsing a test suite with both."""

import os
from functools import partial
from typing import TYPE_CHECKING

from tfs.comparison.generation import GenerationTally
from tfs.comparison.judge import Judge
from tfs.comparison.result import Comparison
from tfs.errors import Diagnostic
from tfs.profiles import Suite, read_suite
from tfs.profiles.outcomes import parse_item, share_known
from tfs.progress import track

if TYPE_CHECKING:
    from tfs.compiler import Grammar
    from tfs.parser import Limits
    from tfs.parser.pruning import Supertagger, Tagger


def compare_on_suite(
    before: "Grammar",
    after: "Grammar",
    suite: Suite | str | os.PathLike[str],
    *,
    encoding: str | None = None,
    labels: tuple[str, str] = ("before", "after"),
    limits: "Limits | None" = None,
    tagger: "Tagger | None" = None,
    supertagger: "Supertagger | None" = None,
    generate: bool = False,
) -> Comparison:
    """Whether each item gets the same bag of (derivation, MRS) from both, and if not, why not.

    With `generate`, its MRSs must give the same bag of strings too.
    """
    # Comparing two profiles needs no engine, so the package does not import it.
    from tfs.comparison.forests import Samples, compare_forests
    from tfs.comparison.mrs_values import glb_warnings
    from tfs.parser import Parser

    if not isinstance(suite, Suite):
        suite = read_suite(suite, encoding=encoding, fit=partial(share_known, before))
    parsers = [
        Parser(grammar, limits=limits, tagger=tagger, supertagger=supertagger, model=False)
        for grammar in (before, after)
    ]

    def sample(text: str) -> Samples | None:
        return compare_forests(*(parser.open(text) for parser in parsers))

    judge = Judge(labels)
    paraphrasers = []
    if generate:
        from tfs.comparison.paraphrasing import Paraphraser

        paraphrasers = list(map(Paraphraser, parsers))
        judge.comparison.generation = GenerationTally(compares=True)
    warnings: dict[str, Diagnostic] = {}
    for item in track(suite, "Parsing with both", len(suite)):
        old, new = (parse_item(parser, item.text, brief=True) for parser in parsers)
        judge.add_from_grammars(item, old, new, partial(sample, item.text))
        if generation := judge.comparison.generation:
            earlier, later = paraphrasers
            generation.add(
                item, later.paraphrase(item.text, new), earlier.paraphrase(item.text, old)
            )
        for warning in (*glb_warnings(before, [old]), *glb_warnings(after, [new])):
            # Both grammars may have the same gap, under different numbers.
            warnings.setdefault(warning.message.partition(" ")[2], warning)
    judge.comparison.warnings += [*suite.warnings, *warnings.values()]
    return judge.comparison
