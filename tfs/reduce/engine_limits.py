"""Whether a definition is more than an engine can read."""

from collections.abc import Iterable, Iterator

from tfs.project.habits import Habits
from tfs.tdl import Avm, Conjunction, ConsList, DiffList, Tag, format_conjunction

_BYTES_OF_A_TERM = 1000  # far more than a name and its indentation take
_BYTES_BESIDE_THE_BODY = 2000


def limit_passed(body: Conjunction, engines: Iterable[Habits]) -> str:
    """It completes "has", and is empty if all is well."""
    values = list(_values(body))
    terms = [term for value in values for term in value.terms]
    tags = len({term.name for term in terms if isinstance(term, Tag)})
    conjuncts = max(len(value.terms) for value in values)
    for habits in engines:
        longest = habits.longest_definition
        may_be_long = 0 < longest < _BYTES_OF_A_TERM * len(terms)
        size = len(format_conjunction(body).encode()) + _BYTES_BESIDE_THE_BODY if may_be_long else 0
        for count, most, what in (
            (tags, habits.most_tags, "tags"),
            (conjuncts, habits.most_conjuncts, "terms joined by `&`"),
            (size, longest, "bytes"),
        ):
            if 0 < most < count:
                return f"more than the {most:,} {what} that {habits.title} can read"
    return ""


def _values(body: Conjunction) -> Iterator[Conjunction]:
    pending = [body]
    for value in pending:
        yield value
        for term in value.terms:
            if isinstance(term, Avm):
                pending += (pair.value for pair in term.pairs)
            elif isinstance(term, ConsList | DiffList):
                pending += term.items
                pending += [term.tail] if isinstance(term, ConsList) and term.tail else []
