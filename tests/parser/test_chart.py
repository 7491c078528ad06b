import functools
import json
import random
import signal
from itertools import combinations, pairwise, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.grammars import PRELUDE, make_parser
from support.packing import TYPES, random_parts
from support.trees import shapes

from tfs.compiler import Structure
from tfs.parser import Limits
from tfs.parser.display import result_to_json, result_to_text

WORD = 'w := sign & [ STEM < "w" > ].\n'
JOIN = "join := sign & [ ARGS < sign, sign > ].\n"


def all_trees(grammar, words):
    """Every tree, with no packing and no filters."""

    def apply(rule, daughters):
        structure = grammar.structure(rule)
        paths = structure.element_paths(("ARGS",), "FIRST", "REST")
        if len(paths) == len(daughters):
            parts = zip(paths, (sign for _, sign in daughters), strict=True)
            if isinstance(mother := structure.unify_all(parts, cut=["ARGS"]), Structure):
                yield f"({rule.name} {' '.join(text for text, _ in daughters)})", mother

    rules = grammar.instances_of("rule")

    @functools.cache
    def trees(start, end):
        found = [
            (f'({entry.name} ("{words[start]}"))', grammar.structure(entry))
            for entry in grammar.instances_of("lex-entry")
            if grammar.orthography(entry) == words[start:end]
        ]
        for count in (1, 2):
            for cuts in combinations(range(start + 1, end), count):
                for daughters in product(*(trees(*span) for span in pairwise((start, *cuts, end)))):
                    found += [tree for rule in rules for tree in apply(rule, daughters)]
        for tree in found:
            found += [mother for rule in rules for mother in apply(rule, [tree])]
        return found

    root = grammar.structure(grammar.instances_of("instance")[0])
    return sorted(t for t, sign in trees(0, len(words)) if isinstance(sign.unify(root), Structure))


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from(["STEM", "A", "A B", "LEVEL", "A LEVEL"]))
def test_packing_and_filters_change_no_reading(tmp_path_factory, seed, restrictor):
    parser = make_parser(
        tmp_path_factory.mktemp("g"),
        prelude=PRELUDE + TYPES,
        config=f"parsing-packing-restrictor := {restrictor}.",
        **random_parts(random.Random(seed)),
    )
    for text in ("a b", "b b", "b a b", "a b"):
        assert shapes(parser.parse(text)) == all_trees(parser.grammar, text.split())


def test_every_bracketing_is_unpacked(tmp_path):
    parser = make_parser(tmp_path, lexicon=WORD, rules=JOIN)
    found = shapes(parser.parse("w " * 8))
    assert len(set(found)) == len(found) == 429


def test_a_spanning_only_rule_covers_the_whole_input(tmp_path):
    parser = make_parser(tmp_path, lexicon=WORD, rules=JOIN, config="spanning-only-rules := join.")
    assert [len(parser.parse("w " * n).readings) for n in (2, 3)] == [1, 0]


def test_several_roots_give_one_reading_named_by_the_first_defined(tmp_path):
    parser = make_parser(
        tmp_path,
        lexicon=WORD,
        rules=JOIN,
        roots="early := sign.\nlate := sign.\n",
        config="parsing-roots := late unknown early.",
    )
    assert [reading.root for reading in parser.parse("w w").readings] == ["early"]


def test_a_cycle_in_the_deleted_daughters_fails(tmp_path):
    lexicon = 'w := sign & [ STEM < "w" >, CAT < #1, #1 > ].\n'
    rules = "r := sign & [ CAT null, ARGS < [ CAT < #1, < #1 > > ] > ].\n"
    parser = make_parser(
        tmp_path, lexicon=lexicon, rules=rules, roots="root := sign & [ CAT null ].\n"
    )
    assert shapes(parser.parse("w")) == []


def test_a_bare_entry_is_a_reading_only_when_there_is_no_other(tmp_path):
    lexicon = (
        'a := sign & [ STEM < "a" >, CAT "raw" ].\nb := sign & [ STEM < "b" >, CAT "done" ].\n'
    )
    rules = 'r := sign & [ CAT "done", ARGS < [ CAT "raw" ] > ].\n'
    parser = make_parser(tmp_path, lexicon=lexicon, lexical_rules=rules)
    assert shapes(parser.parse("a")) == ['(r (a ("a")))']
    assert shapes(parser.parse("b")) == ['(b ("b"))']


@pytest.mark.parametrize(
    ("limits", "option"),
    [
        (Limits(edges=500), "--max-edges"),
        (Limits(readings=10), "--max-readings"),
        (Limits(megabytes=1), "--max-megabytes"),
        (Limits(seconds=1e-9), "--max-seconds"),
    ],
)
def test_a_limit_makes_an_item_undecided_and_spares_the_next(tmp_path, limits, option):
    parser = make_parser(tmp_path, lexicon=WORD, rules=JOIN, limits=limits)
    assert option in parser.parse("w " * 20).undecided
    parser.limits = Limits()
    assert len(shapes(parser.parse("w w w"))) == 2


def test_exactly_as_many_readings_as_the_limit_is_decided(tmp_path):
    parser = make_parser(tmp_path, lexicon=WORD, rules=JOIN, limits=Limits(readings=2))
    assert len(shapes(parser.parse("w w w"))) == 2


@pytest.mark.parametrize("kind", ["rules", "lexical_rules"])
def test_rules_that_feed_each_other_are_named(tmp_path, kind):
    rules = 'there := sign & [ CAT "b", ARGS < [ CAT "a" ] > ].\n'
    rules += 'back := sign & [ CAT "a", ARGS < [ CAT "b" ] > ].\n'
    parser = make_parser(tmp_path, lexicon=WORD, limits=Limits(edges=300), **{kind: rules})
    assert "back, there were feeding each other" in parser.parse("w").undecided
    assert parser.parse("w zzz").error == 'lexical gap: no entry for "zzz"'


def test_an_interrupt_reaches_into_the_kernel(tmp_path):
    limits = Limits(edges=10**9, readings=10**9, megabytes=3000)
    parser = make_parser(tmp_path, lexicon=WORD, rules=JOIN, limits=limits)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    try:
        with pytest.raises(KeyboardInterrupt):
            parser.parse("w " * 40)
    finally:
        signal.signal(signal.SIGALRM, previous)
    # Had the signal waited for the kernel, the memory limit would have let it build millions.
    assert len(parser.chart) < 1_000_000
    assert len(shapes(parser.parse("w w w"))) == 2


@pytest.mark.parametrize("kind", ["rules", "lexical_rules"])
def test_a_rule_that_feeds_itself_stops_early_and_can_be_shown(tmp_path, kind):
    parser = make_parser(tmp_path, lexicon=WORD, **{kind: "again := sign & [ ARGS < sign > ].\n"})
    result = parser.parse("w", trees=True)
    assert result.undecided.endswith("500 unary rules in a row; the rule again was feeding itself")
    assert len(result_to_text("w", result).splitlines()) < 30
    assert json.loads(json.dumps(result_to_json("w", result)))["undecided"] == result.undecided
