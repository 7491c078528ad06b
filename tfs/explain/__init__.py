"""Answers to "why?": why a sentence does not parse, and why a value is what it is."""

from tfs.explain.description import Description, describe
from tfs.explain.model import ParseExplanation
from tfs.explain.no_parse import explain_sentence

__all__ = ["Description", "ParseExplanation", "describe", "explain_sentence"]
