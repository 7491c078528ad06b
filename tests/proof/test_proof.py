"""The static proof, and where it says that grammars part."""

import json

import pytest
from click.testing import CliRunner
from support.grammars import write_grammar
from support.reductions import AGREE, entries

from tfs.cli.app import cli
from tfs.proof import prove

PARTS = {
    "types": "p := *top*.\nq := *top*.\npq := p & q & [ F p, G p ].\nr := *top*.\n"
    "one := p & r.\ntwo := p & r.\nspare := *top*.\n",
    "lexicon": entries(a="p", b="q", c="r", d="p", e="p", f="p"),
    "rules": AGREE,
    "lexical_rules": "%(letter-set (!v ae))\n"
    "plural :=\n%suffix (!v !vs)\nsign & [ ARGS < sign > ].\n",
    "filter_rules": "first := sign.\nsecond := sign.\n",
    "config": 'preprocessor := "../t.rpp".\nvariable-property-mapping := "../v.vpm".\n'
    "ortho-max-rules := 3.\n",
    "t.rpp": ":[ ]\n",
    "v.vpm": "F : F\n  p <> x\n",
    "irregs.tab": "aa plural a\n",
}


def written(folder, part="types", old="", new=""):
    assert old in PARTS[part]
    parts = {**PARTS, part: PARTS[part].replace(old, new)}
    files = {name: parts.pop(name) for name in PARTS if "." in name}
    return write_grammar(folder, files=files, **parts)


@pytest.mark.parametrize(
    ("part", "old", "new", "message"),
    [
        ("types", "pq := p & q & [ F p, G p ].", "", "meet in `pq` in A, but do not unify in B"),
        ("types", "pq :=", "qp :=", "meet in `pq` in A, but meet in `qp` in B"),
        ("types", "spare := *top*.", "spare := q & r.", "do not unify in A, but meet in `spare`"),
        ("types", "two := p & r.", "", "the glb type above `one`, `two` in A, but meet in `one`"),
        ("types", "q := *top*.", "q := p.", "`p` and `q` meet in `pq` in A, but meet in `q` in B"),
        ("types", "F p,", "F q,", "`pq` differs: F is `p` in A, but `q` in B"),
        ("types", "F p, G p", "F p", "only A has G"),
        ("types", "F p, G p", "F #1 & p, G #1", "F and G are shared in B, but not in A"),
        ("lexicon", "CAT q", "CAT r", "`b` differs: CAT is `q` in A, but `r` in B"),
        ("lexicon", '"f"', '"F"', '`f` differs: STEM.FIRST is `"f"` in A, but `"F"` in B'),
        ("lexicon", "f :=", "g :=", "only A has the lex-entry `f`"),
        ("rules", "CAT #c, ARGS", "ARGS", "shared in A, but not in B"),
        ("lexical_rules", "!vs", "!vn", "affix patterns of `plural`"),
        ("lexical_rules", "ae)", "aei)", "letter sets"),
        ("filter_rules", "first := sign.\nsecond", "second := sign.\nfirst", "another order"),
        ("config", ":= 3", ":= 4", "`ortho max rules` is `3` in A, but `4` in B"),
        ("config", "3.\n", "3.\nparsing-roots := other.", "`roots`"),
        ("t.rpp", "[ ]", "[ -]", "tokeniser"),
        ("v.vpm", "<> x", "<> y", "VPM"),
        ("irregs.tab", "aa", "ab", "only A has `aa plural a`"),
    ],
)
def test_each_kind_of_difference_is_found(tmp_path, part, old, new, message):
    proof = prove(written(tmp_path / "a"), written(tmp_path / "b", part, old, new))
    assert not proof.proved
    assert message in proof.to_text()


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("types", "spare := *top*.", ""),
        ("types", "spare := *top*.", "m := *top*.\nn := *top*.\nx1 := m & n.\nx2 := m & n."),
        ("types", "one := p & r.\ntwo := p & r.", "glb-p+r := p & r."),
        ("types", "F p, G p", "g P, f P"),
        ("lexicon", "f := sign", "f := sign & *top*"),
        ("config", "3.\n", "3.\nfreezer-megabytes := 512."),
        ("t.rpp", ":[ ]", "; a comment\n:[ ]"),
        ("v.vpm", "F : F", "; a comment\nF : F"),
    ],
)
def test_what_cannot_affect_an_analysis_is_no_difference(tmp_path, part, old, new):
    assert prove(written(tmp_path / "a"), written(tmp_path / "b", part, old, new)).proved


def test_the_first_of_a_family_of_entries_does_not_vouch_for_the_rest(tmp_path):
    types = "fixed := *top* & [ F string ].\n"
    template = '{0} := sign & [ STEM < "{0}" >, CAT fixed & [ F "{0}" ] ].\n'
    a = write_grammar(tmp_path / "a", types=types, lexicon="".join(map(template.format, "xy")))
    template = '{0} := sign & [ STEM < "{0}" >, CAT fixed ].\n'
    types = types.replace("string", '"x"')
    b = write_grammar(tmp_path / "b", types=types, lexicon="".join(map(template.format, "xy")))
    assert "y" in [found.subject for found in prove(a, b).differences]


def test_the_command_with_a_suite(tmp_path):
    (suite := tmp_path / "suite.txt").write_text("a b\n*b c\n")
    lexicon = entries(a="p", b="q", c="r")
    a, b = (
        write_grammar(tmp_path / name, types=types, lexicon=lexicon, rules=AGREE)
        for name, types in (("a", PARTS["types"]), ("b", PARTS["types"].replace("p & q &", "p &")))
    )

    def run(*arguments):
        return CliRunner().invoke(cli, ["equiv", *map(str, arguments), "--testsuite", str(suite)])

    assert run(a, a).exit_code == 0
    done = run(a, b, "--json")
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["equivalent"]) == (1, False)
    assert answer["differences"][0]["places"] == [{"file": str(a / "types.tdl"), "line": 3}]
    assert "a b" in run(a, b).stdout
    assert run(a, tmp_path / "nowhere").exit_code == 2
