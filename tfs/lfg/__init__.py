"""Lexical-Functional Grammars from treebanks. English needs the extra `lfg`."""

from tfs.lfg.analysis import Analysis, annotate
from tfs.lfg.batches import annotate_treebank, parse_text
from tfs.lfg.evaluation import Evaluation, evaluate
from tfs.lfg.fragments import Fragment, list_fragments
from tfs.lfg.frames import Frame, extract_frames
from tfs.lfg.fstructure import FStructure
from tfs.lfg.model import LfgModel, load_model
from tfs.lfg.principles import load_principles
from tfs.lfg.training import train
from tfs.lfg.views.lexicons import frames_tdl, frames_tsv, paths_tsv
from tfs.lfg.views.sentences import Result, render

__all__ = [
    "Analysis",
    "Evaluation",
    "FStructure",
    "Fragment",
    "Frame",
    "LfgModel",
    "Result",
    "annotate",
    "annotate_treebank",
    "evaluate",
    "extract_frames",
    "frames_tdl",
    "frames_tsv",
    "list_fragments",
    "load_model",
    "load_principles",
    "parse_text",
    "paths_tsv",
    "render",
    "train",
]
