"""Compiling a project, step by step."""

from tfs.compiler.failures import describe_failures, entries_without_spelling
from tfs.compiler.grammar import Grammar
from tfs.compiler.linker import Linker
from tfs.compiler.named_in_settings import settings_that_lead_nowhere
from tfs.compiler.names import undefined_types, with_cause_first
from tfs.compiler.own_spelling import entries_not_indexed
from tfs.compiler.portability import refusals
from tfs.compiler.repeated_paths import settle_repeats
from tfs.errors import GrammarError
from tfs.kernel import native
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
    grammar, failures = _expand(linker, encoding)
    while failures and project.habits.ignores_clashing_repeats:
        if not settle_repeats(grammar, linker, failures):
            break
        grammar, failures = _expand(linker, encoding)
    image = grammar.image
    diagnostics += linker.diagnostics
    diagnostics += (found for _, reasons in linker.replacements.values() for found in reasons)
    diagnostics += describe_failures(grammar, linker, failures)
    if len(image.models) < 4 * len(image.inference):  # the kernel gave up at a size limit
        raise GrammarError(found for found in diagnostics if found.severity == "error")
    image.diagnostics = with_cause_first(
        project,
        [
            *diagnostics,
            *entries_without_spelling(grammar),
            *entries_not_indexed(grammar),
            *settings_that_lead_nowhere(grammar),
        ],
    )
    if not any(found.severity == "error" for found in image.diagnostics):
        image.diagnostics += refusals(grammar)
    return grammar


def _expand(linker: Linker, encoding: str | None) -> tuple[Grammar, list[native.Failure]]:
    image = linker.link(encoding)
    grammar = Grammar(image, (linker.project, linker.definitions))
    for name in linker.faulty_types:
        grammar.kernel.mark_faulty(image.hierarchy.numbers[name])
    settings = grammar.settings
    failures, image.models, image.spellings, image.meanings = grammar.kernel.validate(
        grammar.path_numbers(settings.orth_path),
        grammar.path_numbers(settings.entry_relations),
        grammar.path_numbers(settings.rule_relations),
        (grammar.numbers_of("rule").start, grammar.numbers_of("lex-rule").stop),
        *grammar.path_numbers(
            (settings.predicate_feature, settings.first_feature, settings.rest_feature)
        ),
    )
    return grammar, failures
