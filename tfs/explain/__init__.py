"""Answers to "why?": why a sentence does not parse or an MRS generate, and whence a value is."""

from typing import TYPE_CHECKING

from tfs.lazy import lazy_attributes

if TYPE_CHECKING:
    from tfs.explain.description import Description as Description
    from tfs.explain.description import describe as describe
    from tfs.explain.model import ParseExplanation as ParseExplanation
    from tfs.explain.no_parse import explain_sentence as explain_sentence
    from tfs.explain.no_string import GenerationExplanation as GenerationExplanation
    from tfs.explain.no_string import explain_generation as explain_generation

# Loaded on first use: parsing has no need of the generator.
_HOMES = {
    "Description": "description",
    "describe": "description",
    "ParseExplanation": "model",
    "explain_sentence": "no_parse",
    "GenerationExplanation": "no_string",
    "explain_generation": "no_string",
}

__all__ = sorted(_HOMES)
__getattr__ = lazy_attributes(__name__, _HOMES)
