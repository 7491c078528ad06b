import pytest

from tfs.tdl import apply_edits, parse_tdl, removal_spans


def without_x(text):
    doomed = [d for d in parse_tdl(text).definitions if d.name.startswith("x")]
    return apply_edits(text, [(start, end, "") for start, end in removal_spans(doomed)])


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("a := b.\n; one\n;; two\nx := b. ; three\nc := b.\n", "a := b.\nc := b.\n"),
        ("a := b.\n\n; apart\n\nx := b.\n\nc := b.\n", "a := b.\n\n; apart\n\nc := b.\n"),
        ("a := b. ; a's\nx := b.\n", "a := b. ; a's\n"),
        ("a := b.\n\nx := b.\nx2 := b.\n\nc := b.\n", "a := b.\n\nc := b.\n"),
        ("a := b.\nx := b.\n\nc := b.\n", "a := b.\n\nc := b.\n"),
        (";;; -*- coding: utf-8 -*-\nx := b.\n", ";;; -*- coding: utf-8 -*-\n"),
        ("; Copyright\n; terms\nx := b.\n", "; Copyright\n; terms\n"),
        (";;;;;;;;\n; Nouns\n;;;;;;;;\n; x's\nx := b.\n", ";;;;;;;;\n; Nouns\n;;;;;;;;\n"),
        ("; ---- Nouns ----\nx := b.\n", "; ---- Nouns ----\n"),
        ("a := b.\n#| x's\nnote |#\nx := b.\n", "a := b.\n"),
        ("#| old\n; |#\nx := b.\n", "#| old\n; |#\n"),
        ("#| a #| b |#\n|#\nx := b.\n", "#| a #| b |#\n|#\n"),
        ("x := b. #| starts\nends |#\n", " #| starts\nends |#\n"),
        ("a := b. x := b.\nc := b.\n", "a := b. \nc := b.\n"),
        ('a := b """\n; doc""".\nx := b.', 'a := b """\n; doc""".\n'),
        ("%(letter-set (!a ;))\nx := b.\n", "%(letter-set (!a ;))\n"),
    ],
)
def test_a_definition_takes_its_own_comments_along(before, after, newline):
    assert without_x(before.replace("\n", newline)) == after.replace("\n", newline)


def test_edits_come_in_any_order():
    assert apply_edits("abcdef", [(4, 5, "E"), (0, 2, ""), (1, 3, ""), (4, 4, "+")]) == "d+Ef"


@pytest.mark.parametrize("edits", [[(0, 3, "x"), (2, 4, "y")], [(2, 9, "")], [(3, 2, "")]])
def test_impossible_edits_are_refused(edits):
    with pytest.raises(ValueError, match="the edit at"):
        apply_edits("abcdef", edits)
