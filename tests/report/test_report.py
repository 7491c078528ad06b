import base64
import gzip
import json
import re

import pytest
from click.testing import CliRunner
from support.grammars import write_grammar

from tfs.cli.app import cli
from tfs.compiler import load_grammar
from tfs.errors import InputError
from tfs.example import copy_example
from tfs.parser import Limits
from tfs.reduce import clean, compress
from tfs.report import write_report


def block(path, name):
    packed = re.search(f'id="data-{name}">([^<]*)<', path.read_text(encoding="utf-8"))[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))


@pytest.fixture
def ambiguous(tmp_path):
    (tmp_path / "suite.txt").write_text("a\na a a a a\n*a a\nb\n")
    return write_grammar(
        tmp_path / "grammar",
        types="word := *top*.\nother := *top*.\n",
        lexicon='a := sign & [ STEM < "a" >, CAT word ].\n'
        'c := sign & [ STEM < "c" >, CAT word ].\n',
        rules="pair := sign & [ CAT word, ARGS < [ CAT word ], [ CAT word ] > ].\n"
        "a := sign & [ CAT word, ARGS < [ CAT other ] > ].\n",
    )


def test_sizes_are_those_that_the_reductions_give(tmp_path):
    copy_example(tmp_path)
    write_report(tmp_path / "example", tmp_path / "report.html")
    clean(tmp_path / "example", output=tmp_path / "cleaned")
    compress(tmp_path / "example", output=tmp_path / "compressed")
    real = [
        load_grammar(tmp_path / name).hierarchy for name in ("example", "cleaned", "compressed")
    ]
    shown = block(tmp_path / "report.html", "index")["sizes"]
    assert [(s["declared"], s["glb"]) for s in shown] == [
        (hierarchy.declared_count, hierarchy.glb_count) for hierarchy in real
    ]


def test_all_readings_count_though_few_are_kept(ambiguous, tmp_path):
    report = tmp_path / "report.html"
    figures = write_report(ambiguous, report, testsuite=tmp_path / "suite.txt", readings=2)
    items = block(report, "index")["suite"]["items"]
    assert [(item["verdict"], item["readings"]) for item in items] == [
        ("parsed", 1),
        ("parsed", 14),
        ("overgenerated", 1),
        ("missed", 0),
    ]
    assert list(map(len, block(report, "readings-0"))) == [1, 2, 1, 0]
    # The entry `a` is used, and its namesake among the rules is not.
    assert figures["suite"]["unused_rules"] == ["a"]
    assert figures["suite"]["unused_entries"] == ["c"]


def test_an_item_at_a_limit_is_undecided(ambiguous, tmp_path):
    report, limits = tmp_path / "report.html", Limits(readings=8)
    figures = write_report(ambiguous, report, testsuite=tmp_path / "suite.txt", limits=limits)
    item = block(report, "index")["suite"]["items"][1]
    assert item["verdict"] == "undecided"
    assert "8 readings" in item["note"]
    assert (figures["suite"]["undecided"], figures["suite"]["grammatical"]) == (1, 2)


def test_the_same_grammar_gives_the_same_bytes_wherever_it_lies(tmp_path):
    for place in ("here", "there"):
        grammar = write_grammar(tmp_path / place / "g", types="a := sign.\na := sign.\n")
        write_report(grammar, tmp_path / f"{place}.html")
    assert block(tmp_path / "here.html", "index")["findings"]
    assert (tmp_path / "here.html").read_bytes() == (tmp_path / "there.html").read_bytes()


def test_the_core_can_be_named(ambiguous, tmp_path):
    write_report(ambiguous, tmp_path / "report.html", core=["prel*.tdl"])
    files = block(tmp_path / "report.html", "index")["files"]
    assert [file["path"] for file in files if file["isCore"]] == ["prelude.tdl"]
    with pytest.raises(InputError, match=r"no type file is called matrix\.tdl.*prelude\.tdl"):
        write_report(ambiguous, tmp_path / "report.html", core=["matrix.tdl"])


def test_a_slip_cannot_overwrite_a_grammar_file(ambiguous):
    types = ambiguous / "types.tdl"
    before = types.read_bytes()
    result = CliRunner().invoke(cli, ["report", str(ambiguous), "-o", str(types)])
    assert result.exit_code == 2
    assert "must end in .html" in result.stderr
    assert types.read_bytes() == before


def test_a_faulty_grammar_leaves_the_last_report_alone(tmp_path):
    grammar = write_grammar(tmp_path / "grammar", types="a := missing.\n")
    (tmp_path / "report.html").write_text("earlier")
    result = CliRunner().invoke(cli, ["report", str(grammar), "-o", str(tmp_path / "report.html")])
    assert result.exit_code == 2
    assert "types.tdl:1" in result.stderr
    assert (tmp_path / "report.html").read_text() == "earlier"
