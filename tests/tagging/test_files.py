"""Data, models and the `tfs tag` command."""

import json
import subprocess
import sys
import zlib

import numpy as np
import pytest
from click.testing import CliRunner
from support.tagged import tagged, treebank, write_conllu

from tfs.cli.app import cli
from tfs.errors import InputError
from tfs.tagging import load_model, read_conllu, train
from tfs.tagging.storage import Fields, write_fields
from tfs.tagging.training import METHODS

REST = "\t_" * 5
SAMPLE = (
    "# text = We'll fish\n"
    f"1-2\tWe'll\t_\t_\t_{REST}\n"
    f"1\twe\twe\tPRON\tpron{REST}\n"
    f"2\twill\twill\tAUX\t_{REST}\n"
    f"2.1\tgo\t_\t_\t_{REST}\n"
    f"3\tcafé bar\t_\tVERB\t_{REST}\n\n"
)


def run(*arguments, text=None):
    return CliRunner().invoke(cli, ["tag", *map(str, arguments)], input=text)


@pytest.fixture
def data(tmp_path):
    return write_conllu(tmp_path / "data.conllu", [*treebank(60), tagged("it/N/pron 's/V/aux")])


@pytest.fixture
def model(data):
    assert run("train", "--method", "hmm", "-o", data.with_name("model"), data).exit_code == 0
    return data.with_name("model")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_conllu_as_people_save_it(tmp_path, encoding, newline):
    (tmp_path / "a").write_text((SAMPLE * 2).rstrip(), encoding, newline=newline)
    first, second = read_conllu(tmp_path / "a")
    assert first == second
    assert (first.words, first.xpos) == (["we", "will", "café bar"], ["pron", "_", "_"])
    assert first.to_conllu() == SAMPLE


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("", ":1: the file has no sentences"),
        ("# only this\n\n", ":1: the file has no sentences"),
        (SAMPLE + "1 dog _ N n _ _ _ _ _\n", ":8: expected 10 columns separated by tabs, found 1"),
        (SAMPLE.strip() + f"\n1\ta\t_\tD\td{REST}", ":7: expected word number 4, found '1'; is a"),
        (f"1\ta\t_\tD\t{REST}", ":1: column 5 is empty"),
        (f"1\ta\t_\tD\t_{REST}", ":1: no token has a tag in the XPOS column"),
    ],
)
def test_bad_data_is_blamed_by_line(tmp_path, content, complaint):
    (tmp_path / "bad").write_text(content, encoding="utf-8")
    result = run("train", "--method", "hmm", "-o", tmp_path / "model", tmp_path / "bad")
    assert result.exit_code == 2
    assert f"{tmp_path / 'bad'}{complaint}" in result.stderr
    assert not (tmp_path / "model").exists()


def test_training_overwrites_only_models(data, model):
    before = data.read_bytes()
    assert "not be overwritten" in run("train", "--method", "hmm", "-o", data, data).stderr
    assert data.read_bytes() == before
    assert run("train", "--method", "brill", "-o", model, data).exit_code == 0
    assert "->" in run("rules", model).stdout


def test_apply_changes_only_its_own_column(model):
    printed = run("apply", model, text=SAMPLE).stdout
    assert printed.splitlines()[:5] == SAMPLE.replace("AUX\t_", "AUX\taux").splitlines()[:5]


def test_apply_splits_plain_text_as_the_training_data_does(model):
    def column(index, *options):
        lines = run("apply", model, *options, text="\nthe duck's well-fed.\n").stdout.splitlines()
        return [line.split("\t")[index] for line in lines if line]

    assert column(1) == ["the", "duck", "'s", "well-fed", "."]
    assert "\tdog\t" in run("apply", model, text="a dog!").stdout
    assert column(4)[:3] == ["det", "noun", "aux"]
    assert column(1, "--tokenised") == ["the", "duck's", "well-fed."]


def test_eval_reports_in_text_and_json(data, model):
    report = json.loads(run("eval", model, data, "--json").stdout)
    assert report["accuracy"] == {"all": 100, "ambiguous": 100, "unknown": None}
    assert report["kappa"] == 1
    assert "100.00%" in run("eval", model, data).stdout
    assert f"{model}: the model has no upos" in run("eval", model, data, "--layer", "upos").stderr


def test_regimes_take_plain_raw_text(data, tmp_path):
    (tmp_path / "raw").write_text("the blick will fish.\n")
    for regime in ("dictionary", "cotrain"):
        options = ("--regime", regime, "--raw", tmp_path / "raw", "-o", tmp_path / regime)
        assert run("train", "--method", "fhmm-b", *options, data).exit_code == 0
        assert load_model(tmp_path / regime).knows("blick")


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (lambda text: "", ":1: this is not a model"),
        (lambda text: text.replace('"version": 1', '"version": 2'), ":1: .* version 2.*upgrade"),
        (lambda text: text.replace('"duck"', '"dock"'), ":5: damaged model: 'words'"),
        (lambda text: "\n".join(text.split("\n")[:6]), ":7: damaged model: .* ends early"),
    ],
)
def test_a_damaged_model_is_blamed_by_line(model, damage, complaint):
    model.write_text(damage(model.read_text()))
    with pytest.raises(InputError, match=f"model{complaint}"):
        load_model(model)


@pytest.mark.parametrize("method", METHODS)
def test_nonsense_with_right_checksums_is_refused_or_harmless(method, tmp_path):
    path = tmp_path / "model"
    train(treebank(30), method).save(path)
    header, *lines = path.read_bytes().splitlines()
    names = json.loads(header)["lines"]
    assert list(names.values()) == [zlib.crc32(line) for line in lines]
    fields = dict(zip(names, map(json.loads, lines), strict=True))
    stored = Fields(path)
    refused = 0
    for name, value in fields.items():
        variants = [None, [], -1, "x", ["x"], {"type": "int32"}]
        if isinstance(value, dict):
            array = stored.array(name, value["type"], *value["shape"])
            variants += [array[..., :1], array[..., :0], array[..., ::-1], array * 0, array + 1]
            variants += [np.full_like(array, 2**30), np.zeros_like(array) - array]
        for variant in variants:
            write_fields(path, fields | {name: variant})
            try:
                damaged = load_model(path)
            except InputError as error:
                assert error.location.line >= 1
                refused += 1
            else:
                assert len(damaged.tag(["the", "new"])) == len(damaged.marginals(["a", "x"])) == 2
    assert refused > 5 * len(fields)


def test_heavy_libraries_load_only_where_used(model):
    def loaded(*arguments):
        script = (
            "import sys; from tfs.cli.app import cli; cli(sys.argv[1:], standalone_mode=False);"
            "print('numpy' in sys.modules, 'scipy' in sys.modules)"
        )
        command = [sys.executable, "-c", script, "tag", *map(str, arguments)]
        return subprocess.check_output(command, input="a dog", text=True).splitlines()[-1]

    assert loaded("train", "--help") == "False False"
    assert loaded("apply", model) == "True False"
