"""From a group of failing items to the lines that most likely cause it."""

import contextlib
from collections import Counter
from collections.abc import Callable, Sequence

from tfs.comparison.findings import Finding, find_groups
from tfs.comparison.judge import Judge, JudgementCheck
from tfs.comparison.tally import ItemChange
from tfs.compiler import Grammar
from tfs.errors import Location, TfsError
from tfs.parser import Parser
from tfs.profiles import Item, Outcome
from tfs.progress import track
from tfs.regression.edits import Edit, edits_since, without
from tfs.regression.evidence import Evidence, Examiner
from tfs.regression.results import Diagnosis, Suspect
from tfs.regression.suspicion import Key, Spectrum, prior
from tfs.text.wording import counted

_MOST_GROUPS = 10
_SAMPLE = 6  # items of each group
_SHOWN = 3
# Undoing an edit means compiling again, so a large grammar gets fewer tries.
_MOST_UNDONE = 20
_TYPES_COMPILED_IN_ALL = 40_000
_LONGEST_EXCERPT = 70

Run = Callable[[Grammar, Sequence[Item]], list[Outcome]]


class Diagnoser:
    """`run` parses items with a grammar. `revision` is the one whose later edits are suspect."""

    def __init__(
        self, grammar: Grammar, judge: Judge | JudgementCheck, run: Run, revision: str
    ) -> None:
        self._grammar, self._judge, self._run = grammar, judge, run
        self._revision = revision
        self._expected = judge.expected if isinstance(judge, Judge) else {}
        self._spectrum = Spectrum(grammar, judge.comparison.passing_uses)
        self._evidence: dict[Item, Evidence] = {}

    def diagnoses(self, parser: Parser | None) -> list[Diagnosis]:
        """Without a `parser`, items that never parsed go unexplained."""
        examiner = Examiner(self._grammar, parser)
        groups = find_groups({"": self._judge.comparison})[:_MOST_GROUPS]
        samples = [self._sample(group) for group in groups]
        changes = list({change.item: change for sample in samples for change in sample}.values())
        for change, now in zip(
            changes, self._run(self._grammar, [c.item for c in changes]), strict=True
        ):
            self._evidence[change.item] = examiner.examine(
                change, self._expected.get(change.item, Outcome()), now
            )
        ranked = [self._ranked(sample) for sample in samples]
        mended = self._undo_edits([change.item for change in changes], ranked)
        found = []
        for group, sample, scores in zip(groups, samples, ranked, strict=True):
            if items := [change.item for change in sample]:
                suspects = self._suspect_edits(items, scores, mended)
                taken = {suspect.name for suspect in suspects}
                suspects += (each for _, each in scores if each.name not in taken)
                title, explanation = (
                    " and ".join(group.differences),
                    self._evidence[items[0]].explanation,
                )
                found.append(Diagnosis(title, items[0], explanation, suspects[:_SHOWN]))
        return found

    def _sample(self, group: Finding) -> list[ItemChange]:
        """The shortest item, and others from all over the group."""
        changes = [member.change for member in group.members]
        if isinstance(self._judge, Judge):
            changes = [change for change in changes if change.item in self._expected]
        changes.sort(key=lambda change: len(change.item.text))
        return changes[:: -(-len(changes) // _SAMPLE) or 1]

    def _ranked(self, sample: list[ItemChange]) -> list[tuple[float, Suspect]]:
        """A definition scores by the items that use it, and by its part in their failure."""
        spectrum, evidence = self._spectrum, [self._evidence[change.item] for change in sample]
        scores = spectrum.scores([each.names for each in evidence])
        uses = Counter(key for each in evidence for key in spectrum.used(each.names))
        parts: Counter[Key] = Counter()
        best: dict[Key, tuple[float, Suspect]] = {}
        for each in evidence:
            weights: dict[Key, float] = {}
            for place, (weight, why) in each.lines.items():
                key = self._key_at(place)
                weights[key] = max(weight, weights.get(key, 0))
                if weight > best.get(key, (0,))[0]:
                    best[key] = (
                        weight,
                        Suspect(
                            place._replace(column=0), key[1] * bool(spectrum.definitions(key)), why
                        ),
                    )
            parts.update(weights)
        ranked = []
        for key in sorted({*scores, *parts}):
            score = scores.get(key, 0.0)
            score += parts[key] / len(sample) * (scores.get(key, 1.0) + 0.1)
            if oddity := spectrum.oddity(
                key, too_lax=sample[0].status in ("gained", "overgenerated")
            ):
                score, suspect = score + oddity[0], oddity[1]
            elif key in best:
                suspect = best[key][1]
            elif definitions := spectrum.definitions(key):
                why = (
                    f"{uses[key]} of {len(sample)} tried use it, and"
                    f" {counted(spectrum.passing(key), 'passing item')}"
                )
                suspect = Suspect(definitions[0].location, key[1], why)
            else:
                continue
            ranked.append((score * prior(suspect), suspect))
        return sorted(ranked, key=lambda pair: -pair[0])

    def _key_at(self, place: Location) -> Key:
        for file, role, definitions in self._grammar.project.units:
            for each in definitions if str(file.path) == place.file else ():
                if place.line - each.line >= 0 and place.line <= each.line + each.text.count("\n"):
                    return role == "type", each.name
        return False, str(place)

    def _undo_edits(
        self, items: list[Item], ranked: list[list[tuple[float, Suspect]]]
    ) -> dict[Edit, set[Item] | None]:
        """The items that pass without each edit. None for one that was not tried by itself."""
        suspicion = {
            suspect.name: score
            for score, suspect in sorted(pair for each in ranked for pair in each)
        }
        edits = edits_since(self._grammar, self._revision)
        edits.sort(
            key=lambda edit: -max((suspicion.get(name, 0) for name in edit.names), default=1)
        )
        mended: dict[Edit, set[Item] | None] = dict.fromkeys(edits)
        tries = edits[
            : max(2, min(_MOST_UNDONE, _TYPES_COMPILED_IN_ALL // len(self._grammar.hierarchy)))
        ]
        for edit in track(tries, "Undoing each edit", len(tries)):
            with contextlib.suppress(TfsError):
                if earlier := without(self._grammar, edit):
                    outcomes = zip(items, self._run(earlier, items), strict=True)
                    mended[edit] = {
                        item for item, new in outcomes if self._judge.accepts(item, new)
                    }
        return mended

    def _suspect_edits(
        self,
        items: list[Item],
        scores: list[tuple[float, Suspect]],
        mended: dict[Edit, set[Item] | None],
    ) -> list[Suspect]:
        suspicion = {suspect.name: score for score, suspect in reversed(scores)}
        used = {
            name for item in items for _, name in self._spectrum.used(self._evidence[item].names)
        }
        found = []
        for edit, passing in mended.items():
            count = len((passing or set()).intersection(items))
            score = max(
                (suspicion.get(name, 0.01) for name in used.intersection(edit.names)), default=0
            )
            change = " -> ".join(
                f"`{_short(text)}`" if text else "nothing" for text in _differing(edit)
            )
            effect = (
                f"undoing it mends {count} of {len(items)} tried" if count else "these items use it"
            )
            suspect = Suspect(
                edit.location, next(iter(edit.names), ""), f"{change}; {effect}", True
            )
            found += [(count, score, suspect)] if count or score else []
        # Once an edit is known to be a cause, one that merely lies on the way is no news.
        found = [each for each in found if each[0]] or found
        return [suspect for *_, suspect in sorted(found, key=lambda each: (-each[0], -each[1]))]


def _differing(edit: Edit) -> tuple[str, str]:
    """Both texts, without the words that they start and end with alike."""
    was, now = edit.was.split(), edit.now.split()
    for end in (0, -1):
        while was[1:] and now[1:] and was[end] == now[end]:
            del was[end], now[end]
    return " ".join(was), " ".join(now)


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_EXCERPT else f"{text[: _LONGEST_EXCERPT - 3]}..."
