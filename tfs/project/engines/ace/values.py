"""The values of an ACE configuration, by key."""

import re
from pathlib import Path
from typing import Any

from tfs.errors import Location
from tfs.project.discovery import beside
from tfs.project.loader import Loader
from tfs.project.settings import FeaturePath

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
    "generation_restrictor": "generation-packing-restrictor",
    "entry_predicate_path": "lex-pred-path",
    "entry_constant_path": "lex-carg-path",
}
_LIST_HOLDERS = {"entry_rels_path": "lex-rels-path", "rule_rels_path": "rule-rels-path"}
_INSTANCE_LISTS = {
    "roots": "parsing-roots",
    "spanning_only_rules": "spanning-only-rules",
    "generation_roots": "generation-roots",
    "generation_generics": "generic-les-for-semantic-index",
}
_SWITCHES = {
    "filters_inaccessible": "index-accessibility-filtering",
    "bridges_qeqs": "transfer-qeq-bridge",
    "invent_top": "invent-ltop",
    "generics_overwrite_orth": "generics-overwrite-orth",
    "dependencies_before_lexical_rules": "process-chart-dependencies-before-lexical-parsing",
    "simplify_lexicon": "simplify-lexicon",
    "generalise_edge_types": "generalize-edge-top-types",
}


class Config:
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
        """ACE ignores whatever follows the last quote."""
        name = self.text(key)
        return beside(self.place(key).file, name[1:].rsplit('"', 1)[0] if name[:1] == '"' else name)

    def files(self, key: str, beside_key: str) -> list[Path]:
        """In a list, quotes are part of a name, and no name can have a space."""
        if '"' in self.text(key):
            message = f"ACE takes the quotes in {key} for part of the name, and finds no such file"
            fix = "remove the quotes"
            self._loader.report("quoted-file-name", "warning", message, self.place(key), fix)
        return [beside(self.place(beside_key).file, name) for name in self.text(key).split()]

    def plain_values(self) -> dict[str, Any]:
        """The fields of Settings that each come from one key."""
        values: dict[str, Any] = {}
        readers: list[tuple[dict[str, str], Any]] = [
            (_TYPES, lambda key: self.text(key).lower()),
            (_FEATURES, lambda key: self.text(key).upper()),
            (_FEATURE_LISTS, self.features),
            (_LIST_HOLDERS, lambda key: (*self.features(key), "LIST")),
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
