"""The LKB's and PET's own ways of cutting up a sentence, restated as REPP."""

import re
from pathlib import Path

from tfs.errors import Location
from tfs.project.loader import Loader
from tfs.project.resources import load_repp
from tfs.project.settings import Tokeniser

LKB_PUNCTUATION = "!\"&'()*+,-./:;<=>?@[\\]^_`{|}~。？…．！，\u3000"


def lkb_tokeniser(punctuation: str) -> Tokeniser:
    """Punctuation separates words, but an apostrophe has rules of its own.

    It may start a word, and after one it leaves the English possessive `s`.
    """
    separators = r"\s" + _escaped(punctuation.replace("'", ""))
    after_letter = rf"(?<=[^{separators}'])'"
    rules = (f"!{after_letter}(?= |$)\t s", f"!{after_letter}|'(?= |$)\t ", f":[{separators}]+")
    return Tokeniser("", rules)


def pet_tokeniser(punctuation: str) -> Tokeniser:
    return Tokeniser("", (rf":[\s{_escaped(punctuation)}]+",))


def _escaped(characters: str) -> str:
    visible = sorted({character for character in characters if not character.isspace()})
    return "".join(f"\\{c}" if c in "\\]^-[&|~" else c for c in visible)


def load_preprocessor(loader: Loader, path: Path, named_at: Location) -> Tokeniser | None:
    """REPP's forerunner, whose `^` and `-` rules replace whole tokens after all the `!` rules."""
    tokeniser = load_repp(loader, path, (), named_at)
    if tokeniser is None:
        return None
    rules, token_rules = [], []
    for line in tokeniser.rules:
        if line.startswith(("^", "-")):
            pattern, _, replacement = line[1:].partition("\t")
            pattern = re.sub(r"^\^|(?<!\\)\$$", "", pattern)
            token_rules.append(f"!(?<!\\S)(?:{pattern})(?!\\S)\t{replacement}")
        elif line.startswith("+"):
            message = f"the `+` rules of {path.name}, which add alternative tokens, are not applied"
            loader.report("unsupported-tokeniser-rule", "warning", message, named_at)
        else:
            rules.append(line)
    return Tokeniser(tokeniser.file, (*rules, *token_rules))
