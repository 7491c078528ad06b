"""What was generated from each item's readings, and the file in a gold profile that keeps it."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from tfs.errors import InputError, Location
from tfs.text import read_text

FILE_NAME = "generated.jsonl"
_HEADING = {"format": "tfs generated strings", "version": 1}


class GeneratedString(NamedTuple):
    """`uses` has the rules and entries of its derivation. `form` is its tokens in lower case."""

    text: str
    uses: tuple[str, ...]
    form: str = ""


class Paraphrases(NamedTuple):
    """For one item. `form` is the item's own, and `loss` says why no string has that."""

    strings: tuple[GeneratedString, ...] = ()
    form: str = ""
    is_parsed: bool = True
    undecided: str = ""
    loss: str = ""
    is_partial: bool = False  # it had too many MRSs to try them all


def read_strings(profile: Path) -> dict[str, Paraphrases] | None:
    """By the items' texts. None if the profile has none."""
    path = profile / FILE_NAME
    if not path.is_file():
        return None
    found = {}
    for number, line in enumerate(read_text(path).lf_text.rstrip().split("\n"), 1):
        place = Location(str(path), number)
        try:
            record = json.loads(line)
            if number == 1 and record != _HEADING:
                raise InputError(f"version {record['version']!r}; this tfs reads version 1", place)
            if number > 1:
                strings = (
                    GeneratedString(text, tuple(uses.split())) for text, uses in record["strings"]
                )
                found[record["input"]] = Paraphrases(tuple(strings), is_parsed=record["parsed"])
        except (ValueError, LookupError, TypeError, AttributeError):
            raise InputError("damaged: expected an item and its strings, in JSON", place) from None
    return found


def write_strings(profile: Path, items: Mapping[str, Paraphrases]) -> None:
    records = (
        {
            "input": text,
            "parsed": each.is_parsed,
            "strings": sorted((string.text, " ".join(string.uses)) for string in each.strings),
        }
        for text, each in items.items()
    )
    partial = profile / f"{FILE_NAME}.partial"
    with open(partial, "w", encoding="utf-8", newline="\n") as stream:
        stream.writelines(
            f"{json.dumps(each, ensure_ascii=False)}\n" for each in (_HEADING, *records)
        )
    os.replace(partial, profile / FILE_NAME)
