import pytest
from support.grammars import PRELUDE, SIGN
from support.reductions import agreement_grammar


@pytest.fixture
def folder(tmp_path):
    """Cleaning either of its two type files alone would break it."""
    return agreement_grammar(
        tmp_path / "g",
        "noun := *top*.\nsecond := first.\nthird := *top*.\n",
        {"a": "noun"},
        prelude=PRELUDE + SIGN + "first := *top*.\nfourth := third.\n",
    )
