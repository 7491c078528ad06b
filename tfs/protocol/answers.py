"""What is said about one item, in the plain protocol and in that of [incr tsdb()]."""

from dataclasses import dataclass, field

from tfs.protocol.flags import Flags
from tfs.protocol.notation import Fields, listed, one_line, pairs

_FLAGS_OF_LIMITS = {"--max-seconds": "--timeout", "--max-megabytes": "--max-unpack-megabytes"}


@dataclass
class Answer:
    """`lines` are the plain output, and `results` the same for [incr tsdb()]."""

    count: int = 0
    lines: list[str] = field(default_factory=list)
    results: list[str] = field(default_factory=list)
    facts: dict[str, str | int] = field(default_factory=dict)
    error: str = ""
    undecided: str = ""

    @property
    def trouble(self) -> str:
        text = self.undecided or self.error
        for ours, theirs in _FLAGS_OF_LIMITS.items():
            text = text.replace(f"({ours})", f"({theirs})")
        return one_line(text)


def written(answer: Answer, task: str, flags: Flags, times: Fields) -> str:
    """Clients wait for the empty lines, and in generation for the note or for `:results`."""
    closing: Fields = {**times, "error": answer.trouble} if answer.trouble else times
    if task == "transfer":
        # PyDelphin has no other way to learn why an item gave nothing.
        lines = answer.lines + [f"ERROR: {answer.trouble}"] * bool(flags.notes and answer.trouble)
    elif flags.tsdb:
        count = -1 if answer.undecided and not answer.count else answer.count
        results: Fields = {"results": listed(answer.results), "readings": count}
        lines = [one_line(pairs({**answer.facts, **results, **closing}))]
    else:
        lines = answer.lines + [f"NOTE: tsdb parse: {pairs(closing)}"] * flags.notes
    if flags.hides_results and not flags.notes:
        return ""
    return "".join(f"{line}\n" for line in lines) + "\n" * (2 if task == "parse" else 1)
