import itertools
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.profiles import mrs, tree

from tfs.comparison import describe_readings, same_readings
from tfs.errors import InputError
from tfs.profiles import Analysis
from tfs.semantics import canonical

laws = settings(derandomize=True, max_examples=150, deadline=None)


def same_mrs(first, second):
    return same_readings([Analysis(tree(), first)], [Analysis(tree(), second)])


def written(edges, seed=0):
    """An MRS with one predication for each (predicate, from, to), renamed and shuffled."""
    generator = random.Random(seed)
    nodes = sorted({node for _, *ends in edges for node in ends})
    names = dict(zip(nodes, generator.sample(range(1, 999), len(nodes)), strict=True))
    rels = [f"[ {p} LBL: h0 ARG0: e{names[a]} ARG1: e{names[b]} ]" for p, a, b in edges]
    generator.shuffle(rels)
    return f"[ TOP: h0 RELS: < {' '.join(rels)} > ]"


def ring(size, start=0):
    return [("next", start + n, start + (n + 1) % size) for n in range(size)]


def test_names_order_and_spacing_are_no_difference():
    assert same_mrs(
        mrs(),
        """[ TOP: h9 INDEX: e1 RELS: <
           [ "_purr_v_rel" LBL: h2 ARG1: x7 [ x NUM: PL ] ARG0: e1 [ e TENSE: PRESENT ] ]
           [ "_cats_n_rel" LBL: h3 ARG0: x7 ] [ "exist_q_rel" LBL: h8 ARG0: x7 RSTR: h4 BODY: h5 ] >
           HCONS: < h4 qeq h3 h9 qeq h2 > ]""",
    )


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("TENSE: present", "TENSE: past", "property TENSE on _purr_v_rel: present -> past"),
        ("NUM: pl", "NUM: pl PER: 3", "property PER on _cats_n_rel: (none) -> 3"),
        ("[ x NUM", "[ i NUM", "variable sort on _cats_n_rel: x -> i"),
        ("_cats_n", "_Cats_n", 'predicate _cats_n_rel: "_cats_n_rel" -> "_Cats_n_rel"'),
        ("ARG1: x3", "ARG1: i9", "argument ARG1 on _purr_v_rel: ARG0 of _cats_n_rel -> unbound i"),
        ("ARG1: x3", "ARG1: x3 ARG2: *top*", "argument ARG2 on _purr_v_rel: (none) -> *top*"),
        ("LBL: h7", 'LBL: h7 CARG: "Tom"', 'argument CARG on _cats_n_rel: (none) -> "Tom"'),
        ('v_rel"<-1:-1>', 'v_rel"<5:9>', "character span on _purr_v_rel: (none) -> <5:9>"),
        (
            "LTOP: h0",
            "LTOP: h7",
            "TOP of the MRS: TOP -> LBL of _cats_n_rel",
        ),
        (
            "h5 qeq h7",
            "h5 qeq h1",
            "handle constraint qeq on RSTR of exist_q_rel qeq _:"
            " LBL of _cats_n_rel -> LBL of _purr_v_rel",
        ),
        (
            "ICONS: <",
            "ICONS: < e2 focus x3",
            "individual constraint focus: (none) -> ARG0 of _purr_v_rel focus ARG0 of _cats_n_rel",
        ),
        ("RELS: <", "RELS: < [ neg LBL: h8 ARG1: e2 ]", "predication neg: (none) -> present"),
    ],
)
def test_each_kind_of_mrs_difference_is_found_and_shown_alone(old, new, expected):
    before, after = [Analysis(tree(), mrs())], [Analysis(tree(), mrs().replace(old, new))]
    assert not same_readings(before, after)
    assert describe_readings(before, after) == [expected]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("INDEX: e1 RELS: < [ a ARG0: e1 ] [ b ARG0: e2 ] >", ("INDEX: e1", "INDEX: e2")),
        ("RELS: < [ a ARG1: i1 [ i NUM: sg ] ] >", ("sg", "pl")),
        ('RELS: < [ named CARG: "Kim" ARG0: x1 [ x NUM: sg ] ] >', ("sg", "pl")),
        ("RELS: < [ named CARG: name1 ] >", ("name1", "name2")),
    ],
)
def test_equality_is_strict_where_others_are_lax(first, second):
    assert not same_mrs(f"[ {first} ]", f"[ {first.replace(*second)} ]")


@pytest.mark.parametrize(
    "template",
    [
        "[ {0}<0:2> LBL: h1 ]",
        "[ a ARG0: x1 [ x NUM: {0} ] ]",
        "[ a ARG1: {0} ]",
        "[ a B: {0}7 [ {0} ] ]",
    ],
)
def test_glb_names_are_no_difference(template):
    def with_name(name):
        return f"[ RELS: < {template.format(name)} > ]"

    assert same_mrs(with_name("g(12)"), with_name("glbtype3"))
    assert same_mrs(with_name("glb-dual-trial"), with_name("glbtype3"))
    assert not same_mrs(with_name("dual"), with_name("glbtype3"))


def test_ids_scores_roots_and_tokens_are_no_difference():
    decorated = (
        '(root (7 ^Subj-Head@phrase 1.5e-2 0 2 (3 cats -0.5 0 1 ("cats" 9 "token [ +F \\"(\\" ]"))'
        ' (5 purr 0.0 1 2 ("purr" 1 2))))'
    )
    assert same_readings([Analysis(tree(), mrs())], [Analysis(decorated, mrs())])


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        (tree(rule="filler"), 'rule or entry subj-head on "cats purr": subj-head -> filler'),
        (
            tree().replace('(0 cats 0 0 1 ("cats"))', '(0 np 0 0 1 (0 cats 0 0 1 ("cats")))'),
            'rule or entry np on "cats": (none) -> np',
        ),
        (tree().replace('"purr"', '"PURR"'), 'tokens: "purr" at 1-2 -> "PURR" at 1-2'),
    ],
)
def test_a_tree_difference_is_shown_alone(changed, expected):
    assert describe_readings([Analysis(tree(), mrs())], [Analysis(changed, mrs())]) == [expected]


def test_a_new_attachment_shows_only_the_subtree_that_moved():
    a, b, c, d = (f'(0 {word} 0 {n} {n + 1} ("{word}"))' for n, word in enumerate("abcd"))
    low = f"(0 s 0 0 4 {a} (0 vp 0 1 4 {b} (0 np 0 2 4 {c} {d})))"
    high = f"(0 s 0 0 4 {a} (0 adjunct 0 1 4 (0 vp 0 1 3 {b} {c}) {d}))"
    assert describe_readings([Analysis(low, "")], [Analysis(high, "")]) == [
        'subtree under vp: (vp "b" (np "c" "d")) -> (adjunct (vp "b" "c") "d")'
    ]


def test_readings_are_a_bag_of_pairs():
    one, two = Analysis(tree(), mrs()), Analysis(tree(rule="other"), mrs(tense="past"))
    assert same_readings([one, two], [two, one])
    assert not same_readings([one, one, two], [one, two, two])
    assert not same_readings([one, two], [one._replace(mrs=two.mrs), two._replace(mrs=one.mrs)])


def test_a_changed_reading_is_paired_with_its_nearest_counterpart():
    before = [Analysis(tree("ants", rule="a"), mrs("ants")), Analysis(tree(rule="b"), mrs())]
    after = [Analysis(tree(rule="c"), mrs(tense="past"))]
    assert describe_readings(before, after) == [
        'rule or entry b on "cats purr": b -> c',
        "property TENSE on _purr_v_rel: present -> past",
        f"lost: {before[0].derivation}",
    ]


MODIFIERS = [("very", n, 0) for n in range(100, 130)]
CLIQUE = [("with", a, b) for a, b in itertools.permutations(range(12), 2)]


@pytest.mark.parametrize(
    ("first", "second", "equal"),
    [
        (MODIFIERS + ring(3, 1), MODIFIERS + ring(3, 1), True),
        (MODIFIERS, [*MODIFIERS[1:], ("very", 100, 101)], False),
        (ring(30), ring(30), True),
        (CLIQUE, CLIQUE, True),
        # No counting of neighbours tells one ring from two.
        (MODIFIERS + ring(6, 1), MODIFIERS + ring(3, 1) + ring(3, 4), False),
    ],
)
def test_like_predications_do_not_multiply_the_work(monkeypatch, first, second, equal):
    calls = []
    refine = canonical._refine
    monkeypatch.setattr(canonical, "_refine", lambda facts: calls.append(1) or refine(facts))
    assert same_mrs(written(first, 1), written(second, 2)) == equal
    assert len(calls) < 200


def test_one_odd_modifier_among_thirty_is_the_only_difference():
    before, after = written(MODIFIERS, 1), written([*MODIFIERS[1:], ("very", 100, 999)], 2)
    (line,) = describe_readings([Analysis("", before)], [Analysis("", after)])
    assert line.startswith("argument ARG1 on very")


graphs = st.lists(
    st.tuples(st.sampled_from("pq"), st.integers(0, 4), st.integers(0, 4)), min_size=1, max_size=7
)


@laws
@given(graphs, st.integers(0, 6), st.integers(0, 4), st.integers())
def test_equality_agrees_with_trying_every_renaming(first, index, target, seed):
    second = list(first)
    second[index % len(first)] = (*first[index % len(first)][:2], target)
    expected = any(
        sorted((p, names[a], names[b]) for p, a, b in first) == sorted(second)
        for names in itertools.permutations(range(5))
    )
    before, after = [Analysis("", written(first))], [Analysis("", written(second, seed))]
    assert same_readings(before, after) == expected
    assert bool(describe_readings(before, after)) != expected


@laws
@given(st.integers(1, len(mrs()) - 1), st.integers(1, len(tree()) - 1))
def test_cut_text_is_an_error_and_never_a_crash(mrs_length, tree_length):
    for broken in (Analysis(tree(), mrs()[:mrs_length]), Analysis(tree()[:tree_length], mrs())):
        with pytest.raises(InputError, match="unreadable"):
            same_readings([Analysis(tree(), mrs())], [broken])
