import gzip

import pytest
from support.profiles import reading, write_profile

from tfs.errors import InputError
from tfs.profiles import read_profile

ITEMS = {
    "cats purr": [reading(), reading(rule="head-subj")],
    "*purr cats": [],
    "dogs bark": [reading("dogs", "bark"), reading("dogs", "bark", "head-subj")],
}


@pytest.fixture
def profile(tmp_path):
    return write_profile(tmp_path / "gold", ITEMS)


def contents(path):
    return [[r[:2] for r in outcome.readings] for _, outcome in read_profile(path)]


def edit_rows(path, change):
    path.write_text("".join(change(path.read_text().splitlines(keepends=True))))


def test_tables_are_joined_by_their_declared_columns(profile):
    assert contents(profile) == list(ITEMS.values())
    assert read_profile(profile).engine == "ace"


def test_rows_may_come_in_any_order(profile):
    edit_rows(profile / "parse", reversed)
    edit_rows(profile / "result", lambda rows: rows[2:] + rows[:2])
    assert contents(profile) == list(ITEMS.values())


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.rstrip("\n").encode(),
        lambda text: (text + "\n\n").encode(),
    ],
)
@pytest.mark.parametrize("zipped", [False, True])
def test_tables_read_the_same_however_they_were_saved(profile, save, zipped):
    for path in list(profile.iterdir()):
        data = save(path.read_text())
        path.unlink()
        if zipped and path.name != "relations":
            path, data = path.with_suffix(".gz"), gzip.compress(data)
        path.write_bytes(data)
    assert contents(profile) == list(ITEMS.values())


@pytest.mark.parametrize(
    ("table", "change", "message"),
    [
        (
            "result",
            lambda rows: rows[:2],
            r"parse:3: item 3 has 2 readings, of which 0 .*truncated",
        ),
        ("result", lambda rows: rows[:3], r"parse:3: item 3 has 2 readings, of which 1"),
        ("result", lambda rows: [], r"parse:1: item 1 has 2 readings"),
        ("result", lambda rows: [*rows[:3], rows[3][:20]], r"result:4: 3 fields"),
        ("parse", lambda rows: rows[:2], r"result:3: parse 3 is not in .*parse"),
        ("parse", lambda rows: rows[::2], r"item:2: item 2 has no row in .*parse"),
        ("item", lambda rows: rows[:2], r"parse:3: item 3 is not in the item table"),
        ("relations", lambda rows: ["what is this\n"], r"relations:1: expected"),
    ],
)
def test_a_truncated_table_is_named_with_its_row(profile, table, change, message):
    edit_rows(profile / table, change)
    with pytest.raises(InputError, match=message):
        read_profile(profile)


@pytest.mark.parametrize("table", ["item", "parse", "result", "relations"])
def test_a_missing_table_is_named(profile, table):
    (profile / table).unlink()
    with pytest.raises(InputError, match=f"{table}: .*missing"):
        read_profile(profile)


def test_a_cut_gzip_file_is_named(profile):
    data = gzip.compress((profile / "result").read_bytes())
    (profile / "result").unlink()
    (profile / "result.gz").write_bytes(data[:-20])
    with pytest.raises(InputError, match=r"result.gz: .*truncated"):
        read_profile(profile)


def test_an_engine_may_keep_only_its_best_results(profile):
    edit_rows(profile / "result", lambda rows: rows[::2])
    outcomes = [outcome for _, outcome in read_profile(profile)]
    assert [(len(o.readings), o.total) for o in outcomes] == [(1, 2), (0, 0), (1, 2)]


@pytest.mark.parametrize(
    ("readings", "error", "undecided"),
    [
        (-1, "No analysis found corresponding to token - LIMIT", False),
        (-1, 'no lexicon entries for: "purr"', False),
        (0, "post-reduction lexical gap", False),
        (-1, "Probable runaway rule: parse/generate aborted", True),
        (0, "ran out of RAM while building forest", True),
        (0, "edge limit exhausted (4000 edges)", True),
        (-1, "", True),
    ],
)
def test_a_recorded_limit_is_not_a_lack_of_readings(tmp_path, readings, error, undecided):
    write_profile(tmp_path, {"cats purr": []}, parse=[f"1@1@{readings}@{error}"])
    ((_, outcome),) = read_profile(tmp_path)
    assert (bool(outcome.undecided), outcome.total) == (undecided, None if undecided else 0)


def test_the_latest_annotation_of_a_treebank_counts(tmp_path):
    write_profile(
        tmp_path,
        {"cats purr": [reading()], "dogs bark": [reading("dogs", "bark")]},
        tree=["1@1@1", "2@1@1", "2@2@0"],
        preference=["1@1@0", "2@1@0"],
    )
    assert read_profile(tmp_path).treebanked
    assert contents(tmp_path) == [[reading()], []]
