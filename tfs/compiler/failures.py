"""The kernel's expansion failures, as diagnostics."""

from collections.abc import Iterable, Iterator

from tfs.compiler.grammar import Grammar
from tfs.compiler.linker import Linker
from tfs.compiler.names import did_you_mean
from tfs.errors import Diagnostic, Severity
from tfs.kernel import native
from tfs.tdl import Definition

# These take no part in parsing, and the engines build them by rules of their own.
_LENIENT_ROLES = ("transfer-rule", "post-generation-mapping-rule")


def describe_failures(
    grammar: Grammar, linker: Linker, failures: Iterable[native.Failure]
) -> list[Diagnostic]:
    found: dict[tuple[Definition, str], Diagnostic] = {}
    for failure in failures:
        if failure.fault is not native.Fault.inherited:
            for definition, severity in _culprits(grammar, linker, failure):
                code, message, fix = _explain(grammar, definition, failure)
                diagnostic = Diagnostic(code, severity, message, definition.location, fix)
                found.setdefault((definition, code), diagnostic)
    return list(found.values())


def _culprits(
    grammar: Grammar, linker: Linker, failure: native.Failure
) -> Iterator[tuple[Definition, Severity]]:
    hierarchy = grammar.hierarchy
    severity: Severity = "error"
    if failure.owner >= len(hierarchy):
        instance = grammar.instances[failure.owner - len(hierarchy)]
        owners = [grammar.definitions_of(instance)[0]]
        severity = "warning" if instance.role in _LENIENT_ROLES else "error"
    else:
        # Nobody wrote a glb type: the fault lies with the types that join its parents.
        name = hierarchy.names[failure.owner]
        names = hierarchy.declared_subtypes(name) if hierarchy.is_glb(name) else [name]
        owners = [grammar.definitions_of(name)[0] for name in names]
    if failure.position != native.NONE:
        owners = [linker.definition_at(failure.position)]
    for definition in owners:
        yield definition, severity


def _explain(
    grammar: Grammar, definition: Definition, failure: native.Failure
) -> tuple[str, str, str]:
    """A code, a message and a fix."""
    name = definition.spelling
    path = [grammar.features[feature] for feature in failure.path]
    match failure.fault:
        case native.Fault.clash:
            left, right = map(grammar.kernel.name, (failure.left, failure.right))
            message = f"`{name}` has a clash {_at(path)}: `{left}` and `{right}` do not unify"
            return "constraint-clash", message, ""
        case native.Fault.inappropriate:
            holder, introducer = map(grammar.kernel.name, (failure.left, failure.right))
            message = (
                f"`{name}` uses {path[-1]} {_at(path[:-1])}, on a `{holder}`; but {path[-1]} "
                f"belongs to `{introducer}`, and the two do not unify"
            )
            return "inappropriate-feature", message, ""
        case native.Fault.unintroduced:
            message = f"`{name}` uses {'.'.join(path)}, but no type introduces {path[-1]}"
            return "unknown-feature", message, did_you_mean(path[-1], grammar.introducers)
        case native.Fault.recursive:
            chain = [grammar.hierarchy.names[number] for number in failure.chain]
            route = " > ".join([*chain, chain[0]])
            message = (
                f"the constraint of `{name}` contains its own type ({route}), so it never ends"
            )
            fix = "recurse through a subtype, as `cons` does with `REST list`"
            return "self-containing-type", message, fix
        case native.Fault.cyclic:
            message = f"the coreferences of `{name}` make a value contain itself"
            return "cyclic-structure", message, ""
    message = f"`{name}` expands to a structure beyond the limits on size and depth"
    return "structure-too-large", message, ""


def _at(path: list[str]) -> str:
    return f"at {'.'.join(path)}" if path else "at its top"


def entries_without_spelling(grammar: Grammar) -> Iterator[Diagnostic]:
    path = ".".join(grammar.settings.orth_path)
    severity: Severity = "error" if grammar.settings.engine == "ace" else "warning"
    for number in grammar.numbers_of("lex-entry") if path else ():
        if not grammar.has_spelling(number) and grammar.is_sound(
            entry := grammar.instances[number]
        ):
            message = f"the entry `{entry.spelling}` has no spelling: the list at {path} is empty"
            location = grammar.definitions_of(entry)[0].location
            yield Diagnostic("entry-without-spelling", severity, message, location)
