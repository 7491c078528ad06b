"""Answering an MRS, with strings or with other MRSs."""

from pathlib import Path

from tfs.compiler import Grammar
from tfs.errors import Diagnostic, Location
from tfs.generator import Generator
from tfs.protocol.answers import Answer
from tfs.protocol.derivations import Derivations
from tfs.protocol.flags import Flags
from tfs.protocol.notation import LabelledTrees, in_lines, one_line, pairs
from tfs.transfer.transferer import Transferer, read_rule_names


class Generating:
    task = "generate"

    def __init__(self, grammar: Grammar, flags: Flags) -> None:
        self._flags = flags
        self._generator = Generator(
            grammar,
            limits=flags.limits,
            best=flags.best,
            model=flags.model or None,
            subsumption_test=not flags.skips_final_test,
        )
        self.warnings = self._generator.warnings
        self._derivations = Derivations(grammar, self._generator.chart, flags)

    def refusal(self, _: str, error: str) -> Answer:
        return Answer(error=error)

    def answer(self, text: str) -> Answer:
        flags, trees = self._flags, LabelledTrees()
        result = self._generator.generate(text, trees=flags.tsdb and flags.labels)
        answer = Answer(len(result.realisations), error=result.error, undecided=result.undecided)
        answer.facts["pedges"] = result.edges
        for number, each in enumerate(() if flags.hides_results else result.realisations):
            derivation = self._derivations.write(each.derivation, each.root)
            if flags.tsdb:
                fields: dict[str, str | float] = {"result-id": number, "surface": each.text}
                fields |= {"derivation": derivation, "mrs": each.mrs}
                fields |= {"tree": trees.write(each.tree)} if flags.labels else {}
                answer.results.append(pairs({**fields, "score": each.score or 0.0}))
                continue
            answer.lines.append(one_line(each.text))
            answer.lines += [f"DTREE = {one_line(derivation)}"] * flags.realisation_trees
            answer.lines += [f"MRS = {_shown(each.mrs, flags)}"] * flags.realisation_mrss
        return answer


class Transferring:
    task = "transfer"

    def __init__(self, grammar: Grammar, flags: Flags) -> None:
        self._flags = flags
        names = read_rule_names(Path(flags.rules_file)) if flags.rules_file else None
        self._transferer = Transferer(grammar, rules=names, limits=flags.limits)
        self.warnings = [
            Diagnostic(
                "unknown-rule", "warning", f"no such rule: {name}", Location(flags.rules_file)
            )
            for name in self._transferer.unknown_rules
        ]

    def refusal(self, _: str, error: str) -> Answer:
        return Answer(error=error)

    def answer(self, text: str) -> Answer:
        flags, result = self._flags, self._transferer.transfer(text)
        mrss = result.mrss[: flags.best]
        lines = [] if flags.hides_results else [_shown(mrs, flags) for mrs in mrss]
        return Answer(len(mrss), lines, error=result.error, undecided=result.undecided)


def _shown(mrs: str, flags: Flags) -> str:
    return in_lines(one_line(mrs)) if flags.breaks_lines else one_line(mrs)
