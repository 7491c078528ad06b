"""Compiling what a reduction wrote, and proving it equivalent, before it goes anywhere."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from tfs.comparison.on_suite import compare_on_suite
from tfs.compiler import Grammar, compile_project
from tfs.errors import InputError, Location
from tfs.profiles import Suite, read_suite
from tfs.profiles.outcomes import share_known
from tfs.progress import track
from tfs.project.accounting import not_understood
from tfs.project.sharing import Entry
from tfs.proof.pairing import Discrepancy
from tfs.proof.proving import Proof, check_generation, prove_compiled
from tfs.proof.settings import compare_settings
from tfs.rewriting.snapshot import Changes, PathLike, Snapshot, open_resolved
from tfs.usage.workspace import Family

if TYPE_CHECKING:
    from tfs.parser import Limits


def open_suite(
    testsuite: PathLike | None, grammar: Grammar, encoding: str | None, generate: bool
) -> Suite | None:
    check_generation(generate, testsuite)
    fit = partial(share_known, grammar)
    return None if testsuite is None else read_suite(testsuite, encoding=encoding, fit=fit)


def verify(
    snapshot: Snapshot,
    changes: Changes,
    suite: Suite | None,
    limits: "Limits | None",
    generate: bool,
) -> list[tuple[Family, Proof]]:
    """A proof for each family of entry points. The first is the main one's, and has the suite."""
    workspace = snapshot.workspace
    results = []
    with snapshot.scratch(changes) as (base, reload):
        families = workspace.sound_families()
        for before in track(families, "Proving", len(families)):
            after = Family([Entry(reload(entry)) for entry in before.members])
            proof = prove_family(before, after, base, changes)
            if suite is not None and proof.proved and before.members[0] is workspace.main:
                is_alone = len(after.members) == 1
                reduced = after.grammar if is_alone else compile_project(after.members[0].project)
                proof.suite = compare_on_suite(
                    workspace.grammar, reduced, suite, limits=limits, generate=generate
                )
            results.append((before, proof))
    return results


def prove_family(before: Family, after: Family, base: Path, changes: Changes) -> Proof:
    """`after` was read from a scratch copy at `base`."""
    proof = _prove(before, after, base, changes)
    proof.differences = [_relocated(found, base) for found in proof.differences]
    return proof


def _prove(before: Family, after: Family, base: Path, changes: Changes) -> Proof:
    obstacles = []
    for old, new in zip(before.members, after.members, strict=True):
        obstacles += compare_settings(old.project, new.project)
        if not after.admits(new):
            message = f"{old.path.name} no longer has the types of {before.members[0].path.name}"
            obstacles.append(Discrepancy("setting", old.path.name, message))
        for path in new.project.inputs:
            if not path.is_relative_to(base) and str(path.resolve()) in changes:
                message = f"{path} is loaded by an absolute name, so a change cannot be checked"
                obstacles.append(Discrepancy("setting", path.name, message))
    if fault := after.fault():
        message = f"the reduced grammar does not compile: {fault.message}"
        obstacles.append(Discrepancy("compile", fault.code, message, (fault.location,)))
    paths = str(before.members[0].path), f"<reduced>/{after.members[0].path.relative_to(base)}"
    if obstacles:
        return Proof(paths, 0, 0, obstacles)
    named = {name for entry in before.members for name in entry.project.mentions()}
    proof = prove_compiled(before.grammar, after.grammar, named)
    proof.entry_points = paths
    proof.not_understood = [
        found
        for entry in before.members[1:]
        for found in not_understood(entry.project.diagnostics, entry.project.habits)
    ] + proof.not_understood
    return proof


def _relocated(found: Discrepancy, base: Path) -> Discrepancy:
    """The scratch directory will be gone by the time that anyone reads this."""
    places = (
        Location(place.file.replace(str(base), "<reduced>"), place.line) for place in found.places
    )
    return found._replace(places=tuple(places))


def open_for_reduction(grammar: Grammar | PathLike, encoding: str | None) -> Grammar:
    loaded = open_resolved(grammar, encoding)
    has_words = loaded.numbers_of("lex-entry") or loaded.numbers_of("generic-lex-entry")
    if not (has_words or loaded.settings.is_transfer):
        causes = "".join(f"\n{found}" for found in loaded.caveats)
        message = "no lexical entries were found, so every lexical type would seem dead"
        raise InputError(f"{message}; nothing was changed{causes}", Location(str(loaded.path)))
    return loaded
