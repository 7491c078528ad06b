"""Transfer: one MRS in, and any number out."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from tfs.compiler import Grammar
from tfs.errors import InputError, Location
from tfs.kernel import native
from tfs.limits import Limits, UndecidedError
from tfs.semantics.mrs import Mrs, write_mrs
from tfs.semantics.names import TypeNames
from tfs.semantics.streams import as_simple_mrs
from tfs.semantics.vpm import VariableMapping
from tfs.text import read_text
from tfs.transfer.loading import BadMrsError, Loader, Unloader, read_input
from tfs.transfer.rules import Rules

if TYPE_CHECKING:
    from delphin.dmrs import DMRS
    from delphin.mrs import MRS


class TransferResult(NamedTuple):
    """`mrss` are in SimpleMRS, and `rules` names those that applied, in their order."""

    mrss: tuple[str, ...] = ()
    error: str = ""  # what is wrong with the input
    undecided: str = ""
    rules: tuple[str, ...] = ()


def read_rule_names(path: Path, encoding: str | None = None) -> list[str]:
    """One a line, with `;` for comments."""
    lines = map(str.strip, read_text(path, encoding).lines())
    return [line for line in lines if line and not line.startswith(";")]


class Transferer:
    """Runs a transfer grammar's rules over MRSs. With `rules`, only those that it names."""

    def __init__(
        self, grammar: Grammar, *, rules: Iterable[str] | None = None, limits: Limits | None = None
    ) -> None:
        settings, place = grammar.settings, Location(str(grammar.path))
        if not settings.is_transfer or settings.engine != "ace":
            message = (
                "not a transfer grammar: that takes an ACE configuration with `transfer := yes.`"
            )
            raise InputError(message, place)
        self.grammar = grammar
        self.limits = limits or Limits()
        chosen = {each.name: each.number for each in grammar.instances_of("transfer-rule")}
        if rules is not None:
            wanted = {name.lower() for name in rules}
            self.unknown_rules = sorted(wanted - chosen.keys())
            chosen = {name: number for name, number in chosen.items() if name in wanted}
        else:
            self.unknown_rules = []
        self._rules = Rules(grammar, list(chosen.values()))
        self._known = {name.strip('"'): name for name in self._rules.wanted.names}
        names = TypeNames(grammar)
        inward = VariableMapping(settings.input_vpm, names, backwards=settings.reverses_input_vpm)
        self._loader = Loader(grammar, inward)
        self._unloader = Unloader(grammar, VariableMapping(settings.output_vpm, names))

    def transfer(self, mrs: "str | MRS | DMRS") -> TransferResult:
        """Takes SimpleMRS, or one of PyDelphin's objects."""
        raw = self._rules.raw
        try:
            with self.grammar.lock:
                graph = self._loader.load(raw, self._renamed(read_input(as_simple_mrs(mrs))))
                results, applied = self._rules.rewrite(graph, native.Routes.optional, self.limits)
                texts = tuple(write_mrs(self._unloader.unload(raw, each)) for each in results)
        except BadMrsError as error:
            return TransferResult(error=str(error))
        except UndecidedError as error:
            return TransferResult(undecided=str(error))
        return TransferResult(
            texts, rules=tuple(self.grammar.instance_spellings[n] for n in applied)
        )

    def _renamed(self, mrs: Mrs) -> Mrs:
        renamed = [
            each._replace(predicate=self._predicate(each.predicate)) for each in mrs.predications
        ]
        return mrs._replace(predications=renamed)

    def _predicate(self, name: str) -> str:
        """PyDelphin drops quotes and `_rel`. They are put back if a rule asks for the predicate."""
        prefix = self.grammar.settings.predicate_prefix
        is_quoted = name[0] == '"'
        text = prefix + (name[1:-1] if is_quoted else name)
        is_whole = is_quoted or text in self._known or text.lower() in self.grammar.hierarchy
        if not is_whole and (whole := self._known.get(f"{text}_rel")):
            return whole
        return f'"{text}"' if prefix else name
