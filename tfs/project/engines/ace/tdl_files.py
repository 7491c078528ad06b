"""Loading the TDL files of an ACE configuration, as ACE reads them."""

import os
from functools import partial

from tfs.errors import Location
from tfs.project.engines.ace import files, reading
from tfs.project.engines.ace.keys import KEYS_OF_FILES, RULE_FILES
from tfs.project.engines.ace.misread_terms import check_escapes, check_outer_tags
from tfs.project.engines.ace.spelling_of_names import check_spellings
from tfs.project.engines.ace.values import Config
from tfs.project.loader import CONFIG, Loader
from tfs.project.model import TRANSFER_ROLES
from tfs.project.review import Review
from tfs.tdl import TdlFile, code
from tfs.tdl.store import blank_comments

# While it reads these, and a transfer grammar, ACE adds no `.tdl` to the name of an include.
_LITERAL_INCLUDES = ("generation-fixup-rules", "cleanup-rules")
_STARTS_WITH_TYPE = ("lex-entry", "generic-lex-entry", *TRANSFER_ROLES)


def load_config(loader: Loader) -> Config:
    """From here on, the loader reads every file as ACE does."""
    loader.review = partial(_review, loader)
    loader.check_text = files.check_text
    loader.file_of_include = _with_suffix
    loader.load_tdl(loader.entry.path, CONFIG, None)
    return Config(loader)


def _review(loader: Loader, file: TdlFile) -> Review:
    source = file.source
    meaningful = "" if source.encoding == "utf-8" else blank_comments(source.lf_text)
    loader.add(files.check_bytes(source, meaningful, is_tdl=True))
    for directive in file.directives:
        is_file = directive.kind == "include" or directive.name in KEYS_OF_FILES
        if is_file and os.path.isabs((directive.value or directive.name).strip('"')):
            message = "ACE puts this file's directory before any name, even an absolute one"
            place = Location(str(file.path), directive.line)
            loader.report("misread-by-ace", "warning", message, place, "use a relative name")
    return reading.review(file)


def _with_suffix(name: str) -> str:
    return name if ".tdl" in name or ".mtr" in name else f"{name}.tdl"


def load_definitions(loader: Loader, config: Config) -> None:
    is_transfer = config.is_on("transfer")
    rule_files = {key: role for key, role in RULE_FILES.items() if key in config}
    # A top file may give these statuses too.
    loader.status_roles |= {role: role for role in rule_files.values() if role != "label"}
    loader.status_roles["tree-node-label"] = "label"
    if is_transfer:
        loader.status_roles["rule"] = "transfer-rule"
    if config.require(key := "grammar-top"):
        loader.file_of_include = str if is_transfer else _with_suffix
        loader.load_tdl(config.file(key), "other", config.place(key), "error")
    for definition in loader.outside_environments[:1]:
        message = "ACE ignores definitions that are outside any environment"
        fix = "put them, or their `:include`, between a `:begin` and an `:end`"
        loader.report("no-environment", "warning", message, definition.location, fix)
    for key, role in rule_files.items():
        loader.file_of_include = str if key in _LITERAL_INCLUDES else _with_suffix
        loader.load_tdl(config.file(key), role, config.place(key))
    for check in (check_spellings, check_escapes, check_outer_tags):
        loader.add(check(loader.units))
    for file, role, definitions in loader.units:
        for each in definitions if role in _STARTS_WITH_TYPE else ():
            first = file.code[each.code_start] if each.code_start < each.code_end else 0
            if not each.is_addendum and (first & 7 != code.TYPE or first >> 3 < code.PLACEHOLDERS):
                message = f"ACE needs a type as the first thing in the {role} `{each.spelling}`"
                loader.report("refused-by-ace", "warning", message, each.location, "put it first")
                break
