"""What `tfs generate` and `tfs translate` share: their options, and what they print."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import click

from tfs.cli import options
from tfs.cli.terminal import echo
from tfs.errors import Location
from tfs.generator import GenerationResult, Generator, Translation, Translator, display
from tfs.limits import Limits
from tfs.parser import Parser
from tfs.semantics.streams import MrsItem

if TYPE_CHECKING:
    from tfs.transfer import Transferer

_Command = TypeVar("_Command", bound=Callable[..., Any])


def generation_options(command: _Command) -> _Command:
    for option in (
        options.json_option,
        options.limit_options,
        options.grammar_options,
        click.option("--explain", is_flag=True, help="Say why an item gives no string."),
        click.option(
            "--no-subsumption-test",
            "--disable-subsumption-test",
            "is_lenient",
            is_flag=True,
            help="Keep results whose MRS says less than the input.",
        ),
        click.option("--mrs", "shows_mrs", is_flag=True, help="Show each string's own MRS."),
        click.option("--trees", is_flag=True, help="Show each string's tree."),
        options.ranking_options,
    ):
        command = option(command)
    return command


@dataclass
class Printer:
    best: int | None
    model: str | None
    trees: bool
    shows_mrs: bool
    is_lenient: bool
    explain: bool
    encoding: str | None
    limits: Limits
    as_json: bool
    records: list[dict[str, Any]] = field(default_factory=list)
    has_failed: bool = False

    def open(self, grammar: str) -> Generator:
        generator = Generator(
            options.open_grammar(grammar, self.encoding),
            limits=self.limits,
            best=self.best,
            model=self.model,
            subsumption_test=not self.is_lenient,
        )
        for warning in generator.warnings:
            echo(warning, err=True)
        return generator

    def generate(self, generator: Generator, items: Iterable[tuple[Location, MrsItem]]) -> None:
        for place, item in items:
            generator.attempt = None
            result = GenerationResult(error=item.error)
            if not item.error:
                result = generator.generate(item.text, trees=self.trees)
            self.has_failed |= bool(result.undecided or not result.realisations)
            if self.as_json:
                record = display.result_to_json(result)
                self.records.append({"line": item.line, "input": item.text, **record})
            else:
                for remark in display.remarks(result):
                    echo(f"{place}: {remark}", err=True)
                if lines := list(
                    display.realisation_lines(result.realisations, mrs=self.shows_mrs)
                ):
                    echo("\n".join(lines))
            if self.explain and not result.realisations:
                self._explain(generator, result)
            self._end_item()

    def translate(
        self,
        parser: Parser,
        transferer: "Transferer | None",
        generator: Generator,
        sentences: Iterable[str],
    ) -> None:
        translator = Translator(parser, transferer, generator)
        for sentence in sentences:
            found = translator.translate(sentence, trees=self.trees)
            self.has_failed |= bool(found.undecided or found.lost_at)
            if self.as_json:
                self.records.append(display.translation_to_json(sentence, found))
            else:
                echo("\n".join(display.translation_lines(sentence, found, mrs=self.shows_mrs)))
                for remark in display.repeat_remarks(found.generated.values()):
                    echo(f"note: {remark}", err=True)
            if self.explain:
                self._explain_loss(translator, found)
            self._end_item()

    def finish(self) -> int:
        """Gives the exit status."""
        if self.as_json:
            options.print_json({"items": self.records})
        return int(self.has_failed)

    def _end_item(self) -> None:
        if not self.as_json:
            echo()

    def _explain(self, generator: Generator, result: GenerationResult) -> None:
        from tfs.explain.display import no_string_to_text
        from tfs.explain.no_string import explain_last

        found = explain_last(generator, result)
        self._add_explanation(found, no_string_to_text(found))

    def _explain_loss(self, translator: Translator, found: Translation) -> None:
        if found.lost_at == "generation":
            self._explain(
                translator.generator, translator.generator.generate(next(iter(found.generated)))
            )
        elif found.lost_at == "parsing":
            from tfs.explain.display import explanation_to_text
            from tfs.explain.no_parse import explain_last

            explanation = explain_last(translator.parser, found.parsed, None, [])
            self._add_explanation(explanation, explanation_to_text(explanation))

    def _add_explanation(self, found: object, text: str) -> None:
        from tfs.explain.display import to_json

        if self.as_json:
            self.records[-1]["explanation"] = to_json(found)
        else:
            echo(text)
