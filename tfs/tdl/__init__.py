"""TDL: from text to definitions with exact spans, and edits that leave other bytes alone."""

from tfs.tdl.edit import Edit, apply_edits
from tfs.tdl.flatten import Constraint, ListNames, flatten
from tfs.tdl.model import Definition, Directive, TdlFile
from tfs.tdl.printer import format_conjunction, format_definition
from tfs.tdl.removal import removal_spans, start_with_comments
from tfs.tdl.store import parse_tdl, read_tdl
from tfs.tdl.terms import (
    Affix,
    Avm,
    Conjunction,
    ConsList,
    DiffList,
    Pair,
    Regex,
    String,
    Tag,
    Term,
    TypeName,
)

__all__ = [
    "Affix",
    "Avm",
    "Conjunction",
    "ConsList",
    "Constraint",
    "Definition",
    "DiffList",
    "Directive",
    "Edit",
    "ListNames",
    "Pair",
    "Regex",
    "String",
    "Tag",
    "TdlFile",
    "Term",
    "TypeName",
    "apply_edits",
    "flatten",
    "format_conjunction",
    "format_definition",
    "parse_tdl",
    "read_tdl",
    "removal_spans",
    "start_with_comments",
]
