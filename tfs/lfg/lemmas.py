"""Lemmas: a treebank's own, or else from LemmInflect for English."""

from functools import lru_cache

from tfs.errors import TfsError
from tfs.trees.tree import Tree

LEMMATISERS = ("english", "none")
_CLASSES = {
    **dict.fromkeys(["VBD", "VBZ", "VBP", "VBG", "VBN"], "VERB"),
    **{"NNS": "NOUN", "JJR": "ADJ", "JJS": "ADJ", "RBR": "ADV", "RBS": "ADV"},
}
_CLITICS = {
    **dict.fromkeys([("'s", "VBZ"), ("'re", "VBP"), ("'m", "VBP"), ("ai", "VBP")], "be"),
    **dict.fromkeys([("'ve", "VBP"), ("'ve", "VB"), ("'d", "VBD")], "have"),
    **{("ca", "MD"): "can", ("wo", "MD"): "will", ("'ll", "MD"): "will", ("'d", "MD"): "would"},
    ("n't", "RB"): "not",
}


def lemma_of(leaf: Tree, lemmatiser: str) -> str:
    if leaf.properties and "lemma" in leaf.properties:
        return leaf.properties["lemma"]
    return _english(leaf.word, leaf.category) if lemmatiser == "english" else lowered(leaf.word)


def lowered(word: str) -> str:
    return word.replace("İ", "i").lower()  # `lower` would leave the dot as a character


@lru_cache(1 << 17)
def _english(word: str, tag: str) -> str:
    if tag.startswith("NNP"):
        return word
    word = lowered(word).replace("’", "'")
    if (word, tag) in _CLITICS:
        return _CLITICS[word, tag]
    if tag not in _CLASSES or (tag == "VBP" and word not in ("am", "are")):
        return word
    try:
        from lemminflect import getLemma
    except ImportError:
        raise missing_extra("English lemmas need LemmInflect") from None
    lemmas: tuple[str, ...] = getLemma(word, _CLASSES[tag])
    return next(filter(None, lemmas), word)


def missing_extra(need: str) -> TfsError:
    return TfsError(f"{need}; install it with `pip install 'tfs-workbench[lfg]'`")
