"""A grammar as it was at a git revision."""

import os
import re
import subprocess
from collections.abc import Iterable
from pathlib import Path

from tfs.errors import Diagnostic, InputError, Location, TfsError
from tfs.project import load_project

_SUBMODULE = re.compile(rb"\0(?:160000) ([0-9a-f]+) \d\t([^\0]+)")


class Revision:
    """Checks each repository out once, below `scratch`, without touching its index or files."""

    def __init__(self, name: str, scratch: Path) -> None:
        self.name = name
        self._scratch = scratch
        self._copies: dict[Path, Path] = {}

    def counterpart(self, grammar: Path, encoding: str | None) -> Path:
        """Where the working grammar's directory or entry file is in the revision."""
        name = "" if grammar.is_dir() else grammar.name
        folder = (grammar.parent if name else grammar).resolve()
        found = run_git(folder, "rev-parse", "--show-toplevel")
        if found.returncode:
            raise InputError(
                f"--against needs a git repository: {_said(found)}", Location(str(folder))
            )
        top = Path(os.fsdecode(found.stdout.rstrip(b"\r\n"))).resolve()
        if top not in self._copies:
            self._copies[top] = self._check_out(top)
        past = self._copies[top] / folder.relative_to(top) / name
        if not past.exists():
            raise InputError(f"this is not in the revision {self.name}", Location(str(grammar)))
        self._check_whole(grammar, past, self._copies[top], encoding)
        return past

    def its_own(self, past: Iterable[Diagnostic], now: Iterable[Diagnostic]) -> list[Diagnostic]:
        """What was found in the revision and not in the working grammar."""
        known = {(found.code, found.message) for found in now}

        def as_in_git(place: Location) -> Location:
            return place._replace(file=self.reword(place.file))

        return [
            each.relocated(as_in_git) for each in past if (each.code, each.message) not in known
        ]

    def reword(self, message: str) -> str:
        """Name files as git does, and not by their temporary place."""
        for copy in self._copies.values():
            message = message.replace(f"{copy}{os.sep}", f"{self.name}:")
        return message

    def _check_whole(self, grammar: Path, past: Path, copy: Path, encoding: str | None) -> None:
        """Without one of its files, or with today's, the revision could hide a regression."""
        now = load_project(grammar, encoding)
        try:
            then = load_project(past, encoding)
        except InputError as error:
            raise InputError(self.reword(str(error))) from None
        in_use = {os.path.realpath(path) for path, digest in now.inputs.items() if digest}
        missed = " ".join(
            found.message for found in then.diagnostics if found.code == "missing-file"
        )
        for path, digest in then.inputs.items():
            name = os.path.relpath(path, then.entry.home)
            today = os.path.realpath(now.entry.home / name)
            if digest is None and today in in_use and f" {name} " in missed:
                message = (
                    f"the revision {self.name} loads {name}, but does not hold it: the file is "
                    "untracked, outside the repository, or in a submodule that lacks that commit"
                )
                raise InputError(message, Location(str(grammar)))
            if digest and not path.resolve().is_relative_to(copy.resolve()):
                message = f"the revision {self.name} loads {path.resolve()} as it is today"
                raise InputError(
                    f"{message}, so a change there would not show", Location(str(grammar))
                )

    def _check_out(self, top: Path) -> Path:
        place = Location(str(top))
        found = run_git(top, "rev-parse", "--verify", "--quiet", "--end-of-options", self.name)
        if found.returncode:
            raise InputError(f"this repository has no revision {self.name!r}", place)
        copy = self._scratch / f"revision-{len(self._copies)}"
        self._write_tree(top, found.stdout.decode().strip(), copy)
        return copy

    def _write_tree(self, top: Path, commit: str, copy: Path) -> None:
        """With the submodules, as far as their commits are at hand."""
        copy.mkdir(parents=True, exist_ok=True)
        index = self._scratch / "index"
        # `git archive` would leave out files marked export-ignore.
        for step in (
            ("read-tree", "--no-sparse-checkout", commit),
            ("checkout-index", "--all", "--force", f"--prefix={copy}/"),
        ):
            done = run_git(top, *step, index=index)
            if done.returncode:
                message = f"git could not check out {self.name}: {_said(done)}"
                raise InputError(message, Location(str(top)))
        listing = run_git(top, "ls-files", "--stage", "-z", index=index).stdout
        index.unlink(missing_ok=True)
        for pinned, name in _SUBMODULE.findall(b"\0" + listing):
            inner = top / os.fsdecode(name)
            if (inner / ".git").exists() and not run_git(
                inner, "cat-file", "-e", pinned.decode()
            ).returncode:
                self._write_tree(inner, pinned.decode(), copy / os.fsdecode(name))


def run_git(
    folder: Path, *arguments: str, index: Path | None = None
) -> subprocess.CompletedProcess[bytes]:
    # Inside a git hook, these point at the hook's repository by relative paths.
    inherited = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")
    environment = {name: value for name, value in os.environ.items() if name not in inherited}
    if index is not None:
        environment["GIT_INDEX_FILE"] = str(index)
    try:
        return subprocess.run(
            ["git", "-C", str(folder), *arguments],
            capture_output=True,
            env=environment,
            check=False,
        )
    except FileNotFoundError:
        raise TfsError("--against needs git, which is not installed") from None


def _said(process: subprocess.CompletedProcess[bytes]) -> str:
    return process.stderr.decode(errors="replace").strip().removeprefix("fatal: ")
