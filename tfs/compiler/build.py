"""Compiling a project, step by step."""

from tfs.compiler.failures import describe_failures, entries_without_spelling
from tfs.compiler.grammar import Grammar
from tfs.compiler.linker import Linker
from tfs.compiler.names import undefined_types
from tfs.errors import GrammarError
from tfs.project import Project
from tfs.project.definitions import Definitions


def build(project: Project, encoding: str | None) -> Grammar:
    definitions = Definitions(project)
    diagnostics = [
        *project.diagnostics,
        *definitions.diagnostics,
        *undefined_types(project, definitions),
    ]
    linker = Linker(project, definitions)
    image = linker.link(encoding)
    diagnostics += linker.diagnostics

    grammar = Grammar(image, (project, definitions))
    for name in linker.faulty_types:
        grammar.kernel.mark_faulty(image.hierarchy.numbers[name])
    settings = project.settings
    failures, image.models, image.spellings = grammar.kernel.validate(
        grammar.path_numbers(settings.orth_path),
        *grammar.path_numbers((settings.first_feature, settings.rest_feature)),
    )
    diagnostics += describe_failures(grammar, linker, failures)
    if len(image.models) < 4 * len(image.inference):  # the kernel gave up at a size limit
        raise GrammarError(found for found in diagnostics if found.severity == "error")
    image.diagnostics = [*diagnostics, *entries_without_spelling(grammar)]
    return grammar
