"""What the reader says about a file: syntax errors, and TDL that only some engines accept."""

from collections import Counter
from typing import NamedTuple

from tfs.errors import Severity

MAX_ERRORS = 200

# Code: (message, fix).
_WARNINGS = {
    "old-subtype-operator": ("`:<` is deprecated; the LKB warns about it", "write `:=`"),
    "split-operator": (
        "there is a space inside the operator; ACE skips the definition and the LKB refuses it",
        "remove the space",
    ),
    "split-diff-list-bracket": (
        "there is a space inside `<!` or `!>`; ACE refuses `< !`, and the LKB may refuse either",
        "remove the space",
    ),
    "old-docstring": (
        'the LKB refuses a docstring in single quotes ("..."); ACE ignores it',
        'write """..."""',
    ),
    "constraint-ignored-by-ace": (
        "ACE silently drops this whole constraint, because of the old-style docstring before it",
        'write the docstring as """...""" if the constraint should count',
    ),
    "quoted-symbol": (
        "the LKB refuses 'symbol; ACE reads it as a string in upper case",
        "write it in double quotes, in upper case",
    ),
    "extra-comma": ("the LKB refuses a comma that nothing follows; ACE ignores it", "remove it"),
    "missing-ampersand": ("ACE and the LKB need `&` before this `[`", "add `&`"),
    "unportable-name": (
        "the LKB does not read this name as ACE does, because of its punctuation",
        "leave ! # $ % ' ( ) , . / : = | out of names",
    ),
    "unusual-space": (
        "ACE takes this no-break space or other invisible character for part of a name",
        "remove it, or use a plain space",
    ),
    "status-clause": (
        "only PET reads a `status:` clause; ACE and the LKB refuse it",
        "put the definition between `:begin :instance :status ...` and `:end :instance.`",
    ),
    "shared-line": (
        "ACE ends a statement only at a dot that ends a line",
        "start a new line after the dot",
    ),
    "broken-path": (
        "ACE takes a dot at the end of a line for the end of the definition",
        "keep the path on one line",
    ),
    "affix-layout": (
        "ACE needs each `%` declaration whole on a line of its own",
        "start a new line at the `%`, and another after the last `)`",
    ),
    "wild-card": ("ACE refuses wild-cards; the LKB accepts them", "use a letter-set"),
    "nested-comment": (
        "block comments nest in ACE, but the LKB ends this one at the first `|#`",
        "remove the inner `#|` and `|#`",
    ),
    "unclosed-comment": (
        "this block comment is never closed; ACE ignores the rest of the file and the LKB "
        "refuses it",
        "add `|#`",
    ),
    "hidden-block-comment": (
        "ACE opens a block comment at `#|` even after `;`, but the LKB does not",
        "remove the `#|` or the `;`",
    ),
    "tag-case": (
        "two tags differ only in case; they are one node for the LKB and PET, but two for ACE",
        "spell them alike, or rename one",
    ),
    "stray-dot": ("this dot ends nothing; ACE skips it and the LKB refuses it", "remove it"),
    "unknown-directive": ("this directive is ignored, as it is by ACE", ""),
    "run-on-setting": (
        "this setting has no final dot, so ACE takes the next one for part of its value",
        "add a dot at the end of the line",
    ),
    "unfinished-setting": ("this setting has no final dot, so ACE ignores it", "end it with `.`"),
    "malformed-setting": ("this is not `key := value.`; ACE skips it", ""),
}

# Where one of these occurs, what the file means depends on the engine.
ENGINE_DEPENDENT = frozenset(
    {"constraint-ignored-by-ace", "tag-case", "hidden-block-comment", "nested-comment"}
)


class Finding(NamedTuple):
    """A diagnostic that does not yet know its file."""

    code: str
    severity: Severity
    message: str
    offset: int
    fix: str = ""


class BodyError(Exception):
    """The first fault in a definition's body."""

    def __init__(self, message: str, offset: int, fix: str = "", code: str = "syntax-error"):
        self.message = message
        self.offset = offset
        self.fix = fix
        self.code = code


class Findings:
    """Collects every error, and the first warning of each kind with a count of the rest."""

    def __init__(self) -> None:
        self._errors: list[Finding] = []
        self._first: dict[str, int] = {}
        self.warnings: list[str] = []  # the code of each

    @property
    def is_full(self) -> bool:
        return len(self._errors) >= MAX_ERRORS

    def error(self, message: str, offset: int, fix: str = "", code: str = "syntax-error") -> None:
        if not self.is_full:
            self._errors.append(Finding(code, "error", message, offset, fix))
            if self.is_full:
                message = f"reading stopped after {MAX_ERRORS} errors; is this a TDL file?"
                self._errors.append(Finding("too-many-errors", "error", message, offset))

    def warn(self, code: str, offset: int) -> None:
        self._first.setdefault(code, offset)
        self.warnings.append(code)

    def in_order(self) -> list[Finding]:
        findings = list(self._errors)
        counts = Counter(self.warnings)
        for code, offset in self._first.items():
            message, fix = _WARNINGS[code]
            if counts[code] > 1:
                message += f" (and {counts[code] - 1} more in this file)"
            findings.append(Finding(code, "warning", message, offset, fix))
        return sorted(findings, key=lambda finding: finding.offset)


NO_DISJUNCTION = "TDL has no disjunction; define a common supertype of the values, and use that"
