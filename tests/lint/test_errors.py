"""Every error in one run, each with its cause, and none that only follows from another."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.faults import FILES, write_faulty
from support.grammars import write_grammar

from tfs.compiler import load_grammar
from tfs.errors import GrammarError
from tfs.lint import CODES, check

SIZES = "size := *top*.\nbig := size.\nsmall := size.\npet := *top* & [ SIZE size ].\n"


def places(found):
    return [(Path(place.file).name, place.line) for place, _ in found.related]


def test_a_clash_of_parents_is_one_error_with_both_sources(findings):
    types = SIZES + "hound := pet & [ SIZE big ].\nlapdog := pet & [ SIZE small ].\n"
    (found,) = findings(types=types + "odd := hound & lapdog.\nodder := odd.\n")
    assert (found.code, found.location.line) == ("constraint-clash", 7)
    assert all(word in found.message for word in ("at SIZE", "`big`", "`small`"))
    assert sorted(places(found)) == [("types.tdl", 5), ("types.tdl", 6)]


def test_a_clash_through_a_tag_names_the_tag_in_any_command(tmp_path):
    types = SIZES + "pair := *top* & [ A pet & [ SIZE #s ], B.SIZE #s ].\n"
    types += "giant := pet & [ SIZE big ].\nodd := pair & [ A giant,\n B.SIZE small ].\n"
    with pytest.raises(GrammarError) as raised:
        load_grammar(write_grammar(tmp_path, types=types))
    (found,) = raised.value.diagnostics
    assert {(place.line, note) for place, note in found.related} == {
        (6, "`giant` says `big` at SIZE"),
        (8, "`odd` says `small` at B.SIZE"),
        (5, "linked by `#s` in `pair`"),
    }


def test_a_clash_with_a_type_that_nothing_names_finds_that_type(findings):
    types = SIZES + "tame := pet.\nwild := pet.\nwolfdog := tame & wild & [ SIZE big ].\n"
    types += "pen := *top* & [ PET tame ].\nodd := pen & [ PET wild & [ SIZE small ] ].\n"
    (found,) = findings(types=types)
    assert "`wolfdog` says `big` at SIZE" in [note for _, note in found.related]


def test_entries_that_one_type_breaks_are_one_error(findings):
    lexicon = "".join(f'w{n} := word & [ STEM < "w{n}" >, CAT small ].\n' for n in range(9))
    (found,) = findings(types=SIZES + "word := sign & [ CAT big ].\n", lexicon=lexicon)
    assert "8 others" in found.message


def test_an_undefined_type_gets_similar_names_and_checking_goes_on(findings):
    found = findings(
        types=SIZES + "head-final-phrase := sign.\nodd := pet & [ SIZE pet ].\n",
        rules="\nlast := final-head-phrase.\n",
    )
    assert [each.code for each in found] == ["undefined-type", "constraint-clash"]
    assert (Path(found[0].location.file).name, found[0].location.line) == ("rules.tdl", 2)
    assert "`head-final-phrase`" in found[0].fix


def test_an_instance_used_as_a_type_is_called_one(findings):
    (found,) = findings(roots="root := sign.\nstrict := root.\n")
    assert "is an instance" in found.fix


def test_a_feature_lost_to_a_redefinition_leads_back_to_it(findings):
    types = SIZES + "pet :+ [ TAME size ].\npet := *top* & [ NAME string ].\n"
    error, warning = findings(types=types + "pen := *top* & [ PET.TAME big ].\n")
    assert (error.code, places(error)) == ("unknown-feature", [("types.tdl", 5), ("types.tdl", 6)])
    assert (warning.code, warning.location.line) == ("lost-addendum", 6)
    assert "discards SIZE, TAME" in warning.message


def test_a_forgotten_step_in_a_path_is_suggested(findings):
    types = SIZES + "pen := *top* & [ PET pet ].\nfarm := *top* & [ PEN pen & [ SIZE big ] ].\n"
    (found,) = findings(types=types)
    assert (found.code, found.fix) == ("inappropriate-feature", "did you mean `PEN.PET.SIZE`?")


@pytest.mark.parametrize(
    ("types", "code"),
    [
        ("pen := *top* & [ GATE *top* .\nfarm := *top* & [ PEN.GATE big ].", "syntax-error"),
        ("middle := big & small &.\nodd := *top* & [ A big & small ].", "syntax-error"),
        ("middle := big & smal.\nodd := *top* & [ A big & small ].", "undefined-type"),
        ("hound := pett & [ SIZE big ].\npen := *top* & [ PET.SIZE big ].", "undefined-type"),
        ("a := b & [ SIZE big ].\nb := a.\nc := a.", "hierarchy-cycle"),
    ],
)
def test_no_knock_on_findings(findings, types, code):
    assert [found.code for found in findings(types=SIZES + types + "\n")] == [code]


def test_a_name_with_a_bar_and_a_repeated_path_are_accepted(findings):
    types = SIZES + "pen := *top* & [ PET pet, ROOM #s, PET.SIZE #s ].\nthis|that := pen.\n"
    assert [(each.code, each.severity) for each in findings(types=types)] == [
        ("unportable-name", "warning")
    ]


def test_an_undeclared_encoding_is_an_error_at_the_first_bad_line(tmp_path):
    path = tmp_path / "types.tdl"
    path.write_bytes("cat := *top*.\n子猫 := cat.\n".encode("euc-jp"))
    (found,) = check(path).diagnostics
    assert (found.code, found.location.line) == ("unreadable-file", 2)
    assert str(check(path).engines["ace"]) == "cannot be predicted: unreadable-file"
    path.write_bytes("; -*- coding: euc-jp -*-\n子猫 := 動物.\n".encode("euc-jp"))
    assert "子猫 := 動物." in check(path).to_text()


@pytest.mark.parametrize(
    ("parts", "code"),
    [
        (
            {"lexical_rules": "s :=\n%suffix (!v !vs)\nsign & [ ARGS < sign > ].\n"},
            "undeclared-letter-set",
        ),
        (
            {"config": 'preprocessor := "../t.rpp".', "files": {"t.rpp": ":[ ]\n!(a\tb\n"}},
            "bad-tokeniser-rule",
        ),
        (
            {
                "types": "filter := *top* & [ +INPUT list, +POSITION string ].\n",
                "filter_rules": 'f := filter & [ +INPUT < sign >, +POSITION "I1 ~" ].\n',
            },
            "bad-mapping-rule",
        ),
        (
            {
                "types": "filter := *top* & [ +INPUT list, +POSITION string ].\n",
                "filter_rules": "f := filter & [ +INPUT < [ CAT ^(a$ ] > ].\n",
            },
            "bad-mapping-rule",
        ),
        ({"roots": "rot := sign.\n"}, "unknown-root"),
    ],
)
def test_what_would_stop_the_parser(findings, parts, code):
    assert [found.code for found in findings(**parts)] == [code]


@settings(max_examples=60)
@given(
    st.sampled_from([name for name in FILES if name.endswith(".tdl") or "script" in name]),
    st.floats(0, 1),
    st.integers(0, 12),
    st.sampled_from(["", ".", "[", "#a", " sign ", " & ", '"', "\n", "CAT"]),
)
def test_any_damage_gives_findings_with_known_codes(tmp_path_factory, name, where, length, new):
    folder = write_faulty(tmp_path_factory.mktemp("damaged"))
    text = FILES[name]
    at = int(where * len(text))
    (folder / name).write_text(text[:at] + new + text[at + length :])
    result = check(folder)
    assert {found.code for found in result.diagnostics} <= CODES.keys()
    assert result.to_text()
