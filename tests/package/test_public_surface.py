from pathlib import Path

import pytest
from support.surface import surface

RELEASES = sorted((Path(__file__).parent / "released").glob("*.txt"))


@pytest.fixture(scope="module")
def present():
    return set(surface())


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_all_that_a_release_offered_is_still_there(release, present):
    promised = release.read_text(encoding="utf-8").splitlines()
    kinds = {fact.split()[0] for fact in promised}
    assert kinds >= {"name", "keyword", "member", "command", "option", "key", "status", "code"}
    assert [fact for fact in promised if fact not in present] == []


def test_the_first_release_is_pinned():
    assert RELEASES[0].stem == "0.1.0"
