"""Entries that no ordinary input reaches."""

import unicodedata
from collections.abc import Iterator

from tfs.compiler import Grammar
from tfs.errors import Diagnostic
from tfs.explain.lookalikes import split_spellings


def check_spellings(grammar: Grammar) -> Iterator[Diagnostic]:
    for entry, word, tokens in split_spellings(grammar):
        pieces = ", ".join(f'"{token}"' for token in tokens) or "nothing"
        message = f'no input reaches `{entry.spelling}`: the tokeniser makes {pieces} of "{word}"'
        fix = "change the tokeniser's rules, or spell the entry as its tokens"
        place = grammar.definitions_of(entry)[0].location
        yield Diagnostic("unreachable-entry", "note", message, place, fix)
    texts = {
        entry: " ".join(grammar.orthography(entry)) for entry in grammar.instances_of("lex-entry")
    }
    odd = [entry for entry, text in texts.items() if not unicodedata.is_normalized("NFC", text)]
    # A lexicon that always separates its accents is probably tested with such input.
    is_habit = odd[1:] and all(unicodedata.is_normalized("NFD", text) for text in texts.values())
    for entry in odd[:1] if is_habit else odd:
        others = f", nor are {len(odd) - 1:,} others" if is_habit else ""
        message = (
            f"the spelling of `{entry.spelling}` is not in Unicode's usual normalisation,"
            f" NFC{others};"
            f' "{texts[entry]}" as most keyboards type it will not match'
        )
        place, fix = grammar.definitions_of(entry)[0].location, "type the accented letters anew"
        yield Diagnostic("unnormalised-spelling", "note", message, place, fix)
