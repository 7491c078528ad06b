import pytest
from support.grammars import write_grammar

import tfs


@pytest.mark.parametrize(("stem", "warnings"), [("list", 1), ("#stem", 0)])
def test_a_rule_that_drops_the_spelling_before_a_spelling_rule(tmp_path, stem, warnings):
    write_grammar(
        tmp_path,
        types="bare := *top*.\nmiddle := *top*.\ndone := *top*.",
        lexicon='w := sign & [ STEM < "w" >, CAT bare ].',
        lexical_rules=f"first := sign & [ CAT middle, STEM {stem},\n"
        f"  ARGS < [ CAT bare, STEM {stem} ] > ].\n"
        "second :=\n%suffix (* s)\nsign & [ CAT done, ARGS < [ CAT middle ] > ].\n",
    )
    codes = [each["code"] for each in tfs.check(tmp_path).to_json()["diagnostics"]]
    assert codes.count("spelling-lost") == warnings
