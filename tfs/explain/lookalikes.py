"""Entries that a reader would take for a token, though the parser cannot."""

import contextlib
import unicodedata
from collections.abc import Iterable, Iterator

from tfs.compiler import Grammar, Instance
from tfs.errors import InputError
from tfs.parser.repp import Repp, RunawayRewriteError


def split_spellings(grammar: Grammar) -> Iterator[tuple[Instance, str, list[str]]]:
    """Each entry with a word that the tokeniser takes apart, with that word and its tokens."""
    settings = grammar.settings
    if settings.token_paths:
        return  # token mapping may put it together again
    with contextlib.suppress(InputError, RunawayRewriteError):  # these have findings of their own
        repp = Repp(settings.tokeniser, str(grammar.path), grammar.habits)
        made = "".join(
            line.partition("\t")[2]
            for line in (settings.tokeniser.rules if settings.tokeniser else ())
        )
        for entry in grammar.instances_of("lex-entry"):
            for word in grammar.orthography(entry):
                if word.isalnum() or not word or word in made:
                    continue
                tokens = [each.form for each in repp.words(word, spans=False)]
                if len(tokens) != 1 or len(tokens[0]) < len(word):
                    yield entry, word, tokens
                    break


def in_other_normalisation(form: str, spellings: Iterable[str]) -> str | None:
    """The longest spelling that the token has within it, once both are normalised."""
    plain = unicodedata.normalize("NFC", form)
    found = (
        each
        for each in (() if form.isascii() else spellings)
        if not each.isascii() and each not in form and unicodedata.normalize("NFC", each) in plain
    )
    return max(found, key=len, default=None)
