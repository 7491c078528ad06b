from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tfs.hierarchy import TooManyTypesError, close, closure, find_cycles


@st.composite
def hierarchies(draw):
    declared = {"top": []}
    for number in range(draw(st.integers(1, 16))):
        parents = st.lists(st.sampled_from(list(declared)), min_size=1, max_size=4, unique=True)
        declared[f"t{number}"] = draw(parents)
    return declared


def extents_by_brute_force(declared):
    below = {name: {name} for name in declared}
    for name in reversed(declared):
        for parent in declared[name]:
            below[parent] |= below[name]
    extents = {frozenset(members) for members in below.values()}
    while fresh := {a & b for a, b in combinations(extents, 2) if a & b} - extents:
        extents |= fresh
    return below, extents


@settings(max_examples=150)
@given(hierarchies())
def test_closure_is_the_closure_under_intersection(declared):
    hierarchy = close(declared)
    below, extents = extents_by_brute_force(declared)
    extent = {
        name: frozenset(other for other in declared if hierarchy.subsumes(name, other))
        for name in hierarchy.names
    }
    assert len(hierarchy) == len(extents)
    assert set(extent.values()) == extents
    assert all(extent[name] == below[name] for name in declared)
    for a, b in combinations(hierarchy.names, 2):
        assert extent.get(hierarchy.meet(a, b), frozenset()) == extent[a] & extent[b]
    for name in hierarchy.names:
        parents = hierarchy.parents(name)
        assert all(hierarchy.numbers[parent] < hierarchy.numbers[name] for parent in parents)
        assert not any(hierarchy.subsumes(a, b) for a in parents for b in parents if a != b)


def test_two_common_subtypes_get_a_glb_with_an_unused_name():
    both = ["a", "b"]
    hierarchy = close(
        {"top": [], "a": ["top"], "b": ["top"], "d": both, "e": both, "glbtype1": ["a"]}
    )
    assert hierarchy.meet("a", "b") == "glbtype2"
    assert (hierarchy.declared_count, hierarchy.glb_count) == (6, 1)
    assert hierarchy.declared_supertypes("glbtype2") == ["a", "b"]
    assert hierarchy.declared_subtypes("glbtype2") == ["d", "e"]


def test_a_cycle_is_named():
    declared = {"top": [], "a": ["top", "c"], "b": ["a"], "c": ["b"], "d": ["c"]}
    assert close(declared) is None
    assert find_cycles(declared) == [(["a", "c", "b"], {"a", "b", "c"})]


def test_an_exponential_closure_is_refused(monkeypatch):
    monkeypatch.setattr(closure, "MAX_GLB_TYPES", 500)
    declared = {"top": [], **{f"a{i}": ["top"] for i in range(40)}}
    declared |= {f"b{i}": [f"a{j}" for j in range(40) if j != i] for i in range(40)}
    with pytest.raises(TooManyTypesError):
        close(declared)
