"""A made-up language for the taggers, in which only context or spelling settles many tags."""

import random

from tfs.tagging import Sentence

AMBIGUOUS = ("watch", "fish", "duck", "park")


def tagged(text):
    """A sentence from `word/coarse/fine word/coarse/fine ...`."""
    return Sentence(*map(list, zip(*(token.split("/") for token in text.split()), strict=True)))


def treebank(size, seed=0):
    choose = random.Random(seed).choice

    def stem():
        return "".join(choose("bdgkmpt") + choose("aeiou") for _ in range(3))

    def noun_phrase():
        noun = choose([*AMBIGUOUS, "dog", "cat", stem() + "ness"])
        return f"{choose(['the', 'a'])}/D/det {noun}/N/noun"

    def clause():
        verb = choose([*AMBIGUOUS, "see", stem() + "ize"])
        rest = choose([f"{verb}/V/intr", f"{verb}/V/tr {noun_phrase()}"])
        return f"{choose(['we/N/pron', noun_phrase()])} will/V/aux {rest} ./P/stop"

    return [tagged(clause()) for _ in range(size)]


def write_conllu(path, sentences):
    path.write_text("".join(sentence.to_conllu() for sentence in sentences), encoding="utf-8")
    return path
