"""What a renaming did, or would do."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tfs.errors import Diagnostic
from tfs.proof import Proof
from tfs.text.wording import counted


@dataclass
class Renaming:
    """`kind` is "type" or "feature". `files` has the number of places in each that change."""

    kind: str
    old: str
    new: str
    root: Path
    files: dict[str, int]
    proofs: list[Proof]
    warnings: list[Diagnostic]
    written: Path | None = None
    backup: Path | None = None

    @property
    def passed(self) -> bool:
        return all(proof.passed for proof in self.proofs)

    def to_text(self) -> str:
        places = counted(sum(self.files.values()), "place")
        lines = [f"The {self.kind} `{self.old}` becomes `{self.new}` in {places}:"]
        lines += (f"  {os.path.relpath(path, self.root)}: {n:,}" for path, n in self.files.items())
        failed = [proof for proof in self.proofs if not proof.passed]
        verdicts = (proof.to_text() for proof in failed or self.proofs[:1])
        lines += (f"Up to that renaming: {verdict}" for verdict in dict.fromkeys(verdicts))
        if any(found.kind == "setting" for proof in failed for found in proof.differences):
            lines.append(
                "An engine has the old name by default: state that setting, and try again."
            )
        if failed:
            lines.append("Nothing was written.")
        elif self.written:
            lines.append(f"The grammar is in {self.written}")
            lines += [f"The originals are in {self.backup}"] * bool(self.backup)
        else:
            lines.append("This is only a report. To write the result, use -o DIR or --in-place.")
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        return {
            **{key: getattr(self, key) for key in ("kind", "old", "new", "files", "passed")},
            "proofs": [proof.to_json() for proof in self.proofs],
            "warnings": [warning.to_json() for warning in self.warnings],
            "written": self.written and str(self.written),
            "backup": self.backup and str(self.backup),
        }
