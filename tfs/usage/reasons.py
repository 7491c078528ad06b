"""Why a type stays: one step, which points to the steps before it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from tfs.compiler import Clash, Structure
from tfs.errors import Location


@dataclass(eq=False, slots=True)
class Reason:
    """`text` completes a sentence that starts with the type's name.

    | kind       | the type                                             | points to   |
    | instance   | occurs in an expanded instance                       | `instance`  |
    | pin        | is named by a setting, a rule, an engine or the user | `location`  |
    | constraint | occurs in the expanded constraint of a type          | `because`   |
    | meet       | is the meet of two types                             | `because`   |
    | introducer | introduces a feature that is in use                  | either      |
    | supertype  | is a parent of a type                                | `because`   |
    | subtype    | keeps a glb type from collapsing                     | `because`   |
    | mention    | is named in a definition that stays                  | either      |
    """

    type: str
    kind: str
    text: str
    because: "tuple[Reason, ...]" = ()
    location: Location | None = None
    instance: str = ""
    # The structure that the type occurs in. Finding the path is slow, so it is done on request.
    holder: Callable[[], Structure | Clash] | None = field(default=None, repr=False)

    def chain(self) -> "Iterator[tuple[int, Reason]]":
        """This step and all that it rests on, each once. Depth grows only where a chain forks."""
        seen = set()
        pending = [(0, self)]
        while pending:
            depth, reason = pending.pop()
            if reason not in seen:
                seen.add(reason)
                yield depth, reason
                depth += len(reason.because) > 1
                pending += [(depth, earlier) for earlier in reversed(reason.because)]

    def path(self) -> str:
        """A shortest path to the type in the structure that holds it; empty at the root."""
        structure = self.holder and self.holder()
        nodes = structure.root.walk() if isinstance(structure, Structure) else ()
        return next((".".join(path) for path, node in nodes if node.type == self.type), "")

    def to_json(self) -> dict[str, Any]:
        return {
            "type": self.type,
            "kind": self.kind,
            "text": self.text,
            "because": [earlier.type for earlier in self.because],
            "instance": self.instance or None,
            "file": self.location and self.location.file,
            "line": self.location and self.location.line,
        }
