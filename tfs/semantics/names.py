"""Which of the names in an MRS are more general than which."""

from tfs.compiler import Grammar
from tfs.kernel import native
from tfs.semantics.mrs import bare_predicate
from tfs.semantics.semi import read_semi

TOP_PREDICATE = "semi-predicate"


class TypeNames:
    """By the grammar's own hierarchy. A name that it lacks is related only to itself."""

    def __init__(self, grammar: Grammar) -> None:
        self._numbers = grammar.hierarchy.numbers
        self._meet = grammar.kernel.meet
        self._string = grammar.settings.string_type

    def subsumes(self, general: str, specific: str) -> bool:
        general, specific = general.lower(), specific.lower()
        if general.strip('"') == specific.strip('"'):
            return True
        upper = self._numbers.get(general)
        lower = self._numbers.get(self._string if specific[:1] == '"' else specific)
        return upper is not None and lower is not None and self._meet(upper, lower) == lower

    def value_subsumes(self, general: str, specific: str) -> bool:
        """For sorts and the values of properties."""
        return self.subsumes(general, specific)

    def compatible(self, a: str, b: str) -> bool:
        if a not in self._numbers or b not in self._numbers:
            return a == b
        return self._meet(self._numbers[a], self._numbers[b]) != native.NONE


class SemiNames(TypeNames):
    """By the hierarchies of the grammar's SEM-I."""

    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        self._semi = read_semi(grammar)

    def subsumes(self, general: str, specific: str) -> bool:
        general, specific = bare_predicate(general.lower()), bare_predicate(specific.lower())
        if general == specific or self._semi is None:
            return general == specific
        predicates = self._semi.predicates
        return general in predicates.above(specific) or (
            general == TOP_PREDICATE and specific in predicates
        )

    def value_subsumes(self, general: str, specific: str) -> bool:
        sections = (self._semi.values, self._semi.sorts) if self._semi else ()
        return general == specific or any(general in each.above(specific) for each in sections)

    def compatible(self, a: str, b: str) -> bool:
        return a == b or (self._semi is not None and self._semi.predicates.compatible(a, b))


def external_names(grammar: Grammar) -> TypeNames:
    """Those of the MRSs that the grammar gives and takes."""
    has_semi = grammar.settings.normalise_predicates
    return SemiNames(grammar) if has_semi else TypeNames(grammar)
