import json
import random

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from support.grammars import PRELUDE, make_grammar
from support.packing import TYPES, random_parts
from support.pets import edit, make_runaway, write_compounding_pets, write_pets

import tfs
from tfs.cli.app import cli
from tfs.profiles import read_profile
from tfs.ranking.features import Feature, Labeller, nodes_of
from tfs.ranking.mem_files import mem_lines
from tfs.semantics.derivations import read_tree

LONG = "cat " * 13 + "dogs purr"
RIGHT_BRANCHING = "(0) [1 (0) compound noun-word compound] 1.0 {0 0 0 0} [0 0]\n"


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)))


def model_file(folder, text):
    (folder / "m.mem").write_text(text, encoding="utf-8")
    return folder / "m.mem"


def best_score(folder, text, sentence="cat cat dogs purr"):
    grammar = tfs.load_grammar(write_compounding_pets(folder / "g"))
    return (
        tfs.Parser(grammar, best=1, model=model_file(folder, text))
        .parse(sentence)
        .readings[0]
        .score
    )


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from(["STEM", "A", "A B", "LEVEL", "A LEVEL"]))
def test_the_best_readings_are_the_first_of_them_all(tmp_path_factory, seed, restrictor):
    chance, folder = random.Random(seed), tmp_path_factory.mktemp("g")
    config = f"parsing-packing-restrictor := {restrictor}."
    grammar = make_grammar(folder, prelude=PRELUDE + TYPES, config=config, **random_parts(chance))
    sentence, label = " ".join(chance.choices("ab", k=3)), Labeller(grammar)
    trees = [read_tree(each.derivation) for each in tfs.Parser(grammar).parse(sentence).readings]
    features = {
        tree: [each for node in nodes_of(label(tree)) for each in node.prefixes(3)]
        for tree in trees
    }
    known = sorted({each for found in features.values() for each in found})
    weights = {each: chance.randint(-64, 64) / 16 for each in known if chance.random() < 0.5}
    weights[Feature(("r0", "nothing"))] = 1.0
    scores = {tree: sum(weights.get(each, 0) for each in features[tree]) for tree in trees}
    model = model_file(folder, "\n".join(mem_lines(weights, [], 1, str)))
    for best in (1, 7, None):
        found = tfs.Parser(grammar, best=best, model=model).parse(sentence).readings
        assert [each.score for each in found] == sorted(scores.values(), reverse=True)[:best]
        assert all(scores[read_tree(each.derivation)] == each.score for each in found)
        assert len({each.derivation for each in found}) == len(found)
    unranked = tfs.Parser(grammar, best=len(trees) + 1).parse(sentence).readings
    assert sorted(read_tree(each.derivation) for each in unranked) == sorted(trees)


def test_a_cycle_that_packing_made_is_followed_as_far_as_it_unifies(tmp_path):
    grammar = make_grammar(
        tmp_path,
        types="open := *top*.\nnew := open.\nused := open.",
        lexicon='w := sign & [ STEM < "w" >, CAT open ].',
        rules="once := sign & [ CAT used, ARGS < [ CAT new ] > ].",
        config="parsing-packing-restrictor := STEM.",
    )
    model = model_file(tmp_path, "(0) [1 (0) once sign] 2 [0 0]\n(1) [1 (0) once once] 9 [0 0]")
    result = tfs.Parser(grammar, best=1, model=model).parse("w")
    assert ([each.score for each in result.readings], result.undecided) == ([2], "")


def test_endless_readings_have_no_best(tmp_path):
    make_runaway(write_pets(tmp_path))
    model = model_file(tmp_path, "(0) [1 (0) again again] 1 [0 0]")
    result = tfs.Parser(tfs.load_grammar(tmp_path), best=1, model=model).parse("spin")
    assert result.undecided.startswith("limit reached")


@pytest.mark.parametrize(
    ("lines", "score"),
    [
        (['[1 (0) noun-word "cat"] 0.5', '[1 (0) noun-word "Cat"] 9'], 1),
        (["[1 (2) ^ subj-head compound noun-word compound] 3"], 3),
        (["[1 (1) ^ compound noun-word compound] 3"], 0),
        (["[1 (0) subj-head compound verb-word] 1", "[2 (0) subj-head compound verb-word] 4"], 4),
        (['[1 (4) ^ subj-head compound compound noun-word "dogs"] 2'], 2),
        (["[10 (0) subj-head compound verb-word] 5"], 0),
    ],
)
def test_features_count_as_in_ace(tmp_path, lines, score):
    text = "".join(f"(0) {line} [0 0]\n" for line in [*lines, "[1 (0) compound none] 1"])
    assert best_score(tmp_path, text) == score


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (RIGHT_BRANCHING + "(1) [1 (0) compound noun-w", 2, "expected a feature"),
        (RIGHT_BRANCHING.replace("1.0", "nan"), 1, "not a usable number"),
        (RIGHT_BRANCHING.replace("(0) c", "(3) c"), 1, "number of ancestors"),
        (":begin :model 1.\n" + RIGHT_BRANCHING, 2, "ends before"),
        ("*tfs-model-format* := 2.\n" + RIGHT_BRANCHING, 1, "reads up to 1"),
        (RIGHT_BRANCHING + ":fragment [1]", 2, "a count and a fragment"),
        ("\n(0) [1 (0) other rules] 1 [0 0]", 2, "none of the rules"),
        ("", 1, "not a ranking model"),
    ],
)
def test_a_bad_model_is_refused_with_its_line(tmp_path, text, line, cause):
    with pytest.raises(tfs.InputError, match=cause) as raised:
        best_score(tmp_path, text)
    assert raised.value.location[:2] == (str(tmp_path / "m.mem"), line)


def test_the_entry_points_model_is_used_and_its_damage_stops_only_ranking(tmp_path):
    grammar = write_compounding_pets(tmp_path)
    edit(grammar / "ace/config.tdl", "orth-path", 'maxent-model := "../m.mem".\north-path')
    assert "is missing" in run("parse", grammar, "-n", 1, "cats purr").stderr
    model_file(grammar, RIGHT_BRANCHING)
    [item] = json.loads(run("parse", grammar, "-n", 2, "--json", LONG).stdout)["items"]
    assert [each["score"] for each in item["readings"]] == [12, 11]
    model_file(grammar, "(broken")
    assert run("parse", grammar, "-n", 1, "cats purr").exit_code == 2
    result = run("parse", grammar, "cats purr")
    assert (result.exit_code, "m.mem:1: warning: damaged" in result.stderr) == (0, True)


def test_a_few_readings_without_a_model_are_no_limit(tmp_path):
    grammar, suite, gold = (
        write_compounding_pets(tmp_path / "g"),
        tmp_path / "s.txt",
        tmp_path / "p",
    )
    suite.write_text(f"{LONG}\ncats purr\n*purr cats\n")
    assert "3 readings, unranked" in run("parse", grammar, "-n", 3, LONG).stdout
    assert run("process", grammar, suite, "-o", gold, "-n", 3).exit_code == 0
    outcomes = [outcome for _, outcome in read_profile(gold)]
    assert [(len(each.readings), each.total) for each in outcomes] == [(3, None), (1, 1), (0, 0)]
    assert run("test", grammar, "--testsuite", suite, "-n", 1).exit_code == 0
    assert "only the best 3" in run("test", grammar, "--gold", gold, "-n", 3).stdout
    assert tfs.run_tests(grammar, gold=gold, best=3).passed
    edit(grammar / "lexicon.tdl", "_dog_n_rel", "_hound_n_rel")
    assert not tfs.run_tests(grammar, gold=gold, best=3).passed


def test_a_model_saved_on_windows_reads_the_same(tmp_path):
    text = f"*tfs-model-format* := 1.\n{RIGHT_BRANCHING}"
    assert best_score(tmp_path, text.replace("\n", "\r\n")) == 1
