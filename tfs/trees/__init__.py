"""Phrase-structure trees from treebanks, and the probabilistic grammars that are read off them."""

from tfs.trees.reading import Treebank, read_trees
from tfs.trees.tree import Tree

__all__ = ["Tree", "Treebank", "read_trees"]
