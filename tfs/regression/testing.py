"""Testing one grammar or many against gold, judgements, a past revision or their reductions."""

import contextlib
import os
import tempfile
from collections.abc import Collection, Iterator
from itertools import groupby
from pathlib import Path

from tfs.errors import InputError
from tfs.parser import Limits
from tfs.profiles import Item, SuiteFile
from tfs.progress import track
from tfs.regression.plan import Case, make_plan
from tfs.regression.report import RegressionReport
from tfs.regression.results import GrammarResult
from tfs.regression.runner import Runner, open_runner
from tfs.regression.session import Mode, Session
from tfs.regression.worker import (
    REDUCTIONS,
    ModelReader,
    ParserOptions,
    RunAborted,
    Task,
    Worker,
    as_failure,
)


def run_tests(
    grammar: str | os.PathLike[str],
    *,
    gold: str | os.PathLike[str] | None = None,
    testsuite: str | os.PathLike[str] | None = None,
    against: str | None = None,
    compare: Collection[str] | None = None,
    common_items: bool = False,
    reduce: Collection[str] = (),
    update: bool = False,
    encoding: str | None = None,
    limits: Limits | None = None,
    tagger: str | os.PathLike[str] | None = None,
    supertagger: str | os.PathLike[str] | None = None,
    best: int | None = None,
    model: str | os.PathLike[str] | None = None,
    explain: bool = True,
    strict_mrs: bool = False,
    yy: bool = False,
    yy_rules: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    generate: bool = False,
    read_model: ModelReader | None = None,
) -> RegressionReport:
    """Test a grammar, a directory of grammars, or those that a TOML manifest lists.

    The options are those of `tfs test`. A fault in the only grammar or its gold raises; among
    many, it is recorded in that grammar's result and the rest go on.
    """
    reductions = [reduce] if isinstance(reduce, str) else list(dict.fromkeys(reduce))
    if not set(reductions) <= set(REDUCTIONS):
        raise InputError(f"a reduction is one of {', '.join(REDUCTIONS)}")
    if against is not None and update:
        raise InputError("--against uses no gold, so it cannot go with --update")
    if generate and (yy or yy_rules):
        raise InputError(
            "--generate needs sentences to compare its strings with, and not YY tokens"
        )
    paths = [None if path is None else Path(path) for path in (gold, testsuite)]
    layout = testsuite if isinstance(testsuite, SuiteFile) else None
    plan = make_plan(Case("", Path(grammar), paths[0], paths[1], encoding, compare, layout))
    with contextlib.ExitStack() as stack:
        scratch = revision = None
        if against is not None or reductions:
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tfs-")))
        if against is not None and scratch:
            from tfs.regression.revisions import Revision

            revision = Revision(against, scratch)
        options = ParserOptions.of(
            limits, read_model, tagger=tagger, supertagger=supertagger, model=model
        )
        options = options._replace(yy=yy, yy_rules=yy_rules, best=best, ranks_all=update)
        worker = Worker(options, scratch)
        runner = stack.enter_context(open_runner(worker, jobs, scheduler))
        mode = Mode(
            revision,
            reductions,
            update,
            common_items,
            strict_mrs,
            explain and not plan.cases[0].name,
            worker,
            generate,
        )
        results = _run(plan.cases, mode, runner, worker if scheduler is None else None)
    if not plan.cases[0].name and results[0].error:
        raise results[0].error
    return RegressionReport(results, plan.notes)


def _run(
    cases: list[Case], mode: Mode, runner: Runner, local: Worker | None
) -> list[GrammarResult]:
    results: list[GrammarResult] = []

    def requests() -> Iterator[tuple[tuple[Session, list[Item]], list[Task]]]:
        for case in track(cases, "Testing grammars", len(cases)) if len(cases) > 1 else cases:
            try:
                session = Session(case, mode)
            except Exception as error:
                results.append(GrammarResult(case.name, str(case.grammar), error=as_failure(error)))
                continue
            results.extend(session.results)
            if local and len(cases) == 1:
                for source in session.sources:
                    local.prepare(source)  # once, before there are children to do it each
            batches = runner.batches(session.suite, len(session.suite), len(cases))
            for number, items in enumerate(batches):
                if session.failed:
                    break
                yield (session, items), session.tasks(items, first=number == 0)

    for session, received in groupby(runner.run(requests()), key=lambda answer: answer[0][0]):
        try:
            session.consume((items, batches) for (_, items), batches in received)
        except RunAborted:
            raise
        except Exception as error:
            failure = as_failure(error)
            for result in session.results:
                result.fail(failure)
    # A grammar's fault is its reductions' too, and is reported once.
    broken = {result.error for result in results if not result.reduction}
    return [r for r in results if not (r.reduction and r.error and r.error in broken)]
