"""Part-of-speech taggers and supertaggers. Importing this package loads NumPy."""

from tfs.tagging.conllu import Sentence, read_conllu
from tfs.tagging.evaluation import Evaluation, evaluate
from tfs.tagging.loading import load_model
from tfs.tagging.tagger import Tagger
from tfs.tagging.training import train
from tfs.tagging.treebank import read_treebank

__all__ = [
    "Evaluation",
    "Sentence",
    "Tagger",
    "evaluate",
    "load_model",
    "read_conllu",
    "read_treebank",
    "train",
]
