import pytest
from support.pets import SUITE, edit, make_runaway, write_pets

from tfs.comparison import compare_on_suite
from tfs.compiler import load_grammar
from tfs.parser import Limits


@pytest.fixture
def pair(tmp_path):
    return write_pets(tmp_path / "a"), write_pets(tmp_path / "b")


def compare(pair, items=SUITE, **options):
    suite = pair[0].parent / "suite.txt"
    suite.write_text(items)
    return compare_on_suite(*map(load_grammar, pair), suite, **options)


def test_a_dead_type_makes_no_difference_and_a_live_one_does(pair):
    edit(pair[1] / "types.tdl", "unused := *top*.", "")
    assert compare(pair).passed
    edit(pair[1] / "types.tdl", "TENSE present", "TENSE past")
    assert "3 items: property TENSE" in compare(pair).to_text()


def test_two_grammars_that_hit_the_same_limit_are_not_thereby_equal(pair):
    for grammar in pair:
        make_runaway(grammar)
    comparison = compare(pair, "spin\ncats purr\n", limits=Limits(edges=50))
    assert (comparison.passed, comparison.changes) == (False, [])
    assert [item.text for item, _ in comparison.undecided] == ["spin"]


def test_a_glb_type_in_an_mrs_is_a_warning_and_its_number_no_difference(pair):
    for grammar in pair:
        edit(
            grammar / "types.tdl",
            "pl := number.",
            "pl := number. few := number. dual := pl & few. trial := pl & few.".replace(
                ". ", ".\n"
            ),
        )
        edit(grammar / "lexicon.tdl", "SUBJ.NUM pl", "SUBJ.NUM few")
    earlier_gap = "a := *top*.\nb := *top*.\nc := a & b.\nd := a & b.\nsemarg :="
    edit(pair[1] / "types.tdl", "semarg :=", earlier_gap)
    comparison = compare(pair)
    assert comparison.passed
    (warning,) = comparison.warnings
    assert warning.message.endswith("it is both few and pl, and stands for dual or trial")
