import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.treebanks import EXAMPLE, example_model, odd_trees, relations, tree

from tfs import InputError, lfg
from tfs.trees import read_trees

methods = pytest.mark.parametrize("method", ["pipeline", "integrated", "dop", "lfg-dop"])


@methods
@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("The farmer told the cat to swim .", {"SUBJ(swim, cat)"}),
        ("The farmer promised the cat to swim .", {"SUBJ(swim, farmer)"}),
        ("The hen the cat chased slept .", {"OBJ(chased, hen)", "SUBJ(slept, hen)"}),
        ("The dog that chased the cat slept .", {"SUBJ(chased, that)"}),
        ("We fed the cat they saw .", {"OBJ(saw, cat)"}),
        ("What do they think the dog chased ?", {"OBJ(chased, What)"}),
        ("The wombats chased a numbat .", {"SUBJ(chased, wombats)", "OBJ(chased, numbat)"}),
    ],
)
def test_dependencies_from_words(method, sentence, expected):
    (analysis,) = example_model(method).parse(sentence.split())
    assert expected <= relations(analysis)
    assert (analysis.problems, analysis.is_fragments) == ([], False)


def test_functions_come_back_to_a_bare_tree():
    bare = tree("(S (NP (PRP They)) (VP (VBD swam) (NP (NN yesterday))))")
    assert "OBJ(swam, yesterday)" in relations(lfg.annotate(bare, example_model().principles))
    assert relations(example_model().annotate(bare)) == {"SUBJ(swam, They)"}


def test_the_training_trees_get_their_own_arguments_back():
    model = example_model()
    for each in read_trees(EXAMPLE).trees:
        assert relations(model.annotate(each)) == relations(lfg.annotate(each, model.principles))


def test_paths_have_their_probabilities():
    paths = {(each.kind, each.path): each[2:] for each in example_model().paths()}
    assert paths["TOPICREL", "OBJ"] == (2, 0.5)
    assert paths["TOPICREL", "OBL.OBJ"] == (1, 0.25)
    assert paths["FOCUS", "COMP.OBJ"] == (1, pytest.approx(1 / 3))


def test_frames_keep_the_voices_apart():
    frames = {f[1:]: None for f in example_model().frames() if f.lemma in ("give", "chase")}
    assert list(frames) == [
        ("active", ("SUBJ", "OBJ"), 4, 1.0),
        ("passive", ("SUBJ", "OBL-AG"), 1, 1.0),
        ("active", ("SUBJ", "OBJ", "OBJ2"), 1, 0.5),
        ("active", ("SUBJ", "OBJ", "OBL"), 1, 0.5),
    ]


def test_the_n_best_show_an_ambiguity():
    analyses = example_model().parse(["We", "saw", "the", "cat", "with", "a", "telescope", "."], 5)
    attachments = {each for analysis in analyses for each in relations(analysis, "ADJUNCT")}
    assert {"ADJUNCT(saw, with)", "ADJUNCT(cat, with)"} <= attachments
    chances = [analysis.probability for analysis in analyses]
    assert chances == sorted(chances, reverse=True)


@methods
def test_with_no_full_parse_there_are_fragments(method):
    model = lfg.train([tree("(S (NP-SBJ (NNS owls)) (VP (VBP hunt)))")], method)
    (analysis,) = model.parse(["owls", "hunt", "owls", "hunt"], 3)
    assert analysis.is_fragments
    clause = "(S (NP (NNS owls)) (VP (VBP hunt)))"
    assert str(analysis.tree) == f"(ROOT (FRAGMENTS {clause} {clause}))"
    assert {("SUBJ", 2, 1), ("SUBJ", 4, 3)} <= set(analysis.triples)


@methods
def test_a_saved_model_gives_the_same_answers(method, tmp_path):
    example_model(method).save(tmp_path / "model")
    answers = [
        list(
            lfg.render(
                lfg.parse_text(model, ["Who told the numbats to rely on the fox?"], n=3), "json"
            )
        )
        for model in (example_model(method), lfg.load_model(tmp_path / "model"))
    ]
    assert answers[0] == answers[1]


def test_damage_to_any_line_is_blamed_on_it(tmp_path):
    example_model().save(path := tmp_path / "model")
    lines = path.read_bytes().splitlines()
    for at, line in enumerate(lines):
        path.write_bytes(b"\n".join([*lines[:at], line[:-2], *lines[at + 1 :]]))
        with pytest.raises(InputError, match="damaged") as caught:
            lfg.load_model(path)
        assert caught.value.location[:2] == (str(path), at + 1)


@pytest.mark.parametrize("name", ["version-1.model", "version-1.lfg-dop.model"])
def test_a_model_of_version_1_opens(name):
    model = lfg.load_model(Path(__file__).with_name(name))
    assert relations(model.parse(["moles", "try", "to", "dig"])[0]) == {
        "SUBJ(try, moles)",
        "SUBJ(dig, moles)",
    }


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Dr. Fox didn’t sleep. Did he?", [(1, "Dr. Fox did n't sleep ."), (1, "Did he ?")]),
        (
            "The dog (a\nbig one) saw\nus. We ran.",
            [(1, "The dog -LRB- a big one -RRB- saw us ."), (3, "We ran .")],
        ),
        (
            "the dog barks\n\nwe slept\nthey swam",
            [(1, "the dog barks"), (3, "we slept"), (4, "they swam")],
        ),
    ],
)
def test_running_text_is_cut_into_sentences(text, expected):
    results = lfg.parse_text(example_model(), text.split("\n"))
    assert [(r.location.line, " ".join(r.analyses[0].tree.words())) for r in results] == expected


def test_parsed_words_have_the_lemmas_and_features_of_conllu(tmp_path):
    lfg.train(read_trees(EXAMPLE.parent / "parallel/french.conllu").trees).save(tmp_path / "model")
    (top,) = lfg.load_model(tmp_path / "model").parse(["les", "bébés", "dorment"])[0].fstructures
    assert (top["PRED"].lemma, top["SUBJ"]["NUM"]) == ("dormir", "Plur")


def test_brackets_and_quotes_are_known_by_their_penn_spellings():
    text = "(NP (NN owl) (-LRB- -LRB-) (`` ``) (NN mole) ('' '') (-RRB- -RRB-))"
    (analysis,) = lfg.train([tree(text)] * 2).parse(["owl", "(", "“", "mole", "”", ")"])
    assert [leaf.category for leaf in analysis.tree.leaves()] == [
        "NN",
        "-LRB-",
        "``",
        "NN",
        "''",
        "-RRB-",
    ]
    assert analysis.tree.words()[1:3] == ["(", "“"]


@methods
@settings(max_examples=12)
@given(st.lists(odd_trees, min_size=1, max_size=3), st.permutations(["owl", "seen", "and", "new"]))
def test_any_treebank_gives_a_model_that_analyses_any_words(method, texts, words):
    trees = [tree(f"(S (NN owl) {text})") for text in texts]
    model = lfg.train(trees, method)
    for analysis in [*model.parse(words, 2), *map(model.annotate, trees)]:
        count = len(analysis.tree.words())
        assert all(1 <= at <= count for triple in analysis.triples for at in triple[1:])


def test_text_is_cut_in_a_process_that_has_used_pydelphins_tokeniser():
    code = (
        "import delphin.repp; from tfs.lfg.tokenising import cut_as_english;"
        "print(*cut_as_english(['We ran. Did they?'], lambda _: False))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout.strip() == "(1, ['We', 'ran', '.']) (1, ['Did', 'they', '?'])"
