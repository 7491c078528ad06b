import pytest
from click.testing import CliRunner
from support.pets import SUITE, write_pets

from tfs.cli.app import cli
from tfs.regression import process_suite


@pytest.fixture
def pets(tmp_path):
    return write_pets(tmp_path / "pets")


@pytest.fixture
def suite(tmp_path):
    (tmp_path / "suite.txt").write_text(SUITE)
    return tmp_path / "suite.txt"


@pytest.fixture
def gold(tmp_path, pets, suite):
    return process_suite(pets, suite, tmp_path / "gold").profile


@pytest.fixture
def command():
    def run(*arguments):
        return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)

    return run
