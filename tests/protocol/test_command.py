import io
import math
import re
import subprocess

import pytest
from support.transfer import clause

import tfs
from tfs.protocol import serving
from tfs.protocol.flags import read_flags

AMBIGUOUS = "I saw the fox in the garden with a telescope.\n"


def run(*arguments, given=""):
    """The exit status, standard output and standard error."""
    output, log = io.BytesIO(), []
    source = io.BytesIO(given.encode() if isinstance(given, str) else given)
    status = serving.run(read_flags(list(map(str, arguments))), source, output, log.append)
    return status, output.getvalue().decode(), "\n".join(log)


def test_three_processes_translate(program, images):
    text = "The dog barks.\nThe [dog] bark.\nWe chased the dogs.\n"
    for flags in ([images[0]], [images[1], "-f"], [images[0], "-e"]):
        text = subprocess.check_output([program, "-g", *flags], input=text, text=True)
    assert text == "The cat barks\n\nWe chased the cats\n\n"


def test_plain_output(images):
    status, output, log = run("-g", images[0], given=b"We sleep\r\nsleep we\n\xff\n\n")
    assert re.fullmatch(
        r"SENT: We sleep\n\[ LTOP.* \] ;  \(\d+ subject-head 0.000000 0 2 .*\)\n\n\n"
        r"SKIP: sleep we\n\n\nSKIP: \ufffd\n\n\nSKIP: \n\n\n",
        output,
    )
    assert (status, log) == (
        0, "NOTE: no result for line 3: the input is not UTF-8\nNOTE: parsed 1 / 4 sentences",
    )  # fmt: skip
    assert run("-g", images[0], given="sleep we\n")[0] == 255


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("-R", ""),
        ("-E", "We sleep\n\n\n"),
        (
            "-1Tf",
            r"SENT: .*\n\[ LTOP: h0\nINDEX: .*\nRELS: .*\n( \[ .*\n){2}HCONS: .*\nICONS: < > \]\n+",
        ),
        ("--report-labels", r'.*\n.* ;  \("S" \("NP" \("We"\)\) .*\n+'),
        ("--udx", r".*\n.*subject-head 0.*we-pronoun@subject-pronoun-lex .*\n+"),
        ("-Lbark,sleep", "SKIP: We sleep.\n\n\n"),
    ],
)
def test_flags(images, flags, expected):
    assert re.fullmatch(expected, run("-g", images[0], flags, given="We sleep.\n")[1])


def test_yy_input(images):
    tokens = '(1, 0, 1, <0:2>, 1, "we", 0, "null") (2, 1, 2, <3:8>, 1, "sleep", 0, "null")'
    _, output, log = run("-g", images[0], "-y", given=f"we sleep\n{tokens}\n")
    assert re.findall("^S.*", output, re.M) == ["SKIP: (yy mode)", "SENT: (yy mode)"]
    assert "bad YY input" in log


def test_the_best_have_the_probabilities_that_they_have_among_all(images, tmp_path):
    (model := tmp_path / "m.mem").write_text(
        "(0) [1 (0) verb-modifier head-complement head-complement] 1.5 {0 0 0 0} [0 0]\n"
        "(1) [1 (1) subject-head verb-modifier verb-modifier head-complement] -0.5 {0} [0 0]\n"
    )

    def probabilities(*flags):
        output = run(
            "-g", images[0], f"--maxent={model}", "--show-probability", *flags, given=AMBIGUOUS
        )[1]
        return [float(each) for each in re.findall("^probability = (.*)", output, re.M)]

    every = probabilities()
    assert math.isclose(sum(every), 1, abs_tol=1e-4)
    assert len(set(every)) > 2
    assert probabilities("-n", 2) == pytest.approx(every[:2])


def test_a_limit_is_told_as_one(images):
    _, output, log = run("-g", images[0], "--max-edges=5", "--tsdb-notes", given=AMBIGUOUS)
    assert '(:error . "limit reached: 5 edges' in output
    assert log.endswith("parsed 0 / 1 sentences, 1 undecided")


def test_a_fault_of_ours_costs_only_its_item(images, monkeypatch):
    def parse_tokens(self, tokens, trees, parse=tfs.Parser.parse_tokens):
        return parse(self, tokens) if len(tokens) == 2 else 1 / 0

    monkeypatch.setattr(tfs.Parser, "parse_tokens", parse_tokens)
    status, output, log = run("-g", images[0], given="The dog barks\nWe sleep\n")
    assert (status, output.count("\n\n\n")) == (0, 2)
    assert "undecided for line 1: tfs failed on this item: ZeroDivisionError" in log


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--ubertagging=0.01", "--ubertagging is not supported"),
        ("--pcfg file", "--pcfg is not supported"),
        ("--itsdb-forest", "--itsdb-forest is not supported"),
        ("-1l", "-l is not supported"),
        ("--moon", "--moon not recognized"),
        ("-n 0", "-n takes a positive whole number"),
        ("-r rot", "no root `rot`; did you mean `root`?"),
        ("absent.txt", "absent.txt: No such file"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(program, images, flags, message):
    done = subprocess.run(
        [program, "-g", images[0], *flags.split()], capture_output=True, input=b""
    )
    [line] = done.stderr.decode().splitlines()
    assert (done.returncode, done.stdout) == (2, b"")
    assert message in line


def test_mrss_in_utf_16_and_among_other_text(images):
    given = f"mine:\r\n{clause()}\r\n".encode("utf-16")
    _, output, log = run("-g", images[0], "-e", given=given)
    assert output == "The dog barked\n\n"
    assert log.startswith("NOTE: no MRS on line 1\n")
