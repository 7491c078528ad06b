"""Running ACE, and reading what it prints."""

import os
import re
import resource
import signal
import subprocess
from functools import partial
from pathlib import Path

from tfs.profiles import Analysis

GENERATION_SECONDS = 30


class Ace:
    """`seconds` is CPU time for each run, so that a busy machine does not change an outcome."""

    def __init__(self, binary: Path, config: Path, image: Path, seconds: int | None = None) -> None:
        self._binary, self._image, self._seconds = binary, image, seconds
        self.compiled = self._run("-g", config, "-G", image).returncode == 0 and image.exists()

    def parse(self, texts: list[str]) -> list[list[Analysis]]:
        return ace_readings(self._run("-g", self._image, lines=texts).stdout)

    def generate(self, mrs: str) -> list[str]:
        return sorted(filter(None, self._generated([mrs]).split("\n")))

    def generate_each(self, mrss: list[str]) -> list[list[str]]:
        bags: list[list[str]] = [[]]
        for line in self._generated(mrss).split("\n")[:-1] if mrss else ():
            if line:
                bags[-1].append(line)
            else:
                bags.append([])
        if len(bags) <= len(mrss):  # ACE ends at an MRS that names an unknown type
            return list(map(self.generate, mrss))
        return [sorted(bag) for bag in bags[: len(mrss)]]

    def _generated(self, mrss: list[str]) -> str:
        done = self._run("-g", self._image, "-e", lines=mrss, seconds=GENERATION_SECONDS)
        if "RAM" in done.stderr:  # the strings are then only those found so far
            raise MemoryError
        return done.stdout

    def _run(
        self, *arguments: object, lines: list[str] | None = None, seconds: int | None = None
    ) -> subprocess.CompletedProcess[str]:
        seconds = seconds or self._seconds
        done = subprocess.run(
            [str(self._binary), *map(str, arguments)],
            input="".join(f"{line}\n" for line in lines or ()),
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            env={**os.environ, "LC_ALL": "C.UTF-8"},
            preexec_fn=partial(_limit_cpu_time, seconds) if seconds else None,
        )
        if seconds and done.returncode == -signal.SIGXCPU:
            raise subprocess.TimeoutExpired(done.args, seconds)
        return done


def _limit_cpu_time(seconds: int) -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds + 1))


def ace_readings(output: str) -> list[list[Analysis]]:
    """The readings of each sentence in what ACE prints."""
    results: list[list[Analysis]] = []
    for line in output.split("\n"):
        if line.startswith(("SENT:", "SKIP:")):
            results.append([])
        elif line.startswith("["):
            mrs, derivation = re.split(r"(?<=\]) ; +(?=\()", line, maxsplit=1)
            results[-1].append(Analysis(derivation, mrs))
    return results
