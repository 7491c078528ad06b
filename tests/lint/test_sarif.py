import json

from click.testing import CliRunner
from support.pets import edit

import tfs
from tfs.cli.app import cli


def test_findings_have_their_places_in_the_checkout(tmp_path):
    (tmp_path / ".git").mkdir()
    example = tfs.copy_example(tmp_path / "my grammär")[0]
    edit(example / "roots.tdl", "SYNSEM clause", "SYNSEM clause & noun-phrase")
    done = CliRunner().invoke(cli, ["check", str(example), "--sarif"])
    [run] = json.loads(done.stdout)["runs"]
    [result], [finding] = run["results"], tfs.check(example).diagnostics
    assert (done.exit_code, result["level"], result["ruleId"]) == (1, "error", "constraint-clash")
    assert run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"] == result["ruleId"]
    place = result["locations"][0]["physicalLocation"]
    assert place["artifactLocation"]["uri"] == "my%20gramm%C3%A4r/example/roots.tdl"
    assert place["region"]["startLine"] == finding.location.line
    notes = [each["message"]["text"] for each in result["relatedLocations"]]
    assert notes == [note for _, note in finding.related] != []
