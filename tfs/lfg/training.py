"""Learning an LFG from a treebank."""

from collections import Counter
from collections.abc import Sequence

from tfs.errors import InputError
from tfs.lfg.agreement import Bundle, bundles_of
from tfs.lfg.analysis import Analysis, annotate
from tfs.lfg.annotation import adopt, annotated
from tfs.lfg.equations import written
from tfs.lfg.frames import FrameLexicon, Use, uses_in
from tfs.lfg.labeller import LabellerTrainer
from tfs.lfg.model import INTEGRATED, METHODS, LfgModel
from tfs.lfg.nodes import Node
from tfs.lfg.principles import Principles, principles_for
from tfs.lfg.resolver import ResolverTrainer
from tfs.lfg.solver import Solution
from tfs.lfg.variants import Variants
from tfs.lfg.wordlist import Wordlist
from tfs.progress import track
from tfs.trees.parser import TreeParser
from tfs.trees.symbols import Binary, Detail, binarised
from tfs.trees.tree import Tree


def train(
    trees: Sequence[Tree], method: str = "pipeline", *, principles: Principles | None = None
) -> LfgModel:
    """Learn the grammar, the functions, the frames and the long-distance paths.

    A `pipeline` grammar is of plain trees; an `integrated` one has equations in its labels.
    `dop` and `lfg-dop` add fragments of those two kinds of tree.
    """
    if method not in METHODS:
        raise InputError(f"there is no method {method!r}; there are {', '.join(METHODS)}")
    principles = principles or principles_for(trees)
    uses: Counter[Use] = Counter()
    labeller, resolver = LabellerTrainer(), ResolverTrainer()
    binary: list[Binary] = []
    features: list[tuple[Tree, dict[Tree, Bundle]]] = []
    for tree in track(trees, "Annotating", len(trees)):
        sources: dict[Tree, Tree] = {}
        if (bare := tree.bare(sources)) is None:
            continue
        truth = annotate(tree, principles)
        uses.update(uses_in(truth))
        root = annotated(bare, principles)
        originals = {node.tree: node for node in truth.solution.root.walk()}
        twins = {node: originals[sources[node.tree]] for node in root.walk()}
        labeller.add(root, {node: twin.equations for node, twin in twins.items()})
        for node, twin in twins.items():
            adopt(node, twin.equations)
        _teach(resolver, Solution(root), truth, twins)
        binary.append(_binary(root, principles, method in INTEGRATED))
        if method == "lfg-dop":
            true = bundles_of(truth)
            features.append((bare, {own: true.get(source, ()) for own, source in sources.items()}))
    if not binary:
        raise InputError("there are no trees to train on")
    frames = FrameLexicon(uses)
    parser = TreeParser.trained(binary, method.endswith("dop"))
    variants = None
    if features and parser.dop:
        symbols = parser.grammar.fine.symbols
        numbers = {symbol: at for at, symbol in enumerate(symbols)}
        examples = (
            ([(numbers[node.symbol], len(node.children)) for node in each.nodes()], *rest)
            for each, rest in zip(binary, features, strict=True)
        )
        variants = Variants.counted(examples, symbols, parser.dop.fragments)
    return LfgModel(
        method,
        principles,
        parser,
        labeller.finish(),
        resolver.finish(frames),
        Wordlist.of(trees),
        variants,
    )


def _teach(
    trainer: ResolverTrainer, bare: Solution, truth: Analysis, twins: dict[Node, Node]
) -> None:
    true = truth.solution.phi
    pairs = {own: true[twins[node]] for node, own in bare.phi.items() if twins[node] in true}
    trainer.add(bare, truth, pairs)


def _binary(root: Node, principles: Principles, has_equations: bool) -> Binary:
    splits = principles.sections["splits"]
    details = {
        node.tree: Detail(
            node.head.at if node.head else 0,
            " ".join(splits.results(node)),
            written(node.equations) if has_equations and node.daughters else "",
        )
        for node in root.walk()
    }
    return binarised(root.tree, details.__getitem__)
