"""An ACE configuration, as Settings."""

from typing import Any

from tfs.errors import Location, Severity
from tfs.project import resources
from tfs.project.discovery import beside
from tfs.project.engines.ace import files, repp
from tfs.project.engines.ace.keys import IGNORE_LISTS
from tfs.project.engines.ace.other_keys import account_for_keys, check_needed_keys, report_vital
from tfs.project.engines.ace.tdl_files import load_config, load_definitions
from tfs.project.engines.ace.values import Config
from tfs.project.loader import Loader
from tfs.project.settings import (
    TOKEN_PATH_KEYS,
    FeaturePath,
    IrregularForm,
    Settings,
    Tokeniser,
    TokenPaths,
    Vpm,
)
from tfs.text import SourceText


def load(loader: Loader) -> Settings:
    config = load_config(loader)
    load_definitions(loader, config)
    account_for_keys(loader, config)

    values = config.plain_values()
    # Top files list the labels among their plain instances as well, for PET.
    labels = {id(label) for label in loader.definitions("label")}
    roots = values.get("roots", ())
    loader.reassign(
        lambda item: "instance" if id(item) not in labels or item.name in roots else None,
        "instance",
    )
    hook = config.features("hook-path") if "hook-path" in config else ("HOOK",)
    if config.is_on("enable-icons"):
        values["icons_path"] = config.features("mrs-icons-list") or ("ICONS", "LIST")
    if "preprocessor" in config:
        values["tokeniser"] = _tokeniser(loader, config)
    if (key := "variable-property-mapping") in config:
        values["vpm"] = resources.load_vpm(loader, config.file(key), config.place(key), "error")
        loader.add(files.check_vpm(values["vpm"]) if values["vpm"] else ())
    is_transfer = config.is_on("transfer")
    if not is_transfer:
        check_needed_keys(loader, config)
    values |= _transfer_values(loader, config) if is_transfer else _ignore_lists(loader, config)
    return Settings(
        engine="ace",
        is_transfer=is_transfer,
        top_path=(*hook, "LTOP"),
        index_path=(*hook, "INDEX"),
        xarg_path=(*hook, "XARG"),
        token_paths=_token_paths(config),
        chart_dependencies=_chart_dependencies(loader, config),
        irregular_forms=_irregular_forms(loader, config),
        normalise_predicates="semantic-interface-2016" in config and not is_transfer,
        **values,
    )


def _transfer_values(loader: Loader, config: Config) -> dict[str, Any]:
    def vpm(key: str) -> Vpm | None:
        if not _has_vital_file(loader, config, key):
            return None
        return resources.load_vpm(loader, config.file(key), config.place(key), "error")

    values: dict[str, Any] = {"predicate_prefix": config.text("input-relation-prefix").strip('"')}
    if "input-vpm" in config:
        return values | {"input_vpm": vpm("input-vpm"), "output_vpm": vpm("output-vpm")}
    if "output-vpm" in config:
        message = "ACE ignores output-vpm unless input-vpm is set too"
        loader.report("malformed-setting", "warning", message, config.place("output-vpm"))
    both = vpm("bidir-vpm")
    return values | {"input_vpm": both, "output_vpm": both, "reverses_input_vpm": bool(both)}


def _ignore_lists(loader: Loader, config: Config) -> dict[str, Any]:
    names: list[str] = []
    for key in IGNORE_LISTS:
        if _has_vital_file(loader, config, key):
            source = loader.text(config.file(key), config.place(key))
            lines = (line for line in source.lines() if line[:1] != ";") if source else ()
            names += filter(None, (line.strip().lower() for line in lines))
    return {"ignored_in_generation": tuple(names)}


def _has_vital_file(loader: Loader, config: Config, key: str) -> bool:
    if key not in config:
        return False
    if not (is_there := loader.exists(path := config.file(key)) and path.is_file()):
        report_vital(loader, path, config.place(key))
    return is_there


def _tokeniser(loader: Loader, config: Config) -> Tokeniser | None:
    def lines_of(source: SourceText) -> list[str]:
        loader.add(repp.check_repp(source))
        return repp.lines_as_read(source)

    key = "preprocessor"
    modules = []
    for path in config.files("preprocessor-modules", beside_key=key):
        if loader.exists(path):
            modules.append(path)
        else:
            report_vital(loader, path, config.place("preprocessor-modules"))
    found = resources.load_repp(loader, config.file(key), modules, config.place(key), lines_of)
    if found and not any(
        line.startswith(":") for lines in (found.rules, *found.modules.values()) for line in lines
    ):
        message = "ACE cannot parse without a `:` line, which says where tokens end"
        loader.report("refused-by-ace", "warning", message, Location(found.file), r"add `:[ \t]+`")
    return found


def _token_paths(config: Config) -> TokenPaths | None:
    if not config.is_on("token-mapping"):
        return None
    for key in TOKEN_PATH_KEYS:
        config.require(key)
    token_type = config.text("token-type").lower() or "token"
    return TokenPaths(token_type, *map(config.features, TOKEN_PATH_KEYS))


def _chart_dependencies(
    loader: Loader, config: Config
) -> tuple[tuple[FeaturePath, FeaturePath], ...]:
    key = "chart-dependencies"
    pieces = config.text(key).upper().split('"')
    if len(pieces) % 4 != 1 or "".join(pieces[::2]).strip():
        message = f"{key} must be pairs of paths, each path in double quotes"
        loader.report("bad-setting", "error", message, config.place(key))
        return ()
    paths = [tuple(piece.split()) for piece in pieces[1::2]]
    return tuple(zip(paths[::2], paths[1::2], strict=True))


def _irregular_forms(loader: Loader, config: Config) -> tuple[IrregularForm, ...]:
    key = "irregular-forms"
    suffix = config.text("irregular-form-rule-suffix")
    place = config.place(key)
    if paths := config.files(key, beside_key=key):
        said: Severity | None = None if '"' in config.text(key) else "warning"
        tables = [resources.load_irregular_forms(loader, p, suffix, place, said) for p in paths]
        return tuple(form for table in tables for form in table)
    usual = beside(config.place(key if key in config else "grammar-top").file, "../irregs.tab")
    return tuple(resources.load_irregular_forms(loader, usual, suffix, place, None))
