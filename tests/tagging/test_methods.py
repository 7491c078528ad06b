import functools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.tagged import tagged, treebank

from tfs.errors import InputError
from tfs.tagging import Sentence, evaluate, load_model, train
from tfs.tagging.dictionary import Corpus
from tfs.tagging.training import METHODS
from tfs.tagging.weak import complexity, cut_off, initial_weights

TRAINING, TEST = treebank(300), treebank(60, seed=1)
every_method = pytest.mark.parametrize("method", METHODS)


@functools.cache
def model_of(method):
    return train(TRAINING, method)


def accuracy(model):
    return evaluate(model, TEST).all.accuracy


@every_method
def test_context_settles_ambiguous_words(method):
    words = ["the", "duck", "will", "watch", "a", "fish", "."]
    if method == "fhmm-a":  # its coarse tags ignore the fine ones, so it cannot learn valency
        assert model_of(method).with_layer("upos").tag(words) == list("DNVVDNP")
    else:
        assert model_of(method).tag(words) == ["det", "noun", "aux", "tr", "det", "noun", "stop"]
        assert accuracy(model_of(method)) > 99


@every_method
def test_spelling_settles_unknown_words(method):
    stems = [a + b + c for a in "bdg" for b in "aeiou" for c in "kmpt"]
    lone = [tagged(f"{stem}{end}") for stem in stems for end in ("ness/N/noun", "ly/A/adverb")]
    model = train(lone, method)
    assert [model.tag([word]) for word in ("zorness", "zorly")] == [["noun"], ["adverb"]]


@every_method
def test_a_saved_model_gives_the_same_answers(method, tmp_path):
    model_of(method).save(tmp_path / "model")
    loaded = load_model(tmp_path / "model")
    assert list(loaded.apply(TEST)) == list(model_of(method).apply(TEST))
    assert loaded.marginals(TEST[0].words) == model_of(method).marginals(TEST[0].words)
    train(TRAINING, method).save(tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == (tmp_path / "model").read_bytes()


@every_method
@settings(max_examples=25)
@given(
    st.lists(
        st.text("aZ9-.@İß’ \t漢", max_size=6) | st.sampled_from(["the", "Fish", "will", "\udc80"]),
        max_size=6,
    )
)
def test_any_words_get_tags_and_distributions(method, words):
    model = model_of(method)
    tags = model.tag(words)
    assert set(tags) <= model.tagset
    assert [sum(each.values()) for each in model.marginals(words)] == pytest.approx(
        [1] * len(words)
    )
    batch = [TEST[0], Sentence(words), TEST[1]]
    assert list(list(model.apply(batch))[1].xpos) == tags


@every_method
def test_a_very_long_sentence_does_not_underflow(method):
    words = ["the", "fish", "will", "duck", "."] * 600
    assert sum(model_of(method).marginals(words)[-1].values()) == pytest.approx(1)
    assert model_of(method).tag(words)[-5:-2] == ["det", "noun", "aux"]


@every_method
@pytest.mark.parametrize("text", ["a/X/x", "a/X/x b/_/_ a/X/x", "b/_/_ a/X/x"])
def test_the_least_data_is_enough(method, text):
    assert train([tagged(text)], method).tag(["a", "b", "new"]) == ["x"] * 3


def test_layers():
    words = ["we", "will", "fish", "."]
    assert train(TRAINING, "hmm", layer="upos").tag(words) == ["N", "V", "V", "P"]
    assert model_of("fhmm-b").with_layer("upos").tag(words) == ["N", "V", "V", "P"]
    assert model_of("fhmm-b").layer == "xpos"
    with pytest.raises(InputError, match="no upos layer"):
        model_of("hmm").with_layer("upos")


def test_half_a_pair_still_teaches_its_layer():
    model = train([*TRAINING, *[tagged("thy/D/_")] * 9], "fhmm-b")
    assert model.knows("thy")
    assert model.with_layer("upos").tag(["thy", "dog"]) == ["D", "N"]


def test_only_trigrams_see_two_back():
    data = [tagged("a/_/A m/_/M x/_/P"), tagged("b/_/B m/_/M x/_/Q")] * 20
    last = {
        order: [train(data, "hmm", order=order).tag([first, "m", "x"])[2] for first in "ab"]
        for order in (2, 3)
    }
    assert last[3] == ["P", "Q"]
    assert last[2][0] == last[2][1]


def test_brill_rules_can_be_read():
    data = [tagged("to/_/TO race/_/VB")] * 5 + [tagged("the/_/DT race/_/NN")] * 20
    assert train((data[::2] + data[1::2]) * 3, "brill").rules() == ["NN -> VB if tag[-1] = TO"]
    assert any("is unknown and suffix" in rule for rule in model_of("brill").rules())
    assert len(train(TRAINING, "brill", iterations=2).rules()) == 2


def test_gibbs_decoding_is_seeded_and_agrees_with_viterbi(tmp_path):
    model_of("fhmm-b").save(tmp_path / "model")
    first, second = (load_model(tmp_path / "model", decoder="gibbs", seed=4) for _ in range(2))
    assert first.marginals(TEST[0].words) == second.marginals(TEST[0].words)
    assert accuracy(first) > 97


@pytest.mark.parametrize("method", ["hmm", "fhmm-a", "fhmm-b"])
def test_a_dictionary_and_raw_text_teach_context(method):
    entries = {
        token for each in TRAINING for token in zip(each.words, each.upos, each.xpos, strict=True)
    }
    dictionary = [tagged("/".join(entry)) for entry in sorted(entries)]
    raw = [Sentence(each.words) for each in TRAINING + treebank(20, seed=2)]
    model = train(dictionary, method, regime="dictionary", raw=raw, iterations=60, alpha=0.1)
    assert model.tag(["the", "duck", "will", "watch", "a", "fish", "."])[1::4] == ["noun", "noun"]
    assert accuracy(model) > accuracy(train(dictionary, method))


def test_sampling_is_seeded(tmp_path):
    def run(seed):
        train(TEST, "fhmm-b", regime="dictionary", iterations=3, seed=seed).save(tmp_path / "m")
        return (tmp_path / "m").read_bytes()

    assert run(1) == run(1) != run(2)


def test_the_cutoff_drops_rare_tags_but_no_words():
    data = [tagged("a/_/x")] * 19 + [tagged("a/_/y b/_/x b/_/y")]
    dictionary = Corpus.of(data, ("xpos",)).dictionary()
    assert cut_off(dictionary, 0.05).tag_counts("xpos") == {"a": 2, "b": 2}
    assert cut_off(dictionary, 0.9).tag_counts("xpos") == {"a": 1, "b": 2}


def test_simple_categories_are_drawn_first():
    assert [complexity(each) for each in ("np", "np/n", r"(s\np)/np")] == [1, 3, 5]
    data = [Sentence(["a"] * 3, ["N", "N", "V"], ["n", "n/n", r"(s\np)/np"])]
    dictionary = Corpus.of(data, ("upos", "xpos")).dictionary()
    assert initial_weights(dictionary, *dictionary.entries) == pytest.approx([3 / 8, 1 / 8, 1 / 2])


@pytest.mark.parametrize("method", ["memm", "fhmm-b"])
@pytest.mark.parametrize("rounds", [1, 2])
def test_cotraining_learns_the_raw_words_but_not_their_tags(method, rounds):
    raw = [Sentence(each.words, xpos=["wrong"] * len(each.words)) for each in TEST]
    model = train(TRAINING[:25], method, regime="cotrain", raw=raw, rounds=rounds)
    assert all(model.knows(word) for each in TEST for word in each.words)
    assert "wrong" not in model.tagset
    assert accuracy(model) > 90


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("crf", {}, "no method"),
        ("hmm", {"layer": "lemma"}, "no layer"),
        ("hmm", {"alpha": np.nan}, "alpha must be"),
        ("hmm", {"seed": -1}, "seed must be"),
        ("hmm", {"cutoff": 0.1}, "dictionary regime"),
        ("hmm", {"raw": TEST}, "needs the regime"),
        ("hmm", {"regime": "dictionary", "raw": []}, "no sentences"),
        ("brill", {"regime": "dictionary"}, "is for hmm"),
        ("memm", {"regime": "cotrain"}, "needs raw text"),
        ("memm", {"alpha": 1}, "no Dirichlet"),
        ("fhmm-b", {"order": 3}, "order 3"),
    ],
)
def test_options_that_make_no_sense_are_refused(method, options, message):
    with pytest.raises(InputError, match=message):
        train(TEST, method, **options)


def test_evaluation_by_hand():
    model = train([tagged("a/_/A")] * 9 + [tagged("b/_/B")] * 9 + [tagged("b/_/A")], "brill")
    result = evaluate(model, [tagged("a/_/A a/_/B b/_/B b/_/B b/_/A b/_/A c/_/Z c/_/_")])
    assert (result.all, result.ambiguous, result.unknown) == ((3, 7), (2, 4), (0, 1))
    assert result.skipped == 1
    assert result.confusions == (("A", "B", 2), ("B", "A", 1), ("Z", "A", 1))
    chance = (3 * 3 + 3 * 4) / 49
    assert result.kappa == pytest.approx((3 / 7 - chance) / (1 - chance))
    assert evaluate(model, [tagged("a/_/A")]).kappa is None
