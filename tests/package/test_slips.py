"""The slips of the differential run."""

import random
import runpy
from pathlib import Path

from support.pets import write_pets

make_slip = runpy.run_path(str(Path(__file__).parents[2] / "tools/corpus/slips.py"))["make_slip"]


def test_a_seed_gives_one_small_change_and_seeds_reach_every_file(tmp_path):
    root = write_pets(tmp_path)
    files = sorted(path.relative_to(root) for path in root.rglob("*.*"))
    slips = [make_slip(random.Random(seed), root, files) for seed in range(300)]
    assert slips[7] == make_slip(random.Random(7), root, files)
    assert {slip.file for slip in slips} == set(files)
    for slip in slips:
        lines = (root / slip.file).read_text().splitlines(keepends=True)
        assert lines[slip.line - 1] == slip.before != slip.after
        lines[slip.line - 1] = slip.after
        assert "".join(lines) == slip.text
