"""The text that compression writes."""

import json

from click.testing import CliRunner
from support.reductions import agreement_grammar, counts

from tfs.cli.app import cli
from tfs.reduce import clean, compress

TYPES = '''\
yes := *top*.
box := *top* & [ F *top*, G *top*, ITEMS list ].
pair := *top* & [ LEFT yes, RIGHT *top* ].
same := box & [ F #1, G #1 ].
filled := box & [ F pair & [ LEFT yes ], ITEMS < yes, [ ], ... > ].
; A remark.
both := same & filled
  """Its docstring.""".
both :+ [ G.RIGHT "text" ].
below := both & [ F pair, G.LEFT yes ].
'''


def test_a_type_states_only_what_its_parents_and_values_do_not_give(tmp_path):
    folder = agreement_grammar(tmp_path / "g", TYPES, {"a": "both", "b": "below"})
    result = compress(folder, output=tmp_path / "out")
    assert result.removed["types.tdl"] == ["same", "filled"]
    text = " ".join((result.written / "types.tdl").read_text().split())
    assert text.endswith(
        '; A remark. both := box & """ Its docstring. """'
        ' [ F #f & pair & [ RIGHT "text" ], G #f, ITEMS < yes, [ ], ... > ]. below := both.'
    )


def test_only_instances_that_name_a_dropped_type_are_rewritten(tmp_path):
    rules = "plural :=\n%suffix (* s)\nsign & [ CAT same & filled, ARGS < sign > ].\n"
    words = {"a": "both   ", "b": "same & filled"}
    folder = agreement_grammar(tmp_path / "g", TYPES, words, lexical_rules=rules)
    result = compress(folder, output=tmp_path / "out")
    assert result.rewritten_instances == ["b", "plural"]
    first, rest = (result.written / "lexicon.tdl").read_text().split("\n", 1)
    assert first == 'a := sign & [ STEM < "a" >, CAT both    ].'
    assert " ".join(rest.split()) == 'b := sign & [ STEM < "b" >, CAT both ].'
    assert counts(result.written, "as b") == counts(folder, "as b") == [1]


def test_names_of_glb_types_are_stable_and_do_not_collide(tmp_path):
    long = "q" * 70
    types = f"p := *top*.\n{long} := *top*.\nr := *top*.\nglb-p+r := *top*.\n"
    types += f"one := p & {long}.\ntwo := p & {long}.\nthree := p & r.\nfour := p & r.\n"
    words = {"a": "p", "b": long, "c": "r"}
    names = compress(agreement_grammar(tmp_path / "g", types, words)).declared_glb_types
    assert len(names) == 2
    assert all(name.startswith("glb-p+") and len(name) <= 60 for name in names)
    assert "glb-p+r" not in names
    noise = "m := *top*.\nn := *top*.\nmn1 := m & n.\nmn2 := m & n.\n"
    other = agreement_grammar(tmp_path / "other", noise + types, words)
    assert compress(other).declared_glb_types == names


def test_the_figures_of_the_paper(tmp_path):
    folder = agreement_grammar(tmp_path, "p := *top*.\nspare := p.\n", {"a": "p"})
    done = CliRunner().invoke(cli, ["compress", str(folder), "--json"])
    figures = json.loads(done.stdout)
    # The instances have *top*, sign, list, cons, null and p, but neither string nor diff-list.
    assert (figures["required_types"], figures["defined_types"]) == (6, 9)
    assert (figures["reduction_rate"], figures["remaining_types"]) == (0.3333, 8)


def test_an_entry_point_that_the_new_text_cannot_serve_is_left_out(tmp_path):
    types = "yes := *top*.\nbox := *top* & [ F *top* ].\n"
    folder = agreement_grammar(tmp_path / "g", types, {"a": "box"})
    top = (folder / "top.tdl").read_text()
    (folder / "plain.tdl").write_text(top)
    (folder / "top.tdl").write_text(top + ":begin :type.\nbox :+ [ F yes ].\n:end :type.\n")
    result = compress(folder, output=tmp_path / "out")
    assert result.passed
    assert [warning.code for warning in result.warnings] == ["entry-point-left-out"]
    assert not (result.written / "plain.tdl").exists()


def test_a_meet_of_introducers_stays_only_above_a_type_that_stays(tmp_path):
    types = "f := *top* & [ F *top* ].\ng := *top* & [ G *top* ].\nh := *top* & [ H *top* ].\n"
    types += "fg := f & g.\ngh := g & h.\nword := fg.\nother := h.\n"
    folder = agreement_grammar(tmp_path, types, {"a": "word", "b": "other"})
    assert compress(folder).removed_types == clean(folder).removed_types == ["gh"]
