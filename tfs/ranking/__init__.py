"""Models that rank readings: their features, their files, and their use in the kernel."""

from tfs.ranking.model import RankingModel, load_ranking_model

__all__ = ["RankingModel", "load_ranking_model"]
