"""τ: from a source f-structure to a target one, and from that to words.

Each choice is the commonest in the most exact context that training saw. Equations from a file
take the place of what was learnt.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean
from typing import Any, NamedTuple, Self

from tfs.dot.equations import ATOM, FROM_ABOVE, FROM_BELOW, TauEquation
from tfs.dot.morphology import Morphology
from tfs.dot.units import Unit
from tfs.lfg.equations import PRED
from tfs.lfg.fstructure import GOVERNABLE, SUBJ
from tfs.tagging.storage import Fields

_SWITCH = "^"  # before a function: the dependent's translation is the head, and has this function
_NO_UNIT = Unit()


class Transferred(NamedTuple):
    """Head switching under another predicate leaves two `roots`, which τ cannot join."""

    roots: list[Unit]
    steps: list[str]


def _word_contexts(mother: Unit, unit: Unit) -> list[str]:
    return [f"word\t{unit.lemma}\t{mother.lemma}\t{unit.marker}", f"word\t{unit.lemma}"]


def _shape_contexts(
    mother: Unit, function: str, unit: Unit, lemma: str, heads: list[Unit]
) -> list[str]:
    """A word's shape is set by what governs it, which may be a dependent that becomes its head."""
    shape = f"shape\t{unit.inflection}\t{unit.marker}\t{function}"
    contexts = [f"{shape}\t{lemma}\t{unit.lemma}", f"{shape}\t{lemma}", shape, f"shape\t{lemma}"]
    if heads:
        return [f"switched\t{heads[0].lemma}"]
    return [f"{shape}\t\t{mother.lemma}", *contexts] if function in GOVERNABLE else contexts


def _arc_contexts(mother: Unit, function: str, unit: Unit) -> list[str]:
    arc = f"arc\t{function}\t{unit.marker}"
    decider = mother.lemma if function in GOVERNABLE else unit.lemma
    return [f"{arc}\t{mother.lemma}\t{unit.lemma}", f"{arc}\t{decider}", arc]


def _order_contexts(mother: Unit, function: str, unit: Unit) -> list[str]:
    marked = f"{function}\t{unit.marker}\t{unit.inflection}"
    return [f"{marked}\t{mother.lemma}", marked, f"{function}\t{unit.marker}", function]


def _shape(unit: Unit) -> str:
    return "\t".join(
        [unit.inflection, *(f"{attribute} {form}" for attribute, form, _ in unit.helpers)]
    )


class Tau:
    def __init__(
        self, choices: dict[str, str], offsets: dict[str, float], equations: Sequence[TauEquation]
    ) -> None:
        self._choices, self._offsets, self._equations = choices, offsets, equations
        self._entries: dict[str, list[TauEquation]] = defaultdict(list)
        for equation in equations:
            self._entries[equation.lemma].append(equation)

    @classmethod
    def learnt(
        cls, examples: Iterable[tuple[Unit, Unit, dict[int, int]]], equations: Sequence[TauEquation]
    ) -> Self:
        """An example is two f-structures, and links between their words."""
        seen: dict[str, Counter[str]] = defaultdict(Counter)
        offsets: dict[str, list[int]] = defaultdict(list)
        for source, target, links in examples:
            for contexts, value in _observed(source, target, links):
                for context in contexts:
                    seen[context][value] += 1
            for mother, function, unit in [(_NO_UNIT, "", target), *target.walk()]:
                for context in _order_contexts(mother, function, unit) if function else ():
                    offsets[context].append(unit.position - mother.position)
                for attribute, form, position in unit.helpers:
                    for context in (f"{attribute} {form}", attribute):
                        offsets[context].append(position - unit.position)
        choices = {context: values.most_common(1)[0][0] for context, values in seen.items()}
        return cls(
            choices, {name: round(fmean(row), 2) for name, row in offsets.items()}, equations
        )

    def _choice(self, contexts: list[str], default: str) -> str:
        return next((self._choices[each] for each in contexts if each in self._choices), default)

    def transfer(self, source: Unit) -> Transferred:
        steps: list[str] = []
        roots: list[Unit] = []
        top = self._transferred(_NO_UNIT, "", source, roots, steps)
        # At the top nothing else holds the old head, so the new one is the only root.
        holders = [root for root in roots if any(unit is top for _, _, unit in root.walk())]
        return Transferred(roots if holders else [top, *roots], steps)

    def _transferred(
        self, mother: Unit, function: str, unit: Unit, roots: list[Unit], steps: list[str]
    ) -> Unit:
        entry = self._entries.get(unit.lemma, [])
        lemma = self._choice(_word_contexts(mother, unit), unit.lemma)
        lemma = next((each.value for each in entry if each[1:3] == (PRED, ATOM)), lemma)
        paths = [self._path(unit, *arc) for arc in unit.arcs]
        heads = [arc[1] for arc, path in zip(unit.arcs, paths, strict=True) if path[0] == _SWITCH]
        inflection, *helpers = self._choice(
            _shape_contexts(mother, function, unit, lemma, heads), ""
        ).split("\t")
        made = Unit(lemma, inflection)
        for attribute, _, form in (each.partition(" ") for each in helpers if lemma):
            made.helpers.append((attribute, form, -1))
        steps.append(f"τ({unit.lemma}) = {lemma or 'nothing'}")
        new_head = None
        for (name, inner), path in zip(unit.arcs, paths, strict=True):
            translated = self._transferred(unit, name, inner, roots, steps)
            if path != name:
                steps.append(
                    f"{name} of {unit.lemma} becomes {path.replace(_SWITCH, 'the head, with an ')}"
                )
            if path.startswith(_SWITCH) and new_head is None:
                new_head = translated
                _attach(translated, path[1:].split(), made)
                roots.append(translated)
            else:
                _attach(made, path.lstrip(_SWITCH).split(), translated)
        if new_head:
            new_head.arcs += [arc for arc in made.arcs if arc[0] == SUBJ]
            made.arcs = [arc for arc in made.arcs if arc[0] != SUBJ]
        for equation in entry:
            if equation.kind == ATOM:
                _assign(made, equation.path.split(), equation.value)
        return made

    def _path(self, mother: Unit, function: str, unit: Unit) -> str:
        for lemma, kind, mark in (
            (unit.lemma, FROM_ABOVE, _SWITCH),
            (mother.lemma, FROM_BELOW, ""),
        ):
            for equation in self._entries.get(lemma, ()):
                if (equation.kind, equation.value) == (kind, function):
                    return mark + equation.path
        return self._choice(_arc_contexts(mother, function, unit), function)

    def words(self, roots: list[Unit], morphology: Morphology) -> list[str]:
        """Each dependent goes where its like stood on average, as seen from their heads."""
        done: set[Unit] = set()

        def offset(contexts: list[str], default: float) -> float:
            return next(
                (self._offsets[each] for each in contexts if each in self._offsets), default
            )

        def spelt(unit: Unit) -> list[str]:
            if unit in done:
                return []
            done.add(unit)
            parts = [(0.0, [morphology.nearest(unit.lemma, unit.inflection)] if unit.lemma else [])]
            parts += [
                (offset([f"{name} {form}", name], -1), [form]) for name, form, _ in unit.helpers
            ]
            parts += [(offset(_order_contexts(unit, *arc), 1), spelt(arc[1])) for arc in unit.arcs]
            return [word for _, words in sorted(parts, key=lambda part: part[0]) for word in words]

        return [word for root in roots for word in spelt(root)]

    def to_fields(self) -> dict[str, Any]:
        return {
            "tau_choices": list(self._choices.items()),
            "tau_offsets": list(self._offsets.items()),
            "tau_equations": self._equations,
        }

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        return cls(
            {row[0]: row[1] for row in fields.rows("tau_choices", str, str)},
            {row[0]: row[1] for row in fields.rows("tau_offsets", str, float)},
            [TauEquation(*row) for row in fields.rows("tau_equations", str, str, str, str)],
        )


def _observed(source: Unit, target: Unit, links: dict[int, int]) -> Iterator[tuple[list[str], str]]:
    above = {unit: (mother, function) for mother, function, unit in target.walk()}
    by_position = {unit.position: unit for unit in [target, *above]}
    for mother, function, unit in [(_NO_UNIT, "", source), *source.walk()]:
        own, outer = (by_position.get(links.get(each.position, -2)) for each in (unit, mother))
        yield _word_contexts(mother, unit), own.lemma if own else ""
        if own:
            holder = above[own][0].position if own in above else None
            heads = [inner for _, inner in unit.arcs if links.get(inner.position, -2) == holder]
            yield _shape_contexts(mother, function, unit, own.lemma, heads), _shape(own)
            if outer in above and above[outer][0] is own:
                yield _arc_contexts(mother, function, unit), _SWITCH + above[outer][1]
            elif function and own in above:
                yield _arc_contexts(mother, function, unit), above[own][1]


def _reached(unit: Unit, steps: list[str]) -> Unit:
    for step in steps:
        if step not in dict(unit.arcs):
            unit.arcs.append((step, Unit()))
        unit = dict(unit.arcs)[step]
    return unit


def _attach(head: Unit, path: list[str], dependent: Unit) -> None:
    _reached(head, path[:-1]).arcs.append((path[-1], dependent))


def _assign(unit: Unit, path: list[str], value: str) -> None:
    unit, attribute = _reached(unit, path[:-1]), path[-1]
    if attribute == PRED:
        unit.lemma = value
    elif attribute == "PCASE" or attribute.endswith("-FORM"):
        unit.helpers = [each for each in unit.helpers if each[0] != attribute] + [
            (attribute, value, -1)
        ]
    else:
        kept = (each for each in unit.inflection.split() if not each.startswith(f"{attribute}="))
        unit.inflection = " ".join([*kept, f"{attribute}={value}"])
