"""How large reports are, and how soon they answer in headless Chromium.

    python tools/benchmarks/reports.py BASELINE.html REPORT.html... [--chromium PROGRAM]

The time runs from opening the file until a search's first match has its hierarchy drawn. It is the
median of several runs, in which the reports take turns, and is also given as a ratio to the first.
"""

import shutil
import statistics
import time
from pathlib import Path

import click
from playwright.sync_api import Browser, sync_playwright


def seconds_to_answer(browser: Browser, report: Path) -> float:
    page = browser.new_page(offline=True)
    started = time.perf_counter()
    page.goto(report.resolve().as_uri())
    page.wait_for_selector("body[data-ready]")
    page.keyboard.press("/")
    page.keyboard.insert_text("sign")
    page.keyboard.press("Enter")
    page.wait_for_selector(".detail:focus .hierarchy")
    elapsed = time.perf_counter() - started
    page.close()
    return elapsed


@click.command(help=__doc__)
@click.argument("reports", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--chromium", default="chromium", help="The browser's program.")
@click.option("--runs", default=5, type=click.IntRange(min=1))
def main(reports: tuple[Path, ...], chromium: str, runs: int) -> None:
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which(chromium) or chromium)
        rounds = [[seconds_to_answer(browser, report) for report in reports] for _ in range(runs)]
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    for report, seconds in zip(reports, medians, strict=True):
        megabytes = report.stat().st_size / 1e6
        click.echo(
            f"{report.name}: {megabytes:.2f} MB, {seconds:.2f} s, {seconds / medians[0]:.1f}x"
        )


if __name__ == "__main__":
    main()
