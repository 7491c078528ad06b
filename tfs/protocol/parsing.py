"""Answering a sentence."""

import math
import re
from collections.abc import Sequence

from tfs.compiler import Grammar
from tfs.errors import InputError
from tfs.parser import Parser, Reading
from tfs.parser.repp import NEVER_SETTLES, RunawayRewriteError
from tfs.protocol.answers import Answer
from tfs.protocol.derivations import Derivations
from tfs.protocol.flags import Flags
from tfs.protocol.notation import LabelledTrees, in_lines, one_line, pairs, yy_tokens


class Parsing:
    task = "parse"

    def __init__(self, grammar: Grammar, flags: Flags) -> None:
        self._flags = flags
        self._parser = parser = Parser(
            grammar, limits=flags.limits, best=flags.best, model=flags.model or None
        )
        parser.wants_spans = flags.tsdb
        self.warnings = parser.warnings
        self._derivations = Derivations(grammar, parser.chart, flags)
        names = re.findall(r"[^\s,]+", flags.disabled_entries)
        if disabled := {each.number for name in names for each in grammar.find_instances(name)}:
            parser.entry_filter = lambda entry, *_: entry not in disabled

    def refusal(self, text: str, error: str) -> Answer:
        return Answer(lines=self._heading("SKIP", text), error=error)

    def answer(self, text: str) -> Answer:
        flags, parser = self._flags, self._parser
        try:
            tokens = parser.tokens_in(text, yy=flags.yy, rules=flags.yy and flags.yy_rules)
        except InputError as error:
            return self.refusal(text, error.message)
        except RunawayRewriteError:
            limit = f"limit reached: {NEVER_SETTLES}"
            return Answer(lines=self._heading("SKIP", text), undecided=limit)
        if flags.only_tokenises:
            return Answer(1, [" ".join(token.form for token in tokens)])
        if flags.most_words and max((token.end for token in tokens), default=0) > flags.most_words:
            limit = f"limit reached: too many words, more than {flags.most_words} (--max-words)"
            return Answer(lines=self._heading("SKIP", text), undecided=limit)
        has_trees = flags.labels and not flags.hides_results
        result = parser.parse_tokens(tokens, trees=has_trees)
        readings = result.readings
        answer = Answer(len(readings), error=result.error, undecided=result.undecided)
        answer.lines = self._heading("SENT" if readings else "SKIP", text)
        if flags.tsdb:
            mapped = parser.chart.tokens()
            answer.facts = {
                "ninputs": len(tokens),
                "p-input": yy_tokens(token[:5] for token in tokens),
                "ntokens": len(mapped),
                "p-tokens": yy_tokens(mapped),
                "pedges": result.edges,
            }
        if not flags.hides_results:
            self._add_readings(answer, readings)
        return answer

    def _heading(self, word: str, text: str) -> list[str]:
        shown = "(yy mode)" if self._flags.yy else one_line(text)
        return [] if self._flags.hides_results else [f"{word}: {shown}"]

    def _add_readings(self, answer: Answer, readings: Sequence[Reading]) -> None:
        flags, trees = self._flags, LabelledTrees()
        self._derivations.begin_item()
        is_weighed = readings and (flags.tsdb or flags.probability)
        total = self._total_weight(readings) if is_weighed else 0.0
        for number, reading in enumerate(readings):
            probability = math.exp(min(reading.score - total, 0))
            if flags.tsdb:
                derivation = self._derivations.write(reading.derivation, reading.root)
                fields: dict[str, str | int] = {"result-id": number, "derivation": derivation}
                fields["mrs"] = reading.mrs
                fields |= {"tree": trees.write(reading.tree)} if flags.labels else {}
                weights = pairs({"ascore": reading.score, "probability": probability})
                answer.results.append(f"{pairs(fields)} (:flags ({weights}))")
                continue
            answer.lines += [f"probability = {probability:f}"] * flags.probability
            mrs = one_line(reading.mrs)
            line = in_lines(mrs) if flags.breaks_lines else mrs
            if flags.labels and not flags.hides_trees:
                line += f" ;  {one_line(trees.write(reading.tree))}"
            elif not flags.hides_trees:
                line += f" ;  {one_line(self._derivations.write(reading.derivation, reading.root))}"
            answer.lines.append(line)

    def _total_weight(self, readings: Sequence[Reading]) -> float:
        """Of all readings, as a logarithm. If only the best are listed, the forest stands in."""
        model, best = self._parser.model, max(reading.score for reading in readings)
        listed = best + math.log(sum(math.exp(reading.score - best) for reading in readings))
        if len(readings) != self._flags.best or (model and model.fragments):
            return listed
        return max(listed, self._parser.sentence.total_weight(model))
