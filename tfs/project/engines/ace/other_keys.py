"""The keys of an ACE configuration that tfs has no use for, does not know, or misses."""

import difflib
import os
from collections.abc import Container
from pathlib import Path

from tfs.errors import Diagnostic, InputError, Location, Severity
from tfs.project.accounting import Treatment
from tfs.project.engines.ace import files
from tfs.project.engines.ace.keys import (
    KEYS,
    KEYS_OF_FILES,
    NEEDED,
    OPTIONAL_FILES,
    VITAL_FILES,
)
from tfs.project.engines.ace.values import Config
from tfs.project.loader import Loader
from tfs.project.mentions import semi_files
from tfs.text import SourceText, read_text

# A switch that makes ACE look these types up by name.
_TYPES_OF_SWITCH = {
    "simplify-lexicon": "con voc native_token_list",
    "extra-erg-dag-stash": "*ocons* *substcons* anti_synsem",
}


def account_for_keys(loader: Loader, config: Config) -> None:
    for key, (value, place) in loader.config.items():
        subject, account = f"the setting `{key}`", KEYS.get(key)
        if account is None:
            close = difflib.get_close_matches(key, KEYS, n=1, cutoff=0.8)
            why = f"tfs does not know {subject}; ACE 0.9.34 ignores it"
            fix = f"did you mean `{close[0]}`?" if close else "remove it, or put `;` before it"
            loader.not_understood(subject, value, place, value.replace('"', " ").split(), why, fix)
        elif key in (*VITAL_FILES, *OPTIONAL_FILES):
            paths = _unused_files(loader, config, key)
            if account.treatment is Treatment.COMPARED:
                loader.carry(subject, "", place, paths)
        elif account.treatment is Treatment.COMPARED:
            loader.carry(subject, " ".join(value.lower().split()), place)
        elif account.treatment is Treatment.NOT_APPLIED and config.is_on(key):
            loader.carry(subject, "", place)
            why = f"tfs does not apply {subject}: {account.reason}"
            loader.report("not-understood", "warning", why, place)
        elif key in _TYPES_OF_SWITCH:
            loader.mentions.add(_TYPES_OF_SWITCH[key] if config.is_on(key) else "", place)
        elif key not in KEYS_OF_FILES and "/" not in value:
            loader.mentions.add(value, place)


def missing_keys(keys: Container[str], entry: Path) -> Diagnostic | None:
    """One that is missing from a full set is a slip; a grammar with none is not meant for ACE."""
    missing = [key for key in NEEDED if key not in keys]
    if "quickcheck-code" not in keys and "quickcheck-instance" not in keys:
        missing.append("quickcheck-code")
    message = f"tfs does without these settings, but ACE needs them: {', '.join(missing)}"
    severity: Severity = "warning" if len(missing) <= len(NEEDED) // 2 else "note"
    found = Diagnostic("setting-for-ace", severity, message, Location(str(entry)))
    return found if missing else None


def check_needed_keys(loader: Loader, config: Config) -> None:
    if "quickcheck-code" not in config and (key := "quickcheck-instance") in config:
        name = config.text(key)
        if all(each.name != name.lower() for each in loader.definitions("instance")):
            message = f"ACE needs the quick-check instance `{name}`, which is not defined"
            loader.report("refused-by-ace", "warning", message, config.place(key))
    if found := missing_keys(loader.config, loader.entry.path):
        loader.add([found] if found.severity == "warning" else ())
        return
    entry = Location(str(loader.entry.path))
    if "preprocessor" not in config:
        message = "without `preprocessor`, ACE parses only YY input; tfs splits text at spaces"
        loader.report("no-tokeniser", "warning", message, entry)
    if "ARGS" not in config.features(key := "deleted-daughters"):
        message = "ACE forgets the type of a rule from which it deletes no daughters; tfs does not"
        place = config.place(key) if key in config else entry
        loader.report("differs-from-engine", "warning", message, place, f"add ARGS to `{key}`")


def _unused_files(loader: Loader, config: Config, key: str) -> list[Path]:
    """Those of a key that tfs has no use for, checked as far as ACE needs them."""
    paths, place = [config.file(key)], config.place(key)
    is_vital = key == "version" or (key in VITAL_FILES and not config.is_on("transfer"))
    if key.startswith("semantic-interface"):
        loader.mentions.add_semi(paths[0])
        paths = semi_files(paths)
    elif key == "quickcheck-code":
        loader.mentions.add_file(paths[0])
    for path in paths:
        if loader.exists(path) and path.is_file():
            if key == "quickcheck-code" and is_vital and (source := _quietly(loader, path)):
                loader.add([*files.check_text(source), *files.check_quick_check(source)])
            elif key == "version" and (source := _quietly(loader, path)):
                loader.add(files.check_version(source))
        elif is_vital:
            report_vital(loader, path, place)
        elif key != "semantic-interface":
            loader.report_missing(path, "warning", place)
    return paths


def _quietly(loader: Loader, path: Path) -> SourceText | None:
    """A file's text in whatever encoding: a fault in it must not keep tfs from parsing."""
    try:
        source = read_text(path, "latin-1")
    except InputError:
        return None
    loader.inputs[path] = source.digest
    return source


def report_vital(loader: Loader, path: Path, place: Location) -> None:
    message = (
        f"the file {os.path.relpath(path, loader.entry.home)} does not exist, and ACE needs it"
    )
    loader.report("refused-by-ace", "warning", message, place)
