"""The project file, tfs.toml, which says what `tfs check` is to keep quiet about."""

import os
import re
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from tfs.compiler.names import did_you_mean
from tfs.errors import Diagnostic, InputError, Location
from tfs.lint.codes import CODES
from tfs.text import read_text

FILE_NAME = "tfs.toml"
FORMAT_VERSION = 1


class Silence(NamedTuple):
    """`file` and `name` are shell patterns."""

    code: str = "*"
    file: str = "*"
    name: str = "*"

    def covers(self, found: Diagnostic, root: Path, name: str) -> bool:
        """`name` is that of the definition where it was found. Errors cannot be silenced."""
        file = Path(os.path.relpath(found.location.file, root)).as_posix()
        return (
            found.severity != "error"
            and self.code in ("*", found.code)
            and fnmatchcase(file, self.file.replace("\\", "/").removeprefix("./"))
            and (name == self.name.lower() or fnmatchcase(name, self.name.lower()))
        )


def read_silences(root: Path, encoding: str | None) -> list[Silence]:
    path = root / FILE_NAME
    if not os.path.lexists(path):
        return []
    import tomllib

    lines = read_text(path, encoding, blank_comments=None).lines()

    def fault(message: str, word: str) -> InputError:
        line = next((n for n, text in enumerate(lines, 1) if word in text.partition("#")[0]), 0)
        return InputError(message, Location(str(path), line if word else 0))

    try:
        data = tomllib.loads("\n".join(lines))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        place = Location(str(path), int(line[1]) if line else len(lines))
        raise InputError(f"this is not TOML: {error}", place) from None
    version = data.pop("version", FORMAT_VERSION)
    if type(version) is not int or version < 1:
        raise fault(f"the version must be a number, such as {FORMAT_VERSION}", "version")
    if version > FORMAT_VERSION:
        message = (
            f"this file has format version {version}; upgrade tfs, which reads {FORMAT_VERSION}"
        )
        raise fault(message, "version")
    section = data.pop("check", {})
    items = section.pop("ignore", []) if isinstance(section, dict) else None
    if not isinstance(items, list):
        raise fault('expected `[check]`, and below it `ignore = ["code", ...]`', "check")
    for key in (*data, *section):
        raise fault(f"unknown key `{key}`; the keys are `version`, and `ignore` in `[check]`", key)
    silences = []
    for item in items:
        fields = {"code": item} if isinstance(item, str) else item
        if not (
            isinstance(fields, dict)
            and fields
            and all(key in Silence._fields and type(text) is str for key, text in fields.items())
        ):
            message = "each item of `ignore` is a code, or a table of `code`, `file` and `name`"
            raise fault(f"{message}, not {item!r}", "ignore")
        if (code := fields.get("code", "*")) not in (*CODES, "*"):
            advice = did_you_mean(code.lower(), CODES)
            raise fault(f"unknown code `{code}`" + (advice and f"; {advice}"), code)
        silences.append(Silence(**fields))
    return silences
