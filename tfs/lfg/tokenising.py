"""Running text as sentences of words, cut as the Penn Treebank cuts them."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby

from tfs.lfg.lemmas import missing_extra

Sentence = tuple[int, list[str]]  # its line, and its words
_ENDS = re.compile(r"[.?!][\"'”’)\]]*\s*$")
_STRAIGHT = str.maketrans({"’": "'", "‘": "'", "“": '"', "”": '"', "…": "...", "—": "--"})
_BRACKETS = {"(": "-LRB-", ")": "-RRB-", "[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"}
_QUOTES = {"“": "``", "”": "''"}
_ABBREVIATIONS = {"mr", "mrs", "ms", "dr", "prof", "st", "vs", "e.g", "i.e", "cf", "fig"}


def as_in_the_treebank(word: str, knows: Callable[[str], bool]) -> str:
    """Penn-style trees have spellings of their own for brackets and quotes."""
    usual = (_BRACKETS | _QUOTES).get(word, word.translate(_STRAIGHT))
    return usual if not knows(word) and knows(usual) else word


def cut_at_spaces(lines: Iterable[str]) -> Iterator[Sentence]:
    """A blank line is a sentence of no words, so that lines stay aligned."""
    for number, line in enumerate(lines, 1):
        yield number, line.replace("\ufeff", "").split()


def cut_as_english(lines: Iterable[str], knows: Callable[[str], bool]) -> Iterator[Sentence]:
    """`knows` says whether the treebank has a word, and so whether its full stop is its own."""
    try:
        with _usual_regex_syntax():
            from nltk.tokenize import NLTKWordTokenizer
            from nltk.tokenize.punkt import PunktParameters, PunktSentenceTokenizer
    except ImportError:
        raise missing_extra("Text that is not --tokenised needs NLTK") from None

    parameters = PunktParameters()
    parameters.abbrev_types = set(_ABBREVIATIONS)
    for first, text in _passages(lines):
        text = text.translate(_STRAIGHT).replace("\ufeff", "")
        dotted = re.findall(r"[^\W\d][\w.]*\.", text)
        parameters.abbrev_types |= {word[:-1].lower() for word in dotted if knows(word)}
        with _usual_regex_syntax():
            spans = list(PunktSentenceTokenizer(parameters).span_tokenize(text))
            sentences = [NLTKWordTokenizer().tokenize(text[start:end]) for start, end in spans]
        for (start, _), words in zip(spans, sentences, strict=True):
            yield first + text.count("\n", 0, start), [_BRACKETS.get(word, word) for word in words]


@contextmanager
def _usual_regex_syntax() -> Iterator[None]:
    """PyDelphin changes the default for the whole process, and NLTK's patterns then fail."""
    import regex

    before, regex.DEFAULT_VERSION = regex.DEFAULT_VERSION, regex.V0
    try:
        yield
    finally:
        regex.DEFAULT_VERSION = before


def _passages(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Each line, unless a paragraph is wrapped: then most of its lines end in mid-sentence."""
    for has_text, block in groupby(enumerate(lines, 1), lambda line: bool(line[1].strip())):
        if has_text:
            *body, last = numbered = list(block)
            unfinished = sum(not _ENDS.search(line) for _, line in body)
            if _ENDS.search(last[1]) and 2 * unfinished > len(body):
                yield numbered[0][0], "\n".join(line for _, line in numbered)
            else:
                yield from numbered
