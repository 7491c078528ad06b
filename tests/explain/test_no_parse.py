"""`tfs parse --explain`."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from support.grammars import PRELUDE, SIGN, make_parser, write_grammar

from tfs.cli.app import cli
from tfs.errors import InputError
from tfs.explain import explain_sentence
from tfs.parser import Limits

BIRDS = {
    "types": """\
number := *top*.
one := number.
many := number.
pos := *top* & [ NUM number ].
det := pos.
stem := pos.
noun := pos.
np := pos.
verb := pos.
clause := pos.
""",
    "lexicon": """\
a := sign & [ STEM < "a" >, CAT det & [ NUM one ] ].
these := sign & [ STEM < "these" >, CAT det & [ NUM many ] ].
owl := sign & [ STEM < "owl" >, CAT noun & [ NUM one ] ].
goose := sign & [ STEM < "goose" >, CAT noun & [ NUM one ] ].
hoots := sign & [ STEM < "hoots" >, CAT verb & [ NUM one ] ].
fly := sign & [ STEM < "fly" >, CAT verb & [ NUM many ] ].
""",
    "lexical_rules": """\
plural :=
%suffix (* s) (!c !ces)
sign & [ CAT noun & [ NUM many ], ARGS < [ CAT noun & [ NUM one ] ] > ].
%(letter-set (!c sx))
""",
    "rules": """\
specify := sign & [ CAT np & [ NUM #n ],
  ARGS < [ CAT det & [ NUM #n ] ], [ CAT noun & [ NUM #n ] ] > ].
subject := sign & [ CAT clause,
  ARGS < [ CAT np & [ NUM #num ] ], [ CAT verb & [ NUM #num ] ] > ].
""",
    "roots": "root := sign & [ CAT clause ].\n",
    "files": {"irregs.tab": "geese plural goose\n"},
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_grammar(tmp_path_factory.mktemp("birds"), **BIRDS)


@pytest.fixture(scope="module")
def parser(tmp_path_factory):
    return make_parser(tmp_path_factory.mktemp("birds"), **BIRDS)


def sources(attempt):
    return {
        value.name: (source.instance, Path(source.location.file).name, source.location.line)
        for value in attempt.values
        for source in value.sources
    }


@pytest.mark.parametrize(
    ("sentence", "cause"),
    [
        ("these geese fly", "parsed"),
        ("a wol hoots", "unknown-word"),
        ("these owls flys", "failed-affix"),
        ("these gooses fly", "failed-affix"),
        ("these owlses fly", "failed-affix"),
        ("a owl fly", "missing-edge"),
        ("a owl", "root-failure"),
        (" ", "no-tokens"),
    ],
)
def test_the_causes_are_told_apart(parser, sentence, cause):
    assert explain_sentence(parser, sentence).cause == cause


def test_a_failed_agreement_is_traced_to_both_entries(parser):
    found = explain_sentence(parser, "these owl fly")
    assert [piece.text for piece in found.constituents] == ["these", "owl", "fly"]
    attempt = found.attempts[0]
    assert (attempt.name, attempt.path) == ("specify", ("CAT", "NUM"))
    assert sources(attempt) == {
        "many": ("these", "lexicon.tdl", 2),
        "one": ("owl", "lexicon.tdl", 3),
    }
    links = [link for value in attempt.values for link in value.sources[0].links]
    assert [(link.tag, link.owner, link.location.line) for link in links] == [("#n", "specify", 2)]


def test_a_value_is_followed_down_through_a_phrase(parser):
    found = explain_sentence(parser, "these owls hoots")
    assert [(piece.text, piece.names) for piece in found.constituents] == [
        ("these owls", ("specify",)),
        ("hoots", ("hoots",)),
    ]
    assert found.attempts[0].name == "subject"
    assert sources(found.attempts[0])["many"][0] in ("these", "plural")


def test_an_unknown_word_alone_is_reported_with_its_neighbours_in_spelling(parser):
    (problem,) = explain_sentence(parser, "these owls hoot").words
    assert (problem.word.start, 'did you mean "hoots"' in problem.message) == (2, True)


def test_a_failed_affix_gives_the_clash(parser):
    (problem,) = explain_sentence(parser, "these owls flys").words
    assert '"fly" + `plural`' in problem.message
    assert sources(problem.attempts[0]) == {
        "noun": ("plural", "lexical_rules.tdl", 3),
        "verb": ("fly", "lexicon.tdl", 6),
    }


def test_a_regular_form_that_an_irregular_one_blocks(parser):
    (problem,) = explain_sentence(parser, "gooses").words
    assert ('"geese" blocks' in problem.message, problem.location.line) == (True, 1)


def test_a_root_failure_names_the_root(parser):
    attempt = explain_sentence(parser, "a owl").attempts[0]
    assert attempt.is_root
    assert sources(attempt) == {
        "clause": ("root", "roots.tdl", 1),
        "np": ("specify", "rules.tdl", 1),
    }


def test_a_clash_that_packing_hides(tmp_path):
    parser = make_parser(tmp_path, **BIRDS, config="parsing-packing-restrictor := NUM.")
    found = explain_sentence(parser, "these owl fly")
    assert (found.cause, found.attempts[0].name) == ("missing-edge", "specify")
    assert sources(found.attempts[0]).keys() == {"one", "many"}


def test_a_word_that_a_chart_dependency_removes(tmp_path):
    lexicon = 'up := sign & [ STEM < "up" >, CAT < "look" > ].\n'
    config = 'chart-dependencies := "CAT FIRST" "STEM FIRST".'
    assert (
        explain_sentence(make_parser(tmp_path, lexicon=lexicon, config=config), "up").cause
        == "filtered-word"
    )


def test_a_spinning_rule_is_a_limit_but_an_unknown_word_comes_first(tmp_path):
    parts = {**BIRDS, "lexical_rules": "echo := sign & [ ARGS < sign > ].\n"}
    parser = make_parser(tmp_path, limits=Limits(edges=200), **parts)
    found = explain_sentence(parser, "owl")
    assert (found.cause, "echo" in found.summary) == ("limit", True)
    assert explain_sentence(parser, "owl emu").cause == "unknown-word"


@pytest.mark.parametrize(
    ("rule", "spans", "outcome", "path"),
    [
        ("specify", [(0, 1), (1, 2)], "unifies", ()),
        ("SUBJECT", [(0, 2), (2, 3)], "clash", ("CAT", "NUM")),
        ("specify", [(1, 2), (2, 3)], "clash", ("CAT",)),
        ("plural", [(2, 3)], "clash", ("CAT",)),
        ("root", [(0, 2)], "clash", ("CAT",)),
    ],
)
def test_asking_about_one_rule(parser, rule, spans, outcome, path):
    attempt = explain_sentence(parser, "a owl fly", rule=rule, spans=spans).attempts[0]
    assert (attempt.outcome, attempt.path) == (outcome, path)


@pytest.mark.parametrize(
    ("rule", "spans", "complaint"),
    [
        ("subjet", [], "did you mean `subject`"),
        ("subject", [(0, 1)], "needs 2 spans"),
        ("subject", [(0, 1), (2, 3)], "does not start where"),
        ("subject", [(0, 2), (2, 9)], "within 0-3"),
        ("subject", [(0, 1), (1, 3)], 'no edge covers 1-3 "owl fly"'),
    ],
)
def test_a_question_that_cannot_be_answered(parser, rule, spans, complaint):
    with pytest.raises(InputError, match=complaint):
        explain_sentence(parser, "a owl fly", rule=rule, spans=spans)


def test_the_command(folder):
    def run(*arguments):
        return CliRunner().invoke(cli, ["parse", str(folder), "a owl fly", *arguments])

    assert run("--explain").exit_code == 1
    assert "fails at CAT.NUM of daughter 2" in run("--explain").stdout
    assert "unifies" in run("--rule", "specify", "--spans", "0-1,1-2").stdout
    assert run("--rule", "specify", "--spans", "first").exit_code == 2
    explanation = json.loads(run("--explain", "--json").stdout)["items"][0]["explanation"]
    assert explanation["attempts"][0]["values"][0]["sources"][0]["location"]["line"] > 0


def test_a_bare_file_without_a_root(tmp_path):
    path = tmp_path / "birds.tdl"
    path.write_text(
        f"{PRELUDE}{SIGN}{BIRDS['types']}"
        f":begin :instance :status lex-entry.\n{BIRDS['lexicon']}:end :instance.\n"
        f":begin :instance :status rule.\n{BIRDS['rules']}:end :instance.\n"
    )
    output = CliRunner().invoke(cli, ["parse", str(path), "these owl", "--explain"]).stdout
    assert "`one` is from `owl`" in output
    assert "linked by" not in output
    arguments = ["parse", str(path), "these owl", "--explain", "--links"]
    assert "linked by `#n` in `specify`" in CliRunner().invoke(cli, arguments).stdout
