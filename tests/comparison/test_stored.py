import json
import re

import pytest
from click.testing import CliRunner
from support.profiles import mrs, reading, tree, write_profile

from tfs.cli.app import cli
from tfs.comparison import compare_profiles
from tfs.errors import InputError

LKB = "LKB (PAGE mode)"
LKB_TREE = '(31 subj-head 0.0 0 2 (4 CATS 0.0 0 1 ("CAT" 0 1)) (9 purr 0.0 1 2 ("PURR" 1 2)))'
LKB_MRS = (
    "[ LTOP: h1 INDEX: e2 [ e TENSE: PRESENT ] RELS: < [ _cats_n_rel<0:4> LBL: h3 ARG0: x4"
    " [ x NUM: PL ] ] [ exist_q_rel<0:4> LBL: h5 ARG0: x4 RSTR: h6 BODY: h7 ]"
    " [ _purr_v_rel<5:9> LBL: h8 ARG0: e2 ARG1: x4 ] > HCONS: < h6 qeq h3 > ]"
)


@pytest.fixture
def compare(tmp_path):
    def run(before, after, application="ACE 0.9.34", tables=None, **options):
        write_profile(tmp_path / "a", before, application, **(tables or {}))
        write_profile(tmp_path / "b", after)
        return compare_profiles(tmp_path / "a", tmp_path / "b", **options)

    return run


def titles(comparison):
    return [(group["title"], group["size"]) for group in comparison.to_json()["groups"]]


def test_one_property_in_every_item_is_one_short_group(compare):
    def items(tense):
        return {f"n{n} v{n}": [reading(f"n{n}", f"v{n}", tense=tense(n))] for n in range(200)}

    comparison = compare(items(lambda n: f"t{n % 5}"), items(lambda n: "tense"))
    assert titles(comparison) == [("property TENSE", 200)]
    assert len(comparison.to_text().splitlines()) < 30
    assert "t0 -> tense" in comparison.to_text()
    assert "[200] n199 v199" in comparison.to_text(everything=True)


def test_groups_come_largest_first_and_merge_when_they_cover_the_same_items(compare):
    before = {noun: [reading(noun)] for noun in "abc"}
    renamed = {noun: [(tree(noun), mrs(noun).replace("NUM", "NUMBER"))] for noun in "bc"}
    assert titles(compare(before, {"a": [reading("a", tense="past")], **renamed})) == [
        ("property NUM and property NUMBER", 2),
        ("property TENSE", 1),
    ]


def test_lost_and_gained_readings_are_grouped_by_the_rule_they_share(compare):
    before = {n: [reading(n), reading(n, rule="filler")] for n in "abc"} | {"*d": []}
    after = {n: [reading(n)] for n in "abc"} | {"*d": [reading("a", rule="loose")]}
    comparison = compare(before, after)
    assert titles(comparison) == [
        ("lost readings, using filler", 3),
        ("gained readings, using loose", 1),
    ]
    assert "like another reading, but with filler for subj-head" in comparison.to_text()
    assert (comparison.before.ambiguity, comparison.after.ambiguity) == (2, 1)
    assert (comparison.before.overgenerated, comparison.after.overgenerated) == (0, 1)


@pytest.mark.parametrize(
    ("changed", "failing"),
    [
        ([reading(tense="past")], {"mrs"}),
        ([reading(rule="other")], {"trees"}),
        ([reading(), reading()], {"readings", "trees", "mrs"}),
    ],
)
@pytest.mark.parametrize("aspect", ["readings", "trees", "mrs"])
def test_only_what_is_chosen_is_compared(compare, changed, failing, aspect):
    comparison = compare({"x": [reading()]}, {"x": changed}, compare=[aspect])
    assert comparison.passed == (aspect not in failing)


def test_the_lkbs_notation_is_no_difference(compare):
    ours = [(tree(), mrs().replace("ICONS: <", "ICONS: < e2 focus x3"))]
    assert compare({"x": [(LKB_TREE, LKB_MRS)]}, {"x": ours}, LKB).passed
    assert compare({"x": [(LKB_TREE, LKB_MRS.replace("h8", "h1"))]}, {"x": ours}, LKB).passed


def test_sorts_that_no_vpm_has_mapped_are_no_difference_from_the_lkbs(compare):
    unmapped = re.sub(r"\b([hex])(?=\d| [A-Z])", r"\1-type", mrs())
    assert compare({"x": [(LKB_TREE, LKB_MRS)]}, {"x": [(tree(), unmapped)]}, LKB).passed
    assert not compare({"x": [reading()]}, {"x": [(tree(), unmapped)]}).passed


@pytest.mark.parametrize(
    ("old", "new", "title"),
    [("PRESENT", "PAST", "property TENSE"), ("LTOP: h1", "LTOP: h3", "TOP of the MRS")],
)
def test_the_lkbs_analyses_still_count(compare, old, new, title):
    comparison = compare({"x": [(LKB_TREE, LKB_MRS.replace(old, new))]}, {"x": [reading()]}, LKB)
    assert titles(comparison) == [(title, 1)]


def test_gold_without_mrs_is_compared_by_its_trees_and_says_so(compare):
    comparison = compare({"x": [(tree(), "")]}, {"x": [reading()]})
    assert comparison.passed
    assert "holds no MRSs" in comparison.to_text()
    assert not compare({"x": [(tree(), "")]}, {"x": [reading(rule="other")]}).passed
    with pytest.raises(InputError, match="holds no MRSs"):
        compare({"x": [(tree(), "")]}, {"x": [reading()]}, compare=["mrs"])


@pytest.mark.parametrize("aspects", [None, ["readings"]])
def test_a_treebank_asks_whether_its_reading_is_still_there(compare, aspects):
    def against(ours):
        gold, preference = {"x": [reading()], "y": []}, {"preference": ["1@1@0"]}
        return compare(gold, {"x": ours, "y": [reading()]}, tables=preference, compare=aspects)

    kept = against([reading(rule="other"), reading()])
    assert (kept.passed, kept.skipped) == (True, [1])
    assert [change.status for change in against([]).changes] == ["lost"]
    if aspects is None:
        changed = against([reading("ants", rule="other"), reading(tense="past")])
        assert titles(changed) == [("property TENSE", 1)]


def test_an_undecided_item_does_not_pass(compare):
    comparison = compare({"x": []}, {"x": []}, tables={"parse": ["1@1@0@ran out of RAM"]})
    assert not comparison.passed
    assert not comparison.changes
    assert "[1] x: before: ran out of RAM" in comparison.to_text()
    assert comparison.to_text().endswith("UNDECIDED: 1 of 1 item undecided")


def test_an_unreadable_mrs_is_named_with_its_row(compare):
    with pytest.raises(InputError, match=r"a.result:2: unreadable MRS: it ends too soon"):
        compare({"x": [reading()], "y": [(tree(), mrs()[:-2])]}, {"x": [], "y": [reading()]})


def test_items_are_matched_by_their_text(compare):
    assert compare({"x": [reading()], "y": []}, {"y": [], "x ": [reading()]}).passed
    with pytest.raises(InputError, match=r"b.item:2: item 2, 'z', is not in .* is 'y' .*a.item:2"):
        compare({"x": [], "y": []}, {"x": [], "z": []})
    with pytest.raises(InputError, match=r"a.item:2: item 2, 'y', is not in"):
        compare({"x": [], "y": []}, {"x": []})
    assert compare({"x": [], "y": []}, {"x": [], "z": []}, common_items=True).passed
    assert not compare({"y": []}, {"z": []}, common_items=True).passed


def test_the_command_answers_by_its_exit_status(tmp_path):
    a = str(write_profile(tmp_path / "a", {"x": [reading()]}))
    b = str(write_profile(tmp_path / "b", {"x": [reading(tense="past")]}))

    def run(*arguments):
        return CliRunner().invoke(cli, ["compare", *arguments])

    assert run(a, b, "--compare", "readings,trees").exit_code == 0
    assert run(a, str(tmp_path / "absent")).exit_code == 2
    result = run(a, b, "--json")
    assert result.exit_code == 1
    assert json.loads(result.stdout)["changes"][0]["differences"][0]["after"] == "past"
