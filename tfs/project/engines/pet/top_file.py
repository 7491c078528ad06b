"""PET's top file and its settings. Any other TDL file loads the same way, with none of them."""

import re
from pathlib import Path
from typing import Any

from tfs.errors import Location
from tfs.project import resources
from tfs.project.accounting import Treatment
from tfs.project.discovery import beside
from tfs.project.engines import tokenisers
from tfs.project.engines.pet.keys import KEYS
from tfs.project.guesses import Guesses
from tfs.project.loader import Loader
from tfs.project.settings import TOKEN_PATH_KEYS, FeaturePath, Settings, Tokeniser, TokenPaths
from tfs.text import SourceText
from tfs.text.encodings import codec_named

_TOKEN = re.compile(
    r"""\s++ | ;[^\n]*+ | \#\|.*?(?:\|\#|\Z)
      | "(?P<string> (?:[^"\\]|\\.)*+ )"?
      | (?P<mark> := | \.(?![^\s;]) )
      | (?P<word> (?:[^\s;".:]|:(?!=)|\.(?=[^\s;]))++ )""",
    re.VERBOSE | re.DOTALL,
)
_STATUS_KEYS = {
    "rule-status-values": "rule",
    "lexrule-status-values": "lex-rule",
    "lexentry-status-values": "lex-entry",
    "generic-lexentry-status-values": "generic-lex-entry",
    "token-mapping-rule-status-values": "token-mapping-rule",
    "lexical-filtering-rule-status-values": "lexical-filtering-rule",
}
_TYPES = {
    "top_type": "special-name-top",
    "string_type": "special-name-string",
    "list_type": "special-name-list",
    "cons_type": "special-name-cons",
    "null_type": "special-name-nil",
    "diff_list_type": "special-name-difflist",
}
_FEATURES = {
    "first_feature": "special-name-attr-first",
    "rest_feature": "special-name-attr-rest",
    "list_feature": "special-name-attr-list",
    "last_feature": "special-name-attr-last",
    "predicate_feature": "mrs-rel-name-path",
    "label_feature": "mrs-rel-handel-path",
    "high_feature": "mrs-sc-arg-feature",
    "low_feature": "mrs-outscpd-feature",
}
_FEATURE_LISTS = {
    "orth_path": "orth-path",
    "args_path": "rule-args-path",
    "deleted_daughters": "deleted-daughters",
    "packing_restrictor": "packing-restrictor",
    "semantics_path": "mrs-initial-semantics-path",
    "top_path": "mrs-psoa-top-h-path",
    "index_path": "mrs-psoa-index-path",
    "rels_path": "mrs-psoa-liszt-path",
    "hcons_path": "mrs-psoa-rh-cons-path",
    "deleted_roles": "mrs-ignored-sem-features",
    "deleted_properties": "mrs-ignored-extra-features",
    "mapping_input": "chart-mapping-input-path",
    "mapping_output": "chart-mapping-output-path",
    "mapping_context": "chart-mapping-context-path",
    "mapping_position": "chart-mapping-position-path",
}
_INSTANCE_LISTS = {"roots": "start-symbols", "spanning_only_rules": "spanning-only-rules"}


def load(loader: Loader) -> Settings:
    top = loader.entry.path
    settings = _SettingFiles(loader)
    for name in ("flop", top.stem):
        for path in (top.with_name(f"{name}.set"), top.parent / "pet" / f"{name}.set"):
            if loader.exists(path):
                settings.read(path, Location(str(top)))
                break
    for key, role in _STATUS_KEYS.items():
        loader.status_roles |= dict.fromkeys(settings.names(key), role)
    loader.load_tdl(top, "type", None)
    settings.account()

    guesses = Guesses(loader)
    label_type = settings.name("pn-label-type") or "label"
    loader.reassign(lambda item: "label" if label_type in item.parents else "instance", "instance")
    values = guesses.settings()
    if "mrs-path" in settings:
        values["semantics_path"] = settings.features("mrs-path")
    values |= settings.plain_values()
    values |= guesses.variables(
        lambda usual: settings.name(f"mrs-{usual.replace('_', '-')}-type") or usual
    )
    values["roots"] = values["roots"] or (values["top_type"],)  # any spanning edge will do
    values.setdefault("deleted_roles", ("IDIOMP", "LNK", "CFROM", "CTO", "WLINK", "PARAMS"))
    if name := settings.text("irregs-file"):
        suffix, place = settings.text("lex-rule-suffix"), settings.place("irregs-file")
        forms = resources.load_irregular_forms(loader, beside(top, name), suffix, place)
        values["irregular_forms"] = tuple(forms)
    elif settings.is_empty:
        usual, place = top.with_name("irregs.tab"), Location(str(top))
        forms = resources.load_irregular_forms(loader, usual, "", place, None)
        values["irregular_forms"] = tuple(forms)
    if name := settings.text("vpm"):
        path = beside(top, name if name.endswith(".vpm") else f"{name}.vpm")
        values["vpm"] = resources.load_vpm(loader, path, settings.place("vpm"), "warning")
    if re.fullmatch(r"[0-9]{1,9}", depth := settings.text("orthographemics-maximum-chain-depth")):
        values["ortho_max_rules"] = int(depth) + 1
    if "lexicon-tokens-path" in settings:
        token_type = guesses.introducer("".join(settings.features("token-form-path")[:1]))
        paths = map(settings.features, TOKEN_PATH_KEYS)
        values["token_paths"] = TokenPaths(token_type or "token", *paths)
    return Settings(
        engine="pet",
        tokeniser=_tokeniser(loader, settings),
        irregular_forms_only=settings.is_empty or "irregular-forms-only" in settings,
        chart_dependencies=_chart_dependencies(settings),
        # Token paths stand for chart mapping, which makes lexical parsing exhaustive too.
        dependencies_before_lexical_rules=not (
            "lex-exhaustive" in settings or "token_paths" in values
        ),
        invent_top=False,
        **values,
    )


class _SettingFiles:
    def __init__(self, loader: Loader) -> None:
        self._loader = loader
        self._values: dict[str, tuple[list[str], Location]] = {}
        self._switches: set[str] = set()  # the keys that stand without `:=`

    def __contains__(self, key: str) -> bool:
        return key in self._values

    @property
    def is_empty(self) -> bool:
        return not self._values

    def read(self, path: Path, named_at: Location) -> None:
        loader = self._loader
        source = loader.text(path, named_at)
        if source is None or not loader.enter(path, named_at):
            return
        loader.mentions.add_file(path)
        statement: list[re.Match[str]] = []
        for token in _TOKEN.finditer(source.lf_text):
            if token["mark"] == ".":
                self._take(statement, source)
                statement = []
            elif token.lastgroup:
                statement.append(token)
        if statement:
            place = source.location(statement[0].start())
            loader.report("bad-setting", "warning", "this setting has no final dot", place)
        loader.leave()

    def _take(self, statement: list[re.Match[str]], source: SourceText) -> None:
        if not statement:
            return
        key, place = statement[0][0].lower(), source.location(statement[0].start())
        words = [
            token["word"] or re.sub(r'\\(["\\])', r"\1", token["string"])
            for token in statement[1:]
            if not token["mark"]
        ]
        if key == "include" and words:
            name = words[0] if words[0].endswith(".set") else f"{words[0]}.set"
            self.read(beside(source.path, name), place)
            return
        self._values[key] = words, place
        if len(statement) == 1:
            self._switches.add(key)
        if key == "encoding" and words and (codec := codec_named(words[0])) != "utf-8":
            self._loader.usual_encoding = codec

    def account(self) -> None:
        loader = self._loader
        for key, (words, place) in self._values.items():
            subject, value, account = f"the setting `{key}`", " ".join(words), KEYS.get(key)
            if account is None:
                loader.not_understood(subject, value, place, words, f"tfs does not know {subject}")
            elif account.treatment is Treatment.NOT_APPLIED and (value or key in self._switches):
                why = f"tfs does not apply {subject}: {account.reason}"
                loader.not_understood(subject, value, place, words, why)
            elif account.treatment is Treatment.COMPARED:
                files = loader.files_among(words, place)
                loader.carry(subject, value, place, files)
                for path in files if account.reason != "ranking" else ():
                    loader.mentions.add_file(path)

    def place(self, key: str) -> Location:
        return self._values[key][1]

    def words(self, key: str) -> list[str]:
        return self._values[key][0] if key in self else []

    def text(self, key: str) -> str:
        return " ".join(self.words(key))

    def names(self, key: str) -> tuple[str, ...]:
        return tuple(word.removeprefix("$").lower() for word in self.words(key))

    def name(self, key: str) -> str:
        return self.text(key).lower()

    def features(self, key: str) -> FeaturePath:
        return _path(self.text(key))

    def plain_values(self) -> dict[str, Any]:
        values: dict[str, Any] = {}
        readers: list[tuple[dict[str, str], Any]] = [
            (_TYPES, self.name),
            (_FEATURES, lambda key: self.text(key).upper()),
            (_FEATURE_LISTS, self.features),
            (_INSTANCE_LISTS, self.names),
        ]
        for keys, read in readers:
            values |= {field: read(key) for field, key in keys.items() if key in self}
        return values


def _path(text: str) -> FeaturePath:
    return tuple(text.upper().replace(".", " ").split())


def _chart_dependencies(settings: _SettingFiles) -> tuple[tuple[FeaturePath, FeaturePath], ...]:
    paths = [_path(word) for word in settings.words("chart-dependencies")]
    pairs = tuple(zip(paths[::2], paths[1::2], strict=False))
    if "unidirectional-chart-dependencies" in settings:
        return pairs
    return pairs + tuple((second, first) for first, second in pairs)


def _tokeniser(loader: Loader, settings: _SettingFiles) -> Tokeniser | None:
    top = loader.entry.path
    if name := settings.text("repp-tokenizer"):
        main, *modules = (
            beside(top, f"rpp/{n}.rpp") for n in [name, *settings.words("repp-calls")]
        )
        return resources.load_repp(loader, main, modules, settings.place("repp-tokenizer"))
    if name := settings.text("preprocessor"):
        place = settings.place("preprocessor")
        return tokenisers.load_preprocessor(loader, beside(top, name), place)
    if "punctuation-characters" in settings:
        return tokenisers.pet_tokeniser(settings.text("punctuation-characters"))
    return None
