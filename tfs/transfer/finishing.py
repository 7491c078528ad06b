"""The rules that run on the MRS of each finished sign: cleanup rules, and the idiom test."""

import re
from functools import cached_property

from tfs.compiler import Grammar
from tfs.kernel import native
from tfs.limits import Limits
from tfs.semantics.mrs import write_mrs
from tfs.semantics.names import TypeNames
from tfs.semantics.vpm import VariableMapping
from tfs.transfer.loading import Unloader
from tfs.transfer.rules import Rules

_IDIOMATIC = re.compile(r"[_-]i(_rel\"?)?$")


class Finisher:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        names = TypeNames(grammar)
        inward = VariableMapping(grammar.settings.vpm, names, backwards=True)
        self._handle = grammar.hierarchy.numbers.get(inward.sort(grammar.settings.handle_type), 0)
        # Where there are cleanup rules, ACE leaves out the VPM.
        self._unloader = Unloader(grammar, VariableMapping(None, names))

    def cleaned(self, sign: native.Structure, limits: Limits) -> str:
        with self._grammar.lock:
            return write_mrs(self._unloader.unload(self._cleanup.raw, self._cleaned(sign, limits)))

    def is_idiomatic(self, sign: native.Structure, limits: Limits) -> bool:
        """Whether the idiom rules can account for every idiomatic predicate."""
        with self._grammar.lock:
            if self._grammar.numbers_of("cleanup-rule"):
                graph = self._cleaned(sign, limits)
            else:
                graph = self._idioms.raw.read(sign, self._handle, True)
            results, _ = self._idioms.rewrite(graph, native.Routes.all, limits)
        return any(not any(map(_IDIOMATIC.search, each.predicates())) for each in results)

    def _cleaned(self, sign: native.Structure, limits: Limits) -> native.Graph:
        graph = self._cleanup.raw.read(sign, self._handle, False)
        return self._cleanup.rewrite(graph, native.Routes.first, limits)[0][0]

    @cached_property
    def _cleanup(self) -> Rules:
        return Rules(self._grammar, self._grammar.numbers_of("cleanup-rule"))

    @cached_property
    def _idioms(self) -> Rules:
        return Rules(self._grammar, self._grammar.numbers_of("idiom-rule"))
