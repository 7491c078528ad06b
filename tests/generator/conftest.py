import pytest

import tfs


@pytest.fixture
def example(tmp_path):
    return tfs.copy_example(tmp_path)[0]


@pytest.fixture
def extend(example):
    """Adds text to files of the example: `lexicon=...` goes to lexicon.tdl."""

    def add(config="", files=None, **parts):
        texts = {"ace/config.tdl": config, **{f"{name}.tdl": text for name, text in parts.items()}}
        for name, text in (texts | (files or {})).items():
            with open(example / name, "a", encoding="utf-8") as stream:
                stream.write(f"\n{text}\n")
        return example

    return add
