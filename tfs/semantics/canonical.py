"""Forms of an MRS that do not depend on variable names or on order.

An MRS is taken as a bag of facts, each a label with a tuple of variables. Colour refinement
tells most variables apart. Those are then written into the labels, and what is left falls into
independent pieces, so thirty like modifiers are thirty small problems and not 30! orders.
"""

from collections import Counter, defaultdict

from tfs.semantics.mrs import Mrs

_Fact = tuple[str, tuple[str, ...]]


def ordered_form(mrs: Mrs) -> str:
    """Cheap. Equal forms mean equal MRSs; reordering predications gives another form."""
    numbers: dict[str, int] = {}
    facts = [
        (label, [numbers.setdefault(variable, len(numbers)) for variable in variables])
        for label, variables in _structure(mrs)
    ]
    return repr((facts, [_description(mrs, variable) for variable in numbers]))


def canonical_form(mrs: Mrs) -> str:
    """Equal exactly when two MRSs differ at most in variable names and order."""
    facts = _structure(mrs)
    variables = {variable for _, arguments in facts for variable in arguments}
    return _canonical(facts + [(_description(mrs, v), (v,)) for v in variables])


def _description(mrs: Mrs, variable: str) -> str:
    return f"sort {mrs.sorts[variable]} {sorted(mrs.properties.get(variable, {}).items())}"


def _structure(mrs: Mrs) -> list[_Fact]:
    def fact(heading: str, roles: dict[str, str]) -> _Fact:
        variables = []
        for role, value in sorted(roles.items()):
            if value in mrs.sorts:
                variables.append(value)
                value = ""
            heading += f" {role}:{value}"
        return heading, tuple(variables)

    facts = [fact("hook", mrs.hook)]
    facts += [fact(f"rel {p.predicate}{p.span}", p.roles) for p in mrs.predications]
    for kind, constraints in (("hcons", mrs.hcons), ("icons", mrs.icons or [])):
        facts += [fact(f"{kind} {name}", {"1": one, "2": two}) for one, name, two in constraints]
    return facts


def _canonical(facts: list[_Fact]) -> str:
    colours = _refine(facts)
    sizes = Counter(colours.values())
    if 1 not in sizes.values() and len(_pieces(facts)) == 1 and colours:
        return _break_symmetry(facts, colours, min(sizes, key=lambda c: (sizes[c], c)))
    settled, unsettled = [], []
    for label, variables in facts:
        known = [colours[v] if sizes[colours[v]] == 1 else -1 for v in variables]
        if rest := tuple(v for v in variables if sizes[colours[v]] > 1):
            unsettled.append((f"{label} {known}", rest))
        else:
            settled.append(f"{label} {known}")
    parts = sorted(settled) + sorted(f"\1{_canonical(piece)}\2" for piece in _pieces(unsettled))
    return "\0".join(parts)


def _break_symmetry(facts: list[_Fact], colours: dict[str, int], colour: int) -> str:
    """Single out each variable of one colour in turn, skipping those that merely mirror another."""
    bag = Counter(facts)

    def interchangeable(one: str, other: str) -> bool:
        swap = {one: other, other: one}
        return bag == Counter((label, tuple(swap.get(v, v) for v in vs)) for label, vs in facts)

    tried: list[str] = []
    for variable in colours:
        if colours[variable] == colour and not any(interchangeable(variable, t) for t in tried):
            tried.append(variable)
    return min(_canonical([*facts, ("chosen", (variable,))]) for variable in tried)


def _refine(facts: list[_Fact]) -> dict[str, int]:
    """Number variables by their surroundings, until that tells no more of them apart."""
    colours = {variable: 0 for _, variables in facts for variable in variables}
    distinct = 1
    while distinct < len(colours):
        surroundings = defaultdict(list)
        for label, variables in facts:
            company = tuple([colours[variable] for variable in variables])
            for position, variable in enumerate(variables):
                surroundings[variable].append((label, position, company))
        marks = {v: (colours[v], *sorted(seen)) for v, seen in surroundings.items()}
        ranks = {mark: rank for rank, mark in enumerate(sorted(set(marks.values())))}
        if len(ranks) == distinct:
            break
        colours = {variable: ranks[mark] for variable, mark in marks.items()}
        distinct = len(ranks)
    return colours


def _pieces(facts: list[_Fact]) -> list[list[_Fact]]:
    """Groups of facts that share no variable with each other."""
    leaders: dict[str, str] = {}

    def leader(variable: str) -> str:
        while leaders.setdefault(variable, variable) != variable:
            leaders[variable] = variable = leaders[leaders[variable]]
        return variable

    for _, variables in facts:
        for variable in variables[1:]:
            leaders[leader(variable)] = leader(variables[0])
    pieces = defaultdict(list)
    for fact in facts:
        pieces[leader(fact[1][0]) if fact[1] else ""].append(fact)
    return list(pieces.values())
