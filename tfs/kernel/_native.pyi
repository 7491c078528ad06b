"""The kernel. Types, features and instances are numbers; arrays are bytes of 32-bit words."""

import enum
from collections.abc import Callable, Sequence
from typing import TypeAlias

NONE: int
"""No type, feature, instance or meet."""
UNDEFINED: int
"""In a table for `link`: a type that is not defined."""
COPY: int
"""In a table for `link`: `+copy+`, if it is not defined."""
OVERRIDES: str
"""The feature under which a rewriting rule keeps the types that it writes in OUTPUT."""
LETTER_SET: int
"""Added to a letter set's number, in an affix pattern."""
WILD_CARD: int
MAX_UNARY_CHAIN: int
MAX_APPLICATIONS: int
MAX_PREDICATIONS: int

_Path: TypeAlias = Sequence[int]

class Inference(enum.Enum):
    """At which nodes a feature implies the type that introduces it."""

    none = 0
    inner = 1
    full = 2
    rewriting = 3
    """Like `inner`, for a rule that rewrites MRSs."""
    rewriting_none = 4

class Fault(enum.Enum):
    inherited = 0
    clash = 1
    inappropriate = 2
    unintroduced = 3
    recursive = 4
    cyclic = 5
    too_large = 6

class Failure:
    fault: Fault
    owner: int
    """A type, or the number of types plus an instance's number."""
    position: int
    """In the linked code, or NONE."""
    path: list[int]
    left: int
    right: int
    chain: list[int]

def link(
    code: bytes,
    types: Sequence[int],
    strings: Sequence[int],
    patterns: Sequence[int],
    features: Sequence[int],
    /,
) -> bytes:
    """One file's code, with its operands looked up in these tables."""

def make_kernel(
    parent_links: bytes,
    string_type: int,
    code: bytes,
    segments: bytes,
    inference: bytes,
    type_names: bytes,
    feature_names: bytes,
    literals: bytes,
    /,
) -> Kernel:
    """Links are (type, parent) pairs; segments are (owner, start, end); names end in a zero."""

class Structure:
    def nodes(self) -> list[tuple[int, list[tuple[int, int]]]]:
        """Each node's type and its (feature, node) arcs. The root is first."""
    def types(self) -> list[int]: ...
    def literals(self) -> list[int]: ...
    def at(self, path: _Path, /) -> Structure | None: ...
    def type_at(self, path: _Path, /) -> int: ...
    def unify(self, parts: Sequence[tuple[_Path, Structure]], cut: _Path, /) -> Structure | Failure:
        """Unify each part in at its path, then remove the features in `cut` at every depth."""
    def first_unifying(self, others: Sequence[Structure], /) -> int:
        """The index of the first that does not clash with this one, or NONE."""
    def with_type(self, type: int, /) -> Structure:
        """The same features under another outermost type, whose constraint is not applied."""
    def subsumes(self, other: Structure, /) -> bool: ...
    def key(self) -> bytes:
        """Equal for equal structures of one kernel."""

class Kernel:
    def introducers(self) -> list[list[int]]: ...
    def meet(self, a: int, b: int, /) -> int: ...
    def name(self, type: int, /) -> str: ...
    def literal(self, type: int, /) -> str | None: ...
    def mark_faulty(self, type: int, /) -> None: ...
    def constraint(self, type: int, /) -> Structure | None: ...
    def instance(self, instance: int, inference: Inference | None, /) -> Structure | Failure: ...
    def validate(
        self,
        spelling_path: _Path,
        entry_relations: _Path,
        rule_relations: _Path,
        rules: tuple[int, int],
        predicate: int,
        first: int,
        rest: int,
        /,
    ) -> tuple[list[Failure], bytes, bytes, bytes]:
        """Expand everything. Gives the failures, and each instance's model, spelling, meaning."""

class Alignment:
    def __init__(self, left: Kernel, right: Kernel, /) -> None: ...
    def add(self, a: Structure, b: Structure, /) -> list[tuple[int, int]] | None:
        """New pairs of types, or None if the structures differ in more than their types."""
    def forget(self) -> None: ...

class Relation(enum.Enum):
    adjacent = 0
    precedes = 1
    covers = 2

class Match(enum.Enum):
    subsumed = 0
    equal = 1
    present = 2
    absent = 3
    sort = 4
    text = 5

# src/sentence/setup.hpp explains the fields of the setup classes. Reading a list gives a copy.
class RuleSetup:
    instance: int
    lexical: bool
    spanning_only: bool
    spelling: bool
    prefix: bool
    phrases_only: bool
    affixes: Sequence[tuple[Sequence[int], Sequence[int]]]
    irregulars: Sequence[tuple[str, str]]

class MappingSetup:
    instance: int
    inputs: int
    contexts: int
    slots: Sequence[_Path]
    positions: Sequence[tuple[Relation, int, int]]
    templates: Sequence[tuple[_Path, Sequence[tuple[str, int, _Path, int, int]]]]
    jump: int

class TokenSetup:
    type: int
    form: _Path
    start: _Path
    end: _Path
    id: _Path
    tags: _Path
    probabilities: _Path
    lexicon_tokens: _Path
    lexicon_last_token: _Path

_VpmRule: TypeAlias = tuple[Sequence[tuple[Match, int]], Sequence[str]]

class MrsSetup:
    semantics: _Path
    top: _Path
    index: _Path
    xarg: _Path
    rels: _Path
    hcons: _Path
    icons: _Path | None
    predicate: int
    label: int
    high: int
    low: int
    skolem: int
    icons_left: int
    icons_right: int
    span_start: int
    span_end: int
    deleted_roles: _Path
    deleted_properties: _Path
    texts: Sequence[str]
    deleted_predicates: Sequence[str]
    feature_ranks: Sequence[int]
    variable_type: int
    handle_sort: str
    top_relation: str
    invent_top: bool
    normalise_predicates: bool
    has_vpm: bool
    sorts: Sequence[_VpmRule]
    sections: Sequence[tuple[Sequence[_Path], Sequence[str], Sequence[_VpmRule]]]

class ParserSetup:
    def set_list_features(self, first: int, rest: int, list: int, last: int, /) -> None: ...
    def set_instances(self, names: bytes, spellings: bytes, /) -> None: ...
    null_type: int
    entries: Sequence[int]
    generic_entries: Sequence[int]
    rules: Sequence[RuleSetup]
    letter_sets: Sequence[Sequence[int]]
    args: _Path
    orth: _Path
    deleted_daughters: _Path
    packing_restrictor: _Path
    max_spelling_rules: int
    irregulars_block: bool
    inflect_orth: bool
    generics_overwrite_orth: bool
    dependencies_first: bool
    escape_spellings: bool
    ascii_case_in_later_words: bool
    guess_unbound_letters: bool
    homographs_as_bisected: bool
    dependencies: Sequence[tuple[_Path, _Path]]
    edge_type: int
    roots: Sequence[int]
    non_idiom_root: int
    tokens: TokenSetup | None
    token_rules: Sequence[MappingSetup]
    filter_rules: Sequence[MappingSetup]
    mrs: MrsSetup | None

class Limit(enum.Enum):
    none = 0
    edges = 1
    readings = 2
    seconds = 3
    memory = 4
    size = 5
    chain = 6
    cycle = 7

class Stage(enum.Enum):
    unfinished = 0
    dropped = 1
    word = 2
    packed = 3
    absorbed = 4
    tree = 5

_InputToken: TypeAlias = tuple[
    str, int, int, int, int, int, Sequence[tuple[str, str]], Sequence[int] | None
]

class Outcome:
    readings: list[tuple[int, int, str, str, bool]]
    """Edge, root, derivation, MRS, and whether the idiom rules have yet to approve it."""
    limit: Limit
    mapping_rule: int
    gaps: list[int]
    gaps_are_unknown_words: bool
    trees: float
    """In the forest, with those that would fail in unpacking."""
    weight: float
    """The logarithm of the sum of those trees' exponentiated scores."""
    pieces: list[int]
    """A key for each word, and for each rule over given spans and daughters."""
    instances: set[int]

class Model:
    def __init__(self, rows: bytes, weights: Sequence[float], forms: Sequence[str], /) -> None:
        """A row has a mother, two daughters and four ancestors, nearest first, or NONE.

        These are types, instances numbered after the types, or NONE - 1 for what is above the
        root. The daughter of a type is a position in `forms`.
        """

class _Search:
    """Edges are those of the last item."""

    def list_all(self) -> Outcome:
        """Start a stream of trees for `read`, as the other `list_` methods do."""
    def list_best(self, model: Model, /) -> Outcome: ...
    def read(self, count: int, scorer: Model | None, with_mrs: bool, /) -> Outcome: ...
    def number_derivations(self) -> None:
        """From now on a node's id is its edge's number plus one, and each has a decimal score."""
    def edge_count(self) -> int: ...
    def edge(self, number: int, /) -> tuple[Stage, int, int, int, list[int], str]:
        """Stage, instance, two vertices, daughters, and an entry's surface form."""
    def structure(self, number: int, /) -> Structure: ...

class Parser(_Search):
    def __init__(
        self,
        kernel: Kernel,
        setup: ParserSetup,
        matcher: Callable[[str, str], Sequence[str] | None],
        /,
    ) -> None: ...
    def look_up(
        self,
        tokens: Sequence[_InputToken],
        edges: int,
        seconds: float,
        size: int,
        entry_filter: Callable[[int, int, int], bool] | None,
        /,
    ) -> Outcome:
        """Begin a sentence, and go as far as its words. The limits hold for all that follows."""
    def list_by_lot(
        self, seed: int, pieces: Sequence[int], instances: Sequence[int], steps: int, /
    ) -> Outcome:
        """In a seeded order, those with the most of these pieces and instances first.

        The stream ends early once the search has taken that many `steps`.
        """
    def list_replays(self, outline: Sequence[tuple[int, int]], /) -> Outcome:
        """The trees of one derivation: each node's instance and arity, mothers first."""
    def survey(self, with_pieces: bool, /) -> Outcome:
        """Describe the forest."""
    def weigh(self, model: Model | None, /) -> Outcome: ...
    def tokens_of(self, edge: int, /) -> list[int]:
        """An entry's, by their places in `tokens`."""
    def token_structure(self, token: int, /) -> Structure: ...
    def tokens(self) -> list[tuple[str, int, int, int, int]]:
        """After mapping: form, two vertices, two character positions."""

class Routes(enum.Enum):
    """Which matches of a rule are followed: the first, all of an optional rule's, or all."""

    first = 0
    optional = 1
    all = 2

class Graph:
    """An MRS as feature structures."""

    def predicates(self) -> list[str]: ...

_Value: TypeAlias = int | str  # a type, or a string's text
_Constraints: TypeAlias = Sequence[tuple[int, str, int]]
_Predications: TypeAlias = Sequence[tuple[str, int, int, Sequence[tuple[str, int]]]]
_Variable: TypeAlias = tuple[_Value, Sequence[tuple[Sequence[str], _Value]]]
_Bounds: TypeAlias = tuple[int, float, int]  # results of one rule, seconds and bytes

class Rewriter:
    def __init__(
        self,
        kernel: Kernel,
        setup: MrsSetup,
        first: int,
        rest: int,
        rules: Sequence[int],
        bridges_qeqs: bool,
        describe_sort: Callable[[str], tuple[int, int, bool]],
        match_by_name: Callable[[str], Sequence[int] | None],
        /,
    ) -> None:
        """src/transfer/rule.hpp and predicates.hpp say what the two functions must give."""
    def wanted_predicates(self) -> list[int]: ...
    def build(
        self,
        mrs: tuple[Sequence[int], _Predications, _Constraints, _Constraints, Sequence[_Variable]],
        predicates: Sequence[_Value],
        /,
    ) -> Graph | tuple[int, int, list[str], str, str]:
        """From the hook, predications, HCONS, ICONS, and the variables that these number.

        A misfit has the number of a variable or else of a predication, a path and two types.
        """
    def read(self, sign: Structure, top_sort: int, afresh: bool, /) -> Graph: ...
    def list(
        self, graph: Graph, /
    ) -> tuple[
        Sequence[int],
        _Predications,
        _Constraints,
        _Constraints,
        Sequence[tuple[str, Sequence[tuple[str, str]]]],
    ]:
        """The reverse of `build`. A constant has no sort, and is its own only property."""
    def skolemised(self, graph: Graph, /) -> Graph: ...
    def rewrite(
        self, graph: Graph, routes: Routes, bounds: _Bounds, /
    ) -> tuple[Sequence[Graph], Sequence[int], Limit, int]:
        """The results, the rules that applied, and any limit with the rule that reached it."""
    def triggers(
        self, graph: Graph, bounds: _Bounds, /
    ) -> tuple[Sequence[tuple[int, str, Structure | None]], Limit, int]:
        """Each match's rule, the entry that it names, and any constraint on that."""

class GeneratorSetup:
    def set_meanings(self, meanings: bytes, /) -> None: ...
    entry_rels: _Path
    rule_rels: _Path
    entry_constant: _Path
    signs: Sequence[int]
    cut_from_results: _Path
    filters_inaccessible: bool

class Account:
    """src/generation/generator.hpp explains the fields."""

    assigned: list[bool]
    fitted: list[bool]
    refusals: list[tuple[int, int, list[int], str, str]]
    left_by_largest: list[int]
    complete: list[int]
    looping_rules: list[int]

class Generator(_Search):
    """The readings that `read` gives have no derivations."""

    def __init__(
        self,
        kernel: Kernel,
        setup: ParserSetup,
        own: GeneratorSetup,
        matcher: Callable[[str, str], Sequence[str] | None],
        /,
    ) -> None: ...
    def uses(self, predicate: _Value, /) -> tuple[bool, bool]:
        """Whether some sign is found by it, and whether one has it beside a constant."""
    def empty_signs(self) -> list[int]: ...
    def look_up(
        self,
        graph: Graph,
        predicates: Sequence[Sequence[_Value]],
        generics: Sequence[Sequence[int]],
        triggered: Sequence[tuple[int, Structure | None]],
        edges: int,
        seconds: float,
        size: int,
        /,
    ) -> Outcome:
        """Begin an item. The first two lists say what each predication calls for."""
    def spell(
        self, edges: Sequence[int], scorer: Model | None, /
    ) -> tuple[Outcome, list[tuple[str, str]]]:
        """Each tree's string and derivation."""
    def account(self) -> Account: ...
