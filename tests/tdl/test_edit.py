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


@pytest.mark.parametrize(
    "text",
    [
        "a := b.\n\n; cases\n«x := b.\n»c := b.\n",
        "a := b.\n\n; Case values\n«x := b.\n»\nc := b.\n",
        "a := b.\n\n; x and c are a pair\n«x := b.\n»c := b.\n",
        ";;; Nouns\n«x := b.\n»\n; c's\nc := d.\n",
        "a := b.\n\n«; cases\nx := b.\nx2 := b.\n\n»; moods\nc := b.\n",
        "a := b.\n\n«; x is for later\nx := b.\n»c := b.\n",
        "a := b.\n; ^ never a verb\n«x := b.\n»",
        "a := b.\n; The above is a hack.\n«x := b.\n»",
        "a := b. ; a long\n        ; remark\n«x := b.\n»",
        "a-lex := b.\n\n; remember to split a-lex\n«x := b.\n»",
        "a := b.\n\n; old := b.\n«x := b.\n»",
        "a := b.\n\n«; This type is a sketch.\n\nx := b.\n\n»c := b.\n",
        "a := b.\n\n«; We need x-lex only for clitics.\n\nx-lex := b.\n\n»c := b.\n",
        "a := b.\n\n; This type and c-lex go together.\n\n«x := b.\n\n»c-lex := b.\n",
        "a := b.\n\n; This section has the cases.\n\n«x := b.\n\n»c := b.\n",
        "k := b.\n«x := b.\n; ^ a sketch\n»\nc := b.\n",
    ],
)
def test_only_comments_about_what_goes_go_with_it(text):
    before = text.replace("«", "").replace("»", "")
    assert without_x(before) == text.partition("«")[0] + text.partition("»")[2]


def test_edits_come_in_any_order():
    assert apply_edits("abcdef", [(4, 5, "E"), (0, 2, ""), (1, 3, ""), (4, 4, "+")]) == "d+Ef"


@pytest.mark.parametrize("edits", [[(0, 3, "x"), (2, 4, "y")], [(2, 9, "")], [(3, 2, "")]])
def test_impossible_edits_are_refused(edits):
    with pytest.raises(ValueError, match="the edit at"):
        apply_edits("abcdef", edits)
