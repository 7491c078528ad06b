"""A grammar as it was at a git revision."""

import os
import subprocess
from pathlib import Path

from tfs.errors import InputError, Location, TfsError


class Revision:
    """Checks each repository out once, below `scratch`, without touching its index or files."""

    def __init__(self, name: str, scratch: Path) -> None:
        self.name = name
        self._scratch = scratch
        self._copies: dict[Path, Path] = {}

    def counterpart(self, grammar: Path) -> Path:
        """Where the working grammar's directory or entry file is in the revision."""
        name = "" if grammar.is_dir() else grammar.name
        folder = (grammar.parent if name else grammar).resolve()
        found = _git(folder, "rev-parse", "--show-toplevel")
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
        return past

    def reword(self, message: str) -> str:
        """Name files as git does, and not by their temporary place."""
        for copy in self._copies.values():
            message = message.replace(f"{copy}{os.sep}", f"{self.name}:")
        return message

    def _check_out(self, top: Path) -> Path:
        place = Location(str(top))
        found = _git(top, "rev-parse", "--verify", "--quiet", "--end-of-options", self.name)
        if found.returncode:
            raise InputError(f"this repository has no revision {self.name!r}", place)
        copy = self._scratch / f"revision-{len(self._copies)}"
        copy.mkdir(exist_ok=True)
        # `git archive` would leave out files marked export-ignore.
        for step in (
            ("read-tree", "--no-sparse-checkout", found.stdout.decode().strip()),
            ("checkout-index", "--all", "--force", f"--prefix={copy}/"),
        ):
            done = _git(top, *step, index=copy.with_suffix(".index"))
            if done.returncode:
                raise InputError(f"git could not check out {self.name}: {_said(done)}", place)
        return copy


def _git(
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
