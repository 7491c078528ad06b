"""Learning ranking models from treebanks, and scoring them."""

from tfs.rank_training.evaluation import RankerEvaluation, evaluate_ranker
from tfs.rank_training.training import RankerTraining, train_ranker

__all__ = ["RankerEvaluation", "RankerTraining", "evaluate_ranker", "train_ranker"]
