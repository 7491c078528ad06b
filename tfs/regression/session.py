"""One grammar's test, from opening its files to updating its gold."""

import contextlib
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from tfs.comparison.bad_mrss import add_faults
from tfs.comparison.judge import Judge, JudgementCheck
from tfs.comparison.stored import note_unshared, open_gold
from tfs.compiler import Grammar
from tfs.errors import Diagnostic, InputError, Location, TfsError
from tfs.parser import Parser
from tfs.profiles import Item, Outcome, Profile, Suite, read_suite
from tfs.profiles.alignment import Alignment, share_in
from tfs.profiles.keeping import Keeper
from tfs.profiles.outcomes import share_known
from tfs.profiles.replace import install, staging
from tfs.profiles.writer import ProfileWriter, RunInfo
from tfs.progress import track
from tfs.project import best_entry_point
from tfs.regression.plan import Case
from tfs.regression.results import GrammarResult
from tfs.regression.strings import StringCheck
from tfs.regression.worker import Batch, ParserOptions, Source, Task, Worker, load_for_test

if TYPE_CHECKING:
    from tfs.regression.revisions import Revision

_MRSS_CHECKED = 3  # of each item, unless they are to fail the test


class Mode(NamedTuple):
    """What is the same for every grammar of a run."""

    revision: "Revision | None"
    reductions: Sequence[str]
    update: bool
    common_items: bool
    strict_mrs: bool
    explain: bool
    worker: Worker  # in this process
    generate: bool = False


class Session:
    """Its sources are the grammar, then any past revision, then any reductions."""

    def __init__(self, case: Case, mode: Mode) -> None:
        self._case = case
        self._mode = mode
        self._gold = self._open_gold()
        self.suite = self._open_suite()
        entry = best_entry_point(case.grammar)
        self._grammar_name = entry.home.name
        # Not the entry itself: a past revision may have had another.
        path = os.path.abspath(case.grammar)
        self.sources = [Source(path, case.encoding)]
        self._alignment: Alignment | None = None
        self._keeper: Keeper | None = None
        self._judge: Judge | JudgementCheck
        if mode.revision:
            past = mode.revision.counterpart(Path(path), case.encoding)
            self.sources.append(Source(str(past), case.encoding))
            self._judge = Judge((mode.revision.name, "now"), aspects=case.compare)
        elif self._gold:
            self._judge = Judge(("gold", "now"), (self._gold, None), case.compare)
            lenient = mode.common_items or mode.update
            self._alignment = Alignment(self.suite, self._gold, lenient=lenient)
            note_unshared(self._judge.comparison, self._alignment)
            if mode.update:
                self._keeper = Keeper(self._gold, self.suite, self._alignment.partners)
        else:
            self._judge = JudgementCheck("now")
        self._judge.comparison.warnings += self.suite.warnings
        self._best = mode.worker.options.best
        self._preferred: Iterator[Outcome] | None = None
        if self._best:
            note = f"only the best {self._best:,} of an item's readings are sought and compared"
            self._judge.comparison.notes.append(note)
        elif self._gold and self._gold.treebanked and "trees" in self._judge.comparison.aspects:
            self._preferred = iter(self._alignment or ())
        self.results = [
            GrammarResult(case.name, str(entry.path), self._judge.comparison, self.suite)
        ]
        self.results[0].needs_good_mrss = mode.strict_mrs
        self._reduction_judges = [Judge(("original", name)) for name in mode.reductions]
        for name, judge in zip(mode.reductions, self._reduction_judges, strict=True):
            self.sources.append(Source(path, case.encoding, name))
            label = f"{case.name} ({name})" if case.name else name
            self.results.append(
                GrammarResult(label, str(entry.path), judge.comparison, self.suite, name)
            )
        self._strings: list[StringCheck] = []  # in the order of the results
        if mode.generate:
            gold = case.gold if self._gold else None
            self._strings = [
                StringCheck(
                    self._judge.comparison, gold, has_rival=bool(mode.revision), update=mode.update
                ),
                *(StringCheck(each.comparison, has_rival=True) for each in self._reduction_judges),
            ]

    def _open_gold(self) -> Profile | None:
        case, update = self._case, self._mode.update
        if update and case.gold is None:
            raise InputError("--update needs gold to write to")
        if case.gold is None or self._mode.revision:
            return None
        if update and case.testsuite and (not case.gold.exists() or _is_empty(case.gold)):
            return None
        gold = open_gold(case.gold, case.compare, case.encoding)
        if update and gold.annotated:
            raise InputError(
                "this is a treebank, and --update would discard its annotations; write a new"
                " profile with `tfs process`",
                Location(str(case.gold)),
            )
        return gold

    def _open_suite(self) -> Suite:
        if self._gold and not self._case.testsuite:
            return self._gold.suite
        path = self._case.testsuite or self._case.gold
        if path is None:
            raise InputError("nothing to test with: give --gold, --testsuite or both")
        case = self._case

        def fit(texts: list[str]) -> float:
            if self._gold:
                return share_in(self._gold, texts)
            return share_known(load_for_test(Source(str(case.grammar), case.encoding)), texts)

        chosen = replace(case.layout, path=path) if case.layout else path
        return read_suite(chosen, encoding=case.encoding, fit=fit)

    @property
    def failed(self) -> bool:
        return self.results[0].error is not None

    def tasks(self, items: list[Item], first: bool) -> list[Task]:
        texts = [item.text for item in items]
        foreign = first and isinstance(self._judge, Judge) and self._judge.crosses_families
        brief = bool(self._mode.revision or self._preferred)
        main, *others = (
            Task(
                source,
                texts,
                find_caveats=not source.reduction,
                brief=brief,
                generate=self._mode.generate,
            )
            for source in self.sources
        )
        if self._preferred:
            others[:0] = [main] if others else []  # what the reductions are compared with
            main = main._replace(preferred=list(map(_trees, islice(self._preferred, len(items)))))
        main = main._replace(explain_losses=any(not each.tally.compares for each in self._strings))
        checks = sys.maxsize if self._mode.strict_mrs else _MRSS_CHECKED
        return [
            main._replace(find_glb_types=True, find_vacuous_values=foreign, mrs_checks=checks),
            *others,
        ]

    def consume(self, received: Iterable[tuple[list[Item], list[Batch]]]) -> None:
        """Judge all of the suite's batches, which come in order."""
        with contextlib.ExitStack() as stack:
            writer = None
            if self._mode.update and self._case.gold:
                staged = stack.enter_context(staging(self._case.gold))
                writer = ProfileWriter(
                    staged, self.suite, RunInfo(self._grammar_name, "", self._best)
                )
                writer.begin()
            gold = iter(self._alignment or ())

            def judged() -> Iterator[Item]:
                for items, batches in received:
                    self._judge_batch(items, batches, gold)
                    if writer:
                        for item, outcome in zip(items, batches[0].outcomes, strict=True):
                            writer.add(item, outcome)
                        writer.flush()
                    yield from items

            for _ in track(judged(), "Testing", len(self.suite)):
                pass
            if writer and self._case.gold:
                self._update(writer, self._case.gold)
        if self._mode.revision:
            from tfs.regression.definitions import changed_definitions

            new, old = map(load_for_test, self.sources[:2])
            self.results[0].definitions = changed_definitions(old, new)
        if self._mode.explain and self._judge.comparison.changes and not self._mode.update:
            self._diagnose(self._mode.worker.options)

    def _diagnose(self, options: ParserOptions) -> None:
        from tfs.regression.diagnosis import Diagnoser

        def run(grammar: Grammar, items: Sequence[Item]) -> list[Outcome]:
            worker.prepare(source := Source(str(grammar.path)), grammar)
            task = Task(source, [item.text for item in items], brief=bool(self._mode.revision))
            if self._preferred and isinstance(self._judge, Judge):
                expected = self._judge.expected
                task = task._replace(preferred=[_trees(expected[item]) for item in items])
            batch = worker.run(task)
            if batch.failure:
                raise batch.failure
            return batch.outcomes

        worker, grammar = Worker(options), load_for_test(self.sources[0])
        is_yy = options.yy or options.yy_rules
        parser = None if is_yy else Parser(grammar, limits=options.limits, model=False)
        revision = self._mode.revision.name if self._mode.revision else "HEAD"
        self.results[0].diagnoses = Diagnoser(grammar, self._judge, run, revision).diagnoses(parser)

    def _judge_batch(
        self, items: list[Item], batches: list[Batch], gold: Iterator[Outcome]
    ) -> None:
        now, *others = batches
        if now.failure:
            raise now.failure
        judge = self._judge
        if self._strings:
            self._check_strings(items, batches)
        for result in self.results:
            result.entry = now.entry or result.entry
        _add_new(judge.comparison.warnings, now.warnings)
        for item, faults in zip(items, now.bad_mrss, strict=False):
            add_faults(judge.comparison.bad_mrss, item, faults)
        for each in (judge, *self._reduction_judges):
            _add_new(each.comparison.not_understood, now.not_understood)
        if isinstance(judge, JudgementCheck):
            for item, outcome in zip(items, now.outcomes, strict=True):
                judge.add(item, outcome)
        else:
            if now.vacuous_values:
                judge.allow_unstated(now.vacuous_values)
            if revision := self._mode.revision:
                past = others.pop(0)
                if past.failure:
                    raise TfsError(revision.reword(str(past.failure)))
                comparison = judge.comparison
                _add_new(comparison.warnings, revision.its_own(past.warnings, now.warnings))
                _add_new(
                    comparison.not_understood,
                    revision.its_own(past.not_understood, now.not_understood),
                )
                self._judge_grammars(judge, items, self.sources[1], past, self.sources[0], now)
            else:
                obstacles = now.obstacles or [None] * len(items)
                before = islice(gold, len(items))
                for record in zip(items, before, now.outcomes, obstacles, strict=True):
                    judge.add(*record)
        if self._preferred and others:
            now = others.pop(0)
        reduced = [source for source in self.sources if source.reduction]
        for result, judge, source, batch in zip(
            self.results[1:], self._reduction_judges, reduced, others, strict=True
        ):
            if batch.failure:
                result.fail(batch.failure)
            elif result.error is None:
                self._judge_grammars(judge, items, self.sources[0], now, source, batch)

    def _check_strings(self, items: list[Item], batches: list[Batch]) -> None:
        own, *of_reductions = self._strings
        past = batches[1] if self._mode.revision else None
        if not (past and past.failure):
            own.add(items, batches[0], past)
        first_reduced = len(batches) - len(of_reductions)
        original = batches[first_reduced - 1 if self._preferred else 0]
        for check, batch in zip(of_reductions, batches[first_reduced:], strict=True):
            if not batch.failure:
                check.add(items, batch, original)

    def _judge_grammars(
        self, judge: Judge, items: list[Item], old: Source, before: Batch, new: Source, after: Batch
    ) -> None:
        for item, *outcomes in zip(items, before.outcomes, after.outcomes, strict=True):
            sample = partial(self._mode.worker.sample, old, new, item.text)
            judge.add_from_grammars(item, outcomes[0], outcomes[1], sample)

    def _update(self, writer: ProfileWriter, gold: Path) -> None:
        result, comparison = self.results[0], self._judge.comparison
        same_items = self._keeper is not None and self._keeper.has_same_items
        strings = self._strings[0] if self._strings else None
        if writer.undecided or (strings and strings.tally.undecided):
            result.update = "refused"
            return
        if comparison.parses_alike and not comparison.skipped and same_items:
            result.update = "unchanged"
        else:
            writer.finish()
            if self._keeper:
                self._keeper.merge_into(writer.directory)
            install(writer.directory, gold)
            result.update = "updated"
            if self.suite.path == gold:
                suite = read_suite(gold)
                for each in self.results:
                    each.suite = suite
        if strings and not strings.is_stored:
            strings.store(gold)
            result.update = "updated"


def _trees(outcome: Outcome) -> list[str]:
    return [reading.derivation for reading in outcome.readings]


def _add_new(known: list[Diagnostic], found: Iterable[Diagnostic]) -> None:
    known += [each for each in dict.fromkeys(found) if each not in known]


def _is_empty(directory: Path) -> bool:
    return directory.is_dir() and not any(directory.iterdir())
