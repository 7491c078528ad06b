"""`tfs show`."""

import json

import pytest
from click.testing import CliRunner
from support.grammars import write_grammar

from tfs.cli.app import cli
from tfs.compiler import load_grammar
from tfs.explain import describe

TYPES = '''\
case := *top*.
core := case.
plain := case.
nom := core & plain.
acc := core & plain.
head := *top* & [ CASE case ].
word := sign & """Not a phrase.""" [ CAT head & [ CASE #case ], MARK #case ].
pronoun := word & [ MARK core ].
pronoun :+ [ CAT.CASE plain ].
clitic := word & [ STEM.FIRST string ].
- := *top*.
'''
LEXICON = (
    'pronoun := pronoun & [ STEM < "it" > ].\nshe := pronoun & [ STEM < "she" >, MARK nom ].\n'
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_grammar(tmp_path_factory.mktemp("show"), types=TYPES, lexicon=LEXICON)


def run(*arguments):
    return CliRunner().invoke(cli, ["show", *map(str, arguments)])


def origins(folder, name, path):
    row = describe(load_grammar(folder), name, path)[0].rows[0]
    return {(each.value, each.owner, each.location.line) for each in row.origins}


def test_relatives(folder):
    (word,) = describe(load_grammar(folder), "WORD")
    assert (word.parents, word.children) == (("sign",), ("pronoun", "clitic"))
    assert word.docstring == "Not a phrase."


def test_a_type_and_an_instance_of_one_name(folder):
    kind, entry = describe(load_grammar(folder), "pronoun")
    assert (kind.kind, entry.kind, kind.instances) == ("type", "lex-entry", ("pronoun", "she"))
    assert [place.line for place in kind.locations] == [8, 9]


def test_where_values_come_from(folder):
    assert origins(folder, "she", "cat.case") == {("nom", "she", 2)}
    assert origins(folder, "she", "STEM.FIRST") == {('"she"', "she", 2)}
    assert origins(folder, "clitic", "MARK") == {("case", "head", 6)}
    assert origins(folder, "clitic", "STEM") == {("cons", "clitic", 10)}


def test_a_meet_has_an_origin_for_each_side(folder):
    assert origins(folder, "pronoun", "MARK") == {("core", "pronoun", 8), ("plain", "pronoun", 9)}


def test_shared_values_are_tagged_and_spelt_out_once(folder):
    lines = [line.partition(";")[0].rstrip() for line in run(folder, "she").stdout.splitlines()]
    assert "    CASE #1 nom" in lines
    assert "  MARK #1" in lines
    assert "CAT head [ ... ]" in run(folder, "she", "--depth", "1").stdout
    assert "linked by #case in word (types.tdl:7)" in run(folder, "she", "CAT.CASE").stdout


def test_json_and_a_name_like_an_option(folder):
    (match,) = json.loads(run(folder, "she", "MARK", "--json").stdout)["matches"]
    assert match["rows"][0]["origins"][0]["location"]["line"] == 2
    assert run(folder, "-").exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [(["pronuon"], "`pronoun`"), (["she", "CASE"], "`CAT.CASE`"), (["she", "MAKR"], "`MARK`")],
)
def test_wrong_names_get_advice(folder, arguments, advice):
    result = run(folder, *arguments)
    assert (result.exit_code, advice in result.stderr) == (2, True)


def test_a_grammar_with_errors_is_shown_as_far_as_it_compiles(tmp_path):
    write_grammar(tmp_path, types=TYPES + "odd := word & [ MARK head ].\n")
    assert [run(tmp_path, name).exit_code for name in ("word", "odd")] == [0, 1]
