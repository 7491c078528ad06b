"""Judgements as people write them."""

from tfs.profiles.suites import GRAMMATICAL, UNGRAMMATICAL, UNJUDGED

_WORDS = {
    GRAMMATICAL: "g gram grammatical good ok okay acceptable yes y true t 1 1.0 + ✓ ✔",
    UNGRAMMATICAL: "u ungram ungrammatical bad unacceptable no n false f 0 0.0 - * ** *? ?* ✗ ✘",
    UNJUDGED: "? ?? ??? # % unknown unsure marginal -1 2",
}
JUDGEMENTS = {word: judgement for judgement, words in _WORDS.items() for word in words.split()}


def without_star(text: str) -> tuple[str, bool]:
    """A sentence without the mark of an ungrammatical one, and whether it had it."""
    text = text.lstrip("\ufeff").replace("\xa0", " ").strip()
    return text.removeprefix("*").lstrip(), text.startswith("*")
