"""Laws of the reductions and the proof, on random grammars."""

import re
import shutil
from functools import reduce
from itertools import combinations

import pytest
from support.reductions import (
    SENTENCES,
    analyses,
    declared,
    grammar_files,
    naively_without,
    random_grammar,
    tree,
)

from tfs.compiler import load_grammar
from tfs.errors import GrammarError
from tfs.proof import prove
from tfs.reduce import clean, compress, redundant_constraints
from tfs.rewriting import restore
from tfs.usage import analyse, info

SEEDS = range(20)


def live_by_brute_force(grammar):
    live = {name for instance in grammar.instances for name in grammar.structure(instance).types()}
    while True:
        more = {grammar.meet(a, b) for a, b in combinations(live, 2)} - {None}
        more |= {value for name in live for value in grammar.constraint(name).types()}
        if more <= live:
            return live
        live |= more


def compiled(folder):
    try:
        return load_grammar(folder, use_cache=False)
    except GrammarError:
        return None


@pytest.mark.parametrize("seed", SEEDS)
def test_reductions_preserve_analyses(tmp_path, seed):
    folder = random_grammar(tmp_path / "g", seed)
    before = analyses(folder, *SENTENCES)
    cleaned = clean(folder, output=tmp_path / "clean").written
    trimmed = clean(folder, output=tmp_path / "trim", constraints=True).written
    compressed = compress(folder, output=tmp_path / "compress").written
    for reduced in (cleaned, trimmed, compressed):
        assert analyses(reduced, *SENTENCES) == before

    assert clean(cleaned).removed_types == []
    assert compress(compressed).removed_types == []
    assert {n for n in declared(compressed) if not n.startswith("glb")} <= declared(cleaned)
    small = load_grammar(compressed)
    assert small.hierarchy.glb_count == 0
    for name, (definition,) in small.definitions.types.items():
        assert sorted(definition.parents) == sorted(small.hierarchy.parents(name))
    assert redundant_constraints(load_grammar(trimmed)) == []

    restore(trimmed, everything=True)
    assert tree(trimmed) == grammar_files(folder)


@pytest.mark.parametrize("seed", SEEDS)
def test_live_types_are_those_of_the_definition(tmp_path, seed):
    grammar = load_grammar(random_grammar(tmp_path, seed))
    live = live_by_brute_force(grammar)
    analysis = analyse(grammar)
    assert info(grammar).required_types == len(live)
    assert live <= analysis.required
    for name in analysis.required | analysis.kept:
        for _, step in analysis.reason(name).chain():
            if step.kind == "meet":
                assert reduce(grammar.meet, (earlier.type for earlier in step.because)) == step.type
            assert step.because or step.kind in ("instance", "pin", "introducer", "mention")


def test_the_proof_rejects_the_loss_of_a_needed_type_and_accepts_that_of_a_dead_one(tmp_path):
    verdicts = []
    for seed in SEEDS:
        grammar = load_grammar(folder := random_grammar(tmp_path / f"g{seed}", seed))
        live, dead = live_by_brute_force(grammar), analyse(grammar).dead
        before = analyses(folder, *SENTENCES)
        leaves = (name for name in declared(folder) if not grammar.hierarchy.children(name))
        for name in sorted(name for name in leaves if re.fullmatch(r"[ar]\d+", name)):
            if mutant := compiled(naively_without(folder, name)):
                proved = prove(grammar, mutant).proved
                assert proved == prove(mutant, grammar).proved
                assert not (proved and name in live)
                assert proved or name not in dead
                assert not proved or analyses(mutant.path, *SENTENCES) == before
                verdicts.append(proved)
    assert min(verdicts.count(True), verdicts.count(False)) >= 10


def without_each_constraint(folder):
    """Copies of the grammar, each with one type's own constraint taken away."""
    text = (folder / "types.tdl").read_text()
    copy = shutil.copytree(folder, folder.with_name(f"{folder.name}-mutant"))
    for match in re.finditer(r"(?m)^(r\d+) := .*?( & \[.*\])\.$", text):
        (copy / "types.tdl").write_text(text[: match.start(2)] + text[match.end(2) :])
        if mutant := compiled(copy):
            yield match[1], mutant


def shape(grammar, name):
    """A structure in a form that does not depend on the grammar's numbers."""
    nodes = {node: path for path, node in grammar.constraint(name).root.walk()}
    return [
        (path, node.type, {feature: nodes[value] for feature, value in node.features.items()})
        for node, path in nodes.items()
    ]


def test_the_proof_rejects_just_the_loss_of_a_constraint_that_a_live_type_has(tmp_path):
    verdicts = []
    for seed in SEEDS:
        grammar = load_grammar(folder := random_grammar(tmp_path / f"g{seed}", seed))
        live = live_by_brute_force(grammar)
        for _, mutant in without_each_constraint(folder):
            is_harmless = all(shape(grammar, name) == shape(mutant, name) for name in live)
            assert prove(grammar, mutant).proved == is_harmless
            verdicts.append(is_harmless)
    assert min(verdicts.count(True), verdicts.count(False)) >= 10


@pytest.mark.parametrize("seed", SEEDS[:10])
def test_removing_redundant_constraints_changes_no_type(tmp_path, seed):
    grammar = load_grammar(folder := random_grammar(tmp_path / "g", seed))
    names = declared(folder)
    result = clean(folder, output=tmp_path / "trim", constraints=True, keep=names)
    trimmed = load_grammar(result.written)
    assert all(shape(grammar, name) == shape(trimmed, name) for name in names)
    # And none is left whose removal would change nothing.
    for name, mutant in without_each_constraint(result.written):
        assert shape(trimmed, name) != shape(mutant, name)
