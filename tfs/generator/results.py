"""What generation gives."""

from typing import NamedTuple

from tfs.parser.results import Tree


class Realisation(NamedTuple):
    """One derivation's string. `derivation`, `mrs`, `root` and `tree` are as a `Reading`'s."""

    text: str
    derivation: str
    mrs: str
    root: str
    score: float | None = None  # None without a model
    tree: Tree | None = None


class GenerationResult(NamedTuple):
    """If `undecided` is set, a limit was reached, and there may be further realisations."""

    realisations: tuple[Realisation, ...] = ()
    error: str = ""  # why there can be none, such as an unknown predicate
    undecided: str = ""
    edges: int = 0
    # Rules that could add a word without meaning again and again. As in ACE, they add it once.
    repeating_rules: tuple[str, ...] = ()

    @property
    def strings(self) -> list[str]:
        """One for each derivation, so a string may come more than once."""
        return [each.text for each in self.realisations]
