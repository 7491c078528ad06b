import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tfs
from tfs.cli.app import COMMANDS
from tfs.kernel import native

PACKAGE = Path(tfs.__file__).parent


def run(code, *arguments, **options):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, **options)


@pytest.mark.parametrize("name", tfs.__all__)
def test_a_public_name_is_there_and_explained(name):
    assert getattr(tfs, name).__doc__


def test_help_lists_every_command_and_imports_nothing_heavy():
    code = (
        "import atexit, sys, tfs.cli; atexit.register(lambda: print(*sys.modules)); tfs.cli.main()"
    )
    words = set(run(code, "--help").stdout.split())
    assert words >= set(COMMANDS)
    assert not words & {"lark", "networkx", "numpy", "delphin", "rich", "tfs.kernel"}


def test_help_groups_the_commands_with_cleaning_first():
    text = run("import tfs.cli; tfs.cli.main()", "--help").stdout
    groups = [group.split("\n") for group in text.strip().split("\n\n")[4:]]
    assert groups[0][0] == "Clean a grammar:"
    assert groups[0][1].split()[0] == "clean"
    assert [line.split()[0] for group in groups for line in group[1:]] == COMMANDS


@pytest.mark.parametrize("is_installed", [True, False])
def test_a_checkout_does_not_hide_the_installed_kernel(tmp_path, is_installed):
    ignored = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(PACKAGE, tmp_path / "checkout" / "tfs", ignore=ignored)
    installed = tmp_path / "site" / "tfs" / "kernel"
    installed.mkdir(parents=True)
    if is_installed:
        shutil.copy(native.__file__, installed)
    code = (
        "import sys; sys.path.append(sys.argv[1]); import tfs.kernel as k; print(k.native.__file__)"
    )
    command = [sys.executable, "-S", "-c", code, tmp_path / "site"]
    done = subprocess.run(command, cwd=tmp_path / "checkout", capture_output=True, text=True)
    if is_installed:
        assert done.stdout.startswith(str(installed))
    else:
        assert "pip install ." in done.stderr
