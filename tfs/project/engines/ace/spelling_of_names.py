"""ACE folds the case of ASCII letters alone, so `Ä` and `ä` make different names."""

from collections.abc import Iterable, Iterator

from tfs.errors import Diagnostic, Location
from tfs.project.model import Unit
from tfs.tdl import Avm, Conjunction, ConsList, DiffList, TypeName

_ASCII_LOWER = {code: code + 32 for code in range(ord("A"), ord("Z") + 1)}

_Use = tuple[str, str, Location]  # "type" or "feature", the spelling, and where it stands


def check_spellings(units: Iterable[Unit]) -> Iterator[Diagnostic]:
    firsts: dict[tuple[str, str], tuple[str, Location]] = {}
    reported = set()
    for kind, spelling, place in uses_beyond_ascii(units):
        key = kind, spelling.lower()
        first, there = firsts.setdefault(key, (spelling, place))
        if key not in reported and first.translate(_ASCII_LOWER) != spelling.translate(
            _ASCII_LOWER
        ):
            reported.add(key)
            message = (
                f"for ACE, the {kind} `{spelling}` is not `{first}`: it folds the case of ASCII "
                "letters alone"
            )
            code = "refused-by-ace" if kind == "type" else "misread-by-ace"
            related = ((there, f"`{first}` is here"),)
            yield Diagnostic(code, "warning", message, place, "spell them alike", related)


def uses_beyond_ascii(units: Iterable[Unit]) -> Iterator[_Use]:
    """Each place where a type or a feature has a letter with two cases that is not ASCII."""
    for file, role, definitions in units:
        names = [*file.types, *file.features]
        names += (definition.name for definition in definitions if role == "type")
        if role == "other" or not any(map(_has_other_cased_letter, names)):
            continue
        text = file.source.text
        for definition in definitions:
            if text[definition.start : definition.end].isascii():
                continue
            uses = [("type", definition.spelling, definition.start)] if role == "type" else []
            for kind, spelling, start in (*uses, *_names(definition.body, text)):
                if _has_other_cased_letter(spelling):
                    yield kind, spelling, file.source.location(start)


def _has_other_cased_letter(name: str) -> bool:
    return not name.isascii() and any(ord(c) > 127 and c.lower() != c.upper() for c in name)


def _names(value: Conjunction, text: str) -> Iterator[tuple[str, str, int]]:
    for term in value.terms:
        if isinstance(term, TypeName):
            yield "type", text[term.start : term.end], term.start
        elif isinstance(term, Avm):
            for pair in term.pairs:
                for feature in text[pair.start : pair.value.start].split("."):
                    yield from (("feature", word, pair.start) for word in feature.split()[:1])
                yield from _names(pair.value, text)
        elif isinstance(term, ConsList | DiffList):
            tail = [term.tail] if isinstance(term, ConsList) and term.tail else []
            for item in (*term.items, *tail):
                yield from _names(item, text)
