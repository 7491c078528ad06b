import json
import shutil

import pytest
from click.testing import CliRunner
from support.treebanks import EXAMPLE

from tfs.cli.app import cli

TRAIN = "train english.conllu french.conllu -o model"


@pytest.fixture
def run(tmp_path, monkeypatch):
    for file in (EXAMPLE.parent / "parallel").iterdir():
        shutil.copyfile(file, tmp_path / file.name)
    monkeypatch.chdir(tmp_path)

    def run(line, stdin=None, **files):
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return CliRunner().invoke(cli, ["dot", *line.split()], stdin, catch_exceptions=False)

    return run


def test_one_line_comes_out_for_each_line_in(run):
    run(f"{TRAIN} --alignments links.txt")
    result = run("translate model", f"Paul fell\n\n{'fell ' * 81}\nPaul fell that\n")
    assert result.stdout.split("\n")[:3] == ["paul tomba", "", ""]
    assert result.stdout.count("\n") == 4
    assert result.stderr.splitlines() == [
        "<stdin>:3: error: not translated: 81 words are over the limit of 80",
        "<stdin>:4: warning: no full derivation, so it is translated in pieces [pieces]",
    ]
    assert result.exit_code == 1


def test_the_n_best_and_their_fragments(run):
    run(f"{TRAIN} --alignments links.txt --method dot2")
    rows = [
        line.split("\t") for line in run("translate model -n 2", "Paul swam").stdout.splitlines()
    ]
    assert [row[0] for row in rows] == ["1", "1"]
    assert rows[0][2] == "paul nagea" != rows[1][2]
    assert float(rows[0][1]) > float(rows[1][1])
    assert "⇔" in run("translate model --fragments", "Paul swam").stdout
    (best,) = json.loads(run("translate model --json", "Paul swam").stdout)["translations"]
    assert (best["text"], best["in_pieces"]) == ("paul nagea", False)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda rows: ["0-2", *rows[1:]],
            "a:1: the link 0-2 is out of range: the sentences have 2",
        ),
        (lambda rows: [rows[0], "0:1", *rows[2:]], "a:2: '0:1' is no link"),
        (lambda rows: rows[:3], "a:4: it has 3 lines for 19 sentence pairs"),
    ],
)
def test_bad_links_get_their_line(run, tmp_path, change, message):
    rows = (tmp_path / "links.txt").read_text().splitlines()
    result = run(f"{TRAIN} --alignments a", a="\n".join(change(rows)))
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert not (tmp_path / "model").exists()


def test_treebanks_of_different_lengths_are_refused(run):
    result = run(
        "train a b -o model", a="(NP (NOUN owl))\n", b="(NP (NOUN Eule))\n\n(NP (NOUN Maus))"
    )
    assert (
        "b:3: this tree has no partner: its treebank has 2 sentences, and a has 1" in result.stderr
    )
    assert result.exit_code == 2


def test_a_bad_tree_costs_its_pair_and_keeps_the_rest_in_step(run):
    a, b = "(NP (NOUN owl)\n(NP (NOUN mouse))", "(NP (NOUN Eule))\n(NP (NOUN Maus))"
    result = run("train a b -o model", a=a, b=b)
    assert (result.exit_code, "a:1: error: unbalanced" in result.stderr) == (1, True)
    assert run("translate model", "mouse").stdout == "maus\n"


def test_slips_in_equations(run):
    result = run(f"{TRAIN} --method lfg-mt --equations e", e="like:\n  PRED = plaire\n")
    assert (result.exit_code, result.stderr[:13]) == (2, "e:2: expected")
    result = run(f"{TRAIN} --method lfg-mt --equations e", e="likes:\n (τ↑ PRED) = plaire\n")
    assert "e: the source treebank has no lemma likes" in result.stderr
    assert "has no τ" in run(f"{TRAIN} --equations e").stderr


def test_eval(run):
    result = run("eval r o --json", r="Le bébé vient de tomber\n", o="le bébé vient de nager\n")
    # The precisions are 4/5, 3/4, 2/3 and 1/2.
    assert json.loads(result.stdout)["bleu"] == pytest.approx(100 * 0.2**0.25, abs=0.01)
    assert "o:2: it has 2 lines, and the reference has 1" in run("eval r o", o="a\nb\n").stderr
