"""What `tfs parse` prints for one sentence."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from tfs.cli.options import open_grammar
from tfs.cli.terminal import echo
from tfs.compiler.loading import is_current
from tfs.errors import Diagnostic
from tfs.explain.display import explanation_to_text, short_place, to_json
from tfs.explain.no_parse import explain_last
from tfs.explain.semantics import MrsChecker
from tfs.parser import Limits, Parser, ParseResult
from tfs.parser.caveats import input_caveats
from tfs.parser.display import result_to_json, result_to_text, shown_of

_SHOWN_AT_A_TERMINAL = 3
_MRSS_CHECKED = 50


@dataclass
class Answerer:
    grammar: str
    best: int | None
    model: str | None
    everything: bool
    no_mrs: bool
    mrs_format: str | None
    yy: bool
    yy_rules: bool
    explain: bool
    links: bool
    rule: str | None
    spans: list[tuple[int, int]]
    encoding: str | None
    limits: Limits
    tagger: str | None
    supertagger: str | None
    as_json: bool
    records: list[dict[str, Any]] = field(default_factory=list)

    def load(self) -> None:
        models: dict[str, Any] = {}
        if self.tagger or self.supertagger:
            from tfs.tagging import load_model

            paths = {"tagger": self.tagger, "supertagger": self.supertagger}
            models = {role: load_model(path) for role, path in paths.items() if path}
        grammar = open_grammar(self.grammar, self.encoding)
        self._parser = Parser(
            grammar, limits=self.limits, best=self.best, model=self.model, **models
        )
        self._checker = MrsChecker(grammar)
        self._warned: set[Diagnostic] = set()
        self._warn(self._parser.warnings)

    def reload_and_answer(self, sentence: str) -> None:
        if not is_current(self._parser.grammar):
            self.grammar = str(self._parser.grammar.path)
            self.load()
            echo("The grammar has changed, and is loaded anew.", err=True)
        self.answer(sentence)

    def answer(self, sentence: str) -> bool:
        """Whether it has a reading, and reached no limit."""
        parser, is_yy = self._parser, self.yy or self.yy_rules
        self._warn(input_caveats(parser.grammar, [sentence], yy=self.yy, yy_rules=self.yy_rules))
        result = parser.parse_yy(sentence, rules=self.yy_rules) if is_yy else parser.parse(sentence)
        mrs_format = None if self.no_mrs else self.mrs_format or ""
        if self.as_json:
            result = parser.labelled(result, count := len(result.readings))
            self.records.append(result_to_json(sentence, result, mrs_format))
        else:
            most = len(result.readings) if self.everything else self.best
            most = most or (_SHOWN_AT_A_TERMINAL if sys.stdout.isatty() else None)
            result = parser.labelled(result, count := shown_of(result, most))
            echo(result_to_text(sentence, result, most, mrs_format, self._scope(result)) + "\n")
        self._flag_bad_mrss(result, min(count, _MRSS_CHECKED))
        if self.explain or self.rule:
            explanation = explain_last(parser, result, self.rule, self.spans)
            if self.as_json:
                self.records[-1]["explanation"] = to_json(explanation)
            elif text := explanation_to_text(explanation, links=self.links):
                echo(text + "\n")
        return bool(result.readings) and not result.undecided

    def _scope(self, result: ParseResult) -> str:
        if len(result.readings) != self.best or result.undecided:
            return ""
        return ", the best" if self._parser.model else ", unranked; there may be more"

    def _flag_bad_mrss(self, result: ParseResult, count: int) -> None:
        grammar, said = self._parser.grammar, set()
        for number, reading in enumerate(result.readings[:count], 1):
            for fault in self._checker.faults(reading.derivation, reading.mrs):
                if fault not in said:
                    said.add(fault)
                    rules = grammar.find_instances(fault.rule)[:1]
                    place = "".join(
                        f" ({short_place(grammar.definitions_of(r)[0].location)})" for r in rules
                    )
                    echo(
                        f"warning: reading {number} has a bad MRS: {fault}{place} [{fault.kind}]",
                        err=True,
                    )
        if any("glbtype" in reading.mrs for reading in result.readings):
            from tfs.comparison.mrs_values import glb_warnings
            from tfs.profiles.outcomes import Analysis, Outcome

            readings = tuple(Analysis(each.derivation, each.mrs) for each in result.readings)
            self._warn(glb_warnings(grammar, [Outcome(readings)]))

    def _warn(self, warnings: Iterable[Diagnostic]) -> None:
        for warning in warnings:
            if warning not in self._warned:
                self._warned.add(warning)
                echo(warning, err=True)
