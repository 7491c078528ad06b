"""From text to derivations and MRSs."""

from tfs.limits import Limits
from tfs.parser.parser import Parser
from tfs.parser.results import ParseResult, Reading, Tree

__all__ = ["Limits", "ParseResult", "Parser", "Reading", "Tree"]
