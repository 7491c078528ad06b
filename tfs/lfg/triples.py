"""An f-structure as relations between words."""

from tfs.lfg.fstructure import FStructure

Triple = tuple[str, int, int]
_FUNCTIONS = {
    **{name: name for name in ["SUBJ", "OBJ", "OBJ2", "OBL", "COMP", "XCOMP", "ADJUNCT", "POSS"]},
    **{"TOPIC": "TOPIC", "TOPICREL": "TOPIC", "FOCUS": "FOCUS"},
    **{"OBL2": "OBL", "OBL-AG": "OBL", "RELMOD": "ADJUNCT", "APP": "ADJUNCT"},
}


def triples_of(tops: list[FStructure]) -> list[Triple]:
    """Each conjunct has its own. A silent relative pronoun stands for the word that it modifies."""
    units = list(dict.fromkeys(unit for top in tops for unit in top.units()))
    antecedents = {
        pronoun: unit
        for unit in units
        for modifier in unit.below("RELMOD")
        for clause in [modifier, *modifier.conjuncts()]
        for pronoun in clause.below("TOPICREL")
        if not _positions(pronoun)
    }
    return sorted(
        {
            (_FUNCTIONS[attribute], head, dependent)
            for unit in units
            for attribute, value in unit.arcs()
            if attribute in _FUNCTIONS
            for head in _holders(unit, attribute)
            for dependent in _positions(antecedents.get(value, value))
            if head != dependent
        },
        key=lambda triple: (triple[1], triple[2], triple[0]),
    )


def _holders(unit: FStructure, attribute: str) -> list[int]:
    # The solver has already given a coordination's arguments to the conjuncts that share them.
    if unit.predicate is None and _FUNCTIONS[attribute] not in ("ADJUNCT", "TOPIC", "FOCUS"):
        return []
    return _positions(unit)


def _positions(structure: FStructure) -> list[int]:
    predicates = (each.predicate for each in structure.conjuncts())
    return [predicate.position for predicate in predicates if predicate and predicate.position]
