import gc
import json
import shutil
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.pets import edit

import tfs


def readings(image, sentence="The mice slept."):
    return len(tfs.Parser(tfs.load_image(image)).parse(sentence).readings)


def with_manifest(image, copy, change):
    with zipfile.ZipFile(image) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            new.writestr(
                name, json.dumps(json.loads(data) | change) if name == "manifest.json" else data
            )
    return copy


def test_version_1_opens():
    assert readings(Path(__file__).with_name("image-1.dat")) == 1


def test_files_named_by_absolute_paths_and_models_are_stored_too(tmp_path, monkeypatch):
    example = tfs.copy_example(tmp_path / "a")[0]
    shutil.move(example / "lexicon.tdl", tmp_path / "a/words.tdl")
    edit(example / "example.tdl", '"lexicon', f'"{tmp_path}/a/words')
    (example / "m.mem").write_text(
        "(0) [1 (0) past-verb intransitive-verb-lex] 1.5 {0 0 0 0} [0 0]\n"
    )
    edit(example / "ace/config.tdl", "orth-path", f'maxent-model := "{example}/m.mem".\north-path')
    tfs.write_image(example, tmp_path / "g.dat")
    shutil.rmtree(tmp_path / "a")
    for _ in ("cached", "not"):
        [reading] = tfs.Parser(tfs.load_image(tmp_path / "g.dat")).parse("Mice slept").readings
        assert reading.score == 1.5
        monkeypatch.setenv("TFS_NO_CACHE", "1")


def test_the_copies_go_with_the_grammar(images):
    grammar = tfs.load_image(images[0])
    entry = grammar.path
    assert entry.exists()
    del grammar
    gc.collect()
    assert not entry.exists()


@pytest.mark.parametrize("name", ["ace/config.tdl", "irregs.tab", "new.tdl", "ace"])
def test_an_image_never_takes_the_place_of_a_grammars_file(tmp_path, name):
    example = tfs.copy_example(tmp_path)[0]
    with pytest.raises(tfs.InputError, match=r"overwrite|not a plain file"):
        tfs.write_image(example, example / name)


def test_images_that_cannot_be_used(images, tmp_path):
    (foreign := tmp_path / "ace.dat").write_bytes(b"frozen grammar file: ace |0.9.34|" + bytes(99))
    (empty := tmp_path / "empty.dat").touch()
    escape = {"entry": "../../x", "files": {"../../x": ""}}
    for image, message in (
        (foreign, "made by ACE"),
        (empty, "not an image"),
        (with_manifest(images[0], tmp_path / "newer.dat", {"version": 2}), "newer than this tfs"),
        (with_manifest(images[0], tmp_path / "escape.dat", escape), "is damaged"),
    ):
        with pytest.raises(tfs.InputError, match=message) as raised:
            tfs.load_image(image)
        assert "\n" not in str(raised.value)


@settings(max_examples=150)
@given(place=st.integers(0, 10**6), bits=st.integers(0, 255), from_end=st.booleans())
def test_damage_is_noticed_or_harmless(images, place, bits, from_end):
    data = bytearray(images[0].read_bytes())
    at = len(data) - 1 - place % 2500 if from_end else place % len(data)
    data[at:] = bytes([data[at] ^ bits]) + data[at + 1 :] if bits else b""
    (damaged := images[0].with_name("damaged.dat")).write_bytes(data)
    try:
        assert readings(damaged) == 1
    except tfs.InputError as error:
        assert "damaged" in error.message
