"""Why an MRS gives no string."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, NamedTuple

from tfs.compiler import Clash, Instance
from tfs.compiler.names import did_you_mean
from tfs.errors import Location
from tfs.explain.triggers import trigger_rule
from tfs.generator import GenerationResult, Generator, Realisation
from tfs.generator.generator import Attempt
from tfs.kernel import native
from tfs.semantics.derivations import names_in
from tfs.semantics.mrs import read_mrs
from tfs.semantics.subsumption import Subsumer

if TYPE_CHECKING:
    from delphin.dmrs import DMRS
    from delphin.mrs import MRS

Cause = Literal[
    "generated", "bad-input", "limit", "no-entry", "untriggered-word", "uncovered-predication",
    "root-failure", "no-tree", "final-test",
]  # fmt: skip

_SHOWN = 3
_TRIAL_EDGES = 20_000
_TRIAL_SECONDS = 10.0


class Reason(NamedTuple):
    """`subject` is the predicate, entry or property at fault. `tdl` is a rule to add."""

    message: str
    subject: str = ""
    location: Location | None = None
    tdl: str = ""


class GenerationExplanation(NamedTuple):
    """The first stage at which everything was lost, and what went wrong there."""

    cause: Cause
    summary: str
    reasons: tuple[Reason, ...] = ()


def explain_generation(generator: Generator, mrs: "str | MRS | DMRS") -> GenerationExplanation:
    """Generate from an MRS, and say why nothing comes out."""
    return explain_last(generator, generator.generate(mrs))


def explain_last(generator: Generator, result: GenerationResult) -> GenerationExplanation:
    """For the item that the generator has just had. It is left with another."""
    if result.realisations:
        return GenerationExplanation("generated", "it has realisations")
    if result.undecided:
        return GenerationExplanation("limit", result.undecided)
    if generator.attempt is None or not generator.attempt.mrs.predications:
        return GenerationExplanation("bad-input", result.error)
    with generator.grammar.lock:
        return _Inquiry(generator, generator.attempt).explain(result)


class _Inquiry:
    def __init__(self, generator: Generator, attempt: Attempt) -> None:
        self._generator = generator
        self._grammar = generator.grammar
        self._attempt = attempt
        self._account = generator.raw.account()
        self._predicates = attempt.graph.predicates()

    def explain(self, result: GenerationResult) -> GenerationExplanation:
        account = self._account
        if not all(account.assigned):
            reasons = (self._no_entry(at) for at, has in enumerate(account.assigned) if not has)
            summary = "a predicate has no entry or rule"
            return GenerationExplanation("no-entry", summary, tuple(dict.fromkeys(reasons)))
        if not all(account.fitted):
            summary = "no entry or rule for a predicate takes its arguments"
            return GenerationExplanation("uncovered-predication", summary, tuple(self._refusals()))
        if result.error:
            return GenerationExplanation("bad-input", result.error)
        found = self._in_chart()  # before the trials overwrite the chart
        if words := tuple(self._untriggered_words()):
            summary = "it needs a word without meaning that no rule triggers"
            return GenerationExplanation("untriggered-word", summary, words)
        return found

    def _place(self, instance: Instance) -> Location:
        return self._grammar.definitions_of(instance)[0].location

    def _no_entry(self, at: int) -> Reason:
        grammar, lexicon, name = self._grammar, self._generator.lexicon, self._predicates[at]
        users = lexicon.users(name)
        ignored = [each for each in users if each.name in grammar.settings.ignored_in_generation]
        if users and len(ignored) == len(users):
            message = f"`{name}` is only in what generation ignores, such as `{users[0].spelling}`"
        elif users:
            user = next(each for each in users if each not in ignored)
            message = (
                f"`{name}` comes only with other predications or with another constant,"
                f" as in `{user.spelling}`"
            )
            return Reason(message, name, self._place(user))
        else:
            advice = did_you_mean(name.strip('"'), lexicon.predicates())
            return Reason(
                f"nothing has the predicate `{name}`" + f"; {advice}" * bool(advice), name
            )
        return Reason(message, name, self._place(users[0]))

    def _refusals(self) -> Iterator[Reason]:
        grammar, account = self._grammar, self._account
        for at in (at for at, fits in enumerate(account.fitted) if not fits):
            name = self._predicates[at]
            own = [refusal for refusal in account.refusals if refusal[1] == at]
            for number, _, path, theirs, ours in own[:_SHOWN]:
                sign = grammar.instance(number)
                where = ".".join(grammar.features[feature] for feature in path) or "its type"
                clash = f"the input has `{ours}` at {where}, and `{sign.spelling}` has `{theirs}`"
                if path and grammar.features[path[-1]] == grammar.settings.skolem_feature:
                    role = where.rpartition(".")[0]
                    clash = f"`{sign.spelling}` identifies {role} with what the input keeps apart"
                yield Reason(f"for `{name}`, {clash}", name, self._place(sign))
            if not account.refusals:
                yield Reason(f"`{name}` comes only with predications that do not fit", name)

    def _in_chart(self) -> GenerationExplanation:
        attempt, account = self._attempt, self._account
        if attempt.rejected:
            summary = "every result fails the final test: the input does not subsume its MRS"
            return GenerationExplanation("final-test", summary, tuple(self._shortfalls()))
        if account.complete:
            if (reasons := self._root_clashes()) is not None:
                summary = "phrases express all of it, but no generation root accepts one"
                return GenerationExplanation("root-failure", summary, reasons)
            summary = (
                "phrases express all of it, but none can be built in full: a feature in the"
                " packing restrictor clashes, or a spelling rule has no form"
            )
            return GenerationExplanation("no-tree", summary)
        left = [self._predicates[at] for at in account.left_by_largest]
        summary = (
            f"no phrase expresses all of it: the largest has {len(self._predicates) - len(left)}"
            f" of its {len(self._predicates)} predications"
        )
        stranded = (Reason(f"`{name}` is left out of that phrase", name) for name in left)
        return GenerationExplanation("uncovered-predication", summary, tuple(stranded))

    def _shortfalls(self) -> Iterator[Reason]:
        """Those of the results that come closest."""
        generator = self._generator
        subsumer = Subsumer(self._attempt.mrs, generator.names)
        results = [
            (subsumer.shortfalls(read_mrs(mrs, verbatim=True)), edge)
            for edge, mrs in self._attempt.rejected
        ]
        results.sort(key=lambda each: (each[0][0].kind not in ("property", "sort"), len(each[0])))
        said: set[object] = set()
        for shortfalls, edge in results:
            _, spelt = generator.raw.spell([edge], None)
            text = generator.tidied(spelt[0][0]) if spelt else ""
            if (key := tuple(shortfalls)) not in said and len(said) < _SHOWN:
                said.add(key)
                yield from (
                    Reason(f'"{text}": {each.message}', each.subject) for each in shortfalls
                )

    def _root_clashes(self) -> tuple[Reason, ...] | None:
        """None if some phrase does pass."""
        grammar, chart = self._grammar, self._generator.chart
        reasons = {}
        for root in self._generator.roots:
            condition = (
                grammar.constraint(root) if isinstance(root, str) else grammar.structure(root)
            )
            name = root if isinstance(root, str) else root.spelling
            for edge in map(chart.__getitem__, self._account.complete):
                clash = condition.unify(chart.structure(edge))
                if not isinstance(clash, Clash):
                    return None
                message = (
                    f"`{name}` has `{clash.left}` at {'.'.join(clash.path) or 'the top'}, and a"
                    f" phrase by `{edge.instance.spelling}` has `{clash.right}`"
                )
                reasons[clash] = Reason(message, name, self._place(edge.instance))
        return tuple(reasons.values())[:_SHOWN]

    def _untriggered_words(self) -> Iterator[Reason]:
        """Tries the entries without meaning: all at once, or if that is too much one by one."""
        generator, attempt = self._generator, self._attempt
        entries = self._grammar.numbers_of("lex-entry")
        triggered = {entry for entry, _ in attempt.triggered}
        idle = [n for n in generator.raw.empty_signs() if n in entries and n not in triggered]
        result = self._with_words(idle) if idle else GenerationResult()
        found = list(result.realisations)
        deadline = time.monotonic() + _TRIAL_SECONDS
        for entry in idle if result.undecided and not found and len(idle) > 1 else ():
            found += self._with_words([entry]).realisations
            if found or time.monotonic() > deadline:
                break
        words = {each.name: each for each in map(self._grammar.instance, idle)}
        needs: dict[frozenset[str], Realisation] = {}
        for each in found:
            needs.setdefault(frozenset(names_in(each.derivation) & words.keys()), each)
        fewest = [need for need in needs if len(need) == min(map(len, needs))]
        for need in fewest[:_SHOWN]:
            for word in map(words.__getitem__, sorted(need)):
                message = f'with `{word.spelling}` it gives "{needs[need].text}"'
                tdl = trigger_rule(generator, word, needs[need].derivation)
                yield Reason(message, word.spelling, self._place(word), tdl)

    def _with_words(self, entries: Sequence[int]) -> GenerationResult:
        generator = self._generator
        more: list[tuple[int, native.Structure | None]] = [(entry, None) for entry in entries]
        trial = replace(self._attempt, triggered=self._attempt.triggered + more, rejected=[])
        limits = generator.limits._replace(edges=_TRIAL_EDGES, readings=200)
        return generator.realise(trial, limits, None)
