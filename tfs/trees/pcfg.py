"""A Markovised PCFG, and the coarse grammar that prunes its chart."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tfs.tagging.storage import Fields
from tfs.trees.symbols import GLUE, PART, START, Binary, Symbol

Rule = tuple[Symbol, ...]  # the parent, and one or two daughters
Expansions = dict[tuple[Symbol, ...], float]
# As in Witten-Bell smoothing, a symbol lends more to its backoff the more expansions it has.
_BACKOFF_PER_EXPANSION = 2.0
# Borrowed expansions below this would double the grammar, and gain nothing.
_LEAST_PROBABILITY = 1e-3
_FRAGMENT_COST = 1e-3


class Table(NamedTuple):
    """Numbered rules, as the kernel takes them."""

    symbols: list[Symbol]
    rules: NDArray[np.int32]
    weights: NDArray[np.float64]

    @classmethod
    def of(cls, weights: Mapping[Rule, float]) -> Self:
        symbols = sorted({symbol for rule in weights for symbol in rule}, key=lambda s: s.rank)
        numbers = {symbol: at for at, symbol in enumerate(symbols)}
        rows = [[*(numbers[symbol] for symbol in rule), -1][:3] for rule in weights]
        return cls(symbols, np.array(rows, np.int32), np.array(list(weights.values())))

    def glued(self) -> "Table":
        """This grammar, with rules that put any phrases and words in a row."""
        weights = {
            tuple(self.symbols[at] for at in row if at >= 0): weight
            for row, weight in zip(self.rules.tolist(), self.weights.tolist(), strict=True)
            if self.symbols[row[0]] != START
        }
        # A row of one piece stands above its piece, and a longer row above nothing.
        single = GLUE._replace(height=1_000)
        weights[START, single] = weights[START, GLUE] = 1.0
        for symbol in self.symbols:
            if symbol.kind != PART and symbol != START:
                weights[single, symbol] = _FRAGMENT_COST
        weights[GLUE, single, single] = weights[GLUE, GLUE, single] = 1.0
        return Table.of(weights)

    def to_fields(self, name: str) -> dict[str, Any]:
        return {f"{name}_{key}": value for key, value in self._asdict().items()}

    @classmethod
    def from_fields(cls, fields: Fields, name: str) -> Self:
        shape = (str, str, int, str, str, str, str)
        symbols = [Symbol(*row) for row in fields.rows(f"{name}_symbols", *shape)]
        fields.require(f"{name}_symbols", symbols[-1:] == [START])
        rules = fields.array(f"{name}_rules", "int32", None, 3)
        fields.require(f"{name}_rules", bool(np.all((rules >= -1) & (rules < len(symbols)))))
        return cls(symbols, rules, fields.array(f"{name}_weights", "float64", len(rules)))


@dataclass(frozen=True)
class Pcfg:
    coarse: Table
    fine: Table

    @classmethod
    def estimated(cls, trees: Iterable[Binary]) -> Self:
        counts = Counter(
            (node.symbol, *(child.symbol for child in node.children))
            for tree in trees
            for node in tree.nodes()
            if node.children
        )
        coarse: Counter[Rule] = Counter()
        for rule, count in counts.items():
            coarse[tuple(symbol.coarse for symbol in rule)] += count
        return cls(Table.of(_relative(coarse)), Table.of(_smoothed(counts)))


def _relative(counts: Mapping[Rule, int]) -> dict[Rule, float]:
    totals: Counter[Symbol] = Counter()
    for rule, count in counts.items():
        totals[rule[0]] += count
    return {rule: count / totals[rule[0]] for rule, count in counts.items()}


def _contexts(symbol: Symbol) -> list[Symbol]:
    """The symbol with less and less of its context."""
    orphan = symbol._replace(mother="")
    plain = orphan._replace(payload="")
    return list(dict.fromkeys([symbol, orphan, plain, plain._replace(sister=symbol.sister[:1])]))


def _within(parent: Symbol, daughters: Sequence[Symbol]) -> tuple[Symbol, ...]:
    """The daughters as they are under this parent: a part has its phrase's context."""
    if parent == START:
        return tuple(daughters)
    return tuple(
        each._replace(mother=parent.mother, payload=parent.payload) if each.kind == PART else each
        for each in daughters
    )


def _smoothed(counts: Mapping[Rule, int]) -> dict[Rule, float]:
    """Each symbol's expansions, mixed with those that it has in other contexts."""
    seen: dict[Symbol, Counter[tuple[Symbol, ...]]] = defaultdict(Counter)
    for rule, count in counts.items():
        for context in _contexts(rule[0]):
            seen[context][_within(context, rule[1:])] += count
    known: dict[Symbol, Expansions] = {}

    def expansions(symbol: Symbol) -> Expansions:
        if symbol not in known:
            own = seen.get(symbol, Counter())
            wider = _contexts(symbol)[1:]
            lent = (_BACKOFF_PER_EXPANSION * len(own) or 1.0) if wider else 0.0
            total = own.total() + lent
            mixed = {daughters: count / total for daughters, count in own.items()}
            for daughters, chance in expansions(wider[0]).items() if wider else ():
                if (share := chance * lent / total) >= _LEAST_PROBABILITY:
                    daughters = _within(symbol, daughters)
                    mixed[daughters] = mixed.get(daughters, 0.0) + share
            kept = sum(mixed.values())
            known[symbol] = {daughters: chance / kept for daughters, chance in mixed.items()}
        return known[symbol]

    weights: dict[Rule, float] = {}
    waiting, reached = [START], {START}
    for symbol in waiting:
        for daughters, chance in expansions(symbol).items():
            weights[symbol, *daughters] = chance
            waiting += [each for each in dict.fromkeys(daughters) if each not in reached]
            reached.update(daughters)
    return weights
