"""Data-oriented translation, learnt from parallel treebanks."""

from tfs.dot.evaluation import Evaluation, evaluate
from tfs.dot.model import DotModel, Translation, load_model
from tfs.dot.training import Training, train

__all__ = ["DotModel", "Evaluation", "Training", "Translation", "evaluate", "load_model", "train"]
