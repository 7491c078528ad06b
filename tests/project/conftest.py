import pytest

_TYPES = """
string := *top*.
seq := *top*.
pair := seq & [ FIRST *top*, REST seq ].
end := seq.
sign := *top* & [ STEM seq, ARGS seq ].
"""
_TOP = """
:begin :type.
:include "types".
:end :type.
:begin :instance :status lex-entry.
:include "my words.tdl".
:end :instance.
:begin :instance.
:include "roots".
:end :instance.
"""


@pytest.fixture
def grammar(tmp_path):
    """Writes a small grammar, with some files added or replaced, and gives its directory."""

    def write(files):
        usual = {
            "types.tdl": _TYPES,
            "top.tdl": _TOP,
            "my words.tdl": 'dog := sign & [ STEM < "dog" > ].\n',
            "roots.tdl": "root := sign.\n",
        }
        for name, content in (usual | files).items():
            path = tmp_path / "grammar" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "grammar"

    return write
