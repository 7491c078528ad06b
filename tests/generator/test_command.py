import json
from importlib import import_module

import pytest
from click.testing import CliRunner
from delphin import dmrs
from delphin.codecs import simplemrs
from support.transfer import clause

from tfs.cli.app import cli

TWO = [clause(), clause("_cat_n_rel", number="pl")]


def run(*arguments, given=None):
    return CliRunner().invoke(cli, list(map(str, arguments)), input=given, catch_exceptions=False)


@pytest.mark.parametrize("indent", [None, True])
@pytest.mark.parametrize(
    "name", ["simplemrs", "mrsjson", "mrx", "simpledmrs", "dmrsjson", "dmrx", "dmrspenman"]
)
def test_each_of_pydelphins_formats_is_recognised(example, tmp_path, name, indent):
    items = [dmrs.from_mrs(each) if "dmr" in name else each for each in map(simplemrs.decode, TWO)]
    file = tmp_path / "items"
    file.write_text(
        import_module(f"delphin.codecs.{name}").dumps(items, properties=True, indent=indent)
    )
    done = run("generate", example, file)
    assert (done.exit_code, done.stdout) == (0, "The dog barked\n\nThe cats barked\n\n")


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_it_takes_what_tfs_parse_prints(example, options):
    parsed = run("parse", example, "the dog barks", "dog the", "we sleep", *options).stdout
    done = run("generate", example / "ace/config.tdl", given=parsed)
    assert (done.stdout, done.stderr) == ("The dog barks\n\nWe sleep\n\n", "")


def test_a_bad_item_is_told_by_its_line_and_the_run_goes_on(example):
    lines = [
        "",
        clause()[:-1],
        "stray words",
        clause()[1:],
        clause().replace("x4 ]", "x4 ] ] ]", 1),
        clause(),
    ]
    done = run("generate", example, "--json", given="\r\n".join(lines))
    items = json.loads(done.stdout)["items"]
    assert [(item["line"], item["strings"]) for item in items][-1] == (6, ["The dog barked"])
    assert all("malformed MRS" in item["error"] for item in items[:-1])
    assert done.exit_code == 1
    assert (
        "<stdin>:1: warning: no MRS is on this line"
        in run("generate", example, given=f"odd\n{clause()}").stderr
    )


@pytest.mark.parametrize(
    "text", ['{"top": "h0"\n{"relations": 3}', "<mrs><ep></mrs>", "dmrs { [ }"]
)
def test_damage_in_another_format_is_an_item_with_an_error(example, text):
    done = run("generate", example, given=text)
    assert done.exit_code == 1
    assert "<stdin>:1: no strings; malformed MRS" in done.stderr


def test_sentences_need_paraphrase(example):
    done = run("generate", example, given="she barks loudly\n")
    assert done.exit_code == 2
    assert "give --paraphrase" in done.stderr
    expected = "she barks loudly: 1 reading, 2 strings\n  She barks loudly\n  She loudly barks\n\n"
    assert run("generate", example, "--paraphrase", given="she barks loudly\n").stdout == expected
    assert run("generate", example, "--paraphrase", "she barks loudly").stdout == expected


def test_trees_mrss_and_explanations(example):
    shown = run("generate", example, "--trees", "--mrs", given=clause()).stdout
    assert '└─ V (bark) "barked"' in shown
    assert "TENSE: past" in shown
    done = run("generate", example, "--explain", "--json", given=clause("_yak_n_rel"))
    assert json.loads(done.stdout)["items"][0]["explanation"]["cause"] == "no-entry"


def test_any_line_end_on_standard_input_ends_a_sentence(example):
    done = run("parse", example, "--json", given=b"We sleep\r\nI sleep\rYou sleep\n")
    sentences = [each["sentence"] for each in json.loads(done.stdout)["items"]]
    assert sentences == ["We sleep", "I sleep", "You sleep"]
