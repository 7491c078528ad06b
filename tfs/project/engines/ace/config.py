"""ACE's configuration file."""

import re
from pathlib import Path
from typing import Any

from tfs.errors import Location
from tfs.project import resources
from tfs.project.loader import CONFIG, Loader, beside
from tfs.project.settings import TOKEN_PATH_KEYS, FeaturePath, IrregularForm, Settings, TokenPaths

_TYPES = {
    "top_type": "top-type",
    "list_type": "list-type",
    "cons_type": "cons-type",
    "null_type": "null-type",
    "diff_list_type": "diff-list-type",
    "semarg_type": "semarg-type",
    "handle_type": "handle-type",
    "top_hcons_type": "top-hcons-type",
    "non_idiom_root": "non-idiom-root",
}
_FEATURES = {
    "skolem_feature": "skolem-feature",
    "icons_left": "icons-left",
    "icons_right": "icons-right",
}
_FEATURE_LISTS = {
    "orth_path": "orth-path",
    "semantics_path": "semantics-path",
    "rels_path": "mrs-rels-list",
    "hcons_path": "mrs-hcons-list",
    "label_path": "label-path",
    "recursive_label_path_in_label": "recursive-label-path-in-label",
    "recursive_label_path_in_sign": "recursive-label-path-in-sign",
    "mapping_input": "lattice-mapping-input-path",
    "mapping_output": "lattice-mapping-output-path",
    "mapping_context": "lattice-mapping-context-path",
    "mapping_position": "lattice-mapping-position-path",
    "deleted_daughters": "deleted-daughters",
    "packing_restrictor": "parsing-packing-restrictor",
    "deleted_roles": "mrs-deleted-roles",
}
_INSTANCE_LISTS = {"roots": "parsing-roots", "spanning_only_rules": "spanning-only-rules"}
_SWITCHES = {
    "invent_top": "invent-ltop",
    "generics_overwrite_orth": "generics-overwrite-orth",
    "dependencies_before_lexical_rules": "process-chart-dependencies-before-lexical-parsing",
    "simplify_lexicon": "simplify-lexicon",
    "generalise_edge_types": "generalize-edge-top-types",
}
_RULE_FILES = {
    "generation-trigger-rules": "transfer-rule",
    "generation-fixup-rules": "transfer-rule",
    "cleanup-rules": "transfer-rule",
    "idiom-rules": "idiom-rule",
    "parse-node-labels": "label",
}
_FILES_OF_NAMES = ("quickcheck-code", "input-vpm", "output-vpm", "bidir-vpm")
_OTHER_FILE_KEYS = ("grammar-top", "preprocessor", "preprocessor-modules", "irregular-forms")
# A switch that makes ACE look these types up by name.
_TYPES_OF_SWITCH = {
    "simplify-lexicon": "con voc native_token_list",
    "extra-erg-dag-stash": "*ocons* *substcons* anti_synsem",
}


def load(loader: Loader) -> Settings:
    loader.load_tdl(loader.entry.path, CONFIG, None)
    config = _Config(loader)
    if config.require("grammar-top"):
        if config.is_on("transfer"):
            loader.status_roles["rule"] = "transfer-rule"
        loader.load_tdl(config.file("grammar-top"), "other", config.place("grammar-top"), "error")
        _warn_about_ignored_definitions(loader, config.file("grammar-top"))
    for key, role in _RULE_FILES.items():
        if key in config:
            loader.load_tdl(config.file(key), role, config.place(key))

    values = config.plain_values()
    # Top files list the labels among their plain instances as well, for PET.
    labels = {id(label) for label in loader.definitions("label")}
    roots = values.get("roots", ())
    loader.reassign(
        lambda item: "instance" if id(item) not in labels or item.name in roots else None,
        "instance",
    )
    _note_mentions(loader, config)
    hook = config.features("hook-path") if "hook-path" in config else ("HOOK",)
    if config.is_on("enable-icons"):
        values["icons_path"] = config.features("mrs-icons-list") or ("ICONS", "LIST")
    if "preprocessor" in config:
        key = "preprocessor"
        modules = config.files("preprocessor-modules", beside_key=key)
        values["tokeniser"] = resources.load_repp(
            loader, config.file(key), modules, config.place(key)
        )
    if (key := "variable-property-mapping") in config:
        values["vpm"] = resources.load_vpm(loader, config.file(key), config.place(key), "error")
    return Settings(
        engine="ace",
        top_path=(*hook, "LTOP"),
        index_path=(*hook, "INDEX"),
        xarg_path=(*hook, "XARG"),
        token_paths=_token_paths(config),
        chart_dependencies=_chart_dependencies(loader, config),
        irregular_forms=_irregular_forms(loader, config),
        normalise_predicates="semantic-interface-2016" in config,
        **values,
    )


class _Config:
    def __init__(self, loader: Loader) -> None:
        self._loader = loader
        self._settings = loader.config

    def __contains__(self, key: str) -> bool:
        return key in self._settings

    def text(self, key: str) -> str:
        return self._settings[key].value if key in self else ""

    def place(self, key: str) -> Location:
        whole_file = Location(str(self._loader.entry.path))
        return self._settings[key].location if key in self else whole_file

    def require(self, key: str) -> bool:
        if not self.text(key):
            message = f"the configuration does not set {key}"
            self._loader.report("missing-setting", "error", message, self.place(key))
        return bool(self.text(key))

    def is_on(self, key: str) -> bool:
        return self.text(key).lower() in ("enabled", "on", "yes", "true", "t")

    def features(self, key: str) -> FeaturePath:
        return tuple(self.text(key).upper().split())

    def file(self, key: str) -> Path:
        return beside(self.place(key).file, self.text(key).strip('"'))

    def files(self, key: str, beside_key: str) -> list[Path]:
        names = re.findall(r'"([^"]+)"|([^\s"]+)', self.text(key))
        return [beside(self.place(beside_key).file, quoted or bare) for quoted, bare in names]

    def plain_values(self) -> dict[str, Any]:
        """The fields of Settings that each come from one key."""
        values: dict[str, Any] = {}
        readers: list[tuple[dict[str, str], Any]] = [
            (_TYPES, lambda key: self.text(key).lower()),
            (_FEATURES, lambda key: self.text(key).upper()),
            (_FEATURE_LISTS, self.features),
            (_INSTANCE_LISTS, lambda key: tuple(self.text(key).lower().split())),
            (_SWITCHES, self.is_on),
        ]
        for keys, read in readers:
            values |= {field: read(key) for field, key in keys.items() if key in self}
        if (key := "ortho-max-rules") in self:
            if re.fullmatch(r"[0-9]{1,9}", self.text(key)):
                values["ortho_max_rules"] = int(self.text(key))
            else:
                message = f"{key} must be a number, not `{self.text(key)}`"
                self._loader.report("bad-setting", "error", message, self.place(key))
        return values


def _warn_about_ignored_definitions(loader: Loader, top: Path) -> None:
    for unit in loader.units:
        if unit.role == "other" and unit.file.path == top and not unit.file.directives:
            message = "ACE ignores definitions that are outside any environment"
            fix = "put them between `:begin :type.` and `:end :type.`"
            loader.report("no-environment", "warning", message, unit.definitions[0].location, fix)


def _note_mentions(loader: Loader, config: _Config) -> None:
    for key, (value, place) in loader.config.items():
        if key in _FILES_OF_NAMES:
            loader.mentions.add_file(config.file(key))
        elif key in ("semantic-interface-2016", "semantic-interface"):
            loader.mentions.add_semi(config.file(key))
        elif key in _TYPES_OF_SWITCH:
            loader.mentions.add(_TYPES_OF_SWITCH[key] if config.is_on(key) else "", place)
        elif key not in (*_RULE_FILES, *_OTHER_FILE_KEYS) and "/" not in value:
            loader.mentions.add(value, place)


def _token_paths(config: _Config) -> TokenPaths | None:
    if not config.is_on("token-mapping"):
        return None
    for key in TOKEN_PATH_KEYS:
        config.require(key)
    token_type = config.text("token-type").lower() or "token"
    return TokenPaths(token_type, *map(config.features, TOKEN_PATH_KEYS))


def _chart_dependencies(
    loader: Loader, config: _Config
) -> tuple[tuple[FeaturePath, FeaturePath], ...]:
    key = "chart-dependencies"
    pieces = config.text(key).upper().split('"')
    if len(pieces) % 4 != 1 or "".join(pieces[::2]).strip():
        message = f"{key} must be pairs of paths, each path in double quotes"
        loader.report("bad-setting", "error", message, config.place(key))
        return ()
    paths = [tuple(piece.split()) for piece in pieces[1::2]]
    return tuple(zip(paths[::2], paths[1::2], strict=True))


def _irregular_forms(loader: Loader, config: _Config) -> tuple[IrregularForm, ...]:
    key = "irregular-forms"
    suffix = config.text("irregular-form-rule-suffix")
    place = config.place(key)
    if paths := config.files(key, beside_key=key):
        tables = [resources.load_irregular_forms(loader, path, suffix, place) for path in paths]
        return tuple(form for table in tables for form in table)
    usual = beside(config.place(key if key in config else "grammar-top").file, "../irregs.tab")
    return tuple(resources.load_irregular_forms(loader, usual, suffix, place, None))
