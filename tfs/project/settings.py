"""What an entry point says about a grammar, whichever engine it was written for.

Every field is plain data, so that a compiled grammar's cache entry can hold it as JSON.
Type and instance names are lower case; features are upper case.
"""

from dataclasses import asdict, dataclass, field
from typing import Any

FeaturePath = tuple[str, ...]


@dataclass(frozen=True)
class VpmRule:
    left: tuple[str, ...]
    operator: str  # as written: <> >> << == => <=
    right: tuple[str, ...]
    line: int


@dataclass(frozen=True)
class VpmSection:
    left: tuple[str, ...]  # dotted paths below the variable
    right: tuple[str, ...]
    rules: tuple[VpmRule, ...]


@dataclass(frozen=True)
class Vpm:
    file: str
    sorts: tuple[VpmRule, ...]
    sections: tuple[VpmSection, ...]


@dataclass(frozen=True)
class IrregularForm:
    form: str
    rule: str  # with the configured suffix appended
    stem: str
    file: str
    line: int


@dataclass(frozen=True)
class Tokeniser:
    """REPP source with includes resolved. Engines' built-in tokenisers are restated as REPP."""

    file: str  # empty if restated
    rules: tuple[str, ...]
    modules: dict[str, tuple[str, ...]] = field(default_factory=dict)  # the active ones only


@dataclass(frozen=True)
class TokenPaths:
    token_type: str
    lexicon_tokens: FeaturePath
    lexicon_last_token: FeaturePath
    form: FeaturePath
    start: FeaturePath
    end: FeaturePath
    id: FeaturePath
    pos_tags: FeaturePath
    pos_probabilities: FeaturePath


@dataclass(frozen=True)
class Carried:
    """Something that the engine reads and tfs does not run. It must agree in equal grammars."""

    subject: str
    value: str
    files: tuple[str, ...] = ()  # those that it names, whose contents must agree too


# The keys of those paths, in order, which ACE and PET share.
TOKEN_PATH_KEYS = (
    "lexicon-tokens-path",
    "lexicon-last-token-path",
    "token-form-path",
    "token-from-path",
    "token-to-path",
    "token-id-path",
    "token-postags-path",
    "token-posprobs-path",
)


@dataclass(frozen=True)
class Settings:
    """An empty path or name means that the entry point does not set it."""

    engine: str  # "ace", "lkb" or "pet"

    is_transfer: bool = False  # its input is any MRS, and not text
    carried: tuple[Carried, ...] = ()

    top_type: str = "*top*"
    string_type: str = "string"
    list_type: str = "list"
    cons_type: str = "cons"
    null_type: str = "null"
    diff_list_type: str = "diff-list"
    first_feature: str = "FIRST"
    rest_feature: str = "REST"
    list_feature: str = "LIST"
    last_feature: str = "LAST"

    tokeniser: Tokeniser | None = None  # None: split on white space
    token_paths: TokenPaths | None = None  # None: token mapping is off
    mapping_input: FeaturePath = ("+INPUT",)
    mapping_output: FeaturePath = ("+OUTPUT",)
    mapping_context: FeaturePath = ("+CONTEXT",)
    mapping_position: FeaturePath = ("+POSITION",)

    orth_path: FeaturePath = ()
    irregular_forms: tuple[IrregularForm, ...] = ()
    irregular_forms_only: bool = True  # an irregular form blocks the regular one
    ortho_max_rules: int = 7
    generics_overwrite_orth: bool = False
    chart_dependencies: tuple[tuple[FeaturePath, FeaturePath], ...] = ()
    dependencies_before_lexical_rules: bool = False

    args_path: FeaturePath = ("ARGS",)
    roots: tuple[str, ...] = ()  # instances; the LKB and PET also allow types
    deleted_daughters: tuple[str, ...] = ()
    packing_restrictor: tuple[str, ...] = ()
    spanning_only_rules: tuple[str, ...] = ()
    non_idiom_root: str = ""

    semantics_path: FeaturePath = ()
    top_path: FeaturePath = ("HOOK", "LTOP")  # this and the next five lie below semantics_path
    index_path: FeaturePath = ("HOOK", "INDEX")
    xarg_path: FeaturePath = ("HOOK", "XARG")
    rels_path: FeaturePath = ("RELS", "LIST")
    hcons_path: FeaturePath = ("HCONS", "LIST")
    icons_path: FeaturePath = ()  # empty: ICONS is off
    icons_left: str = "IC-LEFT"
    icons_right: str = "IC-RIGHT"
    predicate_feature: str = "PRED"
    label_feature: str = "LBL"
    high_feature: str = "HARG"
    low_feature: str = "LARG"
    skolem_feature: str = "INSTLOC"
    semarg_type: str = "semarg"
    handle_type: str = "h"
    invent_top: bool = True
    top_hcons_type: str = "qeq"
    deleted_roles: tuple[str, ...] = ()
    deleted_properties: tuple[str, ...] = ()
    deleted_predicates: tuple[str, ...] = ()  # strings have their quotes
    normalise_predicates: bool = False  # a 2016 SEM-I is configured
    vpm: Vpm | None = None
    variable_sorts: tuple[tuple[str, str], ...] = ()  # (type, sort) without a VPM; the first fits

    label_path: FeaturePath = ("LNAME",)
    recursive_label_path_in_label: FeaturePath = ("SYNSEM", "LOCAL")
    recursive_label_path_in_sign: FeaturePath = ("SYNSEM", "NONLOC", "SLASH", "LIST", "FIRST")

    generation_roots: tuple[str, ...] = ()
    generation_restrictor: tuple[str, ...] = ()
    ignored_in_generation: tuple[str, ...] = ()  # entries and rules
    generation_generics: tuple[str, ...] = ()
    filters_inaccessible: bool = False
    entry_rels_path: FeaturePath = ()  # to the list of an entry's own predications
    rule_rels_path: FeaturePath = ()
    entry_predicate_path: FeaturePath = ()
    entry_constant_path: FeaturePath = ()

    input_vpm: Vpm | None = None  # of transfer
    output_vpm: Vpm | None = None
    reverses_input_vpm: bool = False
    predicate_prefix: str = ""
    bridges_qeqs: bool = True  # a rule's variable may match both ends of one

    simplify_lexicon: bool = False
    generalise_edge_types: bool = False

    @property
    def entry_relations(self) -> FeaturePath:
        return self.entry_rels_path or (*self.semantics_path, *self.rels_path)

    @property
    def rule_relations(self) -> FeaturePath:
        return self.rule_rels_path or ("C-CONT", *self.rels_path)


VPM_FIELDS = ("vpm", "input_vpm", "output_vpm")


def settings_to_json(settings: Settings) -> dict[str, Any]:
    data = dict(vars(settings))
    for name in ("tokeniser", "token_paths", *VPM_FIELDS):
        data[name] = data[name] and asdict(data[name])
    data["irregular_forms"] = [list(vars(form).values()) for form in settings.irregular_forms]
    data["carried"] = list(map(asdict, settings.carried))
    return data


def settings_from_json(data: dict[str, Any]) -> Settings:
    values = _with_tuples({**data, "irregular_forms": ()})
    values["irregular_forms"] = tuple(IrregularForm(*row) for row in data["irregular_forms"])
    values["carried"] = tuple(Carried(**item) for item in values["carried"])
    if values["tokeniser"]:
        values["tokeniser"] = Tokeniser(**values["tokeniser"])
    if values["token_paths"]:
        values["token_paths"] = TokenPaths(**values["token_paths"])
    for name, vpm in ((name, values[name]) for name in VPM_FIELDS if values[name]):
        sections = tuple(
            VpmSection(section["left"], section["right"], _vpm_rules(section["rules"]))
            for section in vpm["sections"]
        )
        values[name] = Vpm(vpm["file"], _vpm_rules(vpm["sorts"]), sections)
    return Settings(**values)


def _vpm_rules(rules: tuple[dict[str, Any], ...]) -> tuple[VpmRule, ...]:
    return tuple(VpmRule(**rule) for rule in rules)


def _with_tuples(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_tuples(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return tuple([item if type(item) is str else _with_tuples(item) for item in value])
    return value
