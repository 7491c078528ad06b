"""The static proof that two grammars give the same analyses for every input.

It looks only at the two compiled grammars. Corresponding instances are laid over each other, which
pairs their types. The pairing is then extended by meets and by constraints until nothing is new.
If it stays one to one, any unification in one grammar has its exact image in the other.
"""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from tfs.compiler import Grammar, load_grammar
from tfs.errors import Diagnostic, InputError
from tfs.parser.caveats import beyond_verdict
from tfs.project.accounting import limits_of_verdict
from tfs.proof.carried import compare_carried_files, only_in
from tfs.proof.instances import pair_instances
from tfs.proof.pairing import Discrepancy, Pairing
from tfs.proof.settings import compare_settings, pair_generator_input, pair_named_types

if TYPE_CHECKING:
    from tfs.comparison.result import Comparison
    from tfs.parser import Limits

_Source = Grammar | str | os.PathLike[str]
_SHOWN = 10


@dataclass
class Proof:
    """`instances` and `types` count what was paired. `suite` is the second witness, if any.

    `not_understood` has the points that the proof does not cover.
    """

    entry_points: tuple[str, str]
    instances: int
    types: int
    differences: list[Discrepancy] = field(default_factory=list)
    suite: "Comparison | None" = None
    not_understood: list[Diagnostic] = field(default_factory=list)

    @property
    def proved(self) -> bool:
        return not self.differences

    @property
    def passed(self) -> bool:
        """Proved, and confirmed by the suite if there was one."""
        return self.proved and (self.suite is None or self.suite.passed)

    def to_text(self, *, everything: bool = False) -> str:
        if self.proved:
            claim = "only for what tfs has understood" if self.not_understood else "equivalent"
            lines = [
                f"Proved {claim}: {self.instances:,} instances and {self.types:,} live types"
                " correspond.",
                *limits_of_verdict(self.not_understood, "The proof"),
            ]
        else:
            shown = self.differences if everything else self.differences[:_SHOWN]
            lines = ["Not proved equivalent:", *(f"  {found}" for found in shown)]
            if hidden := len(self.differences) - len(shown):
                lines.append(f"  ... and {hidden:,} more")
        if self.suite is not None:
            lines.append(self.suite.to_text(everything=everything))
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        return {
            "entry_points": list(self.entry_points),
            "equivalent": self.passed,
            "proved": self.proved,
            "instances": self.instances,
            "types": self.types,
            "differences": [found.to_json() for found in self.differences],
            "not_understood": [found.to_json() for found in self.not_understood],
            "testsuite": self.suite and self.suite.to_json(),
        }


def prove(
    a: _Source,
    b: _Source,
    *,
    testsuite: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    limits: "Limits | None" = None,
    generate: bool = False,
) -> Proof:
    """Prove two grammars equivalent, or say where they part. A suite is parsed either way.

    With `generate`, both also generate from the suite's readings.
    """
    check_generation(generate, testsuite)
    first, second = (
        side if isinstance(side, Grammar) else load_grammar(side, encoding=encoding)
        for side in (a, b)
    )
    proof = prove_compiled(first, second)
    proof.differences += compare_carried_files(first.settings, second.settings)
    proof.differences += _unmatched(proof.not_understood, beyond_verdict(second), "A", proof)
    if testsuite is not None:
        from tfs.comparison.on_suite import compare_on_suite

        proof.suite = compare_on_suite(
            first,
            second,
            testsuite,
            encoding=encoding,
            labels=("A", "B"),
            limits=limits,
            generate=generate,
        )
    return proof


def check_generation(generate: bool, testsuite: object) -> None:
    if generate and testsuite is None:
        raise InputError("--generate needs --testsuite, for the MRSs to generate from")


def prove_compiled(a: Grammar, b: Grammar, named: Iterable[str] = ()) -> Proof:
    """`named` are further types that must correspond, as far as `a` defines them."""
    pairing = Pairing(a, b)
    pairing.differences += compare_settings(a.image, b.image)
    pair_named_types(pairing, named)
    instances = pair_instances(pairing)
    pair_generator_input(pairing)
    proof = Proof((str(a.path), str(b.path)), instances, len(pairing), pairing.differences)
    proof.not_understood = beyond_verdict(a)
    proof.differences += _unmatched(beyond_verdict(b), proof.not_understood, "B", proof)
    return proof


def _unmatched(
    uncovered: list[Diagnostic], other: list[Diagnostic], side: str, proof: Proof
) -> list[Discrepancy]:
    said = [found.subject for found in proof.differences if found.kind == "setting"]
    return [
        Discrepancy("setting", found.code, f"only in {side}: {found.message}", (found.location,))
        for found in only_in(uncovered, other)
        if not any(subject in found.message for subject in said if " " in subject)
    ]
