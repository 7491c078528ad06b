"""`--update` keeps all that it did not produce, or refuses."""

import gzip

import pytest
from support.pets import edit, write_pets
from support.profiles import RELATIONS, files_of, write_profile

from tfs.errors import InputError
from tfs.regression import process_suite, run_tests

EXTENDED = RELATIONS.replace("  i-wf", "  i-speaker :string\n  i-wf").replace(
    "  error :string", "  error :string\n  p-verdict :string"
)
EXTENDED += "\nrecording:\n  i-id :integer :key\n  file :string\n"
EXTENDED += "\nremark:\n  parse-id :integer :key\n  text :string\n"


@pytest.fixture
def pets(tmp_path):
    return write_pets(tmp_path / "pets")


@pytest.fixture
def gold(tmp_path):
    tables = {
        "item": ["70@cats purr@A@1@elicited", "30@purr cats@B@2@"],
        "parse": ["5@70@0@@checked", "6@30@0@@"],
        "recording": ["70@tape-1.wav"],
        "remark": ["6@odd"],
    }
    folder = write_profile(tmp_path / "gold", {}, **tables)
    (folder / "relations").write_text(EXTENDED)
    return folder


def rows(gold, table):
    return (gold / table).read_text().splitlines()


def update(pets, gold, text):
    suite = gold.parent / "suite.txt"
    suite.write_text(text)
    return run_tests(pets, gold=gold, testsuite=suite, update=True).results[0].update


def test_ids_columns_and_tables_survive_new_items(pets, gold):
    assert update(pets, gold, "dogs purr\npurr cats\ncats purr\n") == "updated"
    assert [row.split("@")[:5] for row in rows(gold, "item")] == [
        ["71", "dogs purr", "", "1", ""],
        ["30", "purr cats", "B", "2", ""],
        ["70", "cats purr", "A", "1", "elicited"],
    ]
    assert [row.split("@")[:5] for row in rows(gold, "parse")] == [
        ["71", "71", "1", "", ""],
        ["6", "30", "0", "", ""],
        ["5", "70", "1", "", "checked"],
    ]
    assert (rows(gold, "recording"), rows(gold, "remark")) == (["70@tape-1.wav"], ["6@odd"])
    assert "# the sentence" in (gold / "relations").read_text()
    assert run_tests(pets, gold=gold).passed
    assert update(pets, gold, "dogs purr\npurr cats\ncats purr\n") == "unchanged"


def test_so_they_do_without_a_suite_and_gzipped(pets, gold):
    items = (gold / "item").read_bytes()
    (gold / "item").unlink()
    (gold / "item.gz").write_bytes(gzip.compress(items))
    assert run_tests(pets, gold=gold, update=True).results[0].update == "updated"
    assert gzip.decompress((gold / "item.gz").read_bytes()) == items


@pytest.mark.parametrize(
    ("suite", "relations", "tables", "loss"),
    [
        ("purr cats\n", "", {}, "i-speaker, i-comment, p-verdict of item 70"),
        ("cats purr\n", "", {}, "rows of `remark`"),
        (None, "note:\n parse-id :integer\n result-id :integer\n", {"note": "5@0"}, "table `note`"),
        (None, "", {"parse": "5@70@0@@\n6@30@0@@\n7@70@0@@"}, "parses of earlier runs"),
    ],
)
def test_what_cannot_be_kept_stops_the_update(pets, gold, suite, relations, tables, loss):
    (gold / "relations").write_text(f"{EXTENDED}\n{relations}")
    for name, text in tables.items():
        (gold / name).write_text(f"{text}\n")
    before = files_of(gold)
    with pytest.raises(InputError, match=f"--update would lose .*{loss}"):
        update(pets, gold, suite or "cats purr\npurr cats\n")
    assert files_of(gold) == before


def test_a_skeleton_adds_its_own_but_overwrites_nothing(tmp_path, pets):
    (tmp_path / "s.txt").write_text("cats purr\n")
    gold, skeleton = (process_suite(pets, tmp_path / "s.txt", tmp_path / n).profile for n in "gs")
    edit(gold / "item", "@cats purr@@@", "@cats purr@@cat.PL purr@")
    edit(skeleton / "item", "1@@@@1@@cats purr@@@@", "9@@@@1@@cats purr@@@They purr.@")
    (skeleton / "item-phenomenon").write_text("1@9@4@@\n")
    run_tests(pets, gold=gold, testsuite=skeleton, update=True)
    assert rows(gold, "item")[0].startswith("1@@@@1@@cats purr@@cat.PL purr@They purr.@")
    assert rows(gold, "item-phenomenon") == ["1@1@4@@"]
    edit(skeleton / "item", "They purr.", "They hum.")
    with pytest.raises(InputError, match="i-translation of item 1"):
        run_tests(pets, gold=gold, testsuite=skeleton, update=True)
