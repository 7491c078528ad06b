"""Tagged sentences from a profile: the lexical types at the leaves of its derivations."""

import os
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from tfs.errors import InputError, Location
from tfs.progress import track
from tfs.tagging.conllu import UNKNOWN, Sentence

if TYPE_CHECKING:
    from tfs.compiler import Grammar

_PART_OF_SPEECH = re.compile(r'\+TAG (?:#\d+=)?\\*"([^"\\]+)')
_WORD = re.compile(r"\w+")
_ENTRY_ROLES = ("lex-entry", "generic-lex-entry")


class _Leaf(NamedTuple):
    form: str
    entry: str
    part_of_speech: str


def read_treebank(
    path: str | os.PathLike[str], grammar: "Grammar", *, encoding: str | None = None
) -> list[Sentence]:
    """One sentence for each item with a derivation, with lexical types as its fine tags.

    The coarse tags are the tokens' parts of speech, if any are recorded, or else the entries' HEAD
    types. Where no reading is marked as preferred, a tag on which the readings differ is unknown.
    """
    from tfs.profiles import read_profile

    profile = read_profile(path, encoding=encoding)
    profile.treebanked = profile.annotated  # even if it holds the other readings too
    items = []
    for item, outcome in track(profile, "Reading derivations", len(profile)):
        readings = [
            _leaves(reading.derivation, Location(profile.result_file, reading.row))
            for reading in outcome.readings
            if reading.derivation
        ]
        if readings and readings[0]:
            items.append((item.text, readings))
    place = Location(os.fspath(path))
    if not items:
        kind = "preferred derivations" if profile.annotated else "derivations"
        raise InputError(f"the profile has no {kind}", place)

    leaves = {leaf for _, readings in items for reading in readings for leaf in reading}
    entries = {name: _describe(grammar, name) for name in {leaf.entry for leaf in leaves}}
    if all(fine == UNKNOWN for _, fine in entries.values()):
        raise InputError(f"none of the profile's lexical entries is in {grammar.path}", place)
    has_tags = any(leaf.part_of_speech != UNKNOWN for leaf in leaves)
    sentences = []
    for text, readings in items:
        forms = [leaf.form for leaf in readings[0]]
        alike = [each for each in readings if [leaf.form for leaf in each] == forms]
        tokens = list(zip(*alike, strict=True))
        coarse = [
            _agreed(leaf.part_of_speech if has_tags else entries[leaf.entry][0] for leaf in token)
            for token in tokens
        ]
        fine = [_agreed(entries[leaf.entry][1] for leaf in token) for token in tokens]
        sentences.append(Sentence(_as_written(forms, text), coarse, fine))
    return sentences


def _leaves(derivation: str, place: Location) -> list[_Leaf]:
    from delphin.derivation import DerivationSyntaxError, from_string

    try:
        preterminals = from_string(derivation).preterminals()
    except (DerivationSyntaxError, ValueError, IndexError, AttributeError, RecursionError):
        raise InputError("this derivation cannot be read", place) from None
    leaves = []
    for node in preterminals:
        terminals = node.terminals()
        form = re.sub(r"\\(.)", r"\1", " ".join(terminal.form for terminal in terminals))
        found = (_PART_OF_SPEECH.search(token.tfs) for each in terminals for token in each.tokens)
        tags = "+".join(match[1] for match in found if match)
        leaves.append(_Leaf(form, node.entity, tags or UNKNOWN))
    return leaves


def _describe(grammar: "Grammar", name: str) -> tuple[str, str]:
    """An entry's HEAD type and lexical type. Without a HEAD, the lexical type does for both."""
    for entry in grammar.find_instances(name):
        if entry.role in _ENTRY_ROLES and grammar.is_sound(entry):
            fine = grammar.lexical_type(entry)
            nodes = grammar.structure(entry).root.walk()
            heads = (node.type for path, node in nodes if path[-1:] == ("HEAD",))
            return next(heads, fine), fine
    return UNKNOWN, UNKNOWN


def _agreed(tags: Iterable[str]) -> str:
    distinct = set(tags)
    return distinct.pop() if len(distinct) == 1 else UNKNOWN


def _as_written(forms: Sequence[str], text: str) -> list[str]:
    """Derivations fold case, but the parser gives a tagger the words as the item has them."""
    words = []
    position = 0
    for form in forms:
        match = re.compile(re.escape(form), re.IGNORECASE).search(text, position)
        # A match further on is another token's: the tokeniser has rewritten this one.
        if match and not any(map(str.isalnum, text[position : match.start()])):
            form, position = match[0], match.end()
        elif any(map(str.isalnum, form)):
            skipped = _WORD.search(text, position)
            position = skipped.end() if skipped else position
        words.append(form)
    return words
