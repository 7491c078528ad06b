"""From text to derivations and MRSs."""

from tfs.parser.parser import Parser
from tfs.parser.results import Limits, ParseResult, Reading, Tree

__all__ = ["Limits", "ParseResult", "Parser", "Reading", "Tree"]
