"""`tfs parse` in a pipe and at a terminal."""

import json
import os
import select
import subprocess
import sys

import pytest
from click.testing import CliRunner
from support.pets import edit

from tfs import Parser, copy_example, load_grammar
from tfs.cli.app import cli
from tfs.semantics.formats import FORMATS

pty = pytest.importorskip("pty")
AMBIGUOUS = "I saw the fox with a telescope with a telescope."


@pytest.fixture
def grammar(tmp_path):
    return copy_example(tmp_path)[0]


def parse(grammar, *arguments):
    return CliRunner().invoke(cli, ["parse", str(grammar), *arguments]).stdout


class Terminal:
    def __init__(self, grammar, **environment):
        self._ours, theirs = pty.openpty()
        environment = {**os.environ, "NO_COLOR": "", "TERM": "xterm", **environment}
        environment["XDG_STATE_HOME"] = str(grammar.parent / "state")
        command = [sys.executable, "-m", "tfs", "parse", grammar]
        self.process = subprocess.Popen(
            command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment
        )
        os.close(theirs)
        self._read()

    def ask(self, line):
        os.write(self._ours, f"{line}\n".encode())
        return self._read()

    def close(self):
        os.write(self._ours, b"\x04")
        status = self.process.wait(60)
        os.close(self._ours)
        return status

    def _read(self):
        text = b""
        while not text.endswith(b"tfs> ") and select.select([self._ours], [], [], 60)[0]:
            text += os.read(self._ours, 4096)
        return text.decode()


def test_the_prompt_shows_a_few_readings_and_follows_edits(grammar):
    terminal = Terminal(grammar)
    answer = terminal.ask(AMBIGUOUS)
    assert answer.count("Reading ") == 3
    assert "The other 2 are left out; --all has them." in answer
    assert "\x1b[31m0 readings" in terminal.ask("The yak slept.")
    edit(grammar / "lexicon.tdl", "dog := common-noun-lex", "dog := common-noun-lx")
    assert "undefined type" in terminal.ask("The yak slept.")
    edit(grammar / "lexicon.tdl", "common-noun-lx", "common-noun-lex")
    edit(grammar / "lexicon.tdl", '"dog"', '"yak"')
    assert "1 reading" in terminal.ask("\x1b[A")  # the up arrow
    assert terminal.close() == 0


def test_no_color_and_no_breaks_inside_words(grammar):
    terminal = Terminal(grammar, NO_COLOR="1", COLUMNS="40")
    answer = terminal.ask("The extraordinarily unfamiliar yak slept.").partition("\n")[2]
    terminal.close()
    assert "\x1b[3" not in answer
    assert '"extraordinarily",' in answer
    assert max(map(len, answer.splitlines()[1:])) <= 40


def test_a_pipe_gets_every_reading_unless_it_asks_for_fewer(grammar):
    assert parse(grammar, AMBIGUOUS).count("LTOP") == 5
    brief = parse(grammar, AMBIGUOUS, "-n", "2", "--no-mrs")
    assert (brief.count("Reading "), brief.count("LTOP")) == (2, 0)
    assert (
        len(json.loads(parse(grammar, AMBIGUOUS, "-n", "2", "--json"))["items"][0]["readings"]) == 2
    )


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_writes_the_semantics(grammar, name):
    text = parse(grammar, "The mice slept.", "--format", name).partition('"slept"')[2]
    assert "sleep" in text
    assert '_rel"<-1:-1>' not in text


def test_a_reading_gives_pydelphins_objects(grammar):
    [reading] = Parser(load_grammar(grammar)).parse("The mice slept.").readings
    assert (
        len(reading.to_mrs().rels)
        == len(reading.to_dmrs().nodes)
        == len(reading.to_eds().nodes)
        == 3
    )
    assert reading.to_derivation().entity == "subject-head"
