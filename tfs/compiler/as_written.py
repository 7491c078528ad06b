"""What a type or an instance says itself, in a form that does not depend on its layout."""

from tfs.compiler.grammar import Grammar, Instance
from tfs.tdl import Regex, String, Tag, TypeName, flatten


def written_parents(grammar: Grammar, subject: str | Instance) -> list[str]:
    parts = grammar.definitions_of(subject)
    found = dict.fromkeys(parent for part in parts for parent in part.parents)
    return list(found) or [grammar.hierarchy.top]


def written_statements(grammar: Grammar, subject: str | Instance) -> list[str]:
    """What a definition and its addenda say, whatever their order, nesting and names of tags."""
    statements: list[str] = []
    for part in grammar.definitions_of(subject):
        tags: dict[str, set[str]] = {}
        constraints = flatten(part, grammar.settings)
        outer = {path[:n] for path, *_ in constraints for n in range(len(path))}
        for path, term, _, is_implied in constraints:
            dotted = ".".join(path)
            if isinstance(term, Tag):
                tags.setdefault(term.name, set()).add(dotted)
            elif isinstance(term, String):
                statements.append(f'{dotted} "{term.text}"')
            elif isinstance(term, Regex):
                statements.append(f"{dotted} ^{term.pattern}$")
            elif path and not (is_implied and path in outer):  # a list's cells show in its paths
                statements.append(f"{dotted} {term.name if isinstance(term, TypeName) else '[ ]'}")
        statements += [" = ".join(sorted(paths)) for paths in tags.values()]
    return list(dict.fromkeys(statements))
