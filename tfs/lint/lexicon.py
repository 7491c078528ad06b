"""Duplicate entries and rules, and bad irregular forms."""

from collections.abc import Iterable, Iterator

from tfs.compiler import Grammar, Instance
from tfs.compiler.names import did_you_mean
from tfs.errors import Diagnostic, Location
from tfs.explain.spelling import Speller
from tfs.lint.readiness import is_whole
from tfs.project.settings import IrregularForm

_SHOWN = 5
_MAX_SUGGESTIONS = 20  # each search reads the whole lexicon


def check_duplicates(grammar: Grammar) -> Iterator[Diagnostic]:
    homographs: dict[tuple[str, ...], list[Instance]] = {}
    for entry in grammar.instances_of("lex-entry"):
        homographs.setdefault(tuple(grammar.orthography(entry)), []).append(entry)
    for entries in homographs.values():
        if len(entries) > 1:
            yield from _duplicates(grammar, entries, "duplicate-entry")
    irregular = {row.rule for row in grammar.settings.irregular_forms}
    alike: dict[object, list[Instance]] = {}
    for rule in grammar.instances_of("rule") + grammar.instances_of("lex-rule"):
        if rule.name not in irregular:
            alike.setdefault((rule.role, repr(grammar.affix(rule))), []).append(rule)
    for rules in alike.values():
        if len(rules) > 1:
            yield from _duplicates(grammar, rules, "duplicate-rule")


def _duplicates(grammar: Grammar, instances: Iterable[Instance], code: str) -> Iterator[Diagnostic]:
    groups: dict[object, list[Instance]] = {}
    for instance in instances:
        if not isinstance(structure := grammar.expand(instance), tuple):
            groups.setdefault(structure.raw.key(), []).append(instance)
    for first, *copies in groups.values():
        for copy in copies:
            message = (
                f"`{copy.spelling}` expands to the same structure as `{first.spelling}`, which "
                "doubles every parse that uses it"
            )
            place, other = (grammar.definitions_of(each)[0].location for each in (copy, first))
            related = ((other, f"`{first.spelling}` is here"),)
            yield Diagnostic(code, "warning", message, place, "remove one of them", related)


def check_irregular_forms(grammar: Grammar) -> Iterator[Diagnostic]:
    rows = grammar.settings.irregular_forms
    if not rows:
        return
    rules = {
        rule.name for rule in grammar.instances_of("lex-rule")
    } | grammar.definitions.unreadable
    speller = Speller(grammar)
    words = {word for spelling in speller.entries for word in (spelling, *spelling.split())}
    words |= {row.form.lower() for row in rows if row.form != row.stem}
    by_rule: dict[str, list[IrregularForm]] = {}
    by_stem: dict[str, list[IrregularForm]] = {}
    for row in rows:
        if row.rule not in rules:
            by_rule.setdefault(row.rule, []).append(row)
        if row.stem.lower() not in words:
            by_stem.setdefault(row.stem.lower(), []).append(row)
    for name, uses in by_rule.items():
        reason, fix = _about_rule(grammar, name)
        yield _at_rows("irregular-rule", f"{reason}, so this form is never used", uses, fix)
    for number, uses in enumerate(by_stem.values() if is_whole(grammar) else ()):
        if found := _about_stem(grammar, speller, uses, may_search=number < _MAX_SUGGESTIONS):
            yield found


def _about_rule(grammar: Grammar, name: str) -> tuple[str, str]:
    """`name` has the grammar's rule suffix on it, if there is one."""
    rules = grammar.definitions.by_role["lex-rule"]
    for written in (name[:length] for length in range(len(name), 0, -1)):
        suffix = name.removeprefix(written)
        # What the table really says is known from a rule that ends in the same way.
        if suffix and not any(rule.endswith(suffix) for rule in rules) and written not in rules:
            continue
        added = f" (`{name}` once the rule suffix is added)" if suffix else ""
        heirs = [rule for rule, parts in rules.items() if written in parts[0].parents]
        if heirs:
            listed = " or ".join(f"`{rule}`" for rule in heirs[:_SHOWN])
            fix = f"write `{heirs[0].removesuffix(suffix)}`"
            return f"`{written}`{added} is a type, whose instance is {listed}", fix
        if written in rules:
            fix = f"rename the rule to `{name}`, or set no rule suffix"
            return f"with the rule suffix `{written}` becomes `{name}`, which is no rule", fix
    return f"`{name}` is not a lexical rule", did_you_mean(name, rules)


def _about_stem(
    grammar: Grammar, speller: Speller, rows: list[IrregularForm], *, may_search: bool
) -> Diagnostic | None:
    stem, rule = rows[0].stem, rows[0].rule
    fix = ""
    for analysis in speller.analyses(stem, 2 if may_search else 1):
        outermost = grammar.definitions_of(analysis.rules[-1])[0]
        if not any(rule.startswith(name) for name in (outermost.name, *outermost.parents)):
            return None  # another rule's result may well be the stem
        fix = f'write the stem "{analysis.stem}", not its regular form'
        break
    if may_search and not fix:
        fix = did_you_mean(stem.lower(), speller.entries)
    found = _at_rows("irregular-stem", f'no entry is spelled "{stem}"', rows, fix)
    # A generic entry takes any stem, so such a table may list words on purpose.
    return found._replace(severity="note") if grammar.numbers_of("generic-lex-entry") else found


def _at_rows(code: str, message: str, rows: list[IrregularForm], fix: str) -> Diagnostic:
    first, *others = (Location(row.file, row.line) for row in rows)
    if len(others) > _SHOWN:
        message += f" (and so for {len(others)} other lines)"
    related = tuple((place, "and here") for place in others[:_SHOWN])
    return Diagnostic(code, "warning", message, first, fix, related)
