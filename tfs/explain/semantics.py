"""At which rule a reading's MRS went wrong."""

import contextlib
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from tfs.compiler import Grammar
from tfs.explain.rebuilding import Rebuilder
from tfs.explain.rules import Sign
from tfs.semantics.derivations import read_tree
from tfs.semantics.mrs import NotationError, read_mrs
from tfs.semantics.semi import read_semi
from tfs.semantics.wellformedness import Fault, mrs_faults


class BlamedFault(NamedTuple):
    """`rule` is the rule or entry at which the fault first shows; it is empty if unknown."""

    kind: str
    message: str
    rule: str = ""

    def __str__(self) -> str:
        return self.message + (f", at `{self.rule}`" if self.rule else "")


class MrsChecker:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._semi = read_semi(grammar)

    def faults(self, derivation: str, mrs: str) -> list[BlamedFault]:
        """A derivation that cannot be rebuilt leaves the faults without a rule."""
        try:
            found = mrs_faults(read_mrs(mrs), self._semi) if mrs else []
        except NotationError:
            return []
        if self._grammar.settings.top_path[-1:] == ("GTOP",):  # it is left for scoping to settle
            found = [fault for fault in found if fault.kind != "no-top"]
        sign = None
        with contextlib.suppress(NotationError):
            sign = self._rebuilder.rebuild(read_tree(derivation)) if found else None
        if not isinstance(sign, Sign):
            return [BlamedFault(fault.kind, fault.message) for fault in found]
        nodes = list(sign.walk())[::-1]  # daughters first
        leak = next((node for node in nodes if not self._relations(node)[1]), None)
        if leak and (found[0].kind in ("no-top", "disconnected") or "dangling" in found[0].kind):
            message = f"{found[0].message}, as the list of relations is left open"
            return [BlamedFault(found[0].kind, message, leak.instance.spelling)]
        return [
            BlamedFault(fault.kind, fault.message, self._lowest(fault, nodes).instance.spelling)
            for fault in found
        ]

    def first_faults(
        self, readings: Iterable[tuple[str, str, *tuple[object, ...]]]
    ) -> list[BlamedFault]:
        """Those of the first bad one among derivations with their MRSs."""
        return next(filter(None, (self.faults(each[0], each[1]) for each in readings)), [])

    @cached_property
    def _rebuilder(self) -> Rebuilder:
        return Rebuilder(self._grammar)

    def _lowest(self, fault: Fault, nodes: list[Sign]) -> Sign:
        """The first node that has all the predications involved."""
        wanted = Counter(map(_bare, fault.predicates))
        holders = (node for node in nodes if wanted and wanted <= self._relations(node)[0])
        return next(holders, nodes[-1])

    def _relations(self, sign: Sign) -> tuple[Counter[str], bool]:
        """A sign's predicates, and whether their list runs to its end."""
        settings = self._grammar.settings
        *path, last = (*settings.semantics_path, *settings.rels_path)
        holder = sign.structure.at(path)
        features = holder.root.features if holder else {}
        cell, end = features.get(last), features.get(settings.last_feature)
        names: Counter[str] = Counter()
        while cell is not None and cell is not end and settings.first_feature in cell.features:
            if predicate := cell.features[settings.first_feature].features.get(
                settings.predicate_feature
            ):
                names[_bare(predicate.type)] += 1
            cell = cell.features.get(settings.rest_feature)
        return names, cell is None or cell is end or cell.type == settings.null_type


def _bare(predicate: str) -> str:
    return predicate.strip('"').lower().removesuffix("_rel")
