"""Finding which of many structures a rule's daughter accepts, without trying them all."""

from collections.abc import Iterator, Sequence

from tfs.compiler import Clash, Grammar, Structure
from tfs.compiler.provenance import meet_of_values
from tfs.compiler.structure import FeaturePath
from tfs.kernel import native


class Supply:
    """Each failure teaches a path, which then rules out all that have a wrong type there.

    Sets of structures are integers, with one bit for each.
    """

    def __init__(self, grammar: Grammar, structures: Sequence[Structure]) -> None:
        self._grammar = grammar
        self._structures = structures
        self._by_type: dict[FeaturePath, dict[str, int]] = {}
        self._features: dict[str, list[str]] = {}
        self._refused: dict[tuple[FeaturePath, str], int] = {}

    def accepted(self, daughter: Structure, among: int) -> Iterator[int]:
        """The numbers of those that unify with `daughter`, lowest first."""
        settings = self._grammar.settings
        if settings.generalise_edge_types:  # the parser forgets the type of a rule's result
            daughter = self._untyped(daughter)
        while among:
            number = (among & -among).bit_length() - 1
            among &= among - 1
            result = daughter.unify(self._structures[number])
            if not isinstance(result, Clash):
                yield number
            elif (wanted := daughter.type_at(result.path)) and among:
                among &= ~self._refusing(result.path, wanted)

    def _untyped(self, daughter: Structure) -> Structure:
        top = self._grammar.constraint(self._grammar.hierarchy.top)
        if daughter.type not in self._features:
            self._features[daughter.type] = list(daughter.root.features)
        pieces = ((feature, daughter.at((feature,))) for feature in self._features[daughter.type])
        found = top.unify_all(((feature,), piece) for feature, piece in pieces if piece)
        return daughter if isinstance(found, Clash) else found

    def _refusing(self, path: FeaturePath, wanted: str) -> int:
        if path not in self._by_type:
            numbers, name = self._grammar.path_numbers(path), self._grammar.kernel.name
            groups: dict[int, int] = {}
            for number, structure in enumerate(self._structures):
                found = structure.raw.type_at(numbers)
                groups[found] = groups.get(found, 0) | 1 << number
            groups.pop(native.NONE, None)
            self._by_type[path] = {name(found): members for found, members in groups.items()}
        if (path, wanted) not in self._refused:
            self._refused[path, wanted] = sum(
                members
                for found, members in self._by_type[path].items()
                if meet_of_values(self._grammar, wanted, found) is None
            )
        return self._refused[path, wanted]
