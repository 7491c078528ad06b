"""Entries that have a spelling only by inheritance or through a tag, which the LKB cannot find."""

from collections.abc import Iterator

from tfs.compiler.grammar import Grammar, Instance
from tfs.errors import Diagnostic
from tfs.project import Settings
from tfs.project.definitions import stated_operations
from tfs.tdl import Definition, code


def states_spelling(definition: Definition, settings: Settings) -> bool:
    orth = settings.orth_path
    return any(
        operation == code.STRING and path[: len(orth)] == orth
        for path, operation in stated_operations(definition, settings)
    )


def entries_not_indexed(grammar: Grammar) -> Iterator[Diagnostic]:
    """Those that this grammar's engine never finds."""
    path = ".".join(grammar.settings.orth_path)
    known: dict[Instance, bool] = {}
    for entry in grammar.instances_of("lex-entry") if grammar.habits.indexes_own_spelling else ():
        parts = grammar.definitions_of(entry)
        if (model := grammar.model_of(entry)) not in known:
            known[model] = any(states_spelling(part, grammar.settings) for part in parts)
        if not known[model] and grammar.orthography(entry):
            message = (
                f"{grammar.habits.title} never finds `{entry.spelling}`, though tfs does: it looks "
                f"for the spelling at {path} in the entry's own definition"
            )
            yield Diagnostic(
                "differs-from-engine", "warning", message, parts[0].location, "state it there"
            )
