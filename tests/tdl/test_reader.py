import subprocess
import sys

import pytest

from tfs.tdl import Affix, String, flatten, parse_tdl, read_tdl


def body(text, **options):
    (definition,) = parse_tdl(text, **options).definitions
    return definition.body


def said(text):
    (definition,) = parse_tdl(text).definitions
    return [(".".join(item.path), item.term) for item in flatten(definition)]


def test_a_definition_knows_its_place_and_parents():
    text = "; about it\n\nNoun := Word & [ A.B x ] &\n  Nominal. ; after\nnoun :+ [ C y ].\n"
    first, second = parse_tdl(text, "types.tdl").definitions
    assert (first.name, first.spelling, first.parents) == ("noun", "Noun", ("word", "nominal"))
    assert text[first.start : first.end] == "Noun := Word & [ A.B x ] &\n  Nominal."
    assert (str(first.location), first.is_addendum) == ("types.tdl:3", False)
    assert (second.line, second.is_addendum, second.parents) == (5, True, ())
    assert [item.location[1:] for item in flatten(first)] == [(3, 9), (3, 22), (4, 3)]


@pytest.mark.parametrize(
    ("written", "plain", "warning"),
    [
        ("a :< b.", "a := b.", "old-subtype-operator"),
        ("a : = b.", "a := b.", "split-operator"),
        ("a := b & [ C < ! d ! > ].", "a := b & [ C <! d !> ].", "split-diff-list-bracket"),
        ('a := b & "Old. ; doc" [ C d ].', "a := b & [ C d ].", "old-docstring"),
        ('a := b &\n"Old doc".', "a := b.", "old-docstring"),
        ("a := b & [ C 'd_rel ].", 'a := b & [ C "D_REL" ].', "quoted-symbol"),
        ("a := b & [ C d, ].", "a := b & [ C d ].", "extra-comma"),
        ("a := b & [ C < d, >,, E f ].", "a := b & [ C < d >, E f ].", "extra-comma"),
        ("a := b [ C d ].", "a := b & [ C d ].", "missing-ampersand"),
        ("a := b & [ C #d [ E f ] ].", "a := b & [ C #d & [ E f ] ].", "missing-ampersand"),
        ("a := b &\u00a0[ C d ].", "a := b & [ C d ].", "unusual-space"),
        ("a := b & [ C.\nD e ].", "a := b & [ C.D e ].", "broken-path"),
        ("a := b, status: rule.", "a := b.", "status-clause"),
        ("#| x #| y |# z := w. |#\na := b.", "a := b.", "nested-comment"),
        ("#| x #| y |#\na := b.", "a := b.", "nested-comment"),
        ("a := b.\n#| c := d.", "a := b.", "unclosed-comment"),
        ("a := b & [ C #x, D #X ].", "a := b & [ C #x, D #x ].", "tag-case"),
        ("a|b := b.", "a := b.", "unportable-name"),
        ("a := b.\n.", "a := b.", "stray-dot"),
        ("a := b & [ C #| . |# . ; x\n D e ].", "a := b & [ C.D e ].", "broken-path"),
        ("a := b & [ C #| . |# . D e ].", "a := b & [ C.D e ].", None),
        ("a := b & [ C < d .\n #e >, F #e ].", "a := b & [ C < d . #e >, F #e ].", None),
        ("a := b & [ C < d.list > ].", "a := b & [ C < d . list > ].", None),
        ('a := """One.""" b & """Two "x".\nc := d.\n""" [ ] """3""".', "a := b & [ ].", None),
        ('a := b & [ C . """x""" D e ].', "a := b & [ C.D e ].", None),
        ("a := b & ; x\r[ C d ].\r", "a := b & [ C d ].", None),
    ],
)
def test_dialects_mean_the_same_and_get_a_warning(written, plain, warning):
    file = parse_tdl(written)
    assert [d.code for d in file.diagnostics] == ([warning] if warning else [])
    assert all(d.severity == "warning" for d in file.diagnostics)
    assert body(written) == body(plain)
    assert file.code == parse_tdl(plain).code
    assert file.strings == parse_tdl(plain).strings


@pytest.mark.parametrize(
    "name", ["3.sg", "ka:-lex", "=ga", "o'clock", "a/b", "n(pl)", "ha!", "a%27"]
)
def test_names_that_only_ace_accepts(name):
    file = parse_tdl(f"{name} := a.\nb := {name} & [ C.D {name}, E #x & {name} ].\n")
    assert [d.code for d in file.diagnostics] == ["unportable-name"]
    first, second = file.definitions
    assert (first.name, second.parents) == (name, (name,))
    assert [item.term.name for item in flatten(second)] == [name, name, "x", name]


def test_repeated_warnings_are_counted():
    (warning,) = parse_tdl("".join(f"a{n} := b & [ C 'd{n} ].\n" for n in range(5))).diagnostics
    assert warning.location.line == 1
    assert "4 more" in warning.message


def test_a_byte_order_mark_that_touches_a_name_is_part_of_it():
    file = parse_tdl("a := b.\n\ufeff; joined here\n\ufeffa := b.\n\x1a")
    assert [d.name for d in file.definitions] == ["a", "\ufeffa"]
    assert [d.code for d in file.diagnostics] == ["unusual-space"]


def test_ace_takes_its_own_side():
    tags = "a := b & [ C #x, D #X ]."
    assert [p.value.terms[0].name for p in body(tags, as_ace=True).terms[1].pairs] == ["x", "X"]
    hidden = ";#|\na := b.\n;|#\nc := d.\n"
    assert [d.name for d in parse_tdl(hidden).definitions] == ["a", "c"]
    assert [d.name for d in parse_tdl(hidden, as_ace=True).definitions] == ["c"]


@pytest.mark.parametrize(
    ("written", "for_ace"),
    [
        ('a :+ "doc" [ F "x" ] & [ G "y" ].', 'a :+ [ G "y" ].'),
        ('a := b & [ G y ] & "doc" [ F x ].', "a := b & [ G y ]."),
        ('a := b & "doc" [ F x ].', "a := b & [ F x ]."),
        ('a :+ "doc" & [ F x ].', "a :+ [ F x ]."),
    ],
)
def test_ace_drops_a_constraint_after_a_misplaced_docstring(written, for_ace):
    file, plain = parse_tdl(written, as_ace=True), parse_tdl(for_ace)
    assert (file.code, file.strings) == (plain.code, plain.strings)
    assert file.definitions[0].body == body(for_ace)
    codes = {d.code for d in file.diagnostics}
    assert ("constraint-ignored-by-ace" in codes) == ("F" not in for_ace)
    assert "F" in parse_tdl(written).features


def test_comments_do_not_start_inside_literals():
    file = parse_tdl(r'a := b & [ C "x;#|\"", D ^[";\$]+\.$, E "" ].')
    assert (file.strings, file.regexes) == (['x;#|"', ""], [r'[";\$]+\.'])


def test_entries_of_one_shape_keep_their_own_strings():
    file = parse_tdl('a := n & [ S "a", P \'p ].\nb := n & [ S "b", P \'q ].')
    for definition, expected in zip(file.definitions, (["a", "P"], ["b", "Q"]), strict=True):
        words = file.code[definition.code_start : definition.code_end]
        assert [file.strings[word >> 3] for word in words if word & 7 == 1] == expected


def test_docstrings():
    file = parse_tdl('a := b &\n"""\n  One \\"x\\".\n  Two.\n""" [ C "no" ].\na :+ """More.""".')
    assert [d.docstring for d in file.definitions] == ['One "x".\nTwo.', "More."]
    assert file.definitions[1].body.terms == ()


def test_lists_are_spelt_out():
    statements = said('a := [ L < "x", ... >, D <! !> ].')
    assert [(path, getattr(term, "name", term)) for path, term in statements[:5]] == [
        ("L", "cons"),
        ("L.FIRST", String("x")),
        ("L.REST", "list"),
        ("D", "diff-list"),
        ("D.LIST", "list"),
    ]
    (first, tag), (second, same) = statements[5:]
    assert (first, second, tag) == ("D.LIST", "D.LAST", same)


def test_affixes_and_letter_sets_are_raw():
    file = parse_tdl(
        '%(letter-set (!p ;"\\).))\n%(wild-card (?v ae))\n'
        'r :=\n%suffix (* ;) (!p \\)".) ; plural\nlr.\ns := %prefix (* a=) lr.\n'
    )
    assert [item[:3] for item in file.directives] == [
        ("letter-set", "p", ';").'),
        ("wild-card", "v", "ae"),
    ]
    assert [d.affix for d in file.definitions] == [
        Affix("suffix", (("*", ";"), ("!p", '\\)".'))),
        Affix("prefix", (("*", "a="),)),
    ]
    assert [d.code for d in file.diagnostics] == ["wild-card", "affix-layout"]


@pytest.mark.parametrize(
    ("broken", "line", "cause"),
    [
        ("bad := b & [ C d ]", 2, "final dot is missing"),
        ("bad := b & [ C d,\n E f.", 3, "expected `]`"),
        ("bad := b & [ C d ] ].", 2, "closes nothing"),
        ("bad := b & [ C d\n E f ].", 3, "after `d`, but found `E`"),
        ("bad := b & [ C < d ] ].", 2, "expected `>`"),
        ("bad := b & [ C ].", 2, "value for C"),
        ('bad := b & [ C "d ].', 2, 'no closing `"`'),
        ("bad := b & [ C ^d ].", 2, "no closing `$`"),
        ("bad := b &.", 2, "value after `&`"),
        ("bad := b c.", 2, "`&` or the final dot"),
        ("bad := .", 2, "nothing follows"),
        ('bad = b """Like\nthis := one.\n""".', 2, "expected `:=`"),
        ("bad := b & [ C d ] other := e.", 2, "`&` or the final dot"),
        ("bad = b.", 2, "expected `:=`"),
        ("bad := b & [ C /l d ].", 2, "default constraints"),
        ("bad := " + "[ A " * 129 + "b" + " ]" * 129 + ".", 2, "limit of 128"),
        ("bad := " + "[ A " * 20_000 + ".", 2, "limit of 128"),
        ("bad := [ A < " + "b, " * 1000 + "b > ].", 2, "limit of 1000"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_costs_one_definition(broken, line, cause):
    file = parse_tdl(f'first := a.\n{broken}\nlast := a & [ B "c" ].\n')
    assert [d.name for d in file.definitions] == ["first", "last"]
    assert file.broken_names == {"bad"}
    (error,) = file.diagnostics
    assert (error.severity, error.location.line) == ("error", line)
    assert cause in error.message
    last = file.definitions[1]
    assert len(file.code[last.code_start : last.code_end]) == 4


def test_a_stray_affix_line_does_not_join_a_later_definition():
    file = parse_tdl(":other %suffix (a b) := x.\nb := c.\n")
    assert [(d.text, d.affix) for d in file.definitions] == [("b := c.", None)]
    assert any("belongs to no definition" in d.message for d in file.diagnostics)


def test_every_fault_is_reported_up_to_a_limit():
    assert len(parse_tdl("a := [.\n" * 7).diagnostics) == 7
    assert parse_tdl("a := [.\n" * 5000).diagnostics[-1].code == "too-many-errors"


def test_a_config_has_raw_settings_and_may_have_types():
    text = 'qc := qc.tdl.\npaths :=\n A B ; c\n "../x.y"\n.\n:begin :type.\na := b.\n:end :type.\n'
    file = parse_tdl(text, is_config=True)
    assert [item[:3] for item in file.directives if item.kind == "setting"] == [
        ("setting", "qc", "qc.tdl"),
        ("setting", "paths", 'A B "../x.y"'),
    ]
    assert [d.name for d in file.definitions] == ["a"]


def test_copies_of_a_file_report_their_own_paths(tmp_path):
    for name in ("one.tdl", "two.tdl"):
        (tmp_path / name).write_text("a :< b.\n")
        file = read_tdl(tmp_path / name)
        assert file.diagnostics[0].location.file == str(tmp_path / name)
        assert file.definitions[0].file is file


def test_a_file_in_use_is_shared_until_it_changes(tmp_path):
    path = tmp_path / "a.tdl"
    path.write_text("a := b.\n")
    file = read_tdl(path)
    assert read_tdl(path, as_ace=True) is file
    path.write_text("c := b.\n")
    assert read_tdl(path).definitions[0].name == "c"


def test_the_disk_cache_gives_the_same_file_without_lark(tmp_path, monkeypatch):
    monkeypatch.delenv("TFS_NO_CACHE", raising=False)
    monkeypatch.setenv("TFS_CACHE_DIR", str(tmp_path / "cache"))
    path = tmp_path / "a.tdl"
    path.write_text(
        ':include "b".\nr :<\n%suffix (* s)\nb & [ C "é" ], status: x.\nr :+ c.\nd := ['
    )
    program = (
        "import sys; from tfs.tdl import read_tdl; f = read_tdl(sys.argv[1]);"
        "print(ascii([vars(f._content), f.diagnostics])); print('lark' in sys.modules)"
    )
    command = [sys.executable, "-c", program, str(path)]
    cold, warm = (subprocess.check_output(command, text=True).splitlines() for _ in range(2))
    assert cold[0] == warm[0]
    assert (cold[1], warm[1]) == ("True", "False")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
@pytest.mark.parametrize("case", [str, str.upper])
def test_a_file_means_the_same_however_it_was_saved(tmp_path, newline, encoding, case):
    text = ":begin :type.\n; é\ncafé := a &\n  [ B #x, C < #x > ].\n:end :type.\n"
    data = case(text).replace("\n", newline).encode(encoding)
    (tmp_path / "a.tdl").write_bytes(data)
    file = read_tdl(tmp_path / "a.tdl", "latin-1")
    (definition,) = file.definitions
    assert (definition.name, definition.line, definition.body) == ("café", 3, body(text))
    assert [item[:2] for item in file.directives] == [("begin", "type"), ("end", "type")]
    assert (file.diagnostics, file.source.encode(file.source.text)) == ([], data)
