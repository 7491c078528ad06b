"""Redundant constraints."""

import pytest
from support.reductions import agreement_grammar, grammar_files, tree

from tfs.compiler import load_grammar
from tfs.reduce import clean, redundant_constraints
from tfs.rewriting import restore

BASE = """\
bool := *top*.
yes := bool.
inner := *top* & [ FLAG bool ].
box := *top* & [ F bool, G bool, IN *top*, ITEMS list ].
same := box & [ F #1, G #1 ].
"""


def grammar_with(folder, text):
    return agreement_grammar(
        folder, BASE + text, {"a": "it", "b": "same", "c": "yes", "d": "inner"}
    )


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("it := box & [ F bool ].", "it := box."),
        ("it := box & [ F bool, G yes ].", "it := box & [ G yes ]."),
        ("it := box & [ G yes,\n  F bool ].", "it := box & [ G yes ]."),
        ("it := box & [ G yes, ; why\n  F bool ].", "it := box & [ G yes ; why\n   ]."),
        ("it := same & [ F yes, G yes ].", "it := same & [ F yes ]."),
        ("it := same & [ F #x & yes, G #x ].", "it := same & [ F yes ]."),
        ("it := box & [ IN inner & [ FLAG yes ] ].", "it := box & [ IN [ FLAG yes ] ]."),
        ("it := box & [ IN inner & [ FLAG bool ] ].", "it := box & [ IN inner ]."),
        ("it := box & [ ITEMS < *top*, yes > ].", "it := box & [ ITEMS < [ ], yes > ]."),
        ("it := box & [ ITEMS < ... >, F yes ].", "it := box & [ F yes ]."),
        ('it := box & """a & b""" [ F bool ].', 'it := box  """a & b""" .'),
        ("it := box & [ F yes ].\nit :+ [ F yes ].\n", "it := box & [ F yes ].\n"),
    ],
)
def test_what_adds_nothing_goes_and_comes_back(tmp_path, before, after):
    folder = grammar_with(tmp_path, before)
    original = tree(folder)
    assert clean(folder).removed_constraints == {}
    assert clean(folder, in_place=True, constraints=True).removed_constraints["types.tdl"] >= 1
    assert (folder / "types.tdl").read_text() == BASE + after
    restore(folder, everything=True)
    assert tree(folder) == original


@pytest.mark.parametrize(
    "text",
    [
        "it := box & [ NEW *top* ].",
        "it := box & [ IN.FLAG bool ].",
        "it := box & [ F #x, G #x ].",
        "it := box & [ ITEMS < > ].",
    ],
)
def test_what_adds_something_is_not_reported(tmp_path, text):
    assert redundant_constraints(load_grammar(grammar_with(tmp_path, text))) == []


def test_a_note_gives_the_place_and_the_constraint(tmp_path):
    folder = grammar_with(tmp_path, "it := same &\n  [ F yes,\n    G bool ].\n")
    with open(folder / "lexicon.tdl", "a") as stream:
        stream.writelines(f'{w} := sign & [ STEM < "{w}" >, CAT it & [ F yes ] ].\n' for w in "ef")
    notes = redundant_constraints(load_grammar(folder))
    assert [(note.location.line, note.message) for note in notes] == [
        (5, "`CAT.F yes` adds nothing to `e`"),
        (6, "`CAT.F yes` adds nothing to `f`"),
        (8, "`G bool` adds nothing to `it`"),
    ]


def test_restoring_leaves_a_definition_that_was_edited_since(tmp_path):
    folder = grammar_with(tmp_path, "it := box & [ F bool, G yes ].\n")
    clean(folder, in_place=True, constraints=True)
    (folder / "types.tdl").write_text(BASE + "it := box & [ G yes, F yes ].\n")
    edited = grammar_files(folder)
    assert "has been edited" in restore(folder, everything=True).warnings[0].message
    assert grammar_files(folder) == edited
