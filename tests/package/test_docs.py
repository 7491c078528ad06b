import re
import shlex
import subprocess
from pathlib import Path

import pytest
from click.testing import CliRunner

import tfs
import tfs.dot
import tfs.lfg
import tfs.tagging
import tfs.trees
from tfs.cli.app import cli

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
API = (ROOT / "docs/api.md").read_text(encoding="utf-8")


def test_the_api_page_has_every_public_name():
    packages = (tfs, tfs.tagging, tfs.trees, tfs.lfg, tfs.dot)
    assert [
        n for package in packages for n in package.__all__ if not re.search(rf"`{n}\b", API)
    ] == []


def test_the_api_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", API, re.DOTALL)[1], {})
    assert "_mouse_n_rel" in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_the_readme_leads_here(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
    assert page == PAGES[0] or f"(docs/{page.name})" in PAGES[0].read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_command_in_the_docs_runs_on_the_example(page, tmp_path, monkeypatch):
    """Words in capitals stand for the reader's own files, so such lines are no examples."""
    monkeypatch.chdir(tmp_path)
    tfs.copy_example(".")
    for step in ("init", "add -A", "-c user.name=t -c user.email=t@example.invalid commit -m all"):
        subprocess.run(["git", *step.split()], check=True, capture_output=True)
    blocks = "".join(re.findall(r"(?ms)^```\w*\n(.*?)^```", page.read_text(encoding="utf-8")))
    for line in re.findall(r"(?m)^(?:\$ )?tfs (.*)", blocks):
        if not re.search(
            r"\b[A-Z]{3,}\b|\bA B\b", re.sub(r"#.*|\bHEAD\b|\bPERNUM\b|\S+\.[A-Z.]+", "", line)
        ):
            result = CliRunner().invoke(
                cli, shlex.split(line, comments=True), catch_exceptions=False
            )
            assert result.exit_code < 2, f"{line}: {result.output}"
