"""From definitions to an immutable, expanded `Grammar`."""

from tfs.compiler.grammar import Grammar, Instance
from tfs.compiler.loading import compile_project, load_grammar
from tfs.compiler.structure import Alignment, Clash, Node, Structure

__all__ = [
    "Alignment",
    "Clash",
    "Grammar",
    "Instance",
    "Node",
    "Structure",
    "compile_project",
    "load_grammar",
]
