import json
from functools import cache

import pytest
from support.treebanks import analysed, example_model, relations, tree

from tfs import InputError, lfg
from tfs.lfg import discard
from tfs.lfg.agreement import bundles_of
from tfs.lfg.views.matrix import matrix_text

CLAUSE = "(S (NP-SBJ (DT the) ({} {})) (VP ({} {})))"
WORDS = [
    "NN owl VBZ hunts",
    "NN mole VBZ digs",
    "NNS owls VBP hunt",
    "NNS moles VBP dig",
    "NN owl VBD slept",
]


@cache
def model():
    return lfg.train([tree(CLAUSE.format(*each.split())) for each in WORDS], "lfg-dop")


def test_a_new_sentence_that_agrees_is_grammatical():
    (analysis,) = model().parse(["the", "mole", "hunts"])
    assert (analysis.relaxed, relations(analysis)) == ([], {"SUBJ(hunts, mole)"})


@pytest.mark.parametrize("competition", discard.COMPETITION_SETS)
def test_an_agreement_error_is_parsed_through_discard(competition):
    (analysis,) = model().parse(["the", "moles", "hunts"], competition=competition)
    assert relations(analysis) == {"SUBJ(hunts, moles)"}
    assert analysis.relaxed == [("hunts", "SUBJ.NUM", "sg", "pl")]


def test_the_output_says_what_was_relaxed():
    (result,) = lfg.parse_text(model(), ["the moles hunts"], tokenised=True, file="f")
    assert result.warnings() == [
        "f:1: warning: ungrammatical with respect to the corpus;"
        ' relaxed SUBJ.NUM at "hunts": pl here, sg in the corpus [discard]'
    ]
    (analysis,) = json.loads(next(lfg.render([result], "json")))["analyses"]
    assert analysis["relaxed"][0]["path"] == "SUBJ.NUM"
    assert "ungrammatical with respect to the corpus" in next(lfg.render([result]))


def weight(sentence, competition="category", has_features=True):
    parser, words = model()._parser, sentence.split()
    tags = parser.lexicon.weights(words)
    parse = parser.parse(words, 1, tags)[0]
    bundles = bundles_of(model().annotate(parse.tree))
    by_source = dict(
        zip(parse.tree.nodes(), map(bundles.get, next(iter(bundles)).nodes()), strict=True)
    )
    return model()._dop.weight(
        parse.derivation, parse.tree, by_source if has_features else {}, tags, competition
    )


def test_discard_has_little_of_the_probability():
    assert weight("the moles hunts") < discard.DISCARD_SHARE * weight("the mole hunts")


def test_a_narrower_competition_set_leaves_more_to_each_fragment():
    assert weight("the mole hunts", "category") < weight("the mole hunts", "uniqueness")


def test_without_features_lfg_dop_is_tree_dop():
    parser, words = model()._parser, ["the", "mole", "hunts"]
    tags = parser.lexicon.weights(words)
    weights = parser.dop.weights(words, tags)
    forest = parser._whole.forest(tags, 0, 0)
    total = parser.dop.refinement.refine(forest, weights, 0).total
    ((share, _),) = parser.dop.refinement.most_probable(forest, weights, 50, 1)
    assert weight("the mole hunts", has_features=False) == pytest.approx(share * total)


def test_a_function_that_the_sentence_lacks_is_relaxed_too():
    texts = [
        CLAUSE.format(*WORDS[-1].split()),
        CLAUSE.format("NN", "owl", "VBD", "ate) (NP (NN mole)"),
    ]
    (analysis,) = lfg.train(list(map(tree, texts)), "lfg-dop").parse(["the", "owl", "ate"])
    assert [(each.words, each.path) for each in analysis.relaxed] == [("ate", "OBJ")]


def test_competition_sets_are_for_lfg_dop_alone():
    with pytest.raises(InputError, match="this is a dop model"):
        example_model("dop").parse(["We", "slept"], competition="coherence")


def listed(**options):
    found = lfg.list_fragments(analysed("(S (NP-SBJ (NN owl)) (VP (VBZ hunts)))"), **options)
    return [
        (each.brackets, " ".join(matrix_text([each.fstructure]).split()), each.discarded)
        for each in found
    ]


def test_fragments_keep_what_is_accessible_but_the_cut_words_preds():
    found = {brackets: matrix for brackets, matrix, _ in listed()}
    assert len(found) == 9 + 2 + 2 + 1 + 1
    assert found["(NP (NN owl))"] == "[ PRED 'owl' NUM sg PERS 3 ]"
    assert found["(VBZ hunts)"] == "[ PRED 'hunt<SUBJ>' SUBJ [ NUM sg PERS 3 ] TENSE pres ]"
    assert found["(S (NP (NN owl)) (VP))"] == "[ SUBJ [ PRED 'owl' NUM sg PERS 3 ] TENSE pres ]"
    assert [each[0] for each in listed(depth=1)] == [
        "(S (NP) (VP))",
        "(NP (NN))",
        "(NN owl)",
        "(VP (VBZ))",
        "(VBZ hunts)",
    ]


def test_discard_takes_any_features_but_no_function():
    found = {
        lost: matrix for brackets, matrix, lost in listed(discard=True) if brackets == "(VBZ hunts)"
    }
    assert len(found) == 2**3
    assert found["SUBJ.NUM",] == "[ PRED 'hunt<SUBJ>' SUBJ [ PERS 3 ] TENSE pres ]"
    assert all("SUBJ [" in matrix for matrix in found.values())
