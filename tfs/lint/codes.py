"""Every code that `tfs check` can give, and what each engine does with such a grammar."""

from typing import Literal, NamedTuple

from tfs.errors import Diagnostic

# "drops": the grammar loads, but without that definition. "": no prediction.
Reaction = Literal["", "accepts", "drops", "may refuse", "refuses"]
ENGINES = {"ace": "ACE", "lkb": "the LKB"}
# The engines build these by rules of their own, or not at all.
UNPREDICTED_ROLES = ("transfer-rule", "idiom-rule", "post-generation-mapping-rule", "other")


class Code(NamedTuple):
    """`lkb_instance` holds instead of `lkb` for a fault in an instance, if it is set."""

    summary: str
    ace: Reaction = ""
    lkb: Reaction = ""
    lkb_instance: Reaction = ""


def _fault(summary: str) -> Code:
    return Code(summary, "refuses", "refuses", "drops")


def _ace_only(summary: str) -> Code:
    return Code(summary, "accepts", "refuses")


def _lkb_only(summary: str) -> Code:
    return Code(summary, "refuses", "accepts")


CODES: dict[str, Code] = {
    # Faults in definitions.
    "syntax-error": Code("Text that is not TDL", "refuses", "refuses"),
    "undefined-type": _fault("A type is used but never defined"),
    "constraint-clash": _fault("Two values at one path do not unify"),
    "unknown-feature": _fault("No type introduces a feature"),
    "inappropriate-feature": _fault("A feature is used on a type that cannot have it"),
    "cyclic-structure": _fault("Tags make a value contain itself"),
    "self-containing-type": Code("A type's constraint contains that type", "refuses", "refuses"),
    "hierarchy-cycle": Code("A type inherits from itself", "refuses", "refuses"),
    "addendum-without-base": Code("`:+` comes before any `:=`", "refuses", "refuses"),
    "top-defined": Code("The top type is defined", "refuses", "refuses"),
    "no-parent": Code("A type names no parent", "refuses", "refuses"),
    "entry-without-spelling": _lkb_only("An entry has nothing at the orth path"),
    "default-constraint": _lkb_only("A default (`/`), which tfs does not implement"),
    # One engine accepts what the other refuses.
    "multiple-introducers": _ace_only("Several types introduce one feature"),
    "misplaced-feature": Code("A type's top feature belongs deeper", "may refuse", "refuses"),
    "rival-introducers": Code("Several introducers, one used as a value", "may refuse", "refuses"),
    "stray-feature": Code("An instance has a feature where ACE does not look", "accepts", "drops"),
    "redundant-parent": _ace_only("A parent is an ancestor of another parent"),
    "single-use-tag": _ace_only("A tag occurs once in a definition"),
    "instance-addendum": _ace_only("`:+` on an instance"),
    "old-subtype-operator": Code("`:<` for `:=`", "accepts", "accepts"),
    "split-operator": Code("A space inside `:=` or `:+`", "drops", "refuses"),
    "split-diff-list-bracket": Code("A space inside `<!` or `!>`", "may refuse", "refuses"),
    "old-docstring": _ace_only("A docstring in plain quotes"),
    "constraint-ignored-by-ace": _ace_only("ACE loses the constraint after such a docstring"),
    "quoted-symbol": _ace_only("`'symbol` for a string"),
    "extra-comma": _ace_only("A comma that nothing follows"),
    "missing-ampersand": Code("No `&` before `[`", "refuses", "refuses"),
    "unportable-name": _ace_only("Punctuation in a name"),
    "unusual-space": Code("A no-break space or another invisible character"),
    "status-clause": Code("PET's `status:` clause", "refuses", "refuses"),
    "shared-line": _lkb_only("Two statements on one line"),
    "broken-path": _lkb_only("A path continues on the next line after its dot"),
    "affix-layout": Code("A `%` declaration is not alone on one line", "refuses", "may refuse"),
    "wild-card": _lkb_only("A `%(wild-card ...)` declaration"),
    "nested-comment": _ace_only("A block comment inside another"),
    "unclosed-comment": Code("A block comment that never ends", "drops", "refuses"),
    "hidden-block-comment": Code("A block comment opens after `;`", "drops", "accepts"),
    "tag-case": Code("Two tags differ only in case", "accepts", "accepts"),
    "stray-dot": _ace_only("A dot that ends nothing"),
    # Silent mistakes.
    "misspelt-feature": Code("A new feature that resembles an inherited one", "accepts", "accepts"),
    "redefinition": Code("A name is defined again", "accepts", "accepts"),
    "lost-addendum": Code("A redefinition discards an addendum", "accepts", "accepts"),
    "duplicate-entry": Code("Two entries expand to the same structure"),
    "duplicate-rule": Code("Two rules expand to the same structure, with the same affixes"),
    "irregular-rule": Code("An irregular form names no lexical rule"),
    "irregular-stem": Code("No entry has the stem of an irregular form"),
    "bad-irregular-form": Code("A line of the irregular forms has fewer than three words"),
    "self-feeding-rule": Code("Unary rules accept their own output without end"),
    "rule-never-applies": Code("Nothing unifies with a rule's daughter"),
    "glb-in-mrs": Code("A glb type can reach an MRS"),
    "untyped-role": Code("A role's value can be printed as a type instead of a variable"),
    "unknown-root": Code("A root in the settings is not defined"),
    "redundant-constraint": Code("A constraint changes nothing (with `--redundant`)"),
    # Files and settings.
    "missing-file": Code("A file that the grammar names does not exist", "may refuse", "refuses"),
    "unreadable-file": Code("A file cannot be read or decoded"),
    "assumed-encoding": Code("A file was read in the encoding of the others"),
    "wrong-coding-line": Code("A file is not in the encoding that it declares"),
    "undecodable-comment": Code("A comment has bytes that are not in the file's encoding"),
    "include-cycle": Code("Files include each other"),
    "unbalanced-environment": Code("A `:begin` or an `:end` has no partner"),
    "no-environment": Code("Definitions outside any environment"),
    "unknown-status": Code("Instances of a status that nothing uses"),
    "unknown-directive": Code("A directive that is ignored"),
    "missing-setting": Code("A setting that is needed is absent", "refuses"),
    "setting-for-ace": Code("A setting that only ACE needs is absent", "refuses"),
    "quoted-file-name": Code("Quotes in `irregular-forms`, which hide the file from ACE"),
    "bad-setting": Code("A setting's value cannot be used"),
    "run-on-setting": Code("A setting has no final dot, and takes in the next"),
    "unfinished-setting": Code("The last setting has no final dot"),
    "malformed-setting": Code("Text in a configuration that is not a setting"),
    "bad-vpm": Code("A line of the VPM cannot be read"),
    "bad-lisp": Code("A script's Lisp cannot be read"),
    "unclear-script": Code("Only running a script would tell which file it loads"),
    "no-types": Code("A script loads no types"),
    "unsupported-tokeniser-rule": Code("A tokeniser rule that tfs cannot restate"),
    "bad-tokeniser-rule": Code("A REPP rule cannot be used"),
    "bad-mapping-rule": Code("A mapping rule's position, pattern or template cannot be used"),
    "undeclared-letter-set": Code("An affix uses a letter set that is not declared"),
    "cannot-parse": Code("Something else keeps the parser from starting"),
    "broken-entry-point": Code("Another entry point of the grammar does not compile"),
    "incomplete-entry-point": Code("Another entry point compiles, but lacks files"),
    "sound-entry-point": Code("The usual entry point has errors, but another has none"),
    # Limits.
    "include-limit": Code("Includes nest too deep, or repeat too often"),
    "nesting-limit": Code("Brackets nest too deep, or a path or a list is too long"),
    "too-many-errors": Code("Reading stopped after too many syntax errors"),
    "too-many-types": Code("The hierarchy, or its closure, is too large"),
    "structure-too-large": Code("A definition expands beyond the limits"),
}


def predict(found: Diagnostic, entry_engine: str, role: str) -> dict[str, Reaction]:
    """What each engine does about a finding in a definition with this role, where that is known."""
    code = CODES.get(found.code)
    if code is None or role in UNPREDICTED_ROLES:
        return {}
    in_instance = role not in ("", "type")
    reactions = {"ace": code.ace, "lkb": (in_instance and code.lkb_instance) or code.lkb}
    if found.code == "missing-file":  # this concerns only the engine whose entry point names it
        reactions["ace"] = "refuses" if found.severity == "error" else "accepts"
        reactions = (
            {entry_engine: reactions.get(entry_engine, "")} if found.severity != "note" else {}
        )
    elif found.code == "syntax-error" and found.message.startswith("expected `:=`"):
        reactions["ace"] = "drops"  # it skips whatever has no operator
    return {engine: reaction for engine, reaction in reactions.items() if reaction}
