"""Parents, tags and addenda that tfs accepts, and that an engine refuses."""

from collections import Counter
from collections.abc import Iterator

from tfs.compiler.grammar import Grammar
from tfs.compiler.introducers import check_introducers
from tfs.compiler.names import similar_names
from tfs.errors import Diagnostic, Location
from tfs.project.model import UNPREDICTED_ROLES
from tfs.tdl import Definition, Tag, TypeName, code, flatten


def refusals(grammar: Grammar) -> Iterator[Diagnostic]:
    """Those for which the grammar's own engine may refuse it, since they limit every verdict."""
    refused = {code for code, reaction in grammar.habits.reactions.items() if "refuse" in reaction}
    for check, codes in PORTABILITY_CHECKS.items():
        if refused.intersection(codes):
            yield from (found for found in check(grammar) if found.code in refused)


def check_orphans(grammar: Grammar) -> Iterator[Diagnostic]:
    for name, parts in grammar.definitions.types.items():
        if not parts[0].parents:
            message = f"`{name}` names no parent; ACE and the LKB refuse that"
            fix = f"write `{name} := {grammar.hierarchy.top} & ...`"
            yield Diagnostic("no-parent", "warning", message, parts[0].location, fix)


def check_parents(grammar: Grammar) -> Iterator[Diagnostic]:
    hierarchy = grammar.hierarchy
    for name, parts in grammar.definitions.types.items():
        stated = [
            (parent, part) for part in parts for parent in part.parents if parent in hierarchy
        ]
        for number, (parent, part) in enumerate(stated if len(stated) > 1 else ()):
            below = (o for o, _ in stated if o != parent and hierarchy.subsumes(parent, o))
            if heir := next(below, None):
                reason = f"`{name}` already inherits from `{parent}` through `{heir}`"
            elif any(o == parent and earlier is not part for o, earlier in stated[:number]):
                reason = f"`{name}` already has the parent `{parent}`"
            else:
                continue
            message = f"{reason}; ACE accepts that, but the LKB refuses the grammar"
            place, fix = _parent_place(part, parent), f"drop `{parent}` from the parents"
            yield Diagnostic("redundant-parent", "warning", message, place, fix)


def _parent_place(definition: Definition, parent: str) -> Location:
    terms = definition.body.terms
    term = next((t for t in terms if isinstance(t, TypeName) and t.name == parent), None)
    return definition.file.source.location(term.start) if term else definition.location


def check_tags(grammar: Grammar) -> Iterator[Diagnostic]:
    """In every definition that is read, even one that another replaces."""
    for file, role, definitions in grammar.project.units:
        text = file.source.text
        for definition in definitions if role not in UNPREDICTED_ROLES else ():
            if text.find("#", definition.start, definition.end) >= 0:
                words = file.code[definition.code_start : definition.code_end]
                if 1 in Counter(word for word in words if word & 7 == code.TAG).values():
                    yield from _lone_tags(grammar, definition)


def _lone_tags(grammar: Grammar, definition: Definition) -> Iterator[Diagnostic]:
    places: dict[str, list[Location]] = {}
    for _, term, location, _ in flatten(definition, grammar.settings):
        if isinstance(term, Tag):  # two spellings of one tag have a warning of their own
            places.setdefault(term.name.lower(), []).append(location)
    lone = {name: found[0] for name, found in places.items() if len(found) == 1}
    reported: set[str] = set()
    for name, place in lone.items():
        if name in reported:
            continue
        close = similar_names(name, places.keys() - {name})[:1]
        related = tuple((lone[other], f"so is `#{other}`") for other in close if other in lone)
        reported.update(close)
        message = (
            f"`#{name}` is used only once in `{definition.spelling}`, so it links nothing; "
            "ACE accepts that, but the LKB refuses the grammar"
        )
        fix = f"did you mean `#{close[0]}`?" if close else "remove it, or add its other end"
        yield Diagnostic("single-use-tag", "warning", message, place, fix, related)


def check_instance_addenda(grammar: Grammar) -> Iterator[Diagnostic]:
    for role, members in grammar.definitions.by_role.items():
        for parts in members.values() if role != "type" else ():
            for part in parts[1:]:
                message = (
                    f"`{part.spelling} :+` extends an instance; ACE accepts that, but the LKB "
                    "refuses the grammar"
                )
                fix = "merge it into the definition"
                yield Diagnostic("instance-addendum", "warning", message, part.location, fix)


PORTABILITY_CHECKS = {
    check_introducers: ("misplaced-feature", "rival-introducers", "multiple-introducers"),
    check_orphans: ("no-parent",),
    check_parents: ("redundant-parent",),
    check_tags: ("single-use-tag",),
    check_instance_addenda: ("instance-addendum",),
}
