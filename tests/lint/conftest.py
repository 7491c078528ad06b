import pytest
from support.grammars import write_grammar

from tfs.lint import check


@pytest.fixture
def findings(tmp_path):
    """Errors and warnings of a grammar made of these parts; of one code, if it is given."""

    def run(code=None, **parts):
        found = check(write_grammar(tmp_path, **parts)).diagnostics
        return [each for each in found if (each.code == code if code else each.severity != "note")]

    return run
