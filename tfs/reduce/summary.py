"""Putting together what cleaning or compression found."""

from collections.abc import Set
from pathlib import Path

from tfs.parser.caveats import beyond_verdict
from tfs.project.accounting import NOT_UNDERSTOOD, briefly
from tfs.project.sharing import by_file
from tfs.proof.proving import Proof
from tfs.reduce.results import Reduction
from tfs.reduce.unloaded import unloaded_warnings
from tfs.usage.analysis import Analysis
from tfs.usage.workspace import Family


def summarise(
    operation: str, analysis: Analysis, gone: Set[str], proofs: list[tuple[Family, Proof]]
) -> Reduction:
    workspace, hierarchy = analysis.workspace, analysis.grammar.hierarchy
    parts = (part for name, known in analysis.definitions.items() if name in gone for part in known)
    proof = next((proof for _, proof in proofs if not proof.passed), proofs[0][1])
    # What only keeps another engine from loading the grammar is for `tfs check` to tell.
    own = set(beyond_verdict(analysis.grammar))
    uncovered = {
        found: None
        for _, verdict in proofs
        for found in verdict.not_understood
        if (found.code in NOT_UNDERSTOOD and found.severity != "note") or found in own
    }
    proof.not_understood = list(uncovered)
    warnings = analysis.grammar.caveats + briefly(found for found in uncovered if found not in own)
    warnings += analysis.warnings + unloaded_warnings(workspace, gone)
    return Reduction(
        operation,
        Path(workspace.main.path),
        [
            workspace.name(entry.path)
            for family, verdict in proofs
            if verdict.proved
            for entry in family.members
        ],
        hierarchy.declared_count,
        hierarchy.glb_count,
        analysis.required_count,
        len(analysis.kept if operation == "clean" else analysis.required),
        {
            workspace.name(file.path): list(dict.fromkeys(part.name for part in members))
            for file, members in by_file(parts).values()
        },
        proof,
        warnings + (proof.suite.warnings if proof.suite else []),
        lost_inputs=sorted(filter(analysis.inputs.takes, gone)),
    )
