"""From MRSs to text, and by way of transfer from text to text."""

from tfs.generator.generator import Generator
from tfs.generator.results import GenerationResult, Realisation
from tfs.generator.translation import Translation, Translator

__all__ = ["GenerationResult", "Generator", "Realisation", "Translation", "Translator"]
