"""Where a topic, a focus or a relative pronoun may belong, and what may be a missing subject.

Each open question is a list of candidates with features. The first candidate is always "nowhere".
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tfs.lfg.equations import PRED
from tfs.lfg.fstructure import COORD, DISCOURSE, SUBJ, FStructure, Predicate
from tfs.lfg.nodes import Node
from tfs.lfg.solver import Solution, share
from tfs.lfg.wellformedness import Government, pieces

CONTROL = "CONTROL"
_ADJUNCT = "ADJUNCT"
_STEPS = ("XCOMP", "COMP", "OBL", "OBL2", "OBL-AG", "OBJ", _ADJUNCT)
_ENDS = (SUBJ, "OBJ", "OBJ2", "OBL", "COMP", "XCOMP", _ADJUNCT)
_MOST_STEPS = 5
_MOST_LEVELS_UP = 4


class Candidate(NamedTuple):
    """That `value` is the `function` of each of the `holders`."""

    path: str
    features: list[str]
    value: FStructure | None = None
    function: str = ""
    holders: tuple[FStructure, ...] = ()

    def apply(self) -> None:
        if self.value is None:
            return
        for holder in self.holders:
            if self.function == _ADJUNCT:
                holder[_ADJUNCT] = [*holder.below(_ADJUNCT), self.value]
            else:
                share(self.value, holder, self.function)


class Question(NamedTuple):
    kind: str  # a discourse function, or CONTROL
    candidates: list[Candidate]


class Gaps:
    """Each question must be settled before the next is asked."""

    def __init__(self, solution: Solution, governed: Mapping[FStructure, Government]) -> None:
        self._solution = solution
        self._governed = governed
        self._nodes: dict[FStructure, Node] = {}
        for node, structure in solution.phi.items():
            self._nodes.setdefault(structure, node)
        # Where each structure stands in the tree, whatever comes to share it.
        self._above: dict[FStructure, tuple[str, FStructure]] = {}
        self._units = [unit for piece in pieces(solution) for unit in piece.units()]
        for unit in self._units:
            for attribute, inner in unit.arcs():
                self._above.setdefault(inner, (attribute, unit))

    def questions(self) -> Iterator[Question]:
        for unit in self._units:
            for kind, filler in self._fillers(unit):
                yield Question(kind, list(self._places(unit, kind, filler)))
        for unit in self._units:
            if self._lacks_subject(unit):
                yield Question(CONTROL, list(self._controllers(unit)))
                if self._lacks_subject(unit):
                    share(_pronoun(), unit, SUBJ)
                self._solution.distribute()

    def _fillers(self, unit: FStructure) -> Iterator[tuple[str, FStructure]]:
        is_relative = self._step_to(unit) == "RELMOD"
        if is_relative and not any("TOPICREL" in each for each in [unit, *unit.conjuncts()]):
            unit["TOPICREL"] = _pronoun()
        for kind in DISCOURSE:
            for filler in unit.below(kind):
                yield kind, filler

    def _step_to(self, unit: FStructure) -> str:
        return self._above[unit][0] if unit in self._above else "TOP"

    def _lacks_subject(self, unit: FStructure) -> bool:
        conjuncts = unit.conjuncts()
        if unit.has_filled(SUBJ) or any(each.has_filled(SUBJ) for each in conjuncts):
            return False
        return self._step_to(unit) == "XCOMP" or any(map(self._is_verb, conjuncts))

    def _is_verb(self, unit: FStructure) -> bool:
        return unit in self._governed and self._governed[unit].is_verb

    def _places(self, top: FStructure, kind: str, filler: FStructure) -> Iterator[Candidate]:
        node = self._nodes.get(filler)
        category = node.category if node else "silent"
        form = f"{kind} {category} {_lemma(filler)}"
        noun = _lemma(self._above[top][1]) if kind == "TOPICREL" and top in self._above else ""
        yield Candidate("", [f"none {kind} {category}", f"none {form}"])
        levels: list[tuple[tuple[str, ...], list[FStructure]]] = [((), top.conjuncts())]
        for steps, units in levels:
            for end in _ENDS:
                holders = tuple(each for each in units if self._is_open(each, end))
                if not holders:
                    continue
                holder = holders[0]
                word = f"{end} {_class(holder)}"
                state = " ".join(name for name in _ENDS[:-1] if holder.has_filled(name))
                features = [
                    f"end {kind} {category} {end}",
                    f"form {form} {end}",
                    f"noun {noun} {end} {category == 'silent'}",
                    f"depth {end} {len(steps)}",
                    f"last {end} {steps[-1:]}",
                    f"class {word} {_form(holder)}",
                    f"state {word} {state} {'PASSIVE' in holder}",
                    f"lemma {end} {_lemma(holder)}",
                    f"silent {end} {category == 'silent'} {_form(top)} {top.has_filled(SUBJ)}",
                    f"all {end} {len(holders) == len(units)}",
                    *(f"step {step} {end == _ADJUNCT}" for step in dict.fromkeys(steps)),
                ]
                yield Candidate(_path(*steps, end), features, filler, end, holders)
            for step in _STEPS if len(steps) < _MOST_STEPS else ():
                inner = [each for unit in units for each in unit.below(step) if each is not filler]
                groups = [[each] for each in inner] if step == _ADJUNCT else [inner]
                for group in groups:
                    reached = [
                        each
                        for one in group
                        for each in one.conjuncts()
                        if self._is_under(one, units)
                    ]
                    if reached:
                        levels.append(((*steps, step), reached))

    def _is_under(self, unit: FStructure, holders: list[FStructure]) -> bool:
        """In the tree, and not just by a dependency that is already resolved."""
        return unit in self._above and self._above[unit][1] in holders

    def _is_open(self, unit: FStructure, function: str) -> bool:
        if unit not in self._governed:
            return False
        government = self._governed[unit]
        if function == _ADJUNCT:
            return government.is_verb
        is_possible = government.is_verb or function in government.needed
        return is_possible and function in government.allowed and not unit.has_filled(function)

    def _controllers(self, unit: FStructure) -> Iterator[Candidate]:
        first = unit.conjuncts()[0]
        own = f"{self._step_to(unit)} {_form(unit)} {_class(first)}"
        host = _lemma(self._above[unit][1]) if unit in self._above else ""
        yield Candidate(
            "", [f"pro {own}", f"pro {self._step_to(unit)} {host}", f"pro {_lemma(first)}"]
        )
        steps: list[str] = []
        inner = unit
        nearer = 0
        while inner in self._above and len(steps) < _MOST_LEVELS_UP:
            step, outer = self._above[inner]
            steps += [step] if step != COORD or not steps else []
            options = (
                [("SELF", outer)]
                if step in (_ADJUNCT, "RELMOD") and not self._is_verb(outer)
                else []
            )
            for holder in outer.conjuncts()[:1] if step == COORD else [outer]:
                options += [
                    (name, each) for name in (SUBJ, "OBJ", "POSS") for each in holder.below(name)
                ]
                options += [
                    ("OBL.OBJ", each)
                    for oblique in holder.below("OBL")
                    for each in oblique.below("OBJ")
                ]
            has_object = outer.has_filled("OBJ")
            options = [
                (name, each) for name, each in options if each.is_filled and each is not inner
            ]
            for name, value in options:
                path = f"{_path(*steps)} {name}"
                features = [
                    f"form {path} {own}",
                    f"object {path} {has_object} {_class(outer)}",
                    f"outer {path} {_lemma(outer)}",
                    f"outer object {path} {_lemma(outer)} {has_object}",
                    f"host {name} {self._step_to(unit)} {host}",
                    f"nearer {name} {min(nearer, 2)}",
                    f"value {name} {_class(value)} {_lemma(value) in ('it', 'there')}",
                    f"order {name} {self._start(value) < self._start(unit)}",
                ]
                yield Candidate(path, features, value, SUBJ, (unit,))
            nearer += any(name == SUBJ for name, _ in options)
            inner = outer

    def _start(self, unit: FStructure) -> int:
        return self._nodes[unit].start if unit in self._nodes else -1


def _pronoun() -> FStructure:
    silent = FStructure()
    silent[PRED] = Predicate("pro")
    return silent


def _path(*steps: str) -> str:
    """A run of one step is written once."""
    body = [step for at, step in enumerate(steps[:-1]) if steps[at - 1 : at] != (step,)]
    return ".".join([*body, steps[-1]])


def _lemma(unit: FStructure) -> str:
    unit = unit.conjuncts()[0]
    form = unit.get("PRON-FORM")
    return form if isinstance(form, str) else unit.predicate.lemma if unit.predicate else ""


def _class(unit: FStructure) -> str:
    predicate = unit.conjuncts()[0].predicate
    return predicate.tag[:2] if predicate else ""


def _form(unit: FStructure) -> str:
    first = unit.conjuncts()[0]
    marks = [name for name in ("TENSE", "TO-INF", "PASSIVE") if name in unit or name in first]
    return " ".join(marks) or (first.predicate.tag if first.predicate else "")
