"""Run `tfs check` on many grammars: count the findings by code, and fail on any error."""

import sys
import time
from collections import Counter
from pathlib import Path

import click

from tfs.lint import check


@click.command(help=__doc__)
@click.argument("grammars", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--show", "shown", metavar="CODE", multiple=True, help="Print these findings.")
def main(grammars: tuple[Path, ...], shown: tuple[str, ...]) -> None:
    findings: Counter[tuple[str, str]] = Counter()
    affected: Counter[tuple[str, str]] = Counter()
    refused: Counter[str] = Counter()
    lengths, failed = [], []
    started = time.process_time()
    for grammar in grammars:
        result = check(grammar)
        kinds = [(found.severity, found.code) for found in result.diagnostics]
        findings.update(kinds)
        affected.update(set(kinds))
        refused.update(engine for engine, verdict in result.engines.items() if verdict.refuses)
        lengths.append(len(result.to_text().splitlines()))
        failed += [] if result.passed else [grammar]
        for found in result.diagnostics:
            if found.severity == "error" or found.code in shown:
                click.echo(found)
    for (severity, code), count in sorted(findings.items()):
        click.echo(f"{severity:8}{code:28}{count:6} in {affected[severity, code]} grammars")
    lengths.sort()
    click.echo(f"{len(grammars)} grammars, {len(failed)} with errors; refused: {dict(refused)}")
    click.echo(f"lines of output: median {lengths[len(lengths) // 2]}, most {lengths[-1]}")
    click.echo(f"{time.process_time() - started:.1f} s of CPU time")
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main()
