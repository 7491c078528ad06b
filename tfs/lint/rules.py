"""Rules that can never apply, and rules that never stop."""

from collections.abc import Iterator, Sequence
from itertools import islice

from tfs.compiler import Clash, Grammar, Structure
from tfs.errors import Diagnostic, Location
from tfs.explain.rules import Rule, Rules
from tfs.lint.daughter_fillers import Supply
from tfs.lint.readiness import is_whole
from tfs.progress import track
from tfs.tdl import Definition, code

_ROUNDS = 12  # that a cycle must survive; lists of arguments are shorter than this
_LONGEST_CYCLE = 4
_MAX_CYCLES = 2000
_MAX_WITNESSES = 200
_SHOWN = 5


def check_rules(grammar: Grammar) -> Iterator[Diagnostic]:
    return _RuleLint(grammar).findings()


class _RuleLint:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        rules = Rules(grammar)
        everything = [*rules.lexical, *rules.syntactic]
        self._rules = [rule for rule in everything if grammar.is_sound(rule.instance)]
        self._spelling = rules.spelling
        entries = grammar.instances_of("lex-entry") + grammar.instances_of("generic-lex-entry")
        models = list(dict.fromkeys(map(grammar.model_of, entries)))
        # A model stands for entries with other strings, unless a rule asks for one of them.
        asked = {text for rule in self._rules for text in _asked_strings(rule)}
        named = {file for file, *_ in grammar.project.units if not asked.isdisjoint(file.strings)}
        for entry in entries if named else ():
            definition = grammar.definitions_of(entry)[0]
            if definition.file in named and not asked.isdisjoint(_strings_of(definition)):
                models.append(entry)
        self._entries = [entry for entry in dict.fromkeys(models) if grammar.is_sound(entry)]
        self._words = [grammar.structure(entry) for entry in self._entries]
        self._supply = Supply(grammar, [*self._words, *(rule.mother for rule in self._rules)])
        self._bits = {rule: 1 << n for n, rule in enumerate(self._rules, len(self._words))}
        self._word_bits = (1 << len(self._words)) - 1
        self._lexical_bits = self._word_bits + sum(
            bit for rule, bit in self._bits.items() if rule.instance.role == "lex-rule"
        )

    def findings(self) -> Iterator[Diagnostic]:
        shapely = []
        for rule in self._rules:
            if len(rule.slots) == 1 or (rule.slots and rule.instance.role == "rule"):
                shapely.append(rule)
            elif rule.slots:  # having none is a graver fault, with a code of its own
                path = ".".join(self._grammar.settings.args_path)
                reason = f"it has {len(rule.slots)} daughters at {path}"
                yield self._never(rule, reason, "a lexical rule has exactly one")
        if self._words and is_whole(self._grammar):
            yield from self._unreachable(shapely)
        if self._grammar.habits.inflects_orth:
            yield from self._lost_spellings(shapely)
        for role in ("lex-rule", "rule"):
            unary = [r for r in shapely if len(r.slots) == 1 and r.instance.role == role]
            yield from self._cycles([rule for rule in unary if rule not in self._spelling])

    def _unreachable(self, rules: list[Rule]) -> Iterator[Diagnostic]:
        live = self._word_bits
        # For each rule not yet known to apply: its open daughters, and what each has refused.
        waiting = {rule: dict.fromkeys(range(len(rule.slots)), 0) for rule in rules}
        while True:
            before = live
            for rule, slots in track(list(waiting.items()), "Trying rules", len(waiting)):
                for number, tried in list(slots.items()):
                    slots[number] = live
                    if next(self._suppliers(rule, number, live & ~tried), None) is not None:
                        del slots[number]
                if not slots:
                    live |= self._bits[rule]
                    del waiting[rule]
            if live == before:
                break
        yield from self._dead_rules({rule: list(slots) for rule, slots in waiting.items()})

    def _dead_rules(self, dead: dict[Rule, list[int]]) -> Iterator[Diagnostic]:
        """A rule that only dead rules could feed is listed under the first of them."""
        bits = sum(self._bits[rule] for rule in dead)
        feeder: dict[Rule, Rule] = {}
        for rule, slots in dead.items():
            found = [next(self._suppliers(rule, n, bits & ~self._bits[rule]), -1) for n in slots]
            if -1 in found:
                dead[rule] = [slots[found.index(-1)]]
            else:
                feeder[rule] = self._rules[found[0] - len(self._words)]
        followers: dict[Rule, list[Rule]] = {}
        for rule in dead:
            chain = {rule: None}
            while (cause := feeder.get(next(reversed(chain)))) and cause not in chain:
                chain[cause] = None
            first = next((each for each in chain if each in followers), next(reversed(chain)))
            followers.setdefault(first, []).extend([rule] if rule is not first else [])
        for rule, others in followers.items():
            which = f"daughter {dead[rule][0] + 1}" if len(rule.slots) > 1 else "daughter"
            makers = "rule" if rule.instance.role == "rule" else "lexical rule"
            reason = f"no entry, and no result of a {makers} that applies, unifies with its {which}"
            if others:
                reason += f"; {len(others)} more rules depend on it"
            fix = f"`tfs parse --rule {rule.name}` shows the clash on words of your choice"
            related = [(self._place(each), f"so `{each.name}` never applies") for each in others]
            yield self._never(rule, reason, fix)._replace(related=tuple(related[:_SHOWN]))

    def _suppliers(self, rule: Rule, number: int, among: int) -> Iterator[int]:
        takes_phrases = (
            self._grammar.habits.lexical_rules_take_phrases and rule not in self._spelling
        )
        if rule.instance.role == "lex-rule" and not takes_phrases:
            among &= self._lexical_bits
        daughter = rule.structure.at(rule.slots[number]) if among else None
        return self._supply.accepted(daughter, among) if daughter else iter(())

    def _lost_spellings(self, rules: list[Rule]) -> Iterator[Diagnostic]:
        settings = self._grammar.settings
        orth, word = settings.orth_path, (*settings.orth_path, settings.first_feature)
        takers = [
            rule
            for rule in rules
            if rule in self._spelling and rule.structure.type_at((*rule.slots[0], *word)) is None
        ]
        for rule in rules if takers else ():
            is_plain = rule.instance.role == "lex-rule" and rule not in self._spelling
            if not is_plain or rule.mother.type_at(word) or not rule.mother.type_at(orth):
                continue
            root = rule.structure.root
            if root.at(orth) is root.at((*rule.slots[0], *orth)):
                continue
            fed = (each for each in takers if [*self._suppliers(each, 0, self._bits[rule])])
            if taker := next(fed, None):
                message = (
                    f"`{rule.name}` has no affix and does not pass on {'.'.join(orth)}; ACE stops"
                    f" with a failed assertion when `{taker.name}` applies to its result"
                )
                fix = "give it a `%suffix` or `%prefix`, or a type that copies the spelling"
                yield Diagnostic("spelling-lost", "warning", message, self._place(rule), fix)

    def _never(self, rule: Rule, reason: str, fix: str) -> Diagnostic:
        message = f"`{rule.name}` can never apply: {reason}"
        return Diagnostic("rule-never-applies", "warning", message, self._place(rule), fix)

    def _cycles(self, rules: list[Rule]) -> Iterator[Diagnostic]:
        among = sum(self._bits[rule] for rule in rules)
        feeders = {
            rule: [self._rules[n - len(self._words)] for n in self._suppliers(rule, 0, among)]
            for rule in rules
        }
        spinning: set[Rule] = set()
        for cycle in islice(_simple_cycles(feeders, spinning), _MAX_CYCLES):
            if spinning.isdisjoint(cycle) and (evidence := self._spins(cycle)):
                spinning.update(cycle)
                first, *others = cycle
                if others:
                    names = " > ".join(f"`{rule.name}`" for rule in (*cycle, first))
                    message = f"these rules feed each other without end: {names}{evidence}"
                else:
                    message = f"`{first.name}` accepts its own output without end{evidence}"
                fix = "give the result a value that the daughter refuses"
                related = tuple((self._place(rule), f"`{rule.name}` is here") for rule in others)
                yield Diagnostic(
                    "self-feeding-rule", "warning", message, self._place(first), fix, related
                )

    def _spins(self, cycle: Sequence[Rule]) -> str | None:
        """A clause that says on what, if the cycle can go round for ever.

        A rule that takes an argument off a list feeds itself too, but only while the list lasts.
        """
        demand = self._demand(cycle)
        if demand is None:
            return None
        for number in islice(self._supply.accepted(demand[0], self._word_bits), _MAX_WITNESSES):
            if _survives(cycle, self._words[number]):
                return f", starting from `{self._entries[number].spelling}`"
        return ", once it applies" if demand[1] else None

    def _demand(self, cycle: Sequence[Rule]) -> tuple[Structure, bool] | None:
        """What going round many times asks of the first daughter, and if that stopped growing."""
        settings = self._grammar.settings
        # Lists of predications grow with every application, and never stop one.
        lists = (settings.rels_path, settings.hcons_path, settings.icons_path)
        cut = (*settings.deleted_daughters, *(path[0] for path in lists if path))
        demand = self._grammar.constraint(self._grammar.hierarchy.top)
        for _ in range(_ROUNDS):
            before = demand
            for rule in reversed(cycle):
                whole = rule.structure.unify(demand)
                daughter = None if isinstance(whole, Clash) else whole.at(rule.slots[0])
                if daughter is None or isinstance(kept := daughter.unify_all([], cut=cut), Clash):
                    return None
                demand = kept
            if demand == before:
                return demand, True
        return demand, False

    def _place(self, rule: Rule) -> Location:
        return self._grammar.definitions_of(rule.instance)[0].location


def _survives(cycle: Sequence[Rule], sign: Structure | Clash) -> bool:
    for rule in [*cycle] * _ROUNDS:
        if isinstance(sign, Structure):
            sign = rule.apply([sign])
    return isinstance(sign, Structure)


def _simple_cycles(feeders: dict[Rule, list[Rule]], spent: set[Rule]) -> Iterator[list[Rule]]:
    """Shortest first, each in the order of application, leaving out rules as they get `spent`."""
    order = {rule: number for number, rule in enumerate(feeders)}
    chains = [[rule] for rule in feeders]
    for _ in range(_LONGEST_CYCLE):
        yield from ([c[-1], *c[:-1]] for c in chains if c[-1] in feeders[c[0]])
        longer = (
            [feeder, *chain]
            for chain in chains
            if spent.isdisjoint(chain)
            for feeder in feeders[chain[0]]
            if order[feeder] > order[chain[-1]] and feeder not in chain
        )
        chains = list(islice(longer, 10 * _MAX_CYCLES))


def _asked_strings(rule: Rule) -> list[str]:
    daughters = filter(None, map(rule.structure.at, rule.slots))
    return [text for daughter in daughters for text in daughter.strings()]


def _strings_of(definition: Definition) -> Iterator[str]:
    words = definition.file.code[definition.code_start : definition.code_end]
    return (definition.file.strings[word >> 3] for word in words if word & 7 == code.STRING)
