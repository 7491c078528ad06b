"""Types that are live because an MRS may bring them in."""

from collections.abc import Iterable, Iterator

from tfs.project import Settings
from tfs.semantics.input_types import GeneratorInput, transfer_input
from tfs.usage.live import LiveTypes
from tfs.usage.reasons import Reason


class MrsInputs:
    """`entries` has the settings of every entry point that shares the types."""

    def __init__(self, live: LiveTypes, entries: Iterable[Settings]) -> None:
        self._live = live
        self._generators: dict[GeneratorInput, set[str]] = {}  # with the values given so far
        self._done: set[int] = set()
        for settings in entries:
            self._generators[GeneratorInput(live.grammar, settings)] = set()
            for name in transfer_input(live.grammar, settings):
                live.add(Reason(name, "pin", "can occur in the input of this transfer grammar"))

    def close(self) -> None:
        """Close the live types, with the supertypes of the values that a generator takes."""
        live = self._live
        live.close()
        while fresh := sorted(live.reasons.keys() - self._done):
            self._done.update(fresh)
            for reason in map(live.reasons.__getitem__, fresh):
                for each, given in self._generators.items():
                    for name in each.values_above(reason.type, given):
                        live.add(_stand_in(name, reason))
            live.close()

    def general_relations(self) -> Iterator[Reason]:
        """The supertypes of live predicates and individual constraints, for compression to keep."""
        for each in self._generators:
            given: set[str] = set()
            for reason in self._live.reasons.values():
                for name in each.relations_above(reason.type, given):
                    yield _stand_in(name, reason)

    def takes(self, name: str) -> bool:
        """Whether the VPM lets this type through to a generator."""
        return any(name in each.values for each in self._generators)


def _stand_in(name: str, reason: Reason) -> Reason:
    return Reason(name, "pin", f"can stand for `{reason.type}` in the generator's input", (reason,))
