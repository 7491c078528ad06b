from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.treebanks import EXAMPLE, odd_trees

from tfs import InputError, dot
from tfs.dot.model import METHODS

PARALLEL = EXAMPLE.parent / "parallel"
TREEBANKS = (PARALLEL / "english.conllu", PARALLEL / "french.conllu")
CASES = {
    "Ill-formed input": ("the babies sleeps", None),
    "Relation changing": ("Mary likes Paul", "paul plaît à marie"),
    "Head switching": ("the baby just fell", "le bébé vient de tomber"),
    "Embedded head switching": (
        "John thinks that the baby just fell",
        "jean pense que le bébé vient de tomber",
    ),
    "Avoids limited compositionality": ("John just slept", "jean vient de dormir"),
}


@cache
def model(method, **options):
    return dot.train(*TREEBANKS, method, alignments=PARALLEL / "links.txt", **options).model


def handles(method, sentence, wanted):
    found = model(method).translate(sentence)
    return any(not (t.in_pieces or t.unknown) and wanted in (None, t.text) for t in found)


def test_the_table_in_the_docs_is_what_the_models_do():
    page = (Path(__file__).parents[2] / "docs/translation.md").read_text(encoding="utf-8")
    assert f"| Method | {' | '.join(CASES)} |" in page
    for method in METHODS:
        row = " | ".join("yes" if handles(method, *case) else "no" for case in CASES.values())
        assert f"| `{method}` | {row} |" in page


def test_no_hard_case_is_a_training_sentence():
    assert [s for s, _ in CASES.values() if f"= {s}\n" in TREEBANKS[0].read_text("utf-8")] == []


def test_dot1_fills_both_sides_from_the_left():
    assert model("dot1").translate("Mary likes Paul")[0].text == "marie plaît à paul"


def test_tau_leaves_an_embedded_switch_with_two_roots():
    (found,) = model("lfg-dot1").translate(CASES["Embedded head switching"][0])
    assert found.in_pieces
    assert "ADJUNCT of fall becomes the head, with an XCOMP" in found.fragments


def test_extended_transfer_inflects_a_word_as_it_was_never_seen():
    (found,) = model("lfg-dot4").translate("John just slept")
    assert found.fragments[-1] == "  slept ⇔ dormir  (by Discard)"


def test_equations_from_a_file_overrule_the_learnt_ones(tmp_path):
    (tmp_path / "tau").write_text(
        "; seeing is pleasing\nsee:\n  (τ↑ PRED) = plaire\n  (t^ SUBJ) = t(^ OBJ)\n"
        "  (τ↑ OBL) = τ(↑ SUBJ)\n  (τ↑ OBL PCASE) = à\n",
        encoding="utf-8",
    )
    assert model("lfg-mt").translate("John sees Mary")[0].text == "jean voit marie"
    ruled = model("lfg-mt", equations=tmp_path / "tau")
    assert ruled.translate("John sees Mary")[0].text == "marie plaît à jean"


@pytest.mark.parametrize("method", ["dot2", "lfg-dot1", "lfg-dot4"])
def test_an_unknown_word_passes_through_as_typed(method):
    (found,) = model(method).translate("Zoë sees John")
    assert (found.text, found.unknown) == ("Zoë voit jean", ("Zoë",))


def test_with_no_full_derivation_there_are_pieces():
    (found,) = model("dot2").translate("Paul fell that")
    assert (found.in_pieces, found.text) == (True, "paul tomba que")


def test_links_can_be_learnt():
    assert dot.train(*TREEBANKS).model.translate("Paul sees Mary")[0].text == "paul voit marie"


@pytest.mark.parametrize("method", METHODS)
def test_a_saved_model_gives_the_same_answers(method, tmp_path):
    model(method).save(tmp_path / "model")
    loaded = dot.load_model(tmp_path / "model")
    for sentence, _ in CASES.values():
        assert loaded.translate(sentence, 3) == model(method).translate(sentence, 3)


def test_damage_to_any_line_is_blamed_on_it(tmp_path):
    model("lfg-dot4").save(path := tmp_path / "model")
    lines = path.read_bytes().splitlines()
    for at, line in enumerate(lines):
        path.write_bytes(b"\n".join([*lines[:at], line[:-1], *lines[at + 1 :]]))
        with pytest.raises(InputError, match="damaged") as caught:
            dot.load_model(path)
        assert caught.value.location.line == at + 1


@pytest.mark.parametrize("method", ["lfg-dot2", "lfg-dot4"])
def test_a_model_of_version_1_opens(method):
    loaded = dot.load_model(Path(__file__).with_name(f"version-1.{method}.model"))
    assert loaded.translate("owls dig")[0].text == "eulen graben"


@pytest.mark.parametrize("method", ["dot1", "lfg-dot1", "lfg-dot2", "lfg-dot4"])
@settings(max_examples=10)
@given(st.lists(st.tuples(odd_trees, odd_trees), min_size=1, max_size=3))
def test_any_treebanks_give_a_model_that_translates_any_words(tmp_path_factory, method, pairs):
    files = [tmp_path_factory.mktemp("side") / "trees" for _ in range(2)]
    for file, texts in zip(files, zip(*pairs, strict=True), strict=True):
        file.write_text("".join(f"(S (NN owl) {text})\n" for text in texts))
    found = dot.train(*files, method).model.translate("owl has seen Zoë and", 3)
    assert "Zoë" in found[0].text.split()
    assert 0 < sum(each.probability for each in found) < 1.000001
