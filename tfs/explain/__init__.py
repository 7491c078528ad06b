"""Answers to "why?": why a sentence does not parse, and why a value is what it is."""

from tfs.explain.description import Description, describe
from tfs.explain.model import Explanation
from tfs.explain.no_parse import explain

__all__ = ["Description", "Explanation", "describe", "explain"]
