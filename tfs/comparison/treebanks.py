"""Testing a treebank's preferred readings by rebuilding them."""

from collections.abc import Sequence

from tfs.comparison.difference import Difference
from tfs.explain.display import attempt_lines
from tfs.explain.rebuilding import Obstacle, Rebuilder
from tfs.parser import Parser
from tfs.parser.sentence import Sentence
from tfs.profiles.outcomes import Analysis, Outcome, parse_item
from tfs.semantics.derivations import Tree, read_tree
from tfs.semantics.mrs import NotationError


def rebuild_item(
    parser: Parser, text: str, derivations: Sequence[str], *, yy: bool, yy_rules: bool
) -> tuple[Outcome, Difference | None]:
    """The readings with these derivations. If one is lost, why, and what the item gets instead."""
    *_, sentence = parser.attempts(text, yy=yy, rules=yy_rules)
    readings: list[Analysis] = []
    obstacle = None
    for derivation in derivations:
        try:
            tree = read_tree(derivation)
        except NotationError:
            break  # comparing will report it, with its place
        found = sentence.replays(tree)
        if not found:
            obstacle = None if sentence.undecided else _obstacle(parser, sentence, tree)
            break
        readings += [Analysis(each.derivation, each.mrs) for _, each in found]
    else:
        if readings:
            return Outcome(tuple(readings), None), None
    outcome = parse_item(parser, text, yy=yy, yy_rules=yy_rules, brief=True)
    if outcome.is_crowded and not derivations:
        outcome = outcome._replace(undecided="")
    return outcome, obstacle


def _obstacle(parser: Parser, sentence: Sentence, tree: Tree) -> Difference:
    found = Rebuilder(parser.grammar).rebuild(tree)
    if not isinstance(found, Obstacle):
        return _missing_word(parser, sentence, tree)
    if found.attempt is None:
        return Difference("unbuilt", found.node, after=found.message)
    _, clash, *_ = attempt_lines(found.attempt)
    if found.attempt.is_root:
        clash = f"no root accepts it; `{found.attempt.name}` {clash.strip()}"
    words = " ".join(each.text for each in found.attempt.daughters)
    return Difference("unbuilt", found.node, after=clash.strip(), place=f'"{words}"')


def _missing_word(parser: Parser, sentence: Sentence, tree: Tree) -> Difference:
    """Its rules and entries unify, so the cause lies in tokens, spelling or filters."""
    chart, words = parser.chart, set()
    for edge in chart.edges():
        names = [edge.instance.name] if edge.stage == "word" else []
        while names and edge.daughters:
            edge = chart[edge.daughters[0]]
            names.append(edge.instance.name)
        words.add(tuple(names))
    lexical = {rule.name for rule in parser.grammar.instances_of("lex-rule")}
    pending = [tree]
    while pending:
        chain = list((node := pending.pop()).walk())
        if any(each.daughters and each.name not in lexical for each in chain):
            pending += reversed(node.daughters)
        elif tuple(each.name for each in chain) not in words:
            cause = sentence.error or "the sentence's tokens do not give this word"
            return Difference("unbuilt", node.name, after=cause, place=f'"{chain[-1].form}"')
    cause = "its rules unify, but not over these tokens, or the idiom test refuses it"
    return Difference("unbuilt", tree.name, after=cause)
