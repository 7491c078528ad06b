"""A workbench for typed feature structure grammars.

The names in `__all__` are the public API. They load on first use, so that the command starts fast.
"""

from typing import TYPE_CHECKING

from tfs.lazy import lazy_attributes
from tfs.version import __version__ as __version__

if TYPE_CHECKING:
    from tfs.comparison import Comparison as Comparison
    from tfs.comparison import compare_profiles as compare_profiles
    from tfs.compiler import Grammar as Grammar
    from tfs.compiler import load_grammar as load_grammar
    from tfs.errors import Diagnostic as Diagnostic
    from tfs.errors import GrammarError as GrammarError
    from tfs.errors import InputError as InputError
    from tfs.errors import Location as Location
    from tfs.errors import TfsError as TfsError
    from tfs.example import copy_example as copy_example
    from tfs.explain import Description as Description
    from tfs.explain import GenerationExplanation as GenerationExplanation
    from tfs.explain import ParseExplanation as ParseExplanation
    from tfs.explain import describe as describe
    from tfs.explain import explain_generation as explain_generation
    from tfs.explain import explain_sentence as explain_sentence
    from tfs.generator import GenerationResult as GenerationResult
    from tfs.generator import Generator as Generator
    from tfs.generator import Realisation as Realisation
    from tfs.generator import Translation as Translation
    from tfs.generator import Translator as Translator
    from tfs.images import load_image as load_image
    from tfs.images import write_image as write_image
    from tfs.lint import CheckResult as CheckResult
    from tfs.lint import check as check
    from tfs.parser import Limits as Limits
    from tfs.parser import Parser as Parser
    from tfs.parser import ParseResult as ParseResult
    from tfs.parser import Reading as Reading
    from tfs.parser import Tree as Tree
    from tfs.profiles import SuiteFile as SuiteFile
    from tfs.proof import Proof as Proof
    from tfs.proof import prove as prove
    from tfs.rank_training import RankerEvaluation as RankerEvaluation
    from tfs.rank_training import RankerTraining as RankerTraining
    from tfs.rank_training import evaluate_ranker as evaluate_ranker
    from tfs.rank_training import train_ranker as train_ranker
    from tfs.ranking import RankingModel as RankingModel
    from tfs.ranking import load_ranking_model as load_ranking_model
    from tfs.reduce import Reduction as Reduction
    from tfs.reduce import clean as clean
    from tfs.reduce import compress as compress
    from tfs.regression import Processed as Processed
    from tfs.regression import RegressionReport as RegressionReport
    from tfs.renaming import Renaming as Renaming
    from tfs.renaming import rename as rename
    from tfs.report import HierarchyDiff as HierarchyDiff
    from tfs.report import Survey as Survey
    from tfs.report import diff as diff
    from tfs.report import survey as survey
    from tfs.report import write_report as write_report
    from tfs.rewriting import Restoration as Restoration
    from tfs.rewriting import restore as restore
    from tfs.suite_runs import process_suite as process_suite
    from tfs.suite_runs import run_tests as run_tests
    from tfs.transfer import Transferer as Transferer
    from tfs.transfer import TransferResult as TransferResult
    from tfs.usage import Explanation as Explanation
    from tfs.usage import Sizes as Sizes
    from tfs.usage import info as info
    from tfs.usage import why as why

_NAMES = {
    "errors": "Diagnostic GrammarError InputError Location TfsError",
    "compiler": "Grammar load_grammar",
    "images": "load_image write_image",
    "parser": "Limits ParseResult Parser Reading Tree",
    "generator": "Generator GenerationResult Realisation Translator Translation",
    "transfer": "Transferer TransferResult",
    "ranking": "RankingModel load_ranking_model",
    "rank_training": "train_ranker evaluate_ranker RankerTraining RankerEvaluation",
    "profiles": "SuiteFile",
    "usage": "why info Explanation Sizes",
    "rewriting": "restore Restoration",
    "reduce": "clean compress Reduction",
    "renaming": "rename Renaming",
    "proof": "prove Proof",
    "comparison": "Comparison compare_profiles",
    "regression": "RegressionReport Processed",
    "suite_runs": "run_tests process_suite",
    "lint": "check CheckResult",
    "report": "write_report survey diff Survey HierarchyDiff",
    "explain": "explain_sentence ParseExplanation describe Description"
    " explain_generation GenerationExplanation",
    "example": "copy_example",
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names.split()}

__all__ = sorted(_HOMES)
__getattr__ = lazy_attributes(__name__, _HOMES)
