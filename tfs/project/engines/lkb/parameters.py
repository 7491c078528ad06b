"""The LKB's parameters, as Settings."""

from typing import Any

from tfs.errors import Location
from tfs.project import resources
from tfs.project.engines import tokenisers
from tfs.project.engines.lkb.lisp import Symbol
from tfs.project.engines.lkb.script import UNKNOWN, Resource, Script
from tfs.project.guesses import Guesses
from tfs.project.loader import Loader
from tfs.project.mentions import semi_files
from tfs.project.settings import TOKEN_PATH_KEYS, FeaturePath, Settings, Tokeniser, TokenPaths, Vpm

# Field: (parameter, the LKB's default). With None, the grammar's types decide.
_NAMES = {
    "top_type": ("*toptype*", None),
    "string_type": ("*string-type*", "string"),
    "list_type": ("*list-type*", None),
    "null_type": ("*empty-list-type*", None),
    "diff_list_type": ("*diff-list-type*", None),
    "non_idiom_root": ("*non-idiom-root*", ""),
}
_FEATURES = {
    "first_feature": ("*list-head*", "FIRST"),
    "rest_feature": ("*list-tail*", "REST"),
    "list_feature": ("*diff-list-list*", "LIST"),
    "last_feature": ("*diff-list-last*", "LAST"),
    "predicate_feature": ("*rel-name-path*", "PRED"),
    "label_feature": ("*rel-handel-path*", "LBL"),
    "high_feature": ("*sc-arg-feature*", "HARG"),
    "low_feature": ("*outscpd-feature*", "LARG"),
    "skolem_feature": ("*instloc-path*", "INSTLOC"),
    "icons_left": ("*iarg1-feature*", "IARG1"),
    "icons_right": ("*iarg2-feature*", "IARG2"),
}
_PATHS = {
    "orth_path": ("*orth-path*", None),
    "args_path": ("*args-path*", "ARGS"),
    "packing_restrictor": ("*packing-restrictor*", ""),
    "semantics_path": ("*initial-semantics-path*", None),
    "top_path": ("*psoa-top-h-path*", "HOOK LTOP"),
    "index_path": ("*psoa-index-path*", "HOOK INDEX"),
    "xarg_path": ("*psoa-xarg-path*", "HOOK XARG"),
    "rels_path": ("*psoa-liszt-path*", "RELS LIST"),
    "hcons_path": ("*psoa-rh-cons-path*", "HCONS LIST"),
    "icons_path": ("*psoa-icons-path*", "ICONS LIST"),
    "deleted_roles": ("*ignored-sem-features*", "IDIOMP LNK CFROM CTO"),
    "deleted_properties": ("*ignored-extra-features*", ""),
    "label_path": ("*label-path*", "LABEL-NAME"),
    "recursive_label_path_in_label": ("*local-path*", "LOCAL"),
    "recursive_label_path_in_sign": ("*recursive-path*", "NON-LOCAL SLASH LIST FIRST"),
}


def load(loader: Loader) -> Settings:
    script = Script(loader)
    script.follow(loader.entry.path, None, "error")
    script.ledger.close()
    if not any(unit.role == "type" for unit in loader.units):
        entry = Location(str(loader.entry.path))
        message = "the script loads no types"
        loader.report("no-types", "error", message, entry, "call read-tdl-type-files-aux")
    parameters = _Parameters(script.parameters)
    guesses = Guesses(loader)
    values = guesses.settings() | parameters.plain_values()

    # The LKB gives a list's cells no type: they get the one that their features imply.
    values["cons_type"] = guesses.introducer(values["first_feature"]) or values["cons_type"]
    values |= guesses.variables(lambda usual: parameters.name(f"*{usual}-type*", usual))
    if not guesses.features.issuperset(values["icons_path"]):
        values["icons_path"] = ()
    if "*toptype*" in parameters:  # its globals were found, so what they leave out is meant
        values["deleted_daughters"] = parameters.path("*deleted-daughter-features*")
    if "*start-symbol*" in parameters:
        values["roots"] = parameters.names("*start-symbol*")
    elif "*toptype*" in parameters or not values["roots"]:
        values["roots"] = ("sign",)
    values["generation_roots"] = parameters.names("*gen-start-symbol*") or values["roots"]
    values["ignored_in_generation"] = (
        *parameters.names("*duplicate-lex-ids*"),
        *parameters.names("*gen-ignore-rules*"),
    )
    values["rule_rels_path"] = parameters.path("*construction-semantics-path*")

    for resource in script.resources:
        if resource.reader == "read-semi":
            loader.mentions.add_semi(resource.path)
            loader.carry("the SEM-I", "", resource.location, semi_files([resource.path]))
        elif resource.reader == "read-vpm" and resource.arguments[:1] != [":semi"]:
            loader.mentions.add_file(resource.path)
            name = " ".join(_words(resource.arguments))
            loader.carry(f"the VPM {name}", "", resource.location, [resource.path])
    suffix = parameters.name("*lex-rule-suffix*")
    most_rules = parameters.get("*maximal-lex-rule-applications*")
    most_rules = most_rules if isinstance(most_rules, int) else 7
    dependencies = [_words(path) for path in parameters.items("*chart-dependencies*")]
    paths = [tuple(feature.upper() for feature in path) for path in dependencies]
    return Settings(
        engine="lkb",
        tokeniser=_tokeniser(loader, script.resources, parameters),
        token_paths=_token_paths(loader, parameters),
        irregular_forms=tuple(
            form
            for reader, path, _, place in script.resources
            if reader == "load-irregular-spellings"
            for form in resources.load_irregular_forms(loader, path, suffix, place)
        ),
        irregular_forms_only=bool(parameters.get("*irregular-forms-only-p*")),
        ortho_max_rules=most_rules + 1,
        deleted_predicates=tuple(
            name.lower() if isinstance(name, Symbol) else f'"{name}"'.lower()
            for name in parameters.items("*dummy-relations*")
        ),
        is_transfer=bool(loader.definitions("transfer-rule")) and not loader.definitions("rule"),
        chart_dependencies=tuple(zip(paths[::2], paths[1::2], strict=False)),
        spanning_only_rules=parameters.names("*spanning-only-rules*"),
        invent_top=bool(parameters.get("*top-hcons*")),
        top_hcons_type=parameters.name("*top-hcons*") or "qeq",
        normalise_predicates=bool(parameters.get("*normalize-predicates-p*")),
        vpm=_vpm(loader, script.resources),
        **values,
    )


def _words(value: object) -> tuple[str, ...]:
    items = value if isinstance(value, list) else [value]
    return tuple(str(item) for item in items if isinstance(item, str | int))


class _Parameters:
    def __init__(self, values: dict[str, Any]) -> None:
        self._values = {name: value for name, value in values.items() if value is not UNKNOWN}

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def get(self, key: str) -> object:
        return self._values.get(key)

    def items(self, key: str) -> list[object]:
        value = self.get(key)
        return value if isinstance(value, list) else []

    def names(self, key: str) -> tuple[str, ...]:
        return tuple(word.lower() for word in _words(self.get(key)))

    def name(self, key: str, default: str = "") -> str:
        return "".join(self.names(key)[:1]) or default

    def path(self, key: str) -> FeaturePath:
        return tuple(word.upper() for word in _words(self.get(key)))

    def plain_values(self) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for field, (key, name) in _NAMES.items():
            if self.name(key) or name is not None:
                values[field] = self.name(key, name or "")
        for field, (key, feature) in _FEATURES.items():
            values[field] = self.name(key, feature).upper()
        for field, (key, path) in _PATHS.items():
            if key in self or path is not None:
                values[field] = self.path(key) if key in self else tuple((path or "").split())
        return values


def _tokeniser(loader: Loader, files: list[Resource], parameters: _Parameters) -> Tokeniser | None:
    repps = {}
    for file in files:
        if file.reader == "read-repp":
            identifier = file.arguments[1:2] if file.arguments[:1] == [":id"] else ()
            repps["".join(_words(list(identifier))).lstrip(":") or file.path.stem] = file
    active = [name.lstrip(":") for name in parameters.names("*repp-interactive*")]
    if active and active[0] in repps:
        main = repps[active[0]]
        modules = [repps[name].path for name in active[1:] if name in repps]
        return resources.load_repp(loader, main.path, modules, main.location)
    for file in reversed(files):
        if file.reader == "read-preprocessor":
            return tokenisers.load_preprocessor(loader, file.path, file.location)
    if (key := "*punctuation-characters*") in parameters:
        return tokenisers.lkb_tokeniser("".join(_words(parameters.get(key))))
    return tokenisers.lkb_tokeniser(tokenisers.LKB_PUNCTUATION)


def _token_paths(loader: Loader, parameters: _Parameters) -> TokenPaths | None:
    paths = [parameters.path(f"*{key}*") for key in TOKEN_PATH_KEYS]
    if not (all(paths[:3]) and loader.definitions("token-mapping-rule")):
        return None
    return TokenPaths(parameters.name("*token-type*", "token"), *paths)


def _vpm(loader: Loader, files: list[Resource]) -> Vpm | None:
    for reader, path, arguments, place in reversed(files):
        if reader == "read-vpm" and arguments[:1] == [":semi"]:
            return resources.load_vpm(loader, path, place, "warning")
    return None
