"""The generator."""

import re
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from tfs.compiler import Grammar, Instance
from tfs.errors import Diagnostic, InputError, Location
from tfs.generator.lexicon import SemanticLexicon, Triggered
from tfs.generator.properties import impossible_property
from tfs.generator.results import GenerationResult, Realisation
from tfs.generator.setup import generation_roots, open_generator
from tfs.kernel import native
from tfs.limits import Limits, UndecidedError
from tfs.parser.chart import Chart
from tfs.parser.models import ModelChoice, choose_model
from tfs.parser.results import Tree
from tfs.semantics.derivations import read_tree
from tfs.semantics.mrs import Mrs, NotationError, read_mrs
from tfs.semantics.names import TypeNames, external_names
from tfs.semantics.streams import as_simple_mrs
from tfs.semantics.subsumption import Subsumer
from tfs.semantics.vpm import VariableMapping
from tfs.transfer.loading import BadMrsError, Loader, read_input
from tfs.transfer.rules import Rules

if TYPE_CHECKING:
    from delphin.dmrs import DMRS
    from delphin.mrs import MRS

    from tfs.parser.labels import Labeller
    from tfs.transfer.finishing import Finisher

_AT_ONCE = 256
_REJECTED_KEPT = 20
_NEEDLESS_SPACE = re.compile(r"(?<=-) | (?='[^ ])")
_FIRST_LETTER = re.compile(r"[^\W_]")


@dataclass
class Attempt:
    """The last item's stages, for saying why nothing came out."""

    mrs: Mrs
    graph: native.Graph  # after fixup
    triggered: Triggered
    trees: int = 0  # that a root accepted
    rejected: list[tuple[int, str]] = field(default_factory=list)  # the first edges, with MRSs


class Generator:
    """Finds the strings that express an MRS. Keep one for many MRSs: it learns to be quicker.

    A result counts only if the input subsumes its MRS, unless `subsumption_test` is off. `best`
    and `model` are as for a `Parser`.
    """

    def __init__(
        self,
        grammar: Grammar,
        *,
        limits: Limits | None = None,
        best: int | None = None,
        model: ModelChoice = None,
        subsumption_test: bool = True,
    ) -> None:
        if best is not None and best < 1:
            raise InputError("the number of best realisations must be at least 1")
        roots = generation_roots(grammar)
        self.grammar = grammar
        self.limits = limits or Limits()
        self.best = best
        self.subsumption_test = subsumption_test
        self.model, warnings = choose_model(grammar, model, is_needed=bool(best))
        self.warnings = [*warnings, *_caveats(grammar)]
        self.roots = roots
        self.raw = open_generator(grammar, roots)
        self.chart = Chart(grammar, self.raw)
        self.lexicon = SemanticLexicon(grammar, self.raw)
        self.names = external_names(grammar)
        self.attempt: Attempt | None = None
        self._loader = Loader(
            grammar, VariableMapping(grammar.settings.vpm, TypeNames(grammar), backwards=True)
        )
        self._fixup = Rules(grammar, grammar.numbers_of("fixup-rule"))
        self._triggers = Rules(grammar, grammar.numbers_of("trigger-rule"))

    def generate(self, mrs: "str | MRS | DMRS", *, trees: bool = False) -> GenerationResult:
        """Takes SimpleMRS, or one of PyDelphin's objects. `trees` adds labelled trees."""
        with self.grammar.lock:
            self.attempt = None
            try:
                self.attempt = attempt = self._prepare(as_simple_mrs(mrs))
            except BadMrsError as error:
                return GenerationResult(error=str(error))
            except UndecidedError as error:
                return GenerationResult(undecided=str(error))
            return self.realise(attempt, self.limits, self.best, trees=trees)

    def _prepare(self, text: str) -> Attempt:
        given = read_input(text)
        spelt = self.lexicon.as_in_grammar
        mrs = given._replace(
            predications=[p._replace(predicate=spelt(p.predicate)) for p in given.predications]
        )
        graph = self._loader.load(self._fixup.raw, mrs)
        if self.grammar.numbers_of("fixup-rule"):
            graph = self._fixup.rewrite(graph, native.Routes.first, self.limits)[0][0]
        if len(graph.predicates()) > native.MAX_PREDICATIONS:
            raise UndecidedError(f"limit reached: more than {native.MAX_PREDICATIONS} predications")
        graph = self._fixup.raw.skolemised(graph)
        return Attempt(
            mrs, graph, self.lexicon.triggered(self._triggers.triggers(graph, self.limits))
        )

    def realise(
        self, attempt: Attempt, limits: Limits, best: int | None, *, trees: bool = False
    ) -> GenerationResult:
        found: list[tuple[int, int, str]] = []
        undecided = error = ""
        try:
            error = self._look_up(attempt, limits)
            for each in () if error else self._accepted(attempt, limits, best):
                found.append(each)
        except UndecidedError as reached:
            undecided = str(reached)
        except NotationError as fault:
            error = f"the grammar's own MRS cannot be read, as `tfs check` may explain: {fault}"
        edges = [edge for edge, _, _ in found]
        scorer = self.model.for_kernel(self.grammar) if self.model else None
        outcome, spelt = self.raw.spell(edges, scorer)
        if outcome.limit is not native.Limit.none and not undecided:
            undecided = self.chart.describe_limit(limits, outcome.limit, outcome.mapping_rule)
        labelled = self._labeller.trees(self.chart, edges) if trees else {}
        realisations = [
            Realisation(
                self.tidied(text),
                derivation,
                mrs,
                _root_name(self.roots[root]),
                float(derivation.split(" ", 3)[2]) if self.model else None,
                _with_forms(labelled.get(edge), derivation),
            )
            for (edge, root, mrs), (text, derivation) in zip(found, spelt, strict=False)
        ]
        realisations.sort(key=lambda each: (-(each.score or 0), each.text, each.derivation))
        loops, repeats = self._loops() if realisations and best is None else ([], [])
        if loops and not undecided:
            undecided = f"limit reached: one turn of a loop; the rule {loops[0]} was feeding itself"
        if self.subsumption_test and not (realisations or error):
            error = impossible_property(self.grammar, attempt.mrs)
        listed = tuple(realisations[:best])
        return GenerationResult(listed, error, undecided, len(self.chart), tuple(repeats))

    def _look_up(self, attempt: Attempt, limits: Limits) -> str:
        """Gives the reason why there is no use in going on, if there is one."""
        predicates = attempt.graph.predicates()
        if not (predicates or attempt.triggered):
            return "the MRS has no predications"
        related, generics = (
            list(map(self.lexicon.related, predicates)),
            list(map(self.lexicon.generics, predicates)),
        )
        self._step(
            lambda: self.raw.look_up(
                attempt.graph,
                related,
                generics,
                attempt.triggered,
                limits.edges,
                limits.seconds,
                limits.megabytes << 20,
            ),
            limits,
        )
        account = self.raw.account()
        for marks, ending in ((account.assigned, ""), (account.fitted, " takes its arguments")):
            lacking = (f"`{name}`" for name, has in zip(predicates, marks, strict=True) if not has)
            if names := ", ".join(dict.fromkeys(lacking)):
                return f"no entry or rule for {names}{ending}"
        return ""

    def _accepted(
        self, attempt: Attempt, limits: Limits, best: int | None
    ) -> Iterator[tuple[int, int, str]]:
        """Each tree's edge, root and MRS."""
        model = self.model
        if model and best:
            self._step(lambda: self.raw.list_best(model.for_kernel(self.grammar)), limits)
        else:
            self._step(self.raw.list_all, limits)
        subsumer = Subsumer(attempt.mrs, self.names)
        verdicts: dict[str, bool] = {}
        deadline = time.monotonic() + limits.seconds  # the kernel times only its own work
        count, cleans_up = 0, bool(self.grammar.numbers_of("cleanup-rule"))
        while readings := self._read(min(best - count if best else _AT_ONCE, _AT_ONCE), limits):
            for edge, root, _, mrs, _ in readings:
                attempt.trees += 1
                if cleans_up:
                    mrs = self._finisher.cleaned(self.raw.structure(edge), limits)
                if self.subsumption_test and mrs not in verdicts:
                    verdicts[mrs] = subsumer.subsumes(read_mrs(mrs, verbatim=True))
                if not verdicts.get(mrs, True):
                    attempt.rejected += [(edge, mrs)][: _REJECTED_KEPT - len(attempt.rejected)]
                elif (count := count + 1) > limits.readings:
                    raise UndecidedError(
                        self.chart.describe_limit(
                            limits, native.Limit.readings, unit="realisations"
                        )
                    )
                else:
                    yield edge, root, mrs
            if time.monotonic() > deadline:
                raise UndecidedError(self.chart.describe_limit(limits, native.Limit.seconds))

    def _read(self, count: int, limits: Limits) -> Sequence[tuple[int, int, str, str, bool]]:
        return self._step(lambda: self.raw.read(count, None, True), limits).readings

    def _step(self, step: Callable[[], native.Outcome], limits: Limits) -> native.Outcome:
        outcome = step()
        if outcome.limit is not native.Limit.none:
            raise UndecidedError(self.chart.describe_limit(limits, outcome.limit))
        return outcome

    def _loops(self) -> tuple[list[str], list[str]]:
        """The rules that made a phrase again out of itself: alone, and with an empty word."""
        grammar, settings = self.grammar, self.grammar.settings
        second = (*settings.args_path, settings.rest_feature, settings.first_feature)
        found: tuple[list[str], list[str]] = [], []
        for rule in map(grammar.instance, sorted(set(self.raw.account().looping_rules))):
            found[grammar.structure(rule).type_at(second) is not None].append(rule.spelling)
        return found

    def tidied(self, text: str) -> str:
        """With a capital, and with the spaces that ACE adds and removes."""
        if self.grammar.numbers_of("post-generation-mapping-rule"):
            return text
        text = _NEEDLESS_SPACE.sub("", text).replace("_", " ")
        return _FIRST_LETTER.sub(lambda first: _upper(first[0]), text, count=1)

    @cached_property
    def _labeller(self) -> "Labeller":
        from tfs.parser.labels import Labeller

        return Labeller(self.grammar)

    @cached_property
    def _finisher(self) -> "Finisher":
        from tfs.transfer.finishing import Finisher

        return Finisher(self.grammar)


def _caveats(grammar: Grammar) -> list[Diagnostic]:
    if grammar.settings.engine == "ace":
        return []
    message = f"tfs generates as ACE does, and {grammar.habits.title} may give other strings"
    return [Diagnostic("differs-from-engine", "warning", message, Location(str(grammar.path)))]


def _upper(letter: str) -> str:
    return upper if len(upper := letter.upper()) == 1 else letter


def _root_name(root: Instance | str) -> str:
    return root.spelling if isinstance(root, Instance) else root


def _with_forms(tree: Tree | None, derivation: str) -> Tree | None:
    """The chart knows a generated word only as its entry."""

    def filled(node: Tree) -> Tree:
        daughters = tuple(map(filled, node.daughters))
        return node._replace(daughters=daughters, form="" if daughters else next(forms))

    if tree is None:
        return None
    forms = (node.form for node in read_tree(derivation).walk() if not node.daughters)
    return filled(tree)
