"""Every code that `tfs check` can give, and what each engine does with such a grammar."""

from typing import NamedTuple

from tfs.errors import Diagnostic
from tfs.project.engines import HABITS
from tfs.project.habits import Reaction
from tfs.project.model import UNPREDICTED_ROLES

ENGINES = {name: habits.title for name, habits in HABITS.items() if habits.reactions}


class Code(NamedTuple):
    """`lkb_instance` holds instead of `lkb` for a fault in an instance, if it is set."""

    summary: str
    ace: Reaction
    lkb: Reaction
    lkb_instance: Reaction


_SUMMARIES = {
    # Faults in definitions.
    "syntax-error": "Text that is not TDL",
    "undefined-type": "A type is used but never defined",
    "constraint-clash": "Two values at one path do not unify",
    "unknown-feature": "No type introduces a feature",
    "inappropriate-feature": "A feature is used on a type that cannot have it",
    "cyclic-structure": "Tags make a value contain itself",
    "self-containing-type": "A type's constraint contains that type",
    "hierarchy-cycle": "A type inherits from itself",
    "addendum-without-base": "`:+` comes before any `:=`",
    "top-defined": "The top type is defined",
    "no-parent": "A type names no parent",
    "entry-without-spelling": "An entry has nothing at the orth path",
    "default-constraint": "A default (`/`), which tfs does not implement",
    # One engine accepts what the other refuses.
    "multiple-introducers": "Several types introduce one feature",
    "misplaced-feature": "A type's top feature belongs deeper",
    "rival-introducers": "Several introducers, one used as a value",
    "stray-feature": "An instance has a feature where ACE does not look",
    "redundant-parent": "A parent is an ancestor of another parent",
    "single-use-tag": "A tag occurs once in a definition",
    "instance-addendum": "`:+` on an instance",
    "old-subtype-operator": "`:<` for `:=`",
    "split-operator": "A space inside `:=` or `:+`",
    "split-diff-list-bracket": "A space inside `<!` or `!>`",
    "old-docstring": "A docstring in plain quotes",
    "constraint-ignored-by-ace": "ACE loses the constraint after such a docstring",
    "quoted-symbol": "`'symbol` for a string",
    "extra-comma": "A comma that nothing follows",
    "missing-ampersand": "No `&` before `[`",
    "unportable-name": "Punctuation in a name",
    "unusual-space": "A no-break space or another invisible character",
    "status-clause": "PET's `status:` clause",
    "shared-line": "Two statements on one line",
    "broken-path": "A path continues on the next line after its dot",
    "affix-layout": "A `%` declaration is not alone on one line",
    "wild-card": "A `%(wild-card ...)` declaration",
    "nested-comment": "A block comment inside another",
    "unclosed-comment": "A block comment that never ends",
    "hidden-block-comment": "A block comment opens after `;`",
    "tag-case": "Two tags differ only in case",
    "skipped-by-ace": "ACE skips a statement, a directive or a line that seems meant to count",
    "refused-by-ace": "Text that only ACE cannot read, or a file or feature that only ACE needs",
    "misread-by-ace": "ACE reads a statement or a file in another way than it is meant",
    "repeated-path": "One pair of brackets gives a path two values, and ACE keeps the first",
    "stray-dot": "A dot that ends nothing",
    # Silent mistakes.
    "misspelt-feature": "A new feature that resembles an inherited one",
    "redefinition": "A name is defined again",
    "lost-addendum": "A redefinition discards an addendum",
    "duplicate-entry": "Two entries expand to the same structure",
    "duplicate-rule": "Two rules expand to the same structure, with the same affixes",
    "irregular-rule": "An irregular form names no lexical rule",
    "irregular-stem": "No entry has the stem of an irregular form",
    "bad-irregular-form": "A line of the irregular forms has fewer than three words",
    "spelling-lost": "A lexical rule drops the spelling that a spelling rule needs after it",
    "self-feeding-rule": "Unary rules accept their own output without end",
    "rule-never-applies": "Nothing unifies with a rule's daughter",
    "rule-without-daughters": "A rule has no daughters, or more than the engine takes",
    "rule-type-unused": "A type of rule in the grammar's own files has no instance",
    "shadowed-label": "An earlier node label fits all that this one fits",
    "unreachable-entry": "The tokeniser splits or changes an entry's spelling",
    "unnormalised-spelling": "A spelling has an accent as a character of its own",
    "never-matches": "The engine never matches this spelling or affix, as it folds case",
    "order-dependent-filter": "A filtering rule fits two homographs both ways round",
    "needs-removed-type": "An edit relies on a type that `tfs clean` has removed",
    "glb-in-mrs": "A glb type can reach an MRS",
    "untyped-role": "A role's value can be printed as a type instead of a variable",
    "unknown-vpm-value": "A rule of the VPM names a value that is not a type",
    "unknown-trigger": "A trigger rule names no entry",
    "unknown-root": "A root in the settings is not defined",
    "redundant-constraint": "A constraint changes nothing (with `--redundant`)",
    # Files and settings.
    "missing-file": "A file that the grammar names does not exist",
    "unreadable-file": "A file cannot be read or decoded",
    "assumed-encoding": "A file was read in the encoding of the others",
    "wrong-coding-line": "A file is not in the encoding that it declares",
    "undecodable-comment": "A comment has bytes that are not in the file's encoding",
    "include-cycle": "Files include each other",
    "unbalanced-environment": "A `:begin` or an `:end` has no partner",
    "no-environment": "Definitions outside any environment",
    "unknown-status": "Instances of a status that nothing uses",
    "unknown-directive": "A directive that is ignored",
    "not-understood": "A setting, parameter or call that tfs does not know, or does not apply",
    "differs-from-engine": "Here tfs does not follow the engine, or not every build of it",
    "no-tokeniser": "ACE has no tokeniser, and can parse only tokens",
    "missing-setting": "A setting that is needed is absent",
    "setting-for-ace": "A setting that only ACE needs is absent",
    "quoted-file-name": "Quotes in a list of files, which hide them from ACE",
    "bad-setting": "A setting's value cannot be used",
    "run-on-setting": "A setting has no final dot, and takes in the next",
    "unfinished-setting": "The last setting has no final dot",
    "malformed-setting": "Text in a configuration that is not a setting",
    "bad-vpm": "A line of the VPM cannot be read, or gives an MRS that cannot",
    "bad-lisp": "A script's Lisp cannot be read",
    "unclear-script": "Only running a script would tell which file it loads",
    "no-types": "A script loads no types",
    "unsupported-tokeniser-rule": "A tokeniser rule that tfs cannot restate",
    "bad-tokeniser-rule": "A REPP rule cannot be used",
    "bad-mapping-rule": "A mapping rule's position, pattern or template cannot be used",
    "undeclared-letter-set": "An affix uses a letter set that is not declared",
    "cannot-parse": "Something else keeps the parser from starting",
    "broken-entry-point": "Another entry point of the grammar does not compile",
    "incomplete-entry-point": "Another entry point compiles, but lacks files",
    "sound-entry-point": "The usual entry point has errors, but another has none",
    # Limits.
    "include-limit": "Includes nest too deep, or repeat too often",
    "nesting-limit": "Brackets nest too deep, or a path or a list is too long",
    "too-many-errors": "Reading stopped after too many syntax errors",
    "too-many-types": "The hierarchy, or its closure, is too large",
    "structure-too-large": "A definition expands beyond the limits",
}


CODES = {
    code: Code(
        summary,
        HABITS["ace"].reactions.get(code, ""),
        HABITS["lkb"].reactions.get(code, ""),
        HABITS["lkb"].reactions_in_instances.get(code, ""),
    )
    for code, summary in _SUMMARIES.items()
}


def predict(found: Diagnostic, entry_engine: str, role: str) -> dict[str, Reaction]:
    """What each engine does about a finding in a definition with this role, where that is known."""
    code = CODES.get(found.code)
    # A statement that ACE skips has lost its role.
    if code is None or (
        role in UNPREDICTED_ROLES and code.ace != "drops" and not found.code.endswith("-by-ace")
    ):
        return {"ace": "refuses"} if found.code == "unknown-feature" else {}
    in_instance = role not in ("", "type")
    reactions = {"ace": code.ace, "lkb": (in_instance and code.lkb_instance) or code.lkb}
    if found.code == "missing-file":  # this concerns only the engine whose entry point names it
        reactions["ace"] = "refuses" if found.severity == "error" else "accepts"
        reactions = (
            {entry_engine: reactions.get(entry_engine, "")} if found.severity != "note" else {}
        )
    return {engine: reaction for engine, reaction in reactions.items() if reaction}
