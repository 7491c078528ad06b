"""Derivations with what ACE adds to them: roots, types and tokens."""

import re
from functools import cache
from itertools import chain

from tfs.compiler import Grammar
from tfs.compiler.structure import Node
from tfs.parser.chart import Chart
from tfs.protocol.flags import Flags
from tfs.protocol.notation import quoted

# A node's start, with its words if it is an entry. The kernel numbers nodes by their edges.
_NODE = re.compile(r'\((\d+) (\S+)( \S+ \d+ \d+)(?:( \("(?:[^"\\]|\\.)*")\))?')


class Derivations:
    def __init__(self, grammar: Grammar, chart: Chart, flags: Flags) -> None:
        self._grammar = grammar
        self._chart = chart
        self._flags = flags
        self._has_tokens = bool(grammar.settings.token_paths) and not flags.generates
        self._ranks = dict(zip(grammar.features, grammar.image.feature_ranks, strict=True))
        if paths := grammar.settings.token_paths:  # ACE meets these first, in its settings
            named = (
                paths.form,
                paths.start,
                paths.end,
                paths.id,
                paths.pos_tags,
                paths.pos_probabilities,
            )
            firsts = list(dict.fromkeys(chain(*named)))
            self._ranks |= {name: at - len(firsts) for at, name in enumerate(firsts)}
        self._name = cache(self._typed_name)
        self._tokens: dict[int, str] = {}
        chart.number_derivations()

    def begin_item(self) -> None:
        self._tokens.clear()

    def write(self, derivation: str, root: str) -> str:
        if self._has_tokens or self._flags.udx:
            derivation = _NODE.sub(self._node, derivation)
        return f"({root} {derivation})" if self._flags.rooted else derivation

    def _node(self, found: re.Match[str]) -> str:
        number, name, place, words = found.groups()
        head = f"({number} {self._name(name, bool(words))}{place}"
        if not words:
            return head
        tokens = self._chart.tokens_of(int(number) - 1) if self._has_tokens else ()
        return f"{head}{words}{''.join(map(self._token, tokens))})"

    def _typed_name(self, name: str, is_entry: bool) -> str:
        if self._flags.udx != "all" and not (self._flags.udx and is_entry):
            return name
        instance = self._grammar.instance_at_node(name.lower(), has_daughters=not is_entry)
        return f"{name}@{self._grammar.lexical_type(instance)}" if instance else name

    def _token(self, number: int) -> str:
        if number not in self._tokens:
            text = self._structure(self._chart.token_structure(number).root)
            self._tokens[number] = f" {number + 1} {quoted(text)}"
        return self._tokens[number]

    def _structure(self, node: Node) -> str:
        if not node.features:
            return node.type
        names = sorted(node.features, key=self._ranks.__getitem__)
        values = (f"{name} {self._structure(node.features[name])}" for name in names)
        return f"{node.type} [ {' '.join(values)} ]"
