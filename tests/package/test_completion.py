import shutil
import subprocess
import sysconfig

import pytest

import tfs


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("tra", "transfer translate"),
        ("clean example --in", "--in-place --input"),
        ("why example third-p", "third-plural"),
        ("why nowhere third-p", ""),
    ],
)
def test_bash_completes(tmp_path, words, expected):
    tfs.copy_example(tmp_path)
    script = f"""PATH={sysconfig.get_path("scripts")}:$PATH
        eval "$(tfs completion bash)"
        COMP_WORDS=(tfs {words}) COMP_CWORD={len(words.split())}
        _tfs_completion tfs
        echo "${{COMPREPLY[@]}}"
    """
    done = subprocess.run(["bash", "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == expected.split()
    assert "Traceback" not in done.stderr
