"""The work itself, the same in this process, in a child and on a cluster: texts to outcomes."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from tfs.comparison.difference import Difference
from tfs.comparison.forests import Samples, compare_forests
from tfs.compiler import Grammar, load_grammar
from tfs.errors import Diagnostic, TfsError
from tfs.parser import Limits, Parser
from tfs.parser.caveats import beyond_verdict, input_caveats
from tfs.parser.engine_faults import engine_faults
from tfs.profiles.outcomes import Outcome, parse_item
from tfs.profiles.strings import Paraphrases
from tfs.project import best_entry_point
from tfs.project.accounting import briefly
from tfs.ranking import load_ranking_model

if TYPE_CHECKING:
    from tfs.comparison.paraphrasing import Paraphraser
    from tfs.explain.semantics import BlamedFault, MrsChecker

REDUCTIONS = ("clean", "compress")
_KEPT_GRAMMARS = 4  # one test may alternate between a grammar, its past and both reductions

# Each worker reads the models for itself, so this must be a module's own function.
ModelReader = Callable[[str], Any]


class RunAborted(TfsError):
    """The workers are out of reach, which is no one grammar's fault."""


class Source(NamedTuple):
    """A grammar on disk, or with `reduction` what cleaning or compressing makes of it."""

    path: str
    encoding: str | None = None
    reduction: str | None = None


class ParserOptions(NamedTuple):
    """`models` has the absolute paths for "tagger", "supertagger" and "model", if any."""

    limits: Limits
    models: dict[str, str]
    read_model: ModelReader | None = None
    yy: bool = False
    yy_rules: bool = False
    best: int | None = None
    ranks_all: bool = False  # with the entry point's model, even if all readings are wanted

    @classmethod
    def of(
        cls,
        limits: Limits | None,
        read_model: ModelReader | None = None,
        **models: str | os.PathLike[str] | None,
    ) -> "ParserOptions":
        paths = {role: os.path.abspath(path) for role, path in models.items() if path}
        if paths.keys() - {"model"} and read_model is None:
            raise TypeError("a model file needs `read_model`")
        return cls(limits or Limits(), paths, read_model)


class Task(NamedTuple):
    source: Source
    texts: list[str]
    find_glb_types: bool = False
    find_vacuous_values: bool = False
    find_caveats: bool = False
    mrs_checks: int = 0  # how many readings of each item to check for well-formedness
    brief: bool = False  # do not list readings if they are very many
    preferred: Sequence[Sequence[str]] = ()  # for each text, derivations to rebuild instead
    generate: bool = False
    explain_losses: bool = False  # of items that do not come back from generation


class Batch(NamedTuple):
    """One outcome for each text of a task, unless the grammar could not be had (`failure`)."""

    outcomes: list[Outcome]
    failure: TfsError | None = None
    entry: str = ""
    warnings: tuple[Diagnostic, ...] = ()
    vacuous_values: frozenset[tuple[str, str]] = frozenset()
    not_understood: tuple[Diagnostic, ...] = ()
    bad_mrss: "Sequence[Sequence[BlamedFault]]" = ()  # for each text, if they were looked for
    obstacles: Sequence[Difference | None] = ()  # for each text, if derivations were rebuilt
    paraphrases: Sequence[Paraphrases] = ()  # for each text, if they were asked for


@dataclass
class _Loaded:
    grammar: Grammar
    parser: Parser
    files: object  # a temporary directory, which must last as long as the grammar

    @cached_property
    def checker(self) -> "MrsChecker":
        from tfs.explain.semantics import MrsChecker

        return MrsChecker(self.grammar)

    @cached_property
    def paraphraser(self) -> "Paraphraser":
        from tfs.comparison.paraphrasing import Paraphraser

        return Paraphraser(self.parser)


class Worker:
    """Keeps the last few grammars ready. Reductions are written below `scratch`."""

    def __init__(self, options: ParserOptions, scratch: Path | None = None) -> None:
        self.options = options
        self.scratch = scratch
        self._loaded: dict[Source, _Loaded | TfsError] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Worker, (self.options, self.scratch)

    def prepare(self, source: Source, grammar: Grammar | None = None) -> _Loaded | TfsError:
        loaded = self._loaded.pop(source, None)
        if loaded is None:
            while len(self._loaded) >= _KEPT_GRAMMARS:
                del self._loaded[next(iter(self._loaded))]
            try:
                loaded = self._load(source, grammar)
            except Exception as error:
                loaded = as_failure(error)
        self._loaded[source] = loaded
        return loaded

    def run(self, task: Task) -> Batch:
        loaded = self.prepare(task.source)
        if isinstance(loaded, TfsError):
            return Batch([], loaded)
        grammar, parser = loaded.grammar, loaded.parser
        options = self.options
        results = [_outcome(parser, task, at, options) for at in range(len(task.texts))]
        batch = Batch([outcome for outcome, _ in results], None, str(grammar.path))
        if task.preferred:
            batch = batch._replace(obstacles=[obstacle for _, obstacle in results])
        if task.find_caveats:
            found = input_caveats(grammar, task.texts, yy=options.yy, yy_rules=options.yy_rules)
            uncovered = tuple(beyond_verdict(grammar, found))
            said = (*grammar.caveats, *parser.warnings, *found, *briefly(engine_faults(grammar)))
            batch = batch._replace(warnings=said, not_understood=uncovered)
        if task.generate:
            try:
                batch = _with_paraphrases(batch, loaded.paraphraser, task)
            except Exception as error:
                return Batch([], as_failure(error))
        if task.mrs_checks:
            readings = (outcome.readings[: task.mrs_checks] for outcome in batch.outcomes)
            batch = batch._replace(bad_mrss=list(map(loaded.checker.first_faults, readings)))
        if task.find_glb_types:
            from tfs.comparison.mrs_values import glb_warnings

            batch = batch._replace(
                warnings=(*batch.warnings, *glb_warnings(grammar, batch.outcomes))
            )
        if task.find_vacuous_values:
            from tfs.comparison.mrs_values import vacuous_values

            batch = batch._replace(vacuous_values=vacuous_values(grammar))
        return batch

    def sample(self, before: Source, after: Source, text: str) -> Samples | None:
        """For a text that has too many readings to list. It needs both grammars in one place."""
        old, new, options = self.prepare(before), self.prepare(after), self.options
        if isinstance(old, TfsError) or isinstance(new, TfsError):
            return None
        return compare_forests(
            *(side.parser.open(text, yy=options.yy, rules=options.yy_rules) for side in (old, new))
        )

    @cached_property
    def _parser_options(self) -> dict[str, Any]:
        options = self.options
        found: dict[str, Any] = {"limits": options.limits, "best": options.best}
        found["model"] = None if options.best or options.ranks_all else False
        for role, path in options.models.items():
            read = load_ranking_model if role == "model" else options.read_model
            found[role] = read and read(path)
        return found

    def _load(self, source: Source, grammar: Grammar | None) -> _Loaded:
        files = None
        if source.reduction:
            import tempfile

            files = tempfile.TemporaryDirectory(prefix="tfs-", dir=self.scratch)
            grammar = _reduced(source, Path(files.name, "grammar"))
        elif grammar is None:
            grammar = load_for_test(source)
        return _Loaded(grammar, Parser(grammar, **self._parser_options), files)


def load_for_test(source: Source) -> Grammar:
    """No other entry point stands in: its passing would say nothing about the one in use."""
    return load_grammar(best_entry_point(source.path), encoding=source.encoding)


def _reduced(source: Source, directory: Path) -> Grammar:
    """The reduction as a user would get it: written out, and read back from its files."""
    from tfs.reduce import clean, compress

    reduce = clean if source.reduction == "clean" else compress
    reduction = reduce(source.path, output=directory, encoding=source.encoding)
    if reduction.written is None:
        raise TfsError(f"the proof of {source.reduction} failed\n{reduction.proof.to_text()}")
    original = reduction.entry_point.as_posix()
    names = [name for name in reduction.proved_entry_points if original.endswith(f"/{name}")]
    entry = reduction.written / max(names, key=len, default="")
    return load_grammar(entry, encoding=source.encoding, use_cache=False)


def _outcome(
    parser: Parser, task: Task, at: int, options: ParserOptions
) -> tuple[Outcome, Difference | None]:
    text, kind = task.texts[at], {"yy": options.yy, "yy_rules": options.yy_rules}
    try:
        if task.preferred:
            from tfs.comparison.treebanks import rebuild_item

            return rebuild_item(parser, text, task.preferred[at], **kind)
        return parse_item(parser, text, brief=task.brief, **kind), None
    except Exception as error:
        return Outcome(total=None, undecided=f"parsing failed: {as_failure(error)}"), None


def _with_paraphrases(batch: Batch, paraphraser: "Paraphraser", task: Task) -> Batch:
    found = [
        paraphraser.paraphrase(text, outcome, explains=task.explain_losses)
        for text, outcome in zip(task.texts, batch.outcomes, strict=True)
    ]
    warnings = (*batch.warnings, *paraphraser.generator.warnings)
    return batch._replace(paraphrases=found, warnings=warnings)


def as_failure(error: Exception) -> TfsError:
    """Whatever goes wrong with one grammar or item must not cost the others their results."""
    if isinstance(error, TfsError):
        return error
    if os.environ.get("TFS_TRACEBACK"):
        raise error
    if isinstance(error, OSError) and error.filename:
        return TfsError(f"{error.filename}: {error.strerror}")
    if isinstance(error, MemoryError):
        return TfsError("out of memory")
    return TfsError(f"{type(error).__name__}: {error} (TFS_TRACEBACK=1 shows where)")
