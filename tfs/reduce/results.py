"""What a reduction did, or would do."""

import textwrap
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tfs.errors import Diagnostic
from tfs.proof.proving import Proof
from tfs.text.wording import counted, wrapped

_SHOWN = 8


@dataclass
class Reduction:
    """Counts of types include the top type. Files are named from the grammar's directory.

    `proof` is that of `entry_point`, or the first one that failed. `written` is the directory that
    now holds the reduced grammar; it is None after a report or a failure. `lost_inputs` are the
    removed types that an MRS could name as the generator's input, though no analysis has them.
    """

    operation: str  # "clean" or "compress"
    entry_point: Path
    proved_entry_points: list[str]
    declared_types: int
    glb_types: int
    required_types: int
    remaining_types: int
    removed: dict[str, list[str]]
    proof: Proof
    warnings: list[Diagnostic] = field(default_factory=list)
    removed_constraints: dict[str, int] = field(default_factory=dict)
    declared_glb_types: list[str] = field(default_factory=list)
    rewritten_instances: list[str] = field(default_factory=list)
    written: Path | None = None
    backup: Path | None = None
    lost_inputs: list[str] = field(default_factory=list)
    empty_types: list[str] = field(default_factory=list)  # those of the removed that were not dead
    more_with_empty: int = 0

    @property
    def passed(self) -> bool:
        return self.proof.passed

    @property
    def removed_types(self) -> list[str]:
        """Each once, though a type's addenda may stand in other files."""
        return list(dict.fromkeys(name for names in self.removed.values() for name in names))

    @property
    def defined_types(self) -> int:
        return self.declared_types + self.glb_types

    @property
    def reduction_rate(self) -> float:
        """The share of defined types that are not required."""
        return 1 - self.required_types / self.defined_types

    def to_text(self, *, everything: bool = False) -> str:
        """With `everything`, the removed types are named and not just counted."""
        lines = self._removals(everything) if self.operation == "clean" or everything else []
        lines += self._summary()
        lines.append(self.proof.to_text())
        if not self.passed:
            return "\n".join([*lines, "Nothing was written."])
        if len(self.proved_entry_points) > 1:
            names = ", ".join(self.proved_entry_points)
            lines += textwrap.wrap(f"The proof covers {names}.", 100, break_on_hyphens=False)
        if self.lost_inputs:
            lines += textwrap.wrap(self._lost_inputs(), 100, break_on_hyphens=False)
        if self.written:
            lines.append(f"The grammar is in {self.written}")
        else:
            options = "-o DIR or --in-place" if self.operation == "clean" else "-o DIR"
            lines.append(f"This is only a report. To write the result, use {options}.")
        if self.backup:
            lines.append(f"The originals, and lists of what went, are in {self.backup}")
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        return {
            **vars(self),
            "entry_point": str(self.entry_point),
            "passed": self.passed,
            "defined_types": self.defined_types,
            "reduction_rate": round(self.reduction_rate, 4),
            "removed_types": self.removed_types,
            "proof": self.proof.to_json(),
            "warnings": [warning.to_json() for warning in self.warnings],
            "written": self.written and str(self.written),
            "backup": self.backup and str(self.backup),
        }

    def _lost_inputs(self) -> str:
        names, more = ", ".join(self.lost_inputs[:_SHOWN]), len(self.lost_inputs[_SHOWN:])
        return (
            "No analysis has these values, and the generator will no longer take them unless you "
            f"--keep them: {names}" + (f" and {more} more." if more else ".")
        )

    def _removals(self, everything: bool) -> list[str]:
        lines = []
        seen: set[str] = set()
        for file in dict.fromkeys([*self.removed, *self.removed_constraints]):
            names, constraints = self.removed.get(file, []), self.removed_constraints.get(file, 0)
            addenda = len(seen.intersection(names))
            names = [name for name in names if name not in seen]
            seen.update(names)
            amounts = [
                (len(names), "type"),
                (addenda, "further definition"),
                (constraints, "constraint"),
            ]
            lines.append(f"{file}: " + ", ".join(counted(*pair) for pair in amounts if pair[0]))
            lines += wrapped(names, 4) if everything else []
        return lines

    def _summary(self) -> list[str]:
        if self.operation == "compress":
            return [
                f"Required types: {self.required_types:,} of {self.defined_types:,} defined"
                f" ({self.glb_types:,} of them glb types); reduction rate"
                f" {self.reduction_rate:.1%}.",
                f"With pins and introducers, {counted(self.remaining_types, 'type')} remain;"
                f" {len(self.declared_glb_types):,} of them were glb types."
                f" Instances rewritten: {len(self.rewritten_instances):,}.",
            ]
        line = f"Dead types: {len(self.removed_types) - len(self.empty_types):,}."
        line += f" Empty types: {len(self.empty_types):,}." if self.empty_types else ""
        line += f" Of {self.declared_types:,} declared types, {self.remaining_types:,} remain."
        if total := sum(self.removed_constraints.values()):
            line += f" Redundant constraints: {total:,}."
        more = f"--empty would take {counted(self.more_with_empty, 'more type')}, all mere links."
        return [line, more] if self.more_with_empty else [line]
