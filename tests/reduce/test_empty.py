"""`clean --empty`."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.reductions import (
    SENTENCES,
    agreement_grammar,
    analyses,
    declared,
    random_grammar,
    tree,
)

from tfs.lint import check
from tfs.reduce import clean
from tfs.rewriting import restore

TYPES = """\
head := *top* & [ MOD list ].
content := head.
; This type is a mere link.
lexical := content.
nominal := head & [ CASE *top* ].
verbal := lexical.
noun := nominal &   ; the usual
        lexical & [ CASE mark ].
verb := verbal.
named := *top*.
mark := named.
holder := *top* & [ HELD named ].
spare := *top*.
gerund := verbal.
"""


@pytest.fixture
def folder(tmp_path):
    return agreement_grammar(tmp_path / "g", TYPES, {"a": "noun", "b": "verb", "c": "holder"})


def test_only_parent_lists_change(folder):
    assert "--empty would take 3 more types" in clean(folder).to_text()
    result = clean(folder, empty=True, in_place=True)
    assert (result.passed, result.empty_types) == (True, ["content", "lexical", "verbal"])
    assert (folder / "types.tdl").read_text() == (
        "head := *top* & [ MOD list ].\nnominal := head & [ CASE *top* ].\n"
        "noun := nominal &   ; the usual\n         [ CASE mark ].\nverb := head.\n"
        "named := *top*.\nmark := named.\nholder := *top* & [ HELD named ].\n"
    ).replace("         [", "        [")
    assert not check(folder).engines["lkb"].refuses


def test_a_kept_file_keeps_the_parents_that_it_names(folder):
    assert clean(folder, empty=True, keep_files=["types.tdl"]).removed_types == []


@pytest.mark.parametrize(
    ("name", "relinks"), [("spare", False), ("gerund", True), ("lexical", True)]
)
def test_links_come_back_together_and_only_when_needed(folder, name, relinks):
    clean(folder, empty=True, in_place=True)
    restore(folder, [name])
    assert name in declared(folder)
    assert ("content" in declared(folder)) == relinks
    assert ("verb := verbal." in (folder / "types.tdl").read_text()) == relinks


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.booleans())
def test_analyses_stay_and_restoring_gives_the_original_bytes(tmp_path_factory, seed, constraints):
    folder = random_grammar(tmp_path_factory.mktemp("g"), seed)
    before, expected = tree(folder), analyses(folder, *SENTENCES[:20])
    result = clean(folder, empty=True, constraints=constraints, in_place=True)
    assert result.passed, result.proof.to_text()
    assert [len(each) for each in analyses(folder, *SENTENCES[:20])] == list(map(len, expected))
    if result.backup:
        restore(folder, everything=True)
    assert tree(folder) == before
