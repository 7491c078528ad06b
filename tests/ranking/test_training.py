import json
import math
from itertools import product
from pathlib import Path

import pytest
from click.testing import CliRunner
from support.pets import write_compounding_pets

import tfs
from tfs.cli.app import cli
from tfs.rank_training.recurring import fragment_counts
from tfs.ranking.fragments import FragmentGrammar

STORED = Path(__file__).with_name("format-1.mem")


def right_branching(words):
    def node(name, *daughters):
        return f"(0 {name} 0 0 0 {' '.join(daughters)})"

    *nouns, phrase, verb = (node(word, f'("{word}")') for word in words)
    for noun in reversed(nouns):
        phrase = node("compound", noun, phrase)
    return node("subj-head", phrase, verb)


def treebank(path, length, *more):
    sentences = [[*nouns, "dogs", "purr"] for nouns in product(["cat", "cats"], repeat=length)]
    records = ({"input": " ".join(s), "gold": right_branching(s)} for s in [*sentences, *more])
    path.write_text("".join(f"{json.dumps(each)}\n" for each in records))
    return path


@pytest.fixture
def grammar(tmp_path):
    return write_compounding_pets(tmp_path / "g")


@pytest.mark.parametrize("method", ["maxent", "dop"])
def test_a_preference_carries_over_to_longer_sentences(tmp_path, grammar, method):
    train = treebank(tmp_path / "train.jsonl", 3, ["cat", "purr"], ["cats", "purr"])
    model = tmp_path / "m.mem"
    command = ["rank", "train", str(grammar), str(train), "-o", str(model), "--method", method]
    said = CliRunner().invoke(cli, command).stdout
    assert "9 trees, 8 with rival readings" in said
    assert "Skipped 1 tree that the grammar no longer licenses" in said
    assert (":fragment" in model.read_text()) == (method == "dop")
    result = tfs.evaluate_ranker(grammar, treebank(tmp_path / "test.jsonl", 4), model=model)
    assert (result.items, result.at_1, result.at_5) == (16, 16, 16)
    assert (result.random_at_1, result.random_at_5) == pytest.approx((16 / 14, 16 * 5 / 14))


def test_a_stored_model_of_format_1_still_ranks(tmp_path, grammar):
    result = tfs.evaluate_ranker(grammar, treebank(tmp_path / "test.jsonl", 3), model=STORED)
    assert (result.at_1, tfs.load_ranking_model(STORED).fragments is not None) == (8, True)


def test_another_programs_model_is_not_overwritten(tmp_path, grammar):
    model, train = tmp_path / "theirs.mem", treebank(tmp_path / "train.jsonl", 2)
    model.write_text("years of work")
    with pytest.raises(tfs.InputError, match="--force"):
        tfs.train_ranker(grammar, train, model)
    assert model.read_text() == "years of work"
    tfs.train_ranker(grammar, train, model, force=True)
    assert tfs.train_ranker(grammar, train, model).ambiguous == 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cats purr\n", ":1: a treebank is"),
        ('\n{"input": "cats purr", "gold": "(0 a"}', ":2: cannot read this derivation"),
        ("", "no item here"),
        (
            json.dumps({"input": "cats purr", "gold": right_branching(["cats", "purr"])}),
            "nothing to learn",
        ),
    ],
)
def test_a_useless_treebank_is_refused(tmp_path, grammar, text, cause):
    (tmp_path / "t.jsonl").write_text(text)
    with pytest.raises(tfs.InputError, match=cause):
        tfs.train_ranker(grammar, tmp_path / "t.jsonl", tmp_path / "m.mem")
    assert not (tmp_path / "m.mem").exists()


def test_fragments_see_what_local_trees_cannot():
    def pair(a, b):
        return "s", (("l", ((f'"{a}"', ()),)), ("r", ((f'"{b}"', ()),)))

    counts = fragment_counts([pair("a", "a"), pair("b", "b")] * 3)
    assert (counts[pair("a", "a")], counts["s", (("l", ()), ("r", ()))]) == (3, 6)
    seen, mixed = FragmentGrammar(counts).log_probabilities([pair("a", "a"), pair("a", "b")])
    assert (math.exp(seen), math.exp(mixed)) == pytest.approx((3 / 8, 1 / 8), abs=0.02)
