"""What the speed benchmarks share: running a whole command, and comparing its output."""

import os
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from tfs.comparison import same_readings
from tfs.profiles import read_profile, read_suite

sys.path.append(str(Path(__file__).parents[1] / "corpus"))
from running_ace import ace_readings

# A child's peak memory counts its parent's, so a small process stands between us and the command.
_LAUNCHER = """
import os, sys, time
started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[2], sys.argv[2:], os.environ), 0)
wall = time.perf_counter() - started
with open(sys.argv[1], "w") as report:
    print(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss, file=report)
sys.exit(os.waitstatus_to_exitcode(status))
"""
_UNITS_PER_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10


class Cost(NamedTuple):
    cpu: float
    wall: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.cpu:.2f} s, {self.megabytes:,.0f} MB"


class CommandFailedError(Exception):
    pass


def total(costs: Iterable[Cost]) -> Cost:
    cpu, wall, megabytes = zip(*costs, strict=True)
    return Cost(sum(cpu), sum(wall), max(megabytes))


def alternate(repeats: int, *runs: Callable[[], Cost]) -> list[Cost]:
    """Each run's median cost. They take turns, so that a slow spell hits them all."""
    rounds = [[run() for run in runs] for _ in range(repeats)]
    return [
        Cost(*map(statistics.median, zip(*costs, strict=True)))
        for costs in zip(*rounds, strict=True)
    ]


class Bench:
    """Runs both programs in a scratch directory, with a cache of its own."""

    def __init__(self, scratch: Path, ace: Path = Path("ace")) -> None:
        self.scratch = scratch
        self.cache = scratch / "cache"
        self._ace = ace.resolve()
        self._environment = {**os.environ, "LC_ALL": "C.UTF-8", "TFS_CACHE_DIR": str(self.cache)}
        for name in ("TFS_NO_CACHE", "PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED"):
            self._environment.pop(name, None)
        # An installed package has its bytecode; a checkout gets it here, on the first run.
        self._environment["PYTHONPYCACHEPREFIX"] = str(scratch / "bytecode")

    def tfs(self, *arguments: object, check: bool = True) -> Cost:
        return self.run([sys.executable, "-m", "tfs", *arguments], check=check)

    def tfs_compile(self, entry: Path) -> Cost:
        return self.run(
            [sys.executable, "-c", "import sys, tfs; tfs.load_grammar(sys.argv[1])", entry]
        )

    def tfs_parse(self, entry: Path, suite: Path, *options: object) -> Cost:
        return self.tfs(
            "process", entry, suite, "-o", self.scratch / "profile", "--force", *options
        )

    def ace_compile(self, config: Path) -> Cost:
        return self.run([self._ace, "-g", config, "-G", self.scratch / "grammar.dat"])

    def ace_parse(self, suite: Path, *options: str) -> Cost:
        """With the grammar that `ace_compile` made last."""
        items = self.scratch / "items.txt"
        items.write_text("".join(f"{item.text.rstrip()}\n" for item in read_suite(suite)), "utf-8")
        # ACE's status says whether the last sentence parsed.
        command = [self._ace, "-g", self.scratch / "grammar.dat", *options, items]
        return self.run(command, "ace.out", False)

    def ace_on_file(self, *arguments: object) -> Cost:
        """Likewise, for generation and transfer."""
        command = [self._ace, "-g", self.scratch / "grammar.dat", *arguments]
        return self.run(command, "ace.out", False)

    def last_outputs(self) -> list[list[str]]:
        """The lines that tfs and ACE printed last."""
        texts = ((self.scratch / name).read_text("utf-8") for name in ("out", "ace.out"))
        return [list(filter(None, text.split("\n"))) for text in texts]

    def disagreements(self, profile: Path | None = None) -> int:
        """On how many items ACE's last parse differs from a profile, by default our last one."""
        ours = [
            outcome.readings for _, outcome in read_profile(profile or self.scratch / "profile")
        ]
        theirs = ace_readings((self.scratch / "ace.out").read_text("utf-8", "replace"))
        return abs(len(ours) - len(theirs)) + sum(
            not same_readings(a, b) for a, b in zip(ours, theirs, strict=False)
        )

    def empty_cache(self) -> None:
        for entry in self.cache.glob("*"):
            entry.unlink()

    def run(self, command: Sequence[object], output: str = "out", check: bool = True) -> Cost:
        report, log = self.scratch / "cost", self.scratch / "log"
        with open(self.scratch / output, "wb") as out, open(log, "wb") as errors:
            done = subprocess.run(
                [sys.executable, "-S", "-c", _LAUNCHER, report, *map(str, command)],
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=errors,
                env=self._environment,
                cwd=self.scratch,
            )
        if check and done.returncode:
            said = (log.read_bytes() + (self.scratch / output).read_bytes())[-1500:]
            raise CommandFailedError(
                f"{' '.join(map(str, command))}\n{said.decode(errors='replace')}"
            )
        cpu, wall, peak = map(float, report.read_text().split())
        return Cost(cpu, wall, peak / _UNITS_PER_MEGABYTE)


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    row("---", *["--:"] * (len(titles) - 1))
