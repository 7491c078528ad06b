"""Training from profiles, and taggers in the parser."""

import pytest
from click.testing import CliRunner
from support.grammars import PRELUDE, make_grammar, write_grammar
from support.tagged import tagged

from tfs.cli.app import cli
from tfs.errors import InputError
from tfs.parser import Parser
from tfs.parser.pruning import part_of_speech_layer
from tfs.tagging import read_treebank, train

GRAMMAR = {
    "types": """
        noun := *top*.  verb := *top*.  clause := *top*.
        category := *top* & [ HEAD *top* ].
        noun-lex := sign & [ CAT.HEAD noun ].
        name-lex := noun-lex.
        verb-lex := sign & [ CAT.HEAD verb ].
    """,
    "lexicon": """
        kim := name-lex & [ STEM < "kim" > ].
        bill-name := name-lex & [ STEM < "bill" > ].
        bill-noun := noun-lex & [ STEM < "bill" > ].
        fish-noun := noun-lex & [ STEM < "fish" > ].
        fish-verb := verb-lex & [ STEM < "fish" > ].
        ice-cream := noun-lex & [ STEM < "ice", "cream" > ].
    """,
    "rules": "s := sign & [ CAT.HEAD clause, ARGS < [ CAT.HEAD noun ], [ CAT.HEAD verb ] > ].",
    "roots": "root := sign & [ CAT.HEAD clause ].",
}


def tfs(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)))


@pytest.fixture
def grammar(tmp_path):
    return make_grammar(tmp_path / "grammar", **GRAMMAR)


@pytest.fixture
def profile(grammar, tmp_path):
    (tmp_path / "suite").write_text("Kim fish\n*fish kim\nBill fish\nice cream fish\n")
    tfs("process", grammar.path, tmp_path / "suite", "-o", tmp_path / "profile")
    return tmp_path / "profile"


def test_a_profile_gives_lexical_types_where_its_readings_agree(grammar, profile):
    assert [(s.words, s.upos, s.xpos) for s in read_treebank(profile, grammar)] == [
        (["Kim", "fish"], ["noun", "verb"], ["name-lex", "verb-lex"]),
        (["Bill", "fish"], ["noun", "verb"], ["_", "verb-lex"]),
        (["ice cream", "fish"], ["noun", "verb"], ["noun-lex", "verb-lex"]),
    ]


def test_a_treebank_gives_only_its_preferred_readings(grammar, profile):
    rows = [row.split("@") for row in (profile / "result").read_text().splitlines()]
    parse, result = next(row[:2] for row in rows if "bill-name" in "".join(row))
    (profile / "preference").write_text(f"{parse}@1@{result}\n")
    assert [s.xpos for s in read_treebank(profile, grammar)] == [["name-lex", "verb-lex"]]


def test_recorded_parts_of_speech_are_the_coarse_layer(grammar, profile):
    text = (profile / "result").read_text()
    token = r'("Kim" 7 "token [ +TNT tnt [ +MAIN main [ +TAG \\"NNP\\" ] ] ]")'
    (profile / "result").write_text(text.replace('("Kim")', token))
    assert read_treebank(profile, grammar)[0].upos == ["NNP", "_"]


def test_a_broken_derivation_or_another_grammar_is_refused(grammar, profile, tmp_path):
    other = make_grammar(tmp_path / "other", lexicon='x := sign & [ STEM < "x" > ].')
    with pytest.raises(InputError, match="none of the profile's lexical entries"):
        read_treebank(profile, other)
    (profile / "result").write_text((profile / "result").read_text().replace('("Kim"))', "("))
    with pytest.raises(InputError, match="result:1: this derivation cannot be read"):
        read_treebank(profile, grammar)


def test_from_a_profile_to_a_pruned_parse(grammar, profile, tmp_path):
    command = ("tag", "train", "--method", "fhmm-b", "-o", tmp_path / "model", profile)
    assert "--grammar" in tfs(*command).stderr
    assert tfs(*command, "--grammar", grammar.path).exit_code == 0
    assert "2 readings" in tfs("parse", grammar.path, "bill fish").stdout
    train([tagged("bill/_/name-lex fish/_/verb-lex"), tagged("ice/_/noun-lex")], "brill").save(
        tmp_path / "model"
    )
    pruned = tfs("parse", grammar.path, "--supertagger", tmp_path / "model", "bill fish").stdout
    assert "1 reading" in pruned
    assert "bill-name" in pruned


class Fixed:
    def __init__(self, *marginals):
        self._marginals = list(marginals)

    def marginals(self, words):
        return self._marginals


def subjects(grammar, supertagger, text="bill fish"):
    readings = Parser(grammar, supertagger=supertagger).parse(text).readings
    return sorted(reading.derivation.split()[6] for reading in readings)


@pytest.mark.parametrize(
    ("verb", "expected"),
    [
        (0.5, ["bill-name"]),
        (0.001, ["bill-name"]),  # the wide beam lets the verb in, and still prunes
        (0.0, ["bill-name", "bill-noun"]),  # no beam has a reading
    ],
)
def test_the_beam_widens_and_is_dropped(grammar, verb, expected, monkeypatch):
    monkeypatch.setattr("tfs.parser.pruning.LEAST_RETRY_SAVING", 0.2)
    assert (
        subjects(grammar, Fixed({"name-lex": 1}, {"noun-lex": 0.5, "verb-lex": verb})) == expected
    )


def test_what_the_model_cannot_judge_is_kept(grammar):
    both = ["bill-name", "bill-noun"]
    assert subjects(grammar, Fixed({"verb-lex": 1, "name-lex": 1e-9}, {"verb-lex": 1})) == both
    assert subjects(grammar, train([tagged("bill/_/name-lex fish/_/verb-lex")], "brill")) == both
    assert subjects(grammar, Fixed(*[{"verb-lex": 1}] * 3), "ice cream fish") == ["ice-cream"]


def test_a_supertagger_for_other_tags_is_refused(grammar):
    with pytest.raises(InputError, match="none of the supertagger's tags"):
        Parser(grammar, supertagger=train([tagged("kim/_/NNP")], "hmm"))


def test_parts_of_speech_come_from_the_layer_that_is_not_lexical_types(grammar):
    for text in ("kim/NNP/name-lex", "kim/PROPN/NNP"):
        assert part_of_speech_layer(grammar, train([tagged(text)], "fhmm-a")).tag(["kim"]) == [
            "NNP"
        ]


def test_a_tagger_selects_generic_entries_for_unknown_words(tmp_path):
    paths = {"form": "FORM", "from": "FROM", "to": "TO", "id": "ID"}
    paths |= {"postags": "TAGS", "posprobs": "PRBS"}
    folder = write_grammar(
        tmp_path / "grammar",
        prelude=PRELUDE,
        types="""
            token := *top* & [ FORM string, FROM string, TO string, ID diff-list,
                               TAGS list, PRBS list ].
            sign := *top* & [ STEM list, ARGS list, TOKENS list, FINAL token ].
        """,
        generics="""
            new-noun := sign & [ STEM < "?" >, TOKENS < [ TAGS.FIRST "NN" ] > ].
            new-verb := sign & [ STEM < "?" >, TOKENS < [ TAGS.FIRST "VBD" ] > ].
        """,
        config="token-mapping := enabled.\nlexicon-tokens-path := TOKENS.\n"
        "lexicon-last-token-path := FINAL.\n"
        + "".join(f"token-{name}-path := {feature}.\n" for name, feature in paths.items()),
    )
    words = ["kindness/_/NN", "sadness/_/NN", "walked/_/VBD", "barked/_/VBD"]
    train(list(map(tagged, words)), "hmm").save(tmp_path / "model")
    assert tfs("parse", folder, "glorped").exit_code == 1
    for word, entry in (("glorped", "new-verb"), ("wugness", "new-noun")):
        printed = tfs("parse", folder, "--tagger", tmp_path / "model", word).stdout
        assert "1 reading" in printed
        assert entry in printed
