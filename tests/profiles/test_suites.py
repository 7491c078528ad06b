import gzip

import pytest
from support.profiles import RELATIONS, write_profile

from tfs.errors import InputError
from tfs.profiles import read_suite

TEXT = "kočky předou\n\n*předou kočky\n  psi štěkají \n"
ITEMS = [(1, "kočky předou", 1), (2, "předou kočky", 0), (3, "psi štěkají", 1)]


def items(path, **options):
    return [item[:3] for item in read_suite(path, **options)]


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.rstrip().encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-le"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace("*", " * ").encode(),
        TEXT.replace(" ", "\xa0").encode(),
        ("; -*- coding: iso-8859-2 -*-\n" + TEXT).encode("iso-8859-2"),
    ],
)
def test_a_text_suite_reads_the_same_however_it_was_saved(tmp_path, data):
    (tmp_path / "my suite.txt").write_bytes(data)
    assert items(tmp_path / "my suite.txt") == ITEMS


def test_an_undeclared_encoding_is_asked_for(tmp_path):
    path = tmp_path / "suite.txt"
    path.write_bytes(b"plain\n" + TEXT.encode("cp1250"))
    with pytest.raises(InputError, match=r"suite.txt:2: .*--encoding"):
        read_suite(path)
    assert items(path, encoding="cp1250")[1][1] == "kočky předou"


def test_a_long_suite_can_be_read_again_and_again(tmp_path):
    (tmp_path / "suite.txt").write_text(TEXT * 3000, encoding="utf-8")
    suite = read_suite(tmp_path / "suite.txt")
    assert len(suite) == len(list(suite)) == len(list(suite)) == 9000


def test_items_know_their_lines(tmp_path):
    (tmp_path / "suite.txt").write_text(TEXT, encoding="utf-8")
    assert [item.location.line for item in read_suite(tmp_path / "suite.txt")] == [1, 3, 4]


def test_a_skeleton_keeps_ids_escapes_and_carriage_returns(tmp_path):
    write_profile(tmp_path, {}, item=[r"20@me\shome \\s@1@", "10@saved on Windows\r@2@", "30@x@@"])
    assert items(tmp_path) == [(20, r"me@home \s", 1), (10, "saved on Windows\r", 2), (30, "x", -1)]
    assert items(tmp_path / "item") == items(tmp_path)


def test_a_gzipped_skeleton_may_share_the_relations_file_above_it(tmp_path):
    (tmp_path / "Relations").write_text(RELATIONS)
    (tmp_path / "one").mkdir()
    (tmp_path / "one/item.gz").write_bytes(gzip.compress("7@猫が寝る@1@\r\n".encode("euc-jp")))
    assert items(tmp_path / "one", encoding="euc-jp") == [(7, "猫が寝る", 1)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2@me@home@1@", r"item:2: 5 fields .* must be written"),
        ("2@cut", r"item:2: 2 fields .* truncated"),
        ("two@x@1@", r"item:2: i-id is 'two'"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, message):
    write_profile(tmp_path, {}, item=["1@fine@1@", row])
    with pytest.raises(InputError, match=message):
        read_suite(tmp_path)


def test_absent_and_empty_suites_are_refused(tmp_path):
    with pytest.raises(InputError, match="no such test suite"):
        read_suite(tmp_path / "absent")
    with pytest.raises(InputError, match="neither a profile nor a skeleton"):
        read_suite(tmp_path)
    (tmp_path / "blank.txt").write_text("\n \n")
    with pytest.raises(InputError, match="no items"):
        read_suite(tmp_path / "blank.txt")
