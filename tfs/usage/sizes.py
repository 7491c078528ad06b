"""A grammar's sizes."""

import os
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tfs.compiler import Grammar, load_grammar
from tfs.usage.live import required_count


@dataclass
class Sizes:
    """`declared_types` includes the top type, and `required_types` includes glb types."""

    entry_point: Path
    engine: str
    declared_types: int
    glb_types: int
    required_types: int
    features: int
    instances: dict[str, int]  # by role

    @property
    def defined_types(self) -> int:
        return self.declared_types + self.glb_types

    @property
    def reduction_rate(self) -> float:
        """The share of defined types that are not required."""
        return 1 - self.required_types / self.defined_types

    def to_text(self) -> str:
        rows = {
            "declared types": f"{self.declared_types:,}",
            "glb types": f"{self.glb_types:,}",
            "defined types": f"{self.defined_types:,}",
            "required types": f"{self.required_types:,}",
            "reduction rate": f"{self.reduction_rate:.1%}",
            "features": f"{self.features:,}",
            **{_TITLES.get(role, f"{role}s"): f"{n:,}" for role, n in self.instances.items()},
        }
        width = max(map(len, rows))
        return "\n".join(f"{title:{width}} {value:>8}" for title, value in rows.items())

    def to_json(self) -> dict[str, Any]:
        return {
            **vars(self),
            "entry_point": str(self.entry_point),
            "defined_types": self.defined_types,
            "reduction_rate": round(self.reduction_rate, 4),
        }


_COUNTED_AS = dict.fromkeys(("trigger-rule", "fixup-rule", "cleanup-rule"), "transfer-rule")
_TITLES = {
    "lex-entry": "lexical entries",
    "generic-lex-entry": "generic entries",
    "lex-rule": "lexical rules",
    "instance": "roots and others",
}


def info(grammar: Grammar | str | os.PathLike[str], *, encoding: str | None = None) -> Sizes:
    """The sizes of one entry point's grammar, as the paper counts them."""
    if not isinstance(grammar, Grammar):
        grammar = load_grammar(grammar, encoding=encoding)
    instances: Counter[str] = Counter()
    for role, (start, end) in grammar.image.roles.items():
        instances[_COUNTED_AS.get(role, role)] += end - start
    return Sizes(
        grammar.path,
        grammar.settings.engine,
        grammar.hierarchy.declared_count,
        grammar.hierarchy.glb_count,
        required_count(grammar),
        len(grammar.introducers),
        dict(+instances),
    )
