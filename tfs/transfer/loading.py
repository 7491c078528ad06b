"""An MRS on its way into a grammar's feature structures, and out again."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from tfs.compiler import Grammar
from tfs.kernel import native
from tfs.semantics.mrs import Constraint, Mrs, NotationError, Predication, read_mrs, unquoted
from tfs.semantics.vpm import VariableMapping

_Variable = tuple[int | str, list[tuple[list[str], int | str]]]
_Properties = tuple[tuple[str, str], ...]
_REMEMBERED = 4096


class BadMrsError(Exception):
    """An MRS that cannot be read, or that does not fit the grammar's types."""


def unknown(message: str, name: str, known: Iterable[str]) -> BadMrsError:
    from tfs.compiler.names import did_you_mean

    advice = did_you_mean(name, known)
    return BadMrsError(f"{message}; {advice}" if advice else message)


def read_input(text: str) -> Mrs:
    try:
        mrs = read_mrs(
            text if text.isascii() else text.encode(errors="replace").decode(), verbatim=True
        )
    except NotationError as error:
        raise BadMrsError(f"malformed MRS: {error}") from None
    if strays := mrs.hook.keys() - {"TOP", "INDEX", "XARG"}:
        raise BadMrsError(f"malformed MRS: {min(strays)} is no part of one")
    for each in mrs.predications:
        if "LBL" not in each.roles:
            raise BadMrsError(f"malformed MRS: `{each.predicate}` has no LBL")
    for _, relation, _ in mrs.hcons:
        if relation not in ("qeq", "leq", "geq"):
            raise BadMrsError(f"malformed MRS: `{relation}` stands in HCONS where qeq should")
    return mrs


class Loader:
    def __init__(self, grammar: Grammar, mapping: VariableMapping) -> None:
        self._grammar = grammar
        self._types = grammar.hierarchy.numbers
        self._features = {name for name in grammar.features if name in grammar.introducers}
        self._mapping = mapping
        self._variable = lru_cache(_REMEMBERED)(self._mapped)

    def load(self, raw: native.Rewriter, mrs: Mrs) -> native.Graph:
        variables: list[_Variable] = []
        names: list[str] = []
        numbers: dict[str, int] = {}

        def number(name: str) -> int:
            if name in numbers:
                return numbers[name]
            if name[0] == '"':
                variables.append((unquoted(name), []))
            else:
                numbers[name] = len(variables)
                properties = tuple(mrs.properties.get(name, {}).items())
                try:
                    variables.append(self._variable(mrs.sorts.get(name, name), properties))
                except BadMrsError as error:
                    raise BadMrsError(f"{name}: {error}") from None
            names.append(name)
            return len(variables) - 1

        def links(constraints: Sequence[Constraint]) -> list[tuple[int, str, int]]:
            return [
                (number(left), relation, number(right)) for left, relation, right in constraints
            ]

        hook = [
            number(mrs.hook[key]) if key in mrs.hook else native.NONE
            for key in ("TOP", "INDEX", "XARG")
        ]
        label = self._grammar.settings.label_feature
        for each in mrs.predications:
            self._check_features(each.roles.keys() - {"LBL"}, f"a role of `{each.predicate}`")
        predications = [
            (
                each.predicate,
                -1,
                -1,
                [
                    (label if role == "LBL" else role, number(name))
                    for role, name in each.roles.items()
                ],
            )
            for each in mrs.predications
        ]
        listed = hook, predications, links(mrs.hcons), links(mrs.icons or ()), variables
        try:
            graph = raw.build(
                listed, [self._predicate(each.predicate) for each in mrs.predications]
            )
        except OverflowError as error:
            raise BadMrsError(str(error)) from None
        if isinstance(graph, native.Graph):
            return graph
        variable, predication, path, left, right = graph
        subject = (
            f"`{mrs.predications[predication].predicate}`"
            if variable == native.NONE
            else names[variable]
        )
        place = f" at {'.'.join(path)}" if path else ""
        raise BadMrsError(
            f"{subject} does not fit the grammar's types: `{left}` clashes with `{right}`{place}"
        )

    def _predicate(self, name: str) -> int | str:
        """With a SEM-I, it is left to the entry."""
        if self._grammar.settings.normalise_predicates:
            return 0
        return unquoted(name) if name[0] == '"' else self._types.get(name.lower(), name)

    def _mapped(self, sort: str, properties: _Properties) -> _Variable:
        mapped = self._mapping.properties(sort, dict(properties))
        self._check_features(
            {step for path in mapped for step in path.upper().split(".")}, "a property"
        )
        return self._type(self._mapping.sort(sort), "sort"), [
            (path.upper().split("."), self._type(value, f"value of {path}"))
            for path, value in mapped.items()
        ]

    def _type(self, name: str, what: str) -> int | str:
        if name[0] == '"':
            return unquoted(name)
        if (number := self._types.get(name.lower())) is not None:
            return number
        raise unknown(
            f"`{name}`, the {what}, is not a type of the grammar", name.lower(), self._types
        )

    def _check_features(self, names: set[str], what: str) -> None:
        if name := min(names - self._features, default=""):
            raise unknown(f"{name}, {what}, is not a feature of the grammar", name, self._features)


class Unloader:
    def __init__(self, grammar: Grammar, mapping: VariableMapping) -> None:
        self._settings = grammar.settings
        self._mapping = mapping
        self._variable = lru_cache(_REMEMBERED)(self._mapped)

    def unload(self, raw: native.Rewriter, graph: native.Graph) -> Mrs:
        hook, predications, hcons, icons, variables = raw.list(graph)
        names, sorts, properties = [], {}, {}
        for number, (sort, own) in enumerate(variables):
            if not sort:
                names.append(own[0][1])
                continue
            sort, mapped = self._variable(sort, tuple(own))
            names.append(name := f"{sort}{number}")
            sorts[name], properties[name] = sort, mapped
        label = self._settings.label_feature
        return Mrs(
            {
                key: names[at]
                for key, at in zip(("TOP", "INDEX"), hook, strict=True)
                if at != native.NONE
            },
            [
                Predication(
                    name,
                    f"<{start}:{end}>",
                    {"LBL" if role == label else role: names[at] for role, at in roles},
                )
                for name, start, end, roles in predications
            ],
            [(names[left], relation, names[right]) for left, relation, right in hcons],
            [(names[left], relation, names[right]) for left, relation, right in icons]
            if self._settings.icons_path
            else None,
            sorts,
            properties,
            set(),
        )

    def _mapped(self, sort: str, properties: _Properties) -> tuple[str, dict[str, str]]:
        return self._mapping.sort(sort), self._mapping.properties(sort, dict(properties))
