"""Peak memory of `tfs process` and `tfs test` on a suite, and on ten times its items.

    python tools/benchmarks/memory.py GRAMMAR SUITE [--jobs N]

Each figure is the peak resident size of the largest process of one command, with the grammar
already compiled. Exits with status 1 if a ratio is over the bound.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import click

_BYTES_PER_UNIT = 1 if sys.platform == "darwin" else 1024


def peak_megabytes(*arguments: object) -> float:
    command = [sys.executable, "-m", "tfs", *map(str, arguments)]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise click.ClickException(f"{' '.join(command)} exited with {child.returncode}")
    return usage.ru_maxrss * _BYTES_PER_UNIT / 2**20


def write_copies(suite: Path, copies: int, destination: Path) -> int:
    """Write a text suite that repeats the items, and return how many it has."""
    from tfs.profiles import read_suite

    items = read_suite(suite)
    with open(destination, "w", encoding="utf-8") as stream:
        for _ in range(copies):
            for item in items:
                star = "*" if item.judgement == 0 else ""
                stream.write(f"{star}{' '.join(item.text.split())}\n")
    return len(read_suite(destination))


@click.command(help=__doc__)
@click.argument("grammar", type=click.Path(exists=True, path_type=Path))
@click.argument("suite", type=click.Path(exists=True, path_type=Path))
@click.option("--jobs", default=1, show_default=True)
@click.option("--factor", default=10, show_default=True, help="How many times the items.")
@click.option("--bound", default=1.2, show_default=True, help="The highest acceptable ratio.")
def main(grammar: Path, suite: Path, jobs: int, factor: int, bound: float) -> None:
    peaks: dict[str, list[float]] = {"process": [], "test": []}
    sizes = []
    with tempfile.TemporaryDirectory() as directory:
        peak_megabytes("info", grammar)  # compiling would hide what the items cost
        for copies in (1, factor):
            items, profile = Path(directory, f"{copies}.txt"), Path(directory, str(copies))
            sizes.append(write_copies(suite, copies, items))
            peaks["process"].append(
                peak_megabytes("process", grammar, items, "-o", profile, "--jobs", jobs)
            )
            peaks["test"].append(peak_megabytes("test", grammar, "--gold", profile, "--jobs", jobs))
    click.echo(f"| Command | {sizes[0]:,} items | {sizes[1]:,} items | Ratio |\n|---|---|---|---|")
    for name, (usual, large) in peaks.items():
        click.echo(f"| `tfs {name}` | {usual:.1f} MB | {large:.1f} MB | {large / usual:.2f} |")
    if any(large > bound * usual for usual, large in peaks.values()):
        raise click.ClickException(f"memory grew more than {bound} times")


if __name__ == "__main__":
    main()
