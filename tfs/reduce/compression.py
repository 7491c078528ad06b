"""Compression: only the required types stay, and the constraints of the others move down."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from tfs.compiler import Grammar
from tfs.errors import Diagnostic, InputError, Location
from tfs.memory import collection_paused
from tfs.reduce.compressor import Compressor
from tfs.reduce.results import Reduction
from tfs.reduce.summary import summarise
from tfs.reduce.verification import open_for_reduction, open_suite, verify
from tfs.rewriting.output_directory import check_output, write_output
from tfs.rewriting.snapshot import PathLike, Snapshot
from tfs.usage.analysis import Analysis
from tfs.usage.workspace import Workspace

if TYPE_CHECKING:
    from tfs.parser import Limits


@collection_paused()
def compress(
    grammar: Grammar | PathLike,
    *,
    output: PathLike | None = None,
    keep: Iterable[str] = (),
    testsuite: PathLike | None = None,
    force: bool = False,
    encoding: str | None = None,
    limits: "Limits | None" = None,
    generate: bool = False,
) -> Reduction:
    """Write the smallest equivalent grammar to `output`, or without one just report.

    The result is written only if it is proved equivalent and passes the suite; see `passed`.
    With `generate`, the strings generated from the suite's readings are compared too.
    """
    loaded = open_for_reduction(grammar, encoding)
    suite = open_suite(testsuite, loaded, encoding, generate)
    snapshot = Snapshot(workspace := Workspace(loaded))
    if output is not None:
        check_output(Path(output), snapshot, force=force)
    compressor = Compressor(analysis := Analysis(workspace, keep))
    changes = compressor.changes()
    for real in sorted(snapshot.anchored & changes.keys()):
        message = "this file is loaded by an absolute name, so a copy of the grammar cannot change"
        raise InputError(f"{message} it; use a relative name", Location(real))
    proofs = verify(snapshot, changes, suite, limits, generate)

    # The text is written for one hierarchy. It may not do for an entry point with other types.
    unfit = [
        (family, proof)
        for family, proof in proofs
        if not (proof.proved or family.members[0].has_types_of(workspace.main))
    ]
    fit = [result for result in proofs if result not in unfit]
    result = summarise("compress", analysis, compressor.dropped, fit)
    result.declared_glb_types = sorted(compressor.glb_names.values())
    result.warnings += compressor.warnings
    result.rewritten_instances = compressor.rewritten
    needed = {path for family, _ in fit for one in family.members for path in one.project.inputs}
    omitted = {entry.path for family, _ in unfit for entry in family.members} - needed
    for family, proof in unfit:
        for entry in family.members:
            fate = "is left out" if entry.path in omitted else "must not be used by itself"
            result.warnings.append(
                Diagnostic(
                    "entry-point-left-out",
                    "warning",
                    f"this entry point has other type definitions, and {fate}: "
                    + proof.differences[0].message,
                    Location(str(entry.path)),
                    "name it as the grammar, to compress it separately",
                )
            )
    if result.passed and output is not None:
        write_output(Path(output), snapshot, changes, backup=None, omit=omitted)
        result.written = Path(output, snapshot.root.relative_to(snapshot.base))
    return result
