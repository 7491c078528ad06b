"""A trigger rule for an entry without meaning, as TDL that its grammar will take."""

from tfs.compiler import Instance
from tfs.generator import Generator
from tfs.semantics.derivations import Tree, read_tree

_USUAL_TYPE = "generator_rule"


def trigger_rule(generator: Generator, word: Instance, derivation: str) -> str:
    """It fires on the predicate of the word's nearest neighbour in this derivation."""
    grammar, settings = generator.grammar, generator.grammar.settings
    kinds = grammar.introducers.get("CONTEXT", [])
    kind = _USUAL_TYPE if _USUAL_TYPE in grammar.hierarchy or not kinds else kinds[0]
    name = f"{word.spelling}_trigger"
    while grammar.find_instances(name):
        name += "+"
    predicate = next(filter(None, _neighbours(generator, read_tree(derivation), word.name)), "")
    parts = [f'FLAGS.TRIGGER "{word.spelling}"']
    if predicate:
        path = ".".join(("CONTEXT", *settings.rels_path))
        parts.insert(0, f"{path} < [ {settings.predicate_feature} {predicate} ], ... >")
    body = ",\n    ".join(parts)
    lines = [f"{name} := {kind} &\n  [ {body} ]."]
    if not kinds or "TRIGGER" not in grammar.introducers:
        sign = grammar.structure(word).type_at(settings.semantics_path)
        a_list = settings.list_type  # ACE crashes without these two features
        lines[:0] = [
            "; Among the types:",
            f"trigger-flags := {settings.top_type} &",
            f"  [ TRIGGER {settings.string_type}, EQUAL {a_list}, SUBSUME {a_list} ].",
            f"{kind} := {settings.top_type} &",
            f"  [ INPUT {sign}, CONTEXT {sign}, FILTER {sign}, OUTPUT {sign},",
            "    FLAGS trigger-flags ].",
            "; In the file that generation-trigger-rules names:",
        ]
    return "\n".join(lines)


def _neighbours(generator: Generator, tree: Tree, word: str) -> list[str]:
    """The predicates of the tree's entries, those closest to the word first."""
    if not tree.daughters:
        entry = generator.grammar.instance_at_node(tree.name, has_daughters=False)
        return generator.lexicon.predicates_of(entry.number)[::-1] if entry else []
    daughters = sorted(
        tree.daughters, key=lambda below: all(node.name != word for node in below.walk())
    )
    return [name for below in daughters for name in _neighbours(generator, below, word)]
