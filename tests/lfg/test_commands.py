import json
import sys

import pytest
from click.testing import CliRunner
from support.treebanks import EXAMPLE, example_model

import tfs
from tfs.cli.app import cli
from tfs.lfg import lemmas

GOOD = "(S (NP-SBJ (NNS Owls)) (VP (VBP hunt) (NP (NNS mice))))"
CLASH = "(S (NP-SBJ (NNS Owls)) (NP-SBJ (NNS mice)) (VP (VBP hunt)))"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example_model().save("model")

    def run(line, stdin=None, **files):
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return CliRunner().invoke(cli, ["lfg", *line.split()], stdin, catch_exceptions=False)

    return run


def test_a_bad_tree_keeps_its_place_and_stops_nothing(run):
    result = run("annotate t --format triples", t=f"{GOOD}\n{GOOD[:-1]}\n{GOOD}\n")
    triples = [json.loads(line)["triples"] for line in result.stdout.splitlines()]
    assert triples == [[["SUBJ", 2, 1], ["OBJ", 2, 3]], [], [["SUBJ", 2, 1], ["OBJ", 2, 3]]]
    assert "t:2: error: unbalanced brackets" in result.stderr
    assert "3 trees: 2 with one connected f-structure" in result.stderr
    assert result.exit_code == 1


def test_a_clash_is_a_warning_unless_strict(run):
    result = run("annotate t", t=CLASH)
    assert (result.exit_code, "t:1: warning: SUBJ.PRED is both" in result.stderr) == (0, True)
    assert run("annotate t --strict").exit_code == 1


def test_the_matrix_marks_what_is_shared(run):
    assert run("annotate t", t="(S (NP-SBJ (DT All)) (VP (MD can) (VP (VB dig))))").stdout == (
        "t:1: All can dig\n"
        "[ PRED  'can<SUBJ, XCOMP>'\n"
        "  SUBJ  #2 [ PRED 'all' ]\n"
        "  XCOMP [ PRED 'dig<SUBJ>'\n"
        "          SUBJ #2 ]\n"
        "  TENSE pres ]\n\n"
    )


def test_json_links_nodes_to_fstructures(run):
    (analysis,) = json.loads(run("annotate t --format json", t=GOOD).stdout)["analyses"]
    subject = analysis["tree"]["children"][0]["children"][0]
    assert subject["equations"] == ["↑SUBJ=↓"]
    assert subject["fstructure"] == analysis["fstructures"][0]["SUBJ"]["id"]


def test_words_stay_text_in_html(run):
    page = run("annotate t --format html", t=GOOD.replace("mice", "<img/src=x>")).stdout
    assert "&lt;img/src=x&gt;" in page
    assert "<img" not in page


@pytest.mark.parametrize("option", ["", "--prepositions"])
def test_the_tdl_lexicon_passes_check(run, tmp_path, option):
    odd = ["café", "cafe", 'a"b\\', "去", "=x", "#|x", "it's"]
    trees = EXAMPLE.read_text() + "".join(GOOD.replace("hunt", word) + "\n" for word in odd)
    text = run(f"frames t --format tdl {option}", t=trees).stdout
    (tmp_path / "verbs.tdl").write_text(text, encoding="utf-8")
    assert [
        str(each)
        for each in tfs.check(tmp_path / "verbs.tdl").diagnostics
        if each.severity != "note"
    ] == []
    assert 'rely_v1 := active_subj_obl_lex &\n  [ STEM < "rely" >' in text
    assert ('OBL.FORM "on"' in text) == bool(option)


def test_the_table_of_frames(run):
    trees = (
        f"{GOOD}\n" * 3
        + "(S (NP-SBJ (NNS Owls)) (VP (VBD hunted)))\n"
        + GOOD.replace("hunt", "=a1")
    )
    assert run("frames t", t=trees).stdout.splitlines()[1:] == [
        "'=a1\tactive\tSUBJ,OBJ\t1\t1",
        "hunt\tactive\tSUBJ,OBJ\t3\t0.75",
        "hunt\tactive\tSUBJ\t1\t0.25",
    ]
    assert "0.25" not in run("frames t --min-probability 0.5").stdout


def test_training_never_overwrites_a_treebank(run, tmp_path):
    result = run("train t -o t", t=GOOD)
    assert (result.exit_code, (tmp_path / "t").read_text()) == (2, GOOD)
    assert run("train t -o model").stdout.startswith("model: from 1 tree, ")


def test_parse_gives_a_line_for_each_line_and_refuses_long_ones(run):
    result = run("parse model --tokenised --format brackets", f"We slept .\n\n{'a ' * 5000}\n( )\n")
    lines = result.stdout.splitlines()
    assert lines[:3] == ["(ROOT (S (NP (PRP We)) (VP (VBD slept)) (. .)))", "()", "()"]
    assert lines[3].count("(") == lines[3].count(")")
    assert "<stdin>:3: error: not parsed: 5,000 words are over the limit of 150" in result.stderr
    assert result.exit_code == 1


def test_eval_of_trees_counts_a_failed_parse_as_missed(run):
    result = run("eval g t --json", g=f"{GOOD}\n{GOOD}\n", t=f"{GOOD}\n()\n")
    found = json.loads(result.stdout)
    assert found["failed"] == 1
    assert found["scores"]["brackets"] == {"gold": 8, "precision": 100, "recall": 50, "f1": 66.67}
    assert found["scores"]["triples"]["recall"] == 50


def test_eval_against_a_partial_gold(run):
    items = [
        {"f": "SUBJ", "head": 2, "deps": [1, 4], "kind": "control"},
        {"f": "OBJ", "head": 2, "deps": [3], "kind": "local"},
    ]
    gold = json.dumps({"gold": items, "closed": [["SUBJ", 2], ["OBJ", 2]]})
    test = json.dumps({"triples": [["SUBJ", 2, 1], ["SUBJ", 2, 4], ["OBJ", 2, 5], ["OBJ", 3, 5]]})
    scores = json.loads(run("eval g t --json", g=gold, t=test).stdout)["scores"]
    assert [scores[name]["f1"] for name in ("triples", "non-local", "local")] == [50, 100, 0]


@pytest.mark.parametrize(
    ("test", "message"),
    [
        (f"{GOOD}\n{GOOD}", "t: it has 2 sentences, but the gold has 1"),
        (GOOD.replace("mice", "voles"), "t:1: the words are not those at g:1"),
        ('{"triples": 3}', "t:1: expected a JSON object"),
    ],
)
def test_eval_refuses_files_that_do_not_match(run, test, message):
    result = run("eval g t", g=GOOD, t=test)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_missing_extra_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "lemminflect", None)
    lemmas._english.cache_clear()
    result = run("annotate t", t=GOOD)
    assert (result.exit_code, "tfs-workbench[lfg]" in result.stderr) == (2, True)


def test_listing_fragments_says_when_it_stops(run):
    result = run("fragments t --limit 2", t="(S " + "(NP (NN owl)) " * 60 + ")")
    assert result.stdout.count("\n(S ") == 2
    assert "t:1: limit reached: there are over 2 fragments (--limit)" in result.stderr


def test_another_treebanks_labels_are_pointed_out(run):
    result = run("annotate t", t="(S (NP-SB (ART Die) (NE Eule)) (VVFIN-HD jagt))")
    assert "the tags of 100% of the words, such as ART, NE, VVFIN" in result.stderr
    assert "unknown-labels" not in run("annotate t", t=GOOD).stderr


@pytest.mark.parametrize("name", ["text", "json", "brackets", "html", "triples"])
def test_the_deepest_tree_that_is_read_can_be_printed(run, name):
    deep = "(NP (NN owl) " * 148 + ")" * 148
    assert run(f"annotate t --format {name}", t=deep).exit_code == 0
