import codecs
import os
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tfs.errors import InputError
from tfs.text import MAX_FILE_BYTES, decode, read_text
from tfs.text.source import blank_line_comments

FILE = Path("file.tdl")
JAPANESE = 'inu := noun & [ STEM < "犬" > ]. ; 表示\r\n'


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
    ],
)
def test_unicode_needs_no_declaration(mark, encoding):
    data = mark + JAPANESE.encode(encoding)
    source = decode(data, FILE)
    assert source.text == JAPANESE
    assert source.encode(source.text) == data


@pytest.mark.parametrize(
    ("name", "codec", "word"),
    [
        ("euc-jp", "euc_jp", "犬"),
        ("euc-jp", "euc_jp", "動物"),  # also valid as UTF-8
        ("Japanese-Shift-JIS-dos", "shift_jis", "表"),
        ("shift_jis", "cp932", "①"),
        ("iso-latin-1-unix", "latin-1", "café"),
        ("mule-utf-8", "utf-8", "café"),
    ],
)
def test_a_coding_line_names_the_encoding(name, codec, word):
    text = f';;; -*- Mode: TDL; Coding: {name}; -*-\na := b & [ C "{word}" ].\n'
    source = decode(text.encode(codec), FILE)
    assert (source.text, source.diagnostics) == (text, ())
    assert source.encode(text) == text.encode(codec)


@pytest.mark.parametrize("name", ["iso-8859-1", "euc-jp", "utf-16", "no-such-thing", "rot13"])
def test_utf8_overrules_a_wrong_coding_line(name):
    text = f"; coding: {name}\n{JAPANESE}"
    source = decode(text.encode(), FILE)
    assert source.text == text
    assert [d.code for d in source.diagnostics] == ["wrong-coding-line"]


def test_an_ambiguous_encoding_is_not_guessed():
    data = 'a := b.\nc := d & [ E "café" ].\n'.encode("latin-1")
    with pytest.raises(InputError, match=r"file\.tdl:2: .*--encoding"):
        decode(data, FILE, blank_comments=blank_line_comments)
    assert "café" in decode(data, FILE, "latin-1").text


def test_the_option_does_not_override_a_file_that_is_utf8():
    assert decode("café".encode(), FILE, "latin-1").text == "café"


def test_stray_bytes_in_a_comment_survive():
    data = 'a := b & [ C "é" ]. ; caf'.encode() + b"\xe9\n"
    source = decode(data, FILE, blank_comments=blank_line_comments)
    assert [d.code for d in source.diagnostics] == ["undecodable-comment"]
    assert source.encode(source.text) == data
    assert source.excerpt().endswith("caf\ufffd\n")


def test_both_spellings_of_one_character_survive():
    data = b"; coding: cp932\n; \x81\xe0\n; \x87\x90\nx\n"
    source = decode(data, FILE)
    assert source.encode(source.text.replace("x", "y")) == data.replace(b"x", b"y")


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.sampled_from([b"", b"; coding: euc-jp\n", b"; coding: sjis\n", codecs.BOM_UTF16_LE]),
    st.binary(max_size=12),
)
def test_whatever_decodes_encodes_to_the_same_bytes(head, tail):
    data = head + b"; " + tail
    try:
        source = decode(data, FILE, blank_comments=blank_line_comments)
    except InputError as error:
        assert error.location.file == "file.tdl"
    else:
        assert source.encode(source.text) == data


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_lines_and_locations(newline):
    source = decode(f"ab{newline}c\x85d{newline}".encode(), FILE)
    assert source.newline == newline
    assert source.lines() == ["ab", "c\x85d"]
    assert source.location(source.text.index("d"))[1:] == (2, 3)


def test_text_that_the_encoding_cannot_hold_is_refused():
    with pytest.raises(InputError, match="cannot be written"):
        decode(b"\xe9", FILE, "latin-1").encode("犬")


def test_unusable_files_are_refused_by_name(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "binary").write_bytes(b"abc\0d")
    with open(tmp_path / "huge", "wb") as stream:
        stream.truncate(MAX_FILE_BYTES + 1)
    causes = {"pipe": "pipe", "binary": "NUL", "huge": "limit", "gone": "No such", "": "directory"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause) as raised:
            read_text(tmp_path / name)
        assert raised.value.location.file == str(tmp_path / name)
