"""One way in which two readings, or two sets of readings, differ."""

from typing import NamedTuple

ABSENT = "(none)"

_TITLES = {
    "property": "property {}",
    "sort": "variable sort",
    "predicate": "predicate {}",
    "predication": "predication {}",
    "argument": "argument {}",
    "span": "character span",
    "hook": "{} of the MRS",
    "hcons": "handle constraint {}",
    "icons": "individual constraint {}",
    "missing": "{} recorded on one side only",
    "rule": "rule or entry {}",
    "subtree": "subtree under {}",
    "word": "tokens",
    "count": "{} readings",
    "lost": "lost readings{}",
    "blocked": "lost readings ({})",
    "unbuilt": "preferred reading fails at {}",
    "gained": "gained readings{}",
    "unparsed": "grammatical, but not parsed{}",
    "overgenerated": "ungrammatical, but parsed{}",
}


class Difference(NamedTuple):
    """Differences of the same `kind` and `subject` are one finding; `place` says where it lies."""

    kind: str
    subject: str
    before: str = ""
    after: str = ""
    place: str = ""

    @property
    def title(self) -> str:
        subject = self.subject
        if subject and self.kind in ("lost", "gained", "overgenerated"):
            subject = f", using {subject}"
        elif subject and self.kind == "unparsed":
            subject = f" ({subject})"
        return _TITLES[self.kind].format(subject)

    @property
    def change(self) -> str:
        return " -> ".join(side for side in (self.before, self.after) if side)

    def __str__(self) -> str:
        place = f" on {self.place}" if self.place else ""
        return f"{self.title}{place}: {self.change}" if self.change else self.title + place
